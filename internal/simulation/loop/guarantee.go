package loop

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/numeric/pulse"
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
// (Δ/2 + pΔ)·Σ_{k≥1} |h_k|. With PWM, the codes that are left out and the most that the correction can add come off it.
func (c Config) GuaranteedAmplitude() (float64, bool) {
	filter := loopfilter.Of(c.NTF)
	maxError := c.Quantizer().MaxError(c.Dither)
	errors := [][]float64{make([]float64, len(filter.Gains))}
	filter.Step(errors[0], 1)
	amplitude := subtractResponse(c.Quantizer().NoOverloadRange(c.Dither), maxError, filter, errors)
	switch c.Pulse.Correction {
	case pulse.InLoop:
		corrections := FeedbackCorrections(c.Pulse, filter)[c.Pulse.MinCode() : c.Pulse.MaxCode()+1]
		amplitude = subtractResponse(amplitude, 1, filter, corrections)
	case pulse.AtInput:
		amplitude = c.Pulse.InputTerms().MaxInput(amplitude)
	}
	return amplitude, amplitude > 0
}

// subtractResponse returns a range less the most that the filter can put out, or 0 if nothing of the range is left. In
// each sample, any one of the kicks times ±scale may be added to the filter's states. The kicks are overwritten.
func subtractResponse(room, scale float64, filter loopfilter.Filter, kicks [][]float64) float64 {
	for k := 0; k < maxResponseSamples && room > 0; k++ {
		var maxOutput, maxState float64
		for _, state := range kicks {
			maxOutput = max(maxOutput, math.Abs(floats.Dot(filter.Gains, state)))
			maxState = max(maxState, floats.Norm(state, 1))
			filter.Step(state, 0)
		}
		room -= scale * maxOutput
		if maxState < negligibleState {
			return max(room, 0)
		}
	}
	return 0
}
