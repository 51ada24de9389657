package feedback

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/simulation/loopfilter"
	"ntflab/model"
)

// This file keeps the mean of PCM codes exact next to the rails, where an LED dimmer spends its darkest settings.
//
// There the quantizer clips on one side, and its error grows for as long as the output waits for its next pulse.
// Emptying the states would forget what the output owes. Instead the error e is saturated, and the excess c over that
// limit is taken from the next sample:
//
//	v = w + NTF·e + (1 − z⁻¹)·c
//
// So the clipping is shaped at first order, and cannot move the mean. With NTF = (1 − z⁻¹)·N, the running sum of v − w
// is N·e + c. The excess grows only while the output is at a rail, where v − w has the other sign. So it stays within
// twice the bound on N·e, for any input between the end codes.

const (
	// minUnclippedPeak is the lowest guaranteed amplitude at which a loop of any order carries its excess. A loop of
	// fewer levels clips in ordinary use, and needs its whole NTF for that error too.
	minUnclippedPeak = 0.75
	// maxSaturatingOrder is the highest order that comes back from an overload with saturation alone, however few its
	// levels are.
	maxSaturatingOrder = 2
)

// carriedErrorSteps returns the limit of the error in a loop that carries its excess, in quantizer steps. It returns 0
// for a loop that empties its states in an overload instead.
func (l *sizedLoop) carriedErrorSteps() float64 {
	if l.Bits.Output == 0 {
		return 0
	}
	q := l.Quantizer()
	// The codes end one step under full scale, so a tone comes one step nearer to the top level than its peak says.
	peak := l.TestPeak() + q.Step()
	if unclipped, ok := l.GuaranteedAmplitude(); ok && unclipped >= max(peak, minUnclippedPeak) {
		// The filter then sees no larger error than if nothing clipped, so it cannot keep an overload going.
		return q.MaxError(l.Dither) / q.Step()
	}
	if l.filter.hasExactMean() && l.filter.ntf().Order() <= maxSaturatingOrder {
		return errorMargin * l.maxErrorSteps
	}
	return 0
}

// maxExcessRatio returns the bound on the excess, over the error's limit. It is twice the one-norm of N.
func maxExcessRatio(ntf model.NTF) float64 {
	// samples is 32 time constants of the slowest real pole that [verify.FloatModel.Roots] leaves with a zero at DC.
	const samples = 1 << 12
	filter := loopfilter.Of(ntf)
	state := make([]float64, len(filter.Gains))
	stepResponse := make([]float64, samples)
	for n := range stepResponse {
		stepResponse[n] = 1 + floats.Dot(filter.Gains, state)
		filter.Step(state, 1)
	}
	// The impulse response of N is the step response of the NTF, less the NTF's gain at DC if it has any.
	floats.AddConst(-stepResponse[samples-1], stepResponse)
	return 2 * floats.Norm(stepResponse, 1)
}

// addExcessRegister declares the register that holds the last sample's excess.
func (b *builder) addExcessRegister() structure.Signal {
	return b.AddRegister(structure.Word{Name: "excess", Bits: structure.SignedBits(float64(b.loop.maxExcess))})
}

// addCarry adds the steps that saturate the quantizer's error and keep its excess, and returns the saturated error.
// The excess is saturated too, since an input above the top code would make it grow without end.
func (b *builder) addCarry(rawError, excess structure.Signal) structure.Signal {
	l := b.loop
	saturated := b.Add("error", l.errorBits, &structure.Clamp{Of: rawError, Low: -l.maxError, High: l.maxError})
	over := b.Add("over", l.quantizerBits, structure.SumOf(structure.Plus(rawError), structure.Minus(saturated)))
	next := b.Add("next_excess", b.Words[excess].Bits, &structure.Clamp{Of: over, Low: -l.maxExcess, High: l.maxExcess})
	b.Connect(structure.Register{Signal: excess, Next: next, Restarts: true})
	return saturated
}

// railWarnings returns a warning if a loop promises PCM codes with an exact mean, but overloads on constant inputs near
// the rails. It tries constants outward from 0, and names the last ones that held.
func (l *sizedLoop) railWarnings(built verify.Loop) []string {
	const (
		// trials is the most constants that are tried on each side, for a resolution of 0.4% of the whole range.
		trials = 128
		// samples is long enough for an error to reach its limit from a constant that is one trial too high.
		samples = 1 << 12
	)
	if l.Bits.Output == 0 || l.carriesExcess() || !l.filter.hasExactMean() {
		return nil
	}
	fullScale := int64(1) << (l.Bits.Input - 1)
	topCode := fullScale - 1<<(l.Bits.Input-l.Bits.Output)
	// lastHeld returns the last constant that holds on the way to an end code, and whether they all hold.
	lastHeld := func(end int64) (held int64, allHold bool) {
		for k := range int64(trials) {
			// An odd input is never one that the output can hold, which would pass with no error.
			x := min((end*(k+1)/trials)|1, topCode-1)
			model := built.NewModel()
			for range samples {
				model.Step(int32(x))
			}
			if model.Overloads > 0 {
				// The overloads set in gradually, so the trial before this one is not trusted either.
				return end * max(k-1, 0) / trials, false
			}
		}
		return end, true
	}
	low, lowHolds := lastHeld(-fullScale)
	high, highHolds := lastHeld(topCode)
	if lowHolds && highHolds {
		return nil
	}
	return []string{fmt.Sprintf("the mean is off for input codes under about %d and over about %d, where a loop of "+
		"order %d overloads at the end codes; order %d with a zero at DC is exact at every code",
		low, high, l.filter.ntf().Order(), maxSaturatingOrder)}
}

// carriesExcess reports whether the loop saturates its error and carries the excess, and so never empties its states.
func (l *sizedLoop) carriesExcess() bool { return l.maxExcess > 0 }

// sizeCarry sets the limits of a loop that carries its excess, for an error of so many steps.
func (l *sizedLoop) sizeCarry(errorSteps float64) {
	step := math.Ldexp(1, l.fractionBits)
	l.maxError = int64(math.Ceil(errorSteps * step))
	l.errorBits = structure.SignedBits(float64(l.maxError))
	// One more step covers the roundings in the filter.
	l.maxExcess = int64(math.Ceil(maxExcessRatio(l.filter.ntf())*float64(l.maxError) + step))
}
