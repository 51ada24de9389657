package modulator

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"ntflab/model"
)

// longestResponse is how far an impulse response is followed before it counts as endless.
const longestResponse = 1 << 21

// GuaranteedAmplitude returns the input peak up to which the quantizer can never
// overload, whatever the input's shape, and whether there is one. With h the
// NTF's impulse response it is 1 + Δ/2 − (Δ/2)·Σ_{k≥1} |h_k|.
func GuaranteedAmplitude(ntf model.NTF, levels int) (float64, bool) {
	// next feeds one error, and returns the next sample of the feedback and the size of the state.
	var next func(e float64) (h, state float64)
	if ntf.Taps != nil {
		l := &warpedLoop{warp: ntf.Warp, gains: Feedback(ntf), state: make([]float64, ntf.Order())}
		next = func(e float64) (float64, float64) {
			l.push(e)
			return floats.Dot(l.gains, l.state), floats.Norm(l.state, 1)
		}
	} else {
		l := newSectionLoop(ntf, quantizer{})
		next = func(e float64) (h, state float64) {
			l.push(e)
			for _, s := range l.sections {
				h, state = h+s.s1, state+math.Abs(s.s1)+math.Abs(s.s2)
			}
			return h, state
		}
	}
	half := 1 / float64(levels-1)
	amplitude := 1 + half
	for k, e := 0, 1.0; k < longestResponse && amplitude > 0; k, e = k+1, 0 {
		h, state := next(e)
		if amplitude -= half * math.Abs(h); state < 1e-17 && amplitude > 0 {
			return amplitude, true
		}
	}
	return 0, false
}
