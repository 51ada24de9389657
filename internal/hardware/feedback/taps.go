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

// tapFilter is the error filter of an NTF that is given by taps. Its output is Σ g[k]·s[k]. The states s are a delay
// line (a direct-form FIR), or with a warp λ a chain of first-order all-pass sections, as in package loopfilter.
type tapFilter struct {
	// gains holds each g[k]·2^coefFraction, and warp is λ·2^coefFraction.
	gains []int64
	warp  int64
	// coefBits is the length of each of those coefficients, and coefFraction is their number of fraction bits.
	coefBits, coefFraction int
	// exactMean is true if the gains give an exact zero at DC. The rounding of the products must then add no bias.
	exactMean bool
	// These are the lengths of a state, of Σ g·s before it is rounded, and of a product with λ before it is rounded.
	stateBits, sumBits, productBits int
}

func (t *tapFilter) ntf() model.NTF {
	gains := make([]float64, len(t.gains))
	for k, gain := range t.gains {
		gains[k] = math.Ldexp(float64(gain), -t.coefFraction)
	}
	return loopfilter.ChainNTF(gains, t.lambda())
}

func (t *tapFilter) hasExactMean() bool { return t.exactMean }

// lambda returns the rounded warp λ as a real number.
func (t *tapFilter) lambda() float64 { return math.Ldexp(float64(t.warp), -t.coefFraction) }

func (t *tapFilter) coefficientBits() (bits, fraction int) { return t.coefBits, t.coefFraction }

func (t *tapFilter) shape() (states, sections int) { return len(t.gains), 1 }

func (t *tapFilter) poleRadius() float64 { return math.Abs(t.lambda()) }

func (t *tapFilter) step(states []float64, e float64, outs []float64) {
	var sum float64
	for k, gain := range t.gains {
		sum += float64(gain) * states[k]
	}
	outs[0] = e + math.Ldexp(sum, -t.coefFraction)
	var noGains []float64 // Only the states are stepped.
	loopfilter.Chain(noGains, t.lambda()).Step(states, e)
}

// maxDrift bounds how far the roundings in the all-pass sections can move a state, in units of its lowest bit.
func (t *tapFilter) maxDrift(stateNorms []float64) float64 {
	return 2 * floats.Sum(stateNorms) / (1 - math.Abs(t.lambda()))
}

// maxRoundingError allows every state the drift of an all-pass chain, which in a delay line covers the rounded entries
// of a correction.
func (t *tapFilter) maxRoundingError() float64 {
	// sumRoundings covers a sum that is made in two parts.
	const sumRoundings = 2
	drift := t.maxDrift(loopfilter.ChainPeaks(len(t.gains), t.lambda()))
	return math.Ldexp(t.gainOneNorm(), -t.coefFraction)*drift + sumRoundings
}

// gainOneNorm returns Σ|g|·2^coefFraction.
func (t *tapFilter) gainOneNorm() (sum float64) {
	for _, g := range t.gains {
		sum += math.Abs(float64(g))
	}
	return sum
}

// neededFractionBits allows for the rounding of the sum and of each all-pass section. The NTF does not shape that
// noise, so the lower the NTF's own noise is, the more bits the signals need.
func (t *tapFilter) neededFractionBits(r *verify.Reference) int {
	// suppression is the factor by which the NTF lowers the noise after the filter, against white noise of the same
	// power.
	suppression := r.Weight.Mean() / (r.PredictedNoise / r.QuantizerNoise)
	if r.BandPrioritised {
		suppression = max(suppression, r.BandWeight().Mean()/(r.PredictedBandNoise/r.QuantizerNoise))
	}
	// A band that was no goal of the design is protected too, as far as that takes no more bits than the input has.
	forBand := min(t.missingFractionBits(r, 0), r.Bits.Input-r.Bits.Output)
	return max(fractionBitsFor(t.roundingPower()*suppression), forBand)
}

func (t *tapFilter) missingFractionBits(r *verify.Reference, fractionBits int) int {
	return fractionBitsFor(t.roundingPower()*unshapedNoiseRatio(r)) - fractionBits
}

func (t *tapFilter) clone() errorFilter { return new(*t) }

// roundingPower returns the power of all rounding noise at the output, in units of the power of one rounding.
func (t *tapFilter) roundingPower() float64 {
	roundings := 1.0
	if t.warp != 0 {
		// Each section's rounding is taken to reach the output with the gain 2·Σ|g|/(1 − |λ|).
		halfGain := math.Ldexp(t.gainOneNorm(), -t.coefFraction) / (1 - math.Abs(t.lambda()))
		roundings += 4 * float64(len(t.gains)) * halfGain * halfGain
	}
	if t.exactMean {
		roundings *= 4 // Carrying the remainder shapes a rounding by 1 − z⁻¹, whose power gain reaches 4 at fs/2.
	}
	return roundings
}

// sizeWords uses one-norm scaling: a state is at most errorLimit times the one-norm of its impulse response.
func (t *tapFilter) sizeWords(_ *verify.Reference, _, _ int, errorLimit float64) (maxFeedback float64) {
	stateNorms := loopfilter.ChainPeaks(len(t.gains), t.lambda())
	// A product also holds the half, or the carried remainder, that is added to it before it is shifted.
	roundingRoom := math.Ldexp(1, t.coefFraction)
	var sumNorm float64
	for k, g := range t.gains {
		sumNorm += math.Abs(float64(g)) * stateNorms[k]
	}
	// A delay line holds only past errors. They stay under errorLimit, which saves a bit if that is a power of two.
	const justUnder = 1 - 1e-9
	t.stateBits = structure.SignedBits(justUnder * errorLimit)
	var maxDrift float64
	if t.warp != 0 {
		maxDrift = t.maxDrift(stateNorms)
		maxState := floats.Max(stateNorms)*errorLimit + maxDrift
		// λ multiplies the difference of two states.
		maxProduct := 2*maxState*math.Abs(float64(t.warp)) + roundingRoom
		t.stateBits = structure.SignedBits(maxState)
		t.productBits = max(structure.SignedBits(maxProduct), t.stateBits+1, t.coefFraction+2)
	}
	maxSum := sumNorm*errorLimit + t.gainOneNorm()*maxDrift + roundingRoom
	t.sumBits = max(structure.SignedBits(maxSum), t.stateBits, t.coefBits)
	return math.Ldexp(maxSum, -t.coefFraction)
}

func (t *tapFilter) states() (states []structure.Word) {
	for k := range t.gains {
		states = append(states, structure.Word{Name: fmt.Sprint("state_", k), Bits: t.stateBits})
	}
	return states
}

// addCoefProduct adds the [product] of coefficients with a signal, or with all the states if of is None. The product
// has the given length, and is then rounded to drop the coefficients' fraction bits.
func (t *tapFilter) addCoefProduct(
	b *builder, name string, bits int, of structure.Signal, gains ...int64,
) structure.Signal {
	return b.addProduct(product{
		name:      name,
		bits:      bits - t.coefFraction,
		shift:     t.coefFraction,
		gains:     gains,
		of:        of,
		exactMean: t.exactMean,
	})
}

func (t *tapFilter) addFeedback(b *builder) structure.Signal {
	return t.addCoefProduct(b, "feedback", t.sumBits, structure.None, t.gains...)
}

// addUpdate shifts the error into the chain. In an overload the states are zeroed first, and the error is replaced by
// half a step of the same sign.
func (t *tapFilter) addUpdate(b *builder, rawError, overload structure.Signal) {
	l := b.loop
	in := rawError
	if overload != structure.None {
		halfStep := &structure.Sign{Of: rawError, Size: 1 << (l.fractionBits - 1)}
		saturated := b.Add("saturated", l.fractionBits+1, halfStep)
		in = b.Add("error", l.errorBits, &structure.Select{If: overload, Then: saturated, Else: rawError})
		b.AddClear(overload)
	}
	if t.warp != 0 {
		b.Section("A chain of all-pass sections, with one multiplication each.", func() { t.addAllPasses(b, in) })
	} else {
		// In a delay line, each state takes the value of the state before it.
		for k := range b.Next {
			b.Next[k] = in
			in = structure.Signal(k)
		}
	}
	for k, next := range b.Next {
		if terms := b.correctionTerms(structure.Signal(k), 0); terms != nil {
			sum := structure.SumOf(append(terms, structure.Plus(next))...)
			b.Next[k] = b.Add(fmt.Sprint("corrected_", k), t.stateBits, sum)
		}
	}
}

// addAllPasses adds the one-multiplier all-pass sections, where ′ marks the next sample's value:
//
//	s′[0] = e + λ·s[0]
//	s′[k] = s[k−1] + λ·(s[k] − s′[k−1])
func (t *tapFilter) addAllPasses(b *builder, in structure.Signal) {
	for k := range b.Next {
		state := structure.Signal(k)
		difference := state
		if k > 0 {
			difference = b.Add(fmt.Sprint("difference_", k), t.stateBits+1,
				structure.SumOf(structure.Plus(state), structure.Minus(b.Next[k-1])))
		}
		product := t.addCoefProduct(b, fmt.Sprint("product_", k), t.productBits, difference, t.warp)
		b.Next[k] = b.Add(fmt.Sprint("next_", k), t.stateBits,
			structure.SumOf(structure.Plus(in), structure.Plus(product)))
		in = state
	}
}

func (t *tapFilter) equations() []string {
	lines := []string{"feedback = sum of gain[k] * state[k]"}
	if t.warp == 0 {
		return append(lines, "state[0]' = error", "state[k]' = state[k-1]")
	}
	return append(lines,
		fmt.Sprintf("state[0]' = error + warp * state[0], with warp = %d / 2^%d", t.warp, t.coefFraction),
		"state[k]' = state[k-1] + warp * (state[k] - state[k-1]')")
}

func (t *tapFilter) wordRows() []wordRow {
	sum := wordRow{name: "accumulator", bits: t.sumBits}
	sum.why = "every product of a gain and a state at its largest, with one sign"
	if t.warp == 0 {
		return []wordRow{{name: "state", bits: t.stateBits, why: "holds past errors"}, sum}
	}
	return []wordRow{
		{name: "state", bits: t.stateBits, why: "the largest error, times the all-pass chain's worst-case gain"},
		{name: "warp product", bits: t.productBits, why: "the warp, times the difference of two states"},
		sum,
	}
}
