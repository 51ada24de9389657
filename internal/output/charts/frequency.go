package charts

import (
	"cmp"
	"math"
	"slices"

	"ntflab/internal/study"
	"ntflab/model"
	"ntflab/plot"
)

// omegaOf converts a frequency in Hz to radians per sample.
func omegaOf(d *study.Design, hz float64) float64 { return 2 * math.Pi * hz / d.Spec.SampleRateHz }

// frequencyRange returns a logarithmic axis up to fs/2. It starts at a power of ten that leaves room to the left of the
// design's tones, signal bands and filter edges.
func frequencyRange(p *study.Problem) plot.Axis {
	// Each feature's frequency is scaled by a constant below. The lowest result is divided by marginDivisor, and
	// rounded down to a power of ten. The constants are a judgement of how much of the curve to the left of a feature
	// is worth seeing, against the width that this takes from the rest.
	const (
		nyquistDivisor = 10 // the axis always spans more than a decade
		toneFactor     = 2  // a tone needs less room: with the margin, the axis starts at or under 2/3 of it
		lowPassDivisor = 4  // a band that starts at 0 Hz is shown from well under its upper edge
		cutoffDivisor  = 2  // some of the flat part under a cut-off is shown
		marginDivisor  = 3  // about half a decade
	)
	nyquistHz := p.Spec.SampleRateHz / 2
	lowHz := min(nyquistHz/nyquistDivisor, toneFactor*slices.Min(p.TonesHz))
	for _, band := range p.BandsHz {
		lowHz = min(lowHz, cmp.Or(band[0], band[1]/lowPassDivisor)) // a band is its lower and upper edge
	}
	for _, stage := range p.Spec.Filter {
		if stage.CutoffHz != 0 {
			lowHz = min(lowHz, stage.CutoffHz/cutoffDivisor)
		}
		for _, band := range stage.Bands {
			lowHz = min(lowHz, band.CenterHz)
		}
	}
	return plot.Axis{
		Label: "Frequency",
		Unit:  "Hz",
		Log:   true,
		Min:   math.Pow10(int(math.Floor(math.Log10(lowHz / marginDivisor)))),
		Max:   nyquistHz,
	}
}

// linearFromZero returns the axis with a linear scale that starts at 0.
func linearFromZero(a plot.Axis) plot.Axis {
	a.Log = false
	a.Min = 0
	return a
}

// frequencyAxis returns the X axis of a chart against frequency, with the scale and the zoom that the options ask for.
func (o Options) frequencyAxis(d *study.Design) plot.Axis {
	a := frequencyRange(d.Problem)
	if o.FlipScale {
		a = linearFromZero(a)
	}
	return o.zoom(a)
}

// resonancesHz returns three frequencies for each pole of the weight's filter: its peak, and roughly its −3 dB points.
// The filter lists each pole with its angle, in radians per sample, as the real part. The imaginary part is about the
// pole's distance from the unit circle, which is half the width of its peak.
func resonancesHz(w *model.Weight) (hz []float64) {
	toHz := w.Filter().SampleRateHz() / (2 * math.Pi)
	_, _, poles := w.Filter().Features()
	for _, p := range poles {
		omega := real(p)
		halfWidth := imag(p)
		hz = append(hz, omega*toHz, (omega-halfWidth)*toHz, (omega+halfWidth)*toHz)
	}
	return hz
}

const (
	// intervalsPerBand divides each signal band, so that a band narrower than the grid's spacing still shows its shape.
	intervalsPerBand = 48
	// A break is a frequency at which the filter's gain has a kink or a jump. Each gets points of its own, unless there
	// are maxBreaks or more. A measured response has a kink at every row of its file, and so many would only slow the
	// drawing down.
	maxBreaks = 200
	// breakOffset is the relative distance of the two points on either side of a jump. It is far over the rounding
	// error of a frequency, and far under a pixel, so the jump is drawn upright.
	breakOffset = 1e-9
)

// frequencyGrid returns the rising frequencies at which a curve is sampled on the axis a. It has count points that are
// evenly spaced on the axis. It adds extraHz, and points in the signal bands and at the filter's resonances and jumps,
// because such narrow features could fall between the even points.
func frequencyGrid(d *study.Design, a plot.Axis, count int, extraHz ...float64) []float64 {
	hz := slices.Clone(extraHz)
	for i := range count {
		hz = append(hz, a.Value(float64(i)/float64(count)))
	}
	for _, band := range d.BandsHz {
		for i := range intervalsPerBand + 1 {
			hz = append(hz, band[0]+(band[1]-band[0])*float64(i)/intervalsPerBand)
		}
	}
	hz = append(hz, resonancesHz(d.Weight)...)
	toHz := d.Spec.SampleRateHz / (2 * math.Pi)
	if _, breaks, _ := d.Weight.Filter().Features(); len(breaks) < maxBreaks {
		for _, omega := range breaks {
			hz = append(hz, omega*toHz*(1-breakOffset), omega*toHz*(1+breakOffset))
		}
	}
	topHz := min(a.Max, d.Spec.SampleRateHz/2) // an overlaid design may have a lower fs than the axis
	hz = slices.DeleteFunc(append(hz, topHz), func(f float64) bool { return f < a.Min || f > topHz })
	slices.Sort(hz)
	return slices.Compact(hz)
}

// sample returns s with the points (x, f(x)).
func sample(s plot.Series, x []float64, f func(x float64) float64) plot.Series {
	s.X = x
	s.Y = make([]float64, len(x))
	for i := range x {
		s.Y[i] = f(x[i])
	}
	return s
}

// bottomWithoutNotches returns the lowest level in dB that an axis needs to show of a curve. A notch can be infinitely
// deep, so this is a little under a low percentile of the curve, and not its minimum. An empty curve gives +Inf.
func bottomWithoutNotches(s plot.Series) float64 {
	const (
		// notchShare is the share of the points that are taken to lie in notches. A larger share would start to cut off
		// the curve in a narrow signal band.
		notchShare = 0.02
		// shownNotchDB is how far under the other points a notch is followed: enough for it to be seen as a notch.
		shownNotchDB = 8
	)
	if len(s.Y) == 0 {
		return math.Inf(1)
	}
	sorted := slices.Sorted(slices.Values(s.Y))
	return max(sorted[0], sorted[int(notchShare*float64(len(sorted)))]-shownNotchDB)
}
