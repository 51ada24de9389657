package charts

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"ntflab/internal/study"
	"ntflab/plot"
)

// The band priority is the dB by which the solver counts the noise in the signal bands more than the rest. Raising it
// gains SNR in band, and loses SNR overall. This file draws that trade-off.

// plotSNRPairs returns s with a point for each design that has a predicted SNR. X is the overall SNR, and Y is the SNR
// in band.
func plotSNRPairs(s plot.Series, designs ...*study.Design) plot.Series {
	for _, d := range designs {
		overall, _ := d.SNRDB()
		if inBand, ok := d.BandSNRDB(); ok {
			s.X = append(s.X, overall)
			s.Y = append(s.Y, inBand)
		}
	}
	return s
}

// designAtPriority returns the design whose band priority is nearest to priorityDB.
func designAtPriority(t *study.TriedTradeoff, priorityDB float64) *study.Design {
	priorityOf := func(d *study.Design) float64 { return d.Spec.BandPriorityDB }
	return t.Designs[nearestIndex(t.Designs, priorityDB, priorityOf)]
}

// tradeoffChart draws the SNR in band against the overall SNR: a curve through the designs at each band priority, a
// cross on each that is unstable, and a dot for each subject. The cursor and the centre of the zoom are priorities,
// which it converts to overall SNRs.
func tradeoffChart(data Data, o Options) plot.Chart {
	// marginDB keeps the dots off the top and bottom edges.
	const marginDB = 1
	c := plot.Chart{Title: "SNR in band", Subtitle: "against overall"}
	for _, subject := range data.Subjects {
		s := subject.Series()
		s.Name = subject.Name
		s.Kind = plot.Dots
		c.Series = append(c.Series, plotSNRPairs(s, subject.Design))
	}
	hasSignal := len(c.Series[0].X) > 0
	if !hasSignal {
		c.Note = "there is no signal, and so no SNR"
	}
	if t := data.Tradeoff; t != nil {
		designs := slices.Clone(t.Designs)
		// A curve's X must rise, so the noisiest design comes first.
		slices.SortStableFunc(designs, func(a, b *study.Design) int { return cmp.Compare(b.NoisePower, a.NoisePower) })
		curve := plot.Series{Name: fmt.Sprintf("priority 0 to %d dB", study.MaxPriorityDB)}
		// Both labels are a method and an order, such as "fir 49". They differ if the main design's method takes no
		// band priority, so that study used another method, or if the curve dates from before a change of method or
		// order.
		if isOfOtherDesign := t.Label != data.Subjects[0].Name; isOfOtherDesign {
			curve.Name = t.Label + ", " + curve.Name
			curve.Pen = data.freePen()
		}
		c.Series = slices.Insert(c.Series, 1, plotSNRPairs(curve, designs...))
		unstable := plot.Series{Name: "unstable", Kind: plot.Crosses}
		for i, d := range t.Designs {
			if t.Unstable[i] {
				unstable = plotSNRPairs(unstable, d)
			}
		}
		if unstable.X != nil {
			c.Series = append(c.Series, unstable)
		}
		if o.Cursor != nil {
			overall, _ := designAtPriority(t, *o.Cursor).SNRDB()
			c.Cursor = &overall
		}
		o.Center, _ = designAtPriority(t, o.Center).SNRDB()
	}
	if data.Tradeoff == nil || !hasSignal {
		o.Zoom = 0
	}
	c.X = o.zoom(overallAxis(c.Series))
	low, high := yRange(c.X, c.Series...)
	c.Y = o.decibelAxis("Predicted SNR in band", low-marginDB, high+marginDB)
	return c
}

// overallAxis returns the X axis that includes every point of the series. With no points its ends are infinite, and
// decibelAxis gives its default range.
func overallAxis(series []plot.Series) plot.Axis {
	// marginDB keeps the dots off the side edges. It is small because the overall SNR may vary by only a few dB.
	const marginDB = 0.2
	low := math.Inf(1)
	high := math.Inf(-1)
	for _, s := range series {
		for _, x := range s.X {
			low = min(low, x)
			high = max(high, x)
		}
	}
	return Options{}.decibelAxis("Predicted SNR overall", low-marginDB, high+marginDB)
}

func readTradeoff(data Data, priorityDB float64) string {
	if data.Tradeoff == nil {
		return ""
	}
	d := designAtPriority(data.Tradeoff, priorityDB)
	snr := d.Nominal().SNR()
	if !snr.InBand.Exists {
		return "no signal"
	}
	const decimals = 2
	text := data.Tradeoff.Label + ": " + snr.Text(decimals)
	if data.Tradeoff.Unstable[slices.Index(data.Tradeoff.Designs, d)] {
		text += ", but unstable"
	}
	return text
}
