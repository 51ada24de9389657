package charts

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/si"
	"ntflab/internal/simulation"
	"ntflab/internal/simulation/lanes"
	"ntflab/internal/study"
	"ntflab/plot"
)

// binHz returns the spacing of the spectrum's bins.
func (t *Trace) binHz() float64 { return t.design.Spec.SampleRateHz / float64(2*(len(t.density)-1)) }

// spectrum returns s with one of the trace's periodograms, smoothed and in dB. It divides the axis a into that many
// groups of equal width, and averages the power of the bins in each. A bin in the main lobe of a tone is not averaged,
// so the tone keeps its height. The same goes for the harmonics of a real output, which often set its SINAD.
func (t *Trace) spectrum(s plot.Series, density []float64, a plot.Axis, groups int) plot.Series {
	linesHz := t.Run.TonesHz
	if t.idealDensity != nil {
		linesHz = slices.Concat(linesHz, t.harmonicsIn(density))
	}
	isTone := func(bin int) bool {
		return slices.ContainsFunc(linesHz, func(hz float64) bool {
			return math.Abs(hz/t.binHz()-float64(bin)) < lanes.WindowLobe
		})
	}
	last := min(len(t.density)-1, int(a.Max/t.binHz())+1)
	for from := max(1, int(a.Min/t.binHz())); from <= last; {
		end := a.Value(a.Position(float64(from)*t.binHz())+1/float64(groups)) / t.binHz()
		to := from + 1
		for to <= last && float64(to) < end && !isTone(from) && !isTone(to) {
			to++
		}
		s.X = append(s.X, float64(from+to-1)/2*t.binHz())
		s.Y = append(s.Y, si.DB(floats.Sum(density[from:to])/float64(to-from)))
		from = to
	}
	return s
}

// harmonicsIn returns the low harmonics of the tones that stand out of the noise in a periodogram.
func (t *Trace) harmonicsIn(density []float64) (harmonicsHz []float64) {
	const (
		// maxHarmonic is the last that an audio band has of a tone at 1 kHz.
		maxHarmonic = 20
		// minRatio is how far a harmonic's bin must lie over the bins beside its lobe. Noise seldom reaches that.
		minRatio = 20
		lobe     = int(lanes.WindowLobe)
	)
	for _, toneHz := range t.Run.TonesHz {
		for harmonic := 2.0; harmonic <= maxHarmonic; harmonic++ {
			bin := int(math.Round(harmonic * toneHz / t.binHz()))
			if bin < 2*lobe || bin+2*lobe >= len(density) {
				continue
			}
			beside := floats.Sum(density[bin-2*lobe:bin-lobe]) + floats.Sum(density[bin+lobe+1:bin+2*lobe+1])
			if density[bin] > minRatio*beside/float64(2*lobe) {
				harmonicsHz = append(harmonicsHz, harmonic*toneHz)
			}
		}
	}
	return harmonicsHz
}

// outputName returns the name of the trace's spectrum.
func (t *Trace) outputName() string {
	if t.idealDensity != nil {
		return "real"
	}
	return "simulated"
}

// spectrumSize returns the FFT length of the main design's spectrum. Before there is a spectrum, it returns the length
// that a run of the default length will give.
func spectrumSize(data Data) int {
	if t := data.Subjects[0].Trace; t != nil && t.density != nil {
		return 2 * (len(t.density) - 1)
	}
	return simulation.RecordedSamples(study.DefaultSamples)
}

// fullScaleDensity returns the periodogram's value for a sine of amplitude 1 at the centre of a bin. That is N/(4·B),
// for an FFT of length N and a window whose equivalent noise bandwidth is B bins.
func fullScaleDensity(size int) float64 { return float64(size) / (4 * lanes.WindowBandwidth) }

// noiseBandwidthText gives the noise bandwidth (NBW) of one bin, for an FFT of that length.
func noiseBandwidthText(d *study.Design, size int) string {
	return "NBW " + si.Hz(si.Round(lanes.WindowBandwidth*d.Spec.SampleRateHz/float64(size), 3))
}

// spectrumChart draws the output's spectrum in dBFS, as a spectrum analyser shows it: a tone reads its own level, and
// noise reads the power that falls within the noise bandwidth of one bin.
func spectrumChart(data Data, o Options) plot.Chart {
	size := spectrumSize(data)
	offsetDB := -si.DB(fullScaleDensity(size))
	c := densityChart(data, o)
	for _, s := range c.Series {
		floats.AddConst(offsetDB, s.Y)
	}
	top := math.Round(c.Y.Max + offsetDB)
	if o.Zoom == 0 {
		top = max(top, 0) // so that full scale is in view
	}
	c.Y = heldOrFitted(o.HeldY, plot.Axis{
		Label: "Output level, " + noiseBandwidthText(data.design(), size),
		Unit:  "dBFS",
		Min:   math.Floor(c.Y.Min + offsetDB),
		Max:   top,
	})
	return c
}

// densityChart draws each subject's simulated spectrum over the linear model's prediction for the main design. If
// that has a real output, it draws the real spectrum over the ideal one instead. It is a power density: white noise of
// power σ² reads σ², whatever the FFT's length.
func densityChart(data Data, o Options) plot.Chart {
	const (
		// A simulated spectrum has one averaged point for each pointsPerGroup points of a smooth curve, and at least
		// minGroups. Fewer groups give a steadier noise floor, and less detail.
		pointsPerGroup = 6
		minGroups      = 8
		// scatterDB is room under the prediction for the scatter of the simulated noise.
		scatterDB = 5
		// Between its idle tones, a real loop's noise can lie far under the prediction. The axis follows it for at most
		// maxExtraDepthDB more, so that the prediction is not flattened.
		maxExtraDepthDB = 25
		// maxSpanDB ends the axis somewhat above the rounding noise of a float64 FFT, which is about 300 dB down.
		maxSpanDB = 260
	)
	d := data.design()
	c := plot.Chart{
		Title:  "spectrum",
		X:      o.frequencyAxis(d),
		Bands:  d.BandsHz,
		Cursor: o.Cursor,
		Note:   traceNote(data.Subjects[0].Trace),
	}
	groups := max(o.Points/pointsPerGroup, minGroups)
	main := data.Subjects[0].Trace
	isReal := main != nil && main.idealDensity != nil
	for _, s := range data.Subjects {
		series := data.namedSeries(s)
		if s.Trace != nil && s.Trace.density != nil {
			series.Name = cmp.Or(series.Name, s.Trace.outputName())
			c.Series = append(c.Series, s.Trace.spectrum(series, s.Trace.density, c.X, groups))
		}
	}
	predicted := ntfSeries(plot.Series{Name: "predicted", Pen: data.referencePen()}, d, d.NTF, c.X, o.Points)
	floats.AddConst(si.DB(d.Spec.QuantizerNoise()), predicted.Y)
	if isReal {
		ideal := plot.Series{Name: "ideal", Pen: data.referencePen()}
		c.Series = append(c.Series, main.spectrum(ideal, main.idealDensity, c.X, groups))
	} else {
		c.Series = append(c.Series, predicted)
	}
	_, highDB := yRange(c.X, c.Series...)
	predictedLowDB := bottomWithoutNotches(predicted) - scatterDB
	simulatedLowDB := max(bottomWithoutNotches(c.Series[0]), predictedLowDB-maxExtraDepthDB)
	lowDB := max(min(predictedLowDB, simulatedLowDB), highDB-maxSpanDB)
	c.Y = o.decibelAxis("Output power density", lowDB, highDB)
	return c
}

func readSpectrum(data Data, hz float64) string {
	d := data.design()
	level := func(density float64) string {
		return strings.Replace(levelText(density/fullScaleDensity(spectrumSize(data))), "dB", "dBFS", 1)
	}
	text := "predicted " + level(d.Spec.QuantizerNoise()*d.NTF.Power(omegaOf(d, hz)))
	if t := data.Subjects[0].Trace; t != nil && t.density != nil {
		bin := min(int(math.Round(hz/t.binHz())), len(t.density)-1)
		if t.idealDensity != nil {
			text += ", ideal " + level(t.idealDensity[bin])
		}
		text += ", " + t.outputName() + " " + level(t.density[bin])
	}
	return text
}
