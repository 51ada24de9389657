package charts

import (
	"math"

	"ntflab/plot"
)

// leastFill is the share of a held axis that the data must still span.
const leastFill = 0.4

// hold returns the held axis if it takes in low to high without much to spare, and else the wanted one.
func hold(held, wanted plot.Axis, low, high float64) plot.Axis {
	alike := held.Min < held.Max && held.Log == wanted.Log && held.Unit == wanted.Unit
	takesIn := low >= held.Min && high <= held.Max
	if alike && takesIn && held.Position(wanted.Max)-held.Position(wanted.Min) >= leastFill {
		wanted.Min, wanted.Max = held.Min, held.Max
	}
	return wanted
}

// zoom narrows an axis around the center, and keeps it within its range.
func (o Options) zoom(a plot.Axis) plot.Axis {
	if o.Zoom > 0 {
		share := math.Exp2(-float64(o.Zoom))
		from := min(max(a.Position(o.Center)-share/2, 0), 1-share)
		a.Min, a.Max = a.Value(from), a.Value(from+share)
	}
	return a
}

// roundStep returns the least of 1, 2 and 5 times a power of ten that is not under size.
func roundStep(size float64) float64 {
	decade := math.Pow10(int(math.Floor(math.Log10(size))))
	for _, m := range []float64{1, 2, 5} {
		if m*decade >= size {
			return m * decade
		}
	}
	return 10 * decade
}

// decibels returns an axis with round ends that takes in low to high.
func (o Options) decibels(label string, low, high float64) plot.Axis {
	const deepest = 400
	if !(high > -2000 && high < 2000) {
		low, high = -100, 0
	}
	low = max(low, high-deepest)
	// An axis starts tight. One that has had to move is moving with a knob, and leaves room for that.
	step := min(roundStep(max(high-low, 1)/40), 2)
	if o.HeldY.Min < o.HeldY.Max {
		step = min(roundStep(max(high-low, 1)/4), 10)
	}
	a := plot.Axis{Label: label, Unit: "dB", Min: step * math.Floor(low/step), Max: step * math.Ceil(high/step)}
	if a.Min == a.Max {
		a.Min -= step
	}
	return hold(o.HeldY, a, low, high)
}

// extent returns the lowest and the highest finite value of the series, within an axis.
func extent(x plot.Axis, series ...plot.Series) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, s := range series {
		for i, y := range s.Y {
			beside := s.X[min(i+1, len(s.X)-1)] >= x.Min && s.X[max(i-1, 0)] <= x.Max
			if beside && math.Abs(y) <= math.MaxFloat64 {
				low, high = min(low, y), max(high, y)
			}
		}
	}
	return low, high
}
