package verify

import "ntflab/internal/hardware/structure"

// maxHeldQuantizerInput is the size of the quantizer's input, in units of full scale, under which a floating-point
// loop counts as holding a constant input. A loop of low order comes back from any size, so the limit is a judgement.
// A higher one would admit constants nearer to full scale, where the output is of little use, and the states would
// need more bits for them.
const maxHeldQuantizerInput = 12

// peakQuantizerInput runs the floating-point loop without dither on an input that ramps up to a constant and stays
// there. It returns the highest size of the quantizer's input.
func (r *Reference) peakQuantizerInput(constant float64, rampSamples int) float64 {
	u := make([]float64, rampSamples+maxWatchedSamples)
	for n := range u {
		u[n] = constant * min(float64(n+1)/float64(rampSamples+1), 1)
	}
	undithered := r.Config
	undithered.Dither = 0
	return r.newIdealLoop(undithered).Run(make([]float64, len(u)), u)
}

// HighestConstant tries rising constant inputs on the floating-point loop, until the loop fails to hold one. It returns
// the last constant that held, and the highest size of the quantizer's input among the constants that held.
func (r *Reference) HighestConstant() (constant, peakInput float64) {
	const (
		// steps gives a resolution of 2% of full scale, for one short run each.
		steps = 50
		// rampSamples makes the rise slow, so that the peak is due to the constant and not to a step response.
		rampSamples = 512
		// maxConstant is just under full scale, where the quantizer would have no room left to correct an error.
		maxConstant = 0.9999
	)
	for k := range steps {
		next := maxConstant * float64(k+1) / steps
		peak := r.peakQuantizerInput(next, rampSamples)
		if !(peak < maxHeldQuantizerInput) { // A NaN fails too.
			break
		}
		constant = next
		peakInput = max(peakInput, peak)
	}
	return constant, peakInput
}

// MaxConstantOf returns the share of full scale up to which an integer loop holds constant inputs of both signs. Each
// constant is applied as a step from rest, and holds if the loop does not overload after MaxRecoverySamples. The result
// is 1 if the loop holds even the lowest and the highest input code.
func (r *Reference) MaxConstantOf(l Loop) float64 {
	const (
		// steps gives a resolution of 2.5% of full scale, for two short runs each.
		steps = 40
		// samples watches the loop for about three times as long as it is given to start up.
		samples = 1 << 13
	)
	holds := func(constant float64) bool {
		model := l.NewModel()
		x := structure.Code(constant, r.Bits.Input)
		var startUpOverloads int
		for n := range samples {
			if n == MaxRecoverySamples {
				startUpOverloads = model.Overloads
			}
			model.Step(x)
		}
		return model.Overloads == startUpOverloads
	}
	held := 0
	for held < steps && holds(float64(held+1)/steps) && holds(-float64(held+1)/steps) {
		held++
	}
	return float64(held) / steps
}
