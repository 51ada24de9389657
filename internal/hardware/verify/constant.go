package verify

import "ntflab/internal/hardware/structure"

// calm is the quantizer input under which a loop counts as holding a constant. A loop of low order comes back from
// any, but its states would need ever more bits for an output that is then of little use.
const calm = 12

// peakInput returns the design's highest quantizer input on a constant, which it reaches over so many samples.
func (r *Reference) peakInput(constant float64, rise int) float64 {
	u := make([]float64, rise+watched)
	for n := range u {
		u[n] = constant * min(float64(n+1)/float64(rise+1), 1)
	}
	undithered := r.Config
	undithered.Dither = 0
	return r.idealOf(undithered).Run(make([]float64, len(u)), u)
}

// HighestConstant returns the highest constant input up to which the design holds all, and the quantizer's highest
// input on the way.
func (r *Reference) HighestConstant() (constant, peakInput float64) {
	const steps, rise, justUnder = 50, 512, 0.9999
	for k := range steps {
		next := justUnder * float64(k+1) / steps
		peak := r.peakInput(next, rise)
		if !(peak < calm) {
			break
		}
		constant = next
		peakInput = max(peakInput, peak)
	}
	return constant, peakInput
}

// MaxConstantOf returns the size up to which an integer loop holds every constant that is tried, of either sign and
// from rest. It is 1 if the loop holds the codes at both ends.
func (r *Reference) MaxConstantOf(l Loop) float64 {
	const steps, samples = 40, 1 << 13
	holds := func(constant float64) bool {
		model := l.NewModel()
		x := structure.Code(constant, r.Bits.Input)
		var settled int
		for n := range samples {
			if n == MaxRecoverySamples {
				settled = model.Overloads
			}
			model.Step(x)
		}
		return model.Overloads == settled
	}
	held := 0
	for held < steps && holds(float64(held+1)/steps) && holds(-float64(held+1)/steps) {
		held++
	}
	return float64(held) / steps
}
