package loop

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/simulation/loopfilter"
)

const (
	// maxResponseSamples is how far an impulse response is followed before it counts as endless. In this many samples
	// a pole that is 2e-5 inside the unit circle decays to negligibleState.
	maxResponseSamples = 1 << 21
	// negligibleState is the sum of the states' sizes under which the response has ended. It is less than the rounding
	// error of an amplitude near 1.
	negligibleState = 1e-17
)

// GuaranteedAmplitude returns the input peak up to which the quantizer can never overload, whatever the input's shape,
// and whether there is such a peak. This is the one-norm criterion. With h the NTF's impulse response, Δ the
// quantizer's step, and a dither whose peak is p steps, the error is at most Δ/2 + pΔ, and the peak is 1 + Δ/2 − pΔ −
// (Δ/2 + pΔ)·Σ_{k≥1} |h_k|.
func (c Config) GuaranteedAmplitude() (float64, bool) {
	amplitude := c.Quantizer().NoOverloadRange(c.Dither)
	maxError := c.Quantizer().MaxError(c.Dither)
	filter := loopfilter.Of(c.NTF)
	state := make([]float64, len(filter.Gains))
	impulse := 1.0
	for k := 0; k < maxResponseSamples && amplitude > 0; k++ {
		filter.Step(state, impulse)
		impulse = 0
		amplitude -= maxError * math.Abs(floats.Dot(filter.Gains, state))
		if floats.Norm(state, 1) < negligibleState && amplitude > 0 {
			return amplitude, true
		}
	}
	return 0, false
}
