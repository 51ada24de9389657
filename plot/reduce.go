package plot

import "math"

// reduce returns the curve's value at steps+1 even places on the axis, or NaN where it has
// none. Each stands for the stretch around it, and is that stretch's peak or notch if it has one.
func (c *canvas) reduce(s Series, steps int) []float64 {
	places := make([]float64, len(s.X))
	for i, x := range s.X {
		places[i] = max(c.x.Position(x)*float64(steps), -1e9)
	}
	levels := make([]float64, steps+1)
	from := 0
	for k := range levels {
		here := float64(k)
		for from < len(places) && places[from] < here-0.5 {
			from++
		}
		to, after := from, from
		for ; to < len(places) && places[to] < here+0.5; to++ {
			if places[to] < here {
				after = to + 1
			}
		}
		levels[k] = math.NaN()
		if after > 0 && after < len(places) {
			// Infinite ends are taken in, so that the line between them has values.
			left := min(max(s.Y[after-1], -1e300), 1e300)
			right := min(max(s.Y[after], -1e300), 1e300)
			levels[k] = left + (right-left)*((here-places[after-1])/(places[after]-places[after-1]))
		}
		for i := from; i < to && math.IsNaN(levels[k]); i++ {
			levels[k] = s.Y[i] // the curve ends in this stretch
		}
		if from == to {
			continue
		}
		stretch := s.Y[max(from-1, 0):min(to+1, len(places))]
		if extreme, ok := turningValue(stretch, c.y.Value(0.5/float64(c.rows))-c.y.Min); ok {
			levels[k] = extreme
		}
		// The curve's own end may be its peak, as at 0 Hz. It is judged against the next stretch.
		end := stretch[0]
		inner := s.Y[min(2*to, len(places)-1)]
		if from > 0 {
			end = stretch[len(stretch)-1]
			inner = s.Y[max(2*from-to, 0)]
		}
		if (from == 0 || to == len(places)) && math.Abs(end-inner) > math.Abs(levels[k]-inner) {
			levels[k] = end
		}
	}
	return levels
}

// turningValue returns the peak or the notch inside y. Of both it is the peak, such as a tone or the
// envelope of several lobes, unless that is only a slight wiggle or a shoulder of the notch.
func turningValue(y []float64, slight float64) (float64, bool) {
	peak := math.Inf(-1)
	notch := math.Inf(1)
	nextNotch := math.Inf(1)
	for i := 1; i < len(y)-1; i++ {
		if y[i] > y[i-1] && y[i] >= y[i+1] {
			peak = max(peak, y[i])
		} else if y[i] < y[i-1] && y[i] <= y[i+1] {
			notch, nextNotch = min(notch, y[i]), min(nextNotch, max(notch, y[i]))
		}
	}
	if math.IsInf(peak, -1) && math.IsInf(notch, 1) {
		return 0, false
	}
	low := min(y[0], y[len(y)-1])
	high := max(y[0], y[len(y)-1])
	lobes := nextNotch < peak-slight && peak >= low
	towering := peak >= high && peak-low > slight
	if math.IsInf(notch, 1) || lobes || towering || peak-high > low-notch {
		return peak, true
	}
	return notch, true
}
