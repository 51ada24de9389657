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

func (t *Trace) binHz() float64 { return t.design.Spec.SampleRateHz / float64(2*(len(t.density)-1)) }

// spectrum averages the bins over even stretches of the axis, but leaves the tones their height.
func (t *Trace) spectrum(s plot.Series, a plot.Axis, stretches int) plot.Series {
	isTone := func(bin int) bool {
		return slices.ContainsFunc(t.Run.TonesHz, func(hz float64) bool {
			return math.Abs(hz/t.binHz()-float64(bin)) < lanes.WindowLobe
		})
	}
	last := min(len(t.density)-1, int(a.Max/t.binHz())+1)
	for from := max(1, int(a.Min/t.binHz())); from <= last; {
		end := a.Value(a.Position(float64(from)*t.binHz())+1/float64(stretches)) / t.binHz()
		to := from + 1
		for to <= last && float64(to) < end && !isTone(from) && !isTone(to) {
			to++
		}
		s.X = append(s.X, float64(from+to-1)/2*t.binHz())
		s.Y = append(s.Y, si.DB(floats.Sum(t.density[from:to])/float64(to-from)))
		from = to
	}
	return s
}

// spectrumSize returns the length of the design's own transform, or of the one that is to come.
func spectrumSize(data Data) int {
	if t := data.Subjects[0].Trace; t != nil && t.density != nil {
		return 2 * (len(t.density) - 1)
	}
	return simulation.RecordedSamples(study.DefaultSamples)
}

// fullScaleDensity returns what a sine of amplitude 1 reads in the middle of a bin.
func fullScaleDensity(size int) float64 { return float64(size) / (4 * lanes.WindowBandwidth) }

func noiseBandwidthText(d *study.Design, size int) string {
	return "NBW " + si.Hz(si.Round(lanes.WindowBandwidth*d.Spec.SampleRateHz/float64(size), 3))
}

// spectrumChart is as an analyser has it: a tone reads its level, and noise its power in the noise bandwidth.
func spectrumChart(data Data, o Options) plot.Chart {
	size := spectrumSize(data)
	offsetDB := -si.DB(fullScaleDensity(size))
	c := densityChart(data, o)
	for _, s := range c.Series {
		floats.AddConst(offsetDB, s.Y)
	}
	top := math.Round(c.Y.Max + offsetDB)
	if o.Zoom == 0 {
		top = max(top, 0)
	}
	c.Y = held(o.HeldY, plot.Axis{
		Label: "Output level, " + noiseBandwidthText(data.design(), size),
		Unit:  "dBFS",
		Min:   math.Floor(c.Y.Min + offsetDB),
		Max:   top,
	})
	return c
}

// densityChart has white noise of power σ² at σ², whatever the transform's length.
func densityChart(data Data, o Options) plot.Chart {
	d := data.design()
	c := plot.Chart{
		Title:  "spectrum",
		X:      o.frequencies(d),
		Bands:  d.BandsHz,
		Cursor: o.Cursor,
		Note:   traceNote(data.Subjects[0].Trace),
	}
	for _, s := range data.Subjects {
		pen := data.series(s)
		if s.Trace != nil && s.Trace.density != nil {
			pen.Name = cmp.Or(pen.Name, "simulated")
			c.Series = append(c.Series, s.Trace.spectrum(pen, c.X, max(o.Points/6, 8)))
		}
	}
	predicted := ntfSeries(plot.Series{Name: "predicted", Pen: data.referencePen()}, d, d.NTF, c.X, o.Points)
	floats.AddConst(si.DB(d.Spec.QuantizerNoise()), predicted.Y)
	c.Series = append(c.Series, predicted)
	_, high := extent(c.X, c.Series...)
	// The real loop's noise can lie far under the model's, between its idle tones.
	low := depth(predicted) - 5
	c.Y = o.decibels("Output power density", max(min(low, max(depth(c.Series[0]), low-25)), high-260), high)
	return c
}

func readSpectrum(data Data, hz float64) string {
	d := data.design()
	level := func(density float64) string {
		return strings.Replace(levelText(density/fullScaleDensity(spectrumSize(data))), "dB", "dBFS", 1)
	}
	text := "predicted " + level(d.Spec.QuantizerNoise()*d.NTF.Power(omegaOf(d, hz)))
	if t := data.Subjects[0].Trace; t != nil && t.density != nil {
		text += ", simulated " + level(t.density[min(int(math.Round(hz/t.binHz())), len(t.density)-1)])
	}
	return text
}
