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

// taps is a delay line or a chain of all-pass sections, as in package loopfilter, with a gain on each state.
type taps struct {
	// gains are the g, and warp is λ, times 2^coefFraction.
	gains                  []int64
	warp                   int64
	coefBits, coefFraction int
	// exactMean tells that the gains hold a zero at DC, which the rounding of the signals must not spoil.
	exactMean bool
	// sumBits holds Σ g·s, and productBits a product with λ.
	stateBits, sumBits, productBits int
}

func (t *taps) ntf() model.NTF {
	gains := make([]float64, len(t.gains))
	for k, gain := range t.gains {
		gains[k] = math.Ldexp(float64(gain), -t.coefFraction)
	}
	return loopfilter.ChainNTF(gains, t.lambda())
}

func (t *taps) hasExactMean() bool { return t.exactMean }

func (t *taps) lambda() float64 { return math.Ldexp(float64(t.warp), -t.coefFraction) }

func (t *taps) coefficients() (bits, fraction int) { return t.coefBits, t.coefFraction }

// gainSum returns Σ|g|, times 2^coefFraction.
func (t *taps) gainSum() (sum float64) {
	for _, g := range t.gains {
		sum += math.Abs(float64(g))
	}
	return sum
}

// fraction allows for noise that the NTF does not shape: the rounding of the sum, and that of each all-pass section.
func (t *taps) fraction(r *verify.Reference) int {
	roundings := 1.0
	if t.warp != 0 {
		feedback := math.Ldexp(t.gainSum(), -t.coefFraction) / (1 - math.Abs(t.lambda()))
		roundings += 4 * float64(len(t.gains)) * feedback * feedback
	}
	if t.exactMean {
		roundings *= 4 // a remainder that is carried counts twice, at fs/2
	}
	depth := r.Weight.Mean() / (r.PredictedNoise / r.QuantizerNoise)
	if r.Prioritised {
		depth = max(depth, r.BandWeight().Mean()/(r.PredictedBandNoise/r.QuantizerNoise))
	}
	return fractionFor(roundings * depth)
}

func (t *taps) size(_ *verify.Reference, _ int, errorLimit float64) (feedback float64) {
	peaks := loopfilter.ChainPeaks(len(t.gains), t.lambda())
	forRounding := math.Ldexp(1, t.coefFraction)
	var weighted, drift float64
	for k, g := range t.gains {
		weighted += math.Abs(float64(g)) * peaks[k]
	}
	t.stateBits = structure.SignedBits(errorLimit) - 1
	if t.warp != 0 {
		// The most that rounding can move a state, in last bits.
		drift = 2 * floats.Sum(peaks) / (1 - math.Abs(t.lambda()))
		state := floats.Max(peaks)*errorLimit + drift
		product := 2*state*math.Abs(float64(t.warp)) + forRounding
		t.stateBits = structure.SignedBits(state)
		t.productBits = max(structure.SignedBits(product), t.stateBits+1, t.coefFraction+2)
	}
	sum := weighted*errorLimit + t.gainSum()*drift + forRounding
	t.sumBits = max(structure.SignedBits(sum), t.stateBits, t.coefBits)
	return math.Ldexp(sum, -t.coefFraction)
}

func (t *taps) states() (states []structure.Word) {
	for k := range t.gains {
		states = append(states, structure.Word{Name: fmt.Sprint("state_", k), Bits: t.stateBits})
	}
	return states
}

// addProduct rounds one of so many bits to the signals' fraction.
func (t *taps) addProduct(b *builder, name string, bits int, of structure.Signal, gains ...int64) structure.Signal {
	return b.addProduct(product{
		name:      name,
		bits:      bits - t.coefFraction,
		shift:     t.coefFraction,
		gains:     gains,
		of:        of,
		exactMean: t.exactMean,
	})
}

func (t *taps) addFeedback(b *builder) structure.Signal {
	return t.addProduct(b, "feedback", t.sumBits, structure.None, t.gains...)
}

// addUpdate lets an overload's error enter the emptied states as half a step.
func (t *taps) addUpdate(b *builder, miss, overload structure.Signal) {
	l := b.loop
	saturated := b.Add("saturated", l.fraction+1, &structure.Sign{Of: miss, Size: 1 << (l.fraction - 1)})
	in := b.Add("error", l.errorBits, &structure.Select{If: overload, Then: saturated, Else: miss})
	b.AddClear(overload)
	if t.warp != 0 {
		b.Section("A chain of all-pass sections, with one multiplication each.", func() { t.addAllPasses(b, in) })
		return
	}
	for k := range b.Next {
		b.Next[k] = in
		in = structure.Signal(k)
	}
}

// addAllPasses adds s′[k] = s[k−1] + λ·(s[k] − s′[k−1]), where the first section has e for s[k−1], and no s′[k−1].
func (t *taps) addAllPasses(b *builder, in structure.Signal) {
	for k := range b.Next {
		state := structure.Signal(k)
		difference := state
		if k > 0 {
			difference = b.Add(fmt.Sprint("difference_", k), t.stateBits+1,
				structure.SumOf(structure.Plus(state), structure.Minus(b.Next[k-1])))
		}
		product := t.addProduct(b, fmt.Sprint("product_", k), t.productBits, difference, t.warp)
		b.Next[k] = b.Add(fmt.Sprint("next_", k), t.stateBits,
			structure.SumOf(structure.Plus(in), structure.Plus(product)))
		in = state
	}
}

func (t *taps) equations() []string {
	lines := []string{"feedback = sum of gain[k] * state[k]"}
	if t.warp == 0 {
		return append(lines, "state[0]' = error", "state[k]' = state[k-1]")
	}
	return append(lines,
		fmt.Sprintf("state[0]' = error + warp * state[0], with warp = %d / 2^%d", t.warp, t.coefFraction),
		"state[k]' = state[k-1] + warp * (state[k] - state[k-1]')")
}

func (t *taps) words() []word {
	sum := word{name: "accumulator", bits: t.sumBits}
	sum.why = "every product of a gain and a state at its largest, with one sign"
	if t.warp == 0 {
		return []word{{name: "state", bits: t.stateBits, why: "holds past errors"}, sum}
	}
	return []word{
		{name: "state", bits: t.stateBits, why: "the largest error, times the all-pass chain's worst-case gain"},
		{name: "warp product", bits: t.productBits, why: "the warp, times the difference of two states"},
		sum,
	}
}
