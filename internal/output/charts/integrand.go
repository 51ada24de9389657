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

func integrand(d *study.Design, hz float64) float64 { return density(d, d.Weight, hz) }

// density returns |NTF·H|² behind the filter of a weight.
func density(d *study.Design, w *model.Weight, hz float64) float64 {
	omega := omegaOf(d, hz)
	return d.NTF.Power(omega) * (w.Filter().Weight(omega) + w.Floor())
}

// massRange returns the frequencies between which nearly all of the noise lies, and the signal bands too.
func massRange(d *study.Design) (low, high float64) {
	const leftOut = 0.05
	omega, mass := d.Weight.Nodes(min(max(d.Spec.Order, 32), 64), false)
	sums := make([]float64, len(omega))
	var sum float64
	for i := range omega {
		sum += mass[i] * d.NTF.Power(omega[i])
		sums[i] = sum
	}
	at := func(share float64) float64 {
		i, _ := slices.BinarySearch(sums, share*sum)
		return omega[min(i, len(omega)-1)] * d.Spec.SampleRateHz / (2 * math.Pi)
	}
	low, high = at(leftOut), at(1-leftOut)
	for _, b := range d.BandsHz {
		low, high = min(low, b[0]), max(high, b[1])
	}
	return low, high
}

func integrandAxis(d *study.Design, o Options) plot.Axis {
	a := frequencyRange(d.Problem)
	nyquist := d.Spec.SampleRateHz / 2
	if o.FlipScale {
		return o.zoom(a)
	}
	low, high := massRange(d)
	step := roundStep((high - low) / 5)
	a.Log = false
	a.Min = max(0, step*math.Floor(low/step-0.3))
	a.Max = min(nyquist, step*math.Ceil(high/step+0.3))
	if a.Min < a.Max/3 {
		a.Min = 0
	}
	if o.Zoom > 0 {
		a.Min = min(a.Min, o.Center)
		a.Max = max(a.Max, min(o.Center, nyquist))
	}
	return o.zoom(a)
}

func integrandChart(data Data, o Options) plot.Chart {
	// widestSpread is the ratio of peaks past which a linear axis would flatten the best designs.
	const (
		widestSpread = 20
		tallestPeak  = 6
		rangeDB      = 70
	)
	d := data.design()
	c := plot.Chart{Title: "|NTF·H|²", X: integrandAxis(d, o), Bands: d.BandsHz, Cursor: o.Cursor}
	least, most := math.Inf(1), 0.0
	for i, s := range data.Subjects {
		series := sample(data.series(s), grid(s.Design, c.X, o.Points), func(hz float64) float64 {
			return integrand(s.Design, hz)
		})
		if _, peak := extent(c.X, series); peak > 0 && data.setsRange(i) {
			if len(series.X) > 1 {
				// A spike that holds next to none of the noise runs off the top, or it would flatten the rest.
				mean := integrate.Trapezoidal(series.X, series.Y) / (c.X.Max - c.X.Min)
				if o.Zoom == 0 && !o.FlipScale && peak > 4*tallestPeak*mean {
					peak = tallestPeak * mean
				}
			}
			least = min(least, peak)
			most = max(most, peak)
		}
		c.Series = append(c.Series, series)
	}
	const label = "Noise density after the filter, |NTF·H|²"
	inDB := most > widestSpread*least
	if o.HeldY.Min < o.HeldY.Max {
		inDB = o.HeldY.Unit != ""
	}
	if inDB {
		for _, s := range c.Series {
			for i, y := range s.Y {
				s.Y[i] = si.DB(y)
			}
		}
		c.Y = o.decibels(label, si.DB(least)-30, min(si.DB(most), si.DB(least)+rangeDB))
		return c
	}
	step := roundStep(max(most, 1e-200) / 20)
	c.Y = held(o.HeldY, plot.Axis{Label: label, Max: step * math.Ceil(max(1.02*most/step, 1))})
	return c
}

func readIntegrand(data Data, hz float64) string {
	return readAll(data, hz, "|NTF·H|²", func(d *study.Design) string { return fmt.Sprintf("%.4g", integrand(d, hz)) })
}
