package lanes

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/numeric/quantizer"
	"ntflab/internal/simulation/loopfilter"
	"ntflab/model"
)

// longestResponse is how far an impulse response is followed before it counts as endless.
const longestResponse = 1 << 21

// GuaranteedAmplitude returns the input peak up to which the quantizer can never overload, and whether
// there is one. With h the NTF's impulse response and a dither of p steps, the error is at most Δ/2 + pΔ,
// and the peak is 1 + Δ/2 − pΔ − (Δ/2 + pΔ)·Σ_{k≥1} |h_k|.
func GuaranteedAmplitude(ntf model.NTF, levels int, dither float64) (float64, bool) {
	amplitude := quantizer.New(levels).NoOverloadRange(dither)
	largestError := quantizer.New(levels).MaxError(dither)
	next := feedbackOf(loopfilter.Of(ntf))
	e := 1.0
	for k := 0; k < longestResponse && amplitude > 0; k++ {
		h, state := next(e)
		amplitude -= largestError * math.Abs(h)
		if state < 1e-17 && amplitude > 0 {
			return amplitude, true
		}
		e = 0
	}
	return 0, false
}

// feedbackOf returns a function that feeds one error, and returns the feedback and the size of the state.
func feedbackOf(filter loopfilter.Filter) func(e float64) (h, state float64) {
	if filter.Form != loopfilter.Biquads {
		c := chainOf(filter)
		return func(e float64) (h, state float64) {
			c.last = e
			h = c.feedback(0)
			return h, floats.Norm(c.state, 1)
		}
	}
	all := sectionsOf(filter)
	return func(e float64) (h, state float64) {
		all.push(e)
		for _, s := range all {
			state += math.Abs(s.s1) + math.Abs(s.s2)
		}
		return all.feedback(0), state
	}
}
