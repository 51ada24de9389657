package charts

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate"

	"ntflab/internal/base/si"
	"ntflab/internal/study"
	"ntflab/model"
	"ntflab/plot"
)

// integrand returns |NTF·H|² for the design's nominal filter H. Its mean over frequency, times the quantizer's noise
// power, is the noise σ_H².
func integrand(d *study.Design, hz float64) float64 { return noiseDensity(d, d.Weight, hz) }

// noiseDensity returns |NTF·H|² for the filter H of a weight. Strictly it is |NTF|²·(W + floor), as in the noise
// integrals, so that the area under the curve is the reported noise. W is |H|² with the images of an analog filter
// folded in. The floor, [model.Weight.Floor], is a constant 160 dB under the mean of W, so it shows only where the
// filter passes next to nothing.
func noiseDensity(d *study.Design, w *model.Weight, hz float64) float64 {
	omega := omegaOf(d, hz)
	return d.NTF.Power(omega) * (w.Filter().Weight(omega) + w.Floor())
}

// mainNoiseRangeHz returns the range of frequencies that holds the middle 90% of the noise after the filter, widened to
// include the signal bands.
func mainNoiseRangeHz(d *study.Design) (lowHz, highHz float64) {
	const (
		// tailShare is the share of the noise that is left out at each end. The tails are long and low, and showing
		// them would squeeze the part that matters.
		tailShare = 0.05
		// The quadrature is made for an order between these two. That gives a low order enough nodes to place the ends,
		// and keeps a high order quick to draw.
		minQuadratureOrder = 32
		maxQuadratureOrder = 64
	)
	// The nodes are frequencies in radians per sample, in rising order. A node's mass is its quadrature weight times W
	// there. The rule for a plain FIR serves for every kind of NTF, since the ends need only be rough.
	const warped = false
	omega, mass := d.Weight.Nodes(min(max(d.Spec.Order, minQuadratureOrder), maxQuadratureOrder), warped)
	cumulative := make([]float64, len(omega))
	var total float64
	for i := range omega {
		total += mass[i] * d.NTF.Power(omega[i])
		cumulative[i] = total
	}
	quantileHz := func(share float64) float64 {
		i, _ := slices.BinarySearch(cumulative, share*total)
		return omega[min(i, len(omega)-1)] * d.Spec.SampleRateHz / (2 * math.Pi)
	}
	lowHz = quantileHz(tailShare)
	highHz = quantileHz(1 - tailShare)
	for _, band := range d.BandsHz {
		lowHz = min(lowHz, band[0])
		highHz = max(highHz, band[1])
	}
	return lowHz, highHz
}

// integrandIsLog reports whether the integrand's frequency axis is logarithmic, which is this view's flipped scale.
func (o Options) integrandIsLog() bool { return o.FlipScale }

// integrandAxis returns the frequency axis of the integrand. Unlike the other views it is linear by default, so that
// the area under the curve is the noise. It then spans only the frequencies where most of the noise lies.
func integrandAxis(d *study.Design, o Options) plot.Axis {
	const (
		// The ends are rounded outward to a step of about 1/steps of the range, which makes them round numbers.
		steps = 5
		// marginSteps is the least room at each end, so that the curve is seen to fall away.
		marginSteps = 0.3
		// An axis that would start under 1/zeroStartDivisor of its top starts at 0 Hz, since that costs little width.
		zeroStartDivisor = 3
	)
	a := frequencyRange(d.Problem)
	if o.integrandIsLog() {
		return o.zoom(a)
	}
	nyquistHz := d.Spec.SampleRateHz / 2
	lowHz, highHz := mainNoiseRangeHz(d)
	step := roundStep((highHz - lowHz) / steps)
	a.Log = false
	a.Min = max(0, step*math.Floor(lowHz/step-marginSteps))
	a.Max = min(nyquistHz, step*math.Ceil(highHz/step+marginSteps))
	if a.Min < a.Max/zeroStartDivisor {
		a.Min = 0
	}
	if o.Zoom > 0 { // the centre of the zoom may lie outside that range
		a.Min = min(a.Min, o.Center)
		a.Max = max(a.Max, min(o.Center, nyquistHz))
	}
	return o.zoom(a)
}

// These constants fit the integrand's Y axis. Each is a judgement between showing the whole of the tallest curve and
// leaving enough height to read the lowest.
const (
	// A peak that is over spikeOverMean times its curve's mean is a narrow spike, which holds little of the noise. The
	// axis then ends at clippedOverMean times the mean, and the spike runs off the top.
	spikeOverMean   = 24
	clippedOverMean = 6
	// maxLinearPeakRatio is the ratio of the highest peak to the lowest beyond which the axis changes to dB. On a
	// linear axis of 20 rows, the quietest design would be under one row high.
	maxLinearPeakRatio = 20
	// An axis in dB reaches belowQuietestDB under the lowest peak, and at most aboveQuietestDB over it.
	belowQuietestDB = 30
	aboveQuietestDB = 70
	// The top of a linear axis is at least linearHeadroom times the highest peak, rounded up to a step of about
	// 1/linearSteps of it.
	linearHeadroom = 1.02
	linearSteps    = 20
	// minLinearPeak stands in for a peak of 0, whose logarithm roundStep could not take.
	minLinearPeak = 1e-200
)

// integrandChart draws each subject's noise density after the filter, against frequency.
func integrandChart(data Data, o Options) plot.Chart {
	d := data.design()
	c := plot.Chart{Title: "|NTF·H|²", X: integrandAxis(d, o), Bands: d.BandsHz, Cursor: o.Cursor}
	minPeak := math.Inf(1)
	maxPeak := 0.0
	for i, s := range data.Subjects {
		series := sample(data.namedSeries(s), frequencyGrid(s.Design, c.X, o.Points), func(hz float64) float64 {
			return integrand(s.Design, hz)
		})
		if _, peak := yRange(c.X, series); peak > 0 && data.setsRange(i) {
			if len(series.X) > 1 && o.Zoom == 0 && !o.integrandIsLog() {
				mean := integrate.Trapezoidal(series.X, series.Y) / (c.X.Max - c.X.Min)
				if peak > spikeOverMean*mean {
					peak = clippedOverMean * mean
				}
			}
			minPeak = min(minPeak, peak)
			maxPeak = max(maxPeak, peak)
		}
		c.Series = append(c.Series, series)
	}
	const label = "Noise density after the filter, |NTF·H|²"
	inDB := maxPeak > maxLinearPeakRatio*minPeak
	if hasRange(o.HeldY) { // a held axis keeps its unit as well as its range
		inDB = o.HeldY.Unit == "dB"
	}
	if inDB {
		for _, s := range c.Series {
			for i, y := range s.Y {
				s.Y[i] = si.DB(y)
			}
		}
		quietestDB := si.DB(minPeak)
		c.Y = o.decibelAxis(label, quietestDB-belowQuietestDB, min(si.DB(maxPeak), quietestDB+aboveQuietestDB))
		return c
	}
	step := roundStep(max(maxPeak, minLinearPeak) / linearSteps)
	c.Y = heldOrFitted(o.HeldY, plot.Axis{Label: label, Max: step * math.Ceil(max(linearHeadroom*maxPeak/step, 1))})
	return c
}

func readIntegrand(data Data, hz float64) string {
	return readSubjects(data, hz, "|NTF·H|²", func(d *study.Design) string {
		return fmt.Sprintf("%.4g", integrand(d, hz))
	})
}
