package simulation

import (
	"math"

	"ntflab/internal/base/si"
	"ntflab/internal/simulation/lanes"
)

// probeDigits is how many significant digits a value that is tried has, so that a user can type it and get the same
// run.
const probeDigits = 3

// bracket is the state of a search for a threshold. It is a bisection that tries one value in each lane, and so cuts
// the interval into five at each round. The threshold lies between low, the highest value that passed, and high, the
// lowest that failed. While no value has failed, high is +Inf.
type bracket struct{ low, high float64 }

// probes returns the values to try next, in rising order. They are evenly spaced inside the bracket, or up to top while
// the bracket has no upper end. A value gets one more digit if rounding would move it by over half of the spacing.
func (b bracket) probes(top float64) []float64 {
	spacing := (b.high - b.low) / (lanes.Width + 1)
	if math.IsInf(b.high, 1) {
		spacing = (top - b.low) / lanes.Width
	}
	values := make([]float64, lanes.Width)
	for i := range values {
		exact := b.low + spacing*float64(i+1)
		values[i] = si.Round(exact, probeDigits)
		if math.Abs(values[i]-exact) > spacing/2 {
			values[i] = si.Round(exact, probeDigits+1)
		}
	}
	return values
}

// narrow moves the bracket's ends by the results at rising values. Values after the first that fails do not count.
func (b *bracket) narrow(values []float64, passes func(i int) bool) {
	for i, value := range values {
		if !passes(i) {
			b.high = value
			return
		}
		b.low = value
	}
}
