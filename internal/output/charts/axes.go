package charts

import (
	"math"

	"ntflab/plot"
)

// hasRange reports whether an axis is set. The zero Axis, as in Options that hold no axis, has no range.
func hasRange(a plot.Axis) bool { return a.Min < a.Max }

// heldOrFitted returns the fitted axis, but with the range of the held axis if that is set and has the same scale and
// unit.
func heldOrFitted(held, fitted plot.Axis) plot.Axis {
	if hasRange(held) && held.Log == fitted.Log && held.Unit == fitted.Unit {
		fitted.Min = held.Min
		fitted.Max = held.Max
	}
	return fitted
}

// zoom returns the part of the whole X axis a that the options ask for. That part is centred on o.Center, as far as it
// can be without leaving a. If o.HeldX is set, its range is used instead.
func (o Options) zoom(a plot.Axis) plot.Axis {
	if o.Zoom > 0 {
		share := math.Exp2(-float64(o.Zoom))
		from := min(max(a.Position(o.Center)-share/2, 0), 1-share)
		a.Min, a.Max = a.Value(from), a.Value(from+share) // together, since Value reads both ends
	}
	return heldOrFitted(o.HeldX, a)
}

// roundStep rounds size up to 1, 2 or 5 times a power of ten.
func roundStep(size float64) float64 {
	decade := math.Pow10(int(math.Floor(math.Log10(size))))
	for _, m := range []float64{1, 2, 5} {
		if m*decade >= size {
			return m * decade
		}
	}
	return 10 * decade
}

const (
	// maxPlausibleDB is the largest size of a value that an axis is fitted to. It is far past any real result, so a
	// larger value means that the data is empty, zero or overflowed.
	maxPlausibleDB = 2000
	// emptyAxisDB is the span of an axis that has no data to fit.
	emptyAxisDB = 100
	// maxAxisDB is the widest span of an axis. It is more than the 320 dB between a float64 and its rounding error.
	maxAxisDB = 400
	// The ends of an axis are rounded outward to a step of about 1/stepsPerAxis of its span, and of at most maxStepDB.
	// A coarser step would waste more of a small plot's few rows.
	stepsPerAxis = 40
	maxStepDB    = 2
)

// decibelAxis returns an axis in dB that has round ends and includes lowDB to highDB. If highDB is infinite or NaN, as
// when there is no data, the axis runs from −emptyAxisDB to 0. If o.HeldY is set, its range is used instead.
func (o Options) decibelAxis(label string, lowDB, highDB float64) plot.Axis {
	if !(highDB > -maxPlausibleDB && highDB < maxPlausibleDB) { // written so that it catches NaN too
		lowDB = -emptyAxisDB
		highDB = 0
	}
	lowDB = max(lowDB, highDB-maxAxisDB)
	step := min(roundStep(max(highDB-lowDB, 1)/stepsPerAxis), maxStepDB)
	a := plot.Axis{Label: label, Unit: "dB", Min: step * math.Floor(lowDB/step), Max: step * math.Ceil(highDB/step)}
	if a.Min == a.Max {
		a.Min -= step
	}
	return heldOrFitted(o.HeldY, a)
}

// yRange returns the lowest and the highest finite Y of the points that lie on the axis x. It includes the first point
// beyond each end, because the line to that point is partly in view. If there are no such points, low is +Inf and high
// is −Inf.
func yRange(x plot.Axis, series ...plot.Series) (low, high float64) {
	low = math.Inf(1)
	high = math.Inf(-1)
	for _, s := range series {
		for i, y := range s.Y {
			inView := s.X[min(i+1, len(s.X)-1)] >= x.Min && s.X[max(i-1, 0)] <= x.Max
			if inView && math.Abs(y) <= math.MaxFloat64 {
				low = min(low, y)
				high = max(high, y)
			}
		}
	}
	return low, high
}
