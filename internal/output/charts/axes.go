package charts

import (
	"math"

	"ntflab/plot"
)

// held returns the fitted axis with the ends of the kept one, if there is one and it is of the same kind.
func held(kept, fitted plot.Axis) plot.Axis {
	if kept.Min < kept.Max && kept.Log == fitted.Log && kept.Unit == fitted.Unit {
		fitted.Min = kept.Min
		fitted.Max = kept.Max
	}
	return fitted
}

// zoom narrows an axis around the center, and keeps it within its range. A held axis stays as it is.
func (o Options) zoom(a plot.Axis) plot.Axis {
	if o.Zoom > 0 {
		share := math.Exp2(-float64(o.Zoom))
		from := min(max(a.Position(o.Center)-share/2, 0), 1-share)
		a.Min, a.Max = a.Value(from), a.Value(from+share)
	}
	return held(o.HeldX, a)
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
	step := min(roundStep(max(high-low, 1)/40), 2)
	a := plot.Axis{Label: label, Unit: "dB", Min: step * math.Floor(low/step), Max: step * math.Ceil(high/step)}
	if a.Min == a.Max {
		a.Min -= step
	}
	return held(o.HeldY, a)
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
