package plot

import "math"

const (
	// minPlace stands in for −Inf, the position of 0 on a logarithmic axis. It is far left of any plot.
	minPlace = -1e9
	// maxLevel stands in for an infinite Y, so that interpolating toward it gives a number and not NaN.
	maxLevel = 1e300
)

// resample returns the curve's values at steps + 1 evenly spaced places on the X axis, with NaN where it has no value.
//
// Each place stands for the bucket that reaches half a step to either side of it. Where the curve is monotonic, the
// value is interpolated linearly. If the curve turns within the bucket, the value is that peak or notch instead, so a
// spectral line of a single sample is never lost.
func (c *canvas) resample(s Series, steps int) []float64 {
	// A place is a position on the X axis, counted in steps from its left end.
	places := make([]float64, len(s.X))
	for i, x := range s.X {
		places[i] = max(c.x.Position(x)*float64(steps), minPlace)
	}
	halfRow := c.y.Value(0.5/float64(c.rows)) - c.y.Min
	levels := make([]float64, steps+1)
	from := 0
	for k := range levels {
		// The bucket holds the points s.Y[from:to]. The index after is that of the first point at or beyond the
		// bucket's middle.
		here := float64(k)
		for from < len(places) && places[from] < here-0.5 {
			from++
		}
		to := from
		after := from
		for ; to < len(places) && places[to] < here+0.5; to++ {
			if places[to] < here {
				after = to + 1
			}
		}
		levels[k] = math.NaN()
		if after > 0 && after < len(places) {
			left := min(max(s.Y[after-1], -maxLevel), maxLevel)
			right := min(max(s.Y[after], -maxLevel), maxLevel)
			levels[k] = left + (right-left)*((here-places[after-1])/(places[after]-places[after-1]))
		}
		// Where the curve starts or ends in the bucket there is nothing to interpolate, so its first value there is
		// used.
		for i := from; i < to && math.IsNaN(levels[k]); i++ {
			levels[k] = s.Y[i]
		}
		if from == to {
			continue
		}
		withNeighbours := s.Y[max(from-1, 0):min(to+1, len(places))]
		if extreme, ok := turningValue(withNeighbours, halfRow); ok {
			levels[k] = extreme
		}
		// The curve's first or last point is no turning point, but may still be its peak, as at 0 Hz. That point is
		// used if it differs more than the bucket's value does from a point about one bucket further in.
		end := withNeighbours[0]
		inner := s.Y[min(2*to, len(places)-1)]
		if from > 0 {
			end = withNeighbours[len(withNeighbours)-1]
			inner = s.Y[max(2*from-to, 0)]
		}
		if (from == 0 || to == len(places)) && math.Abs(end-inner) > math.Abs(levels[k]-inner) {
			levels[k] = end
		}
	}
	return levels
}

// turningValue returns the highest local maximum or the lowest local minimum of y, and reports whether y has either.
//
// If y has both, the peak is usually the one that matters: it is a tone, or the envelope of several lobes. The notch
// wins only if the peak is a mere ripple or a shoulder of the notch. A difference up to minVisible counts as ripple.
func turningValue(y []float64, minVisible float64) (float64, bool) {
	peak := math.Inf(-1)
	notch := math.Inf(1)
	secondNotch := math.Inf(1)
	for i := 1; i < len(y)-1; i++ {
		if y[i] > y[i-1] && y[i] >= y[i+1] {
			peak = max(peak, y[i])
		} else if y[i] < y[i-1] && y[i] <= y[i+1] {
			notch, secondNotch = min(notch, y[i]), min(secondNotch, max(notch, y[i]))
		}
	}
	if math.IsInf(peak, -1) && math.IsInf(notch, 1) {
		return 0, false
	}
	low := min(y[0], y[len(y)-1])
	high := max(y[0], y[len(y)-1])
	// The peak tops a lobe if there are at least two notches clearly below it.
	isLobe := secondNotch < peak-minVisible && peak >= low
	// The peak stands out if it is above both ends of y, and clearly above the lower end.
	standsOut := peak >= high && peak-low > minVisible
	outreachesNotch := peak-high > low-notch
	if math.IsInf(notch, 1) || isLobe || standsOut || outreachesNotch {
		return peak, true
	}
	return notch, true
}
