package feedback

import (
	"math"
	"math/bits"

	"ntflab/internal/hardware/structure"
	"ntflab/internal/numeric/csd"
)

// mostOperandBits leaves a 64-bit product room for a piece of its gain, and for a sum of 512 such.
const mostOperandBits = 52

// product is Σ gains·operands / 2^shift, rounded to so many bits.
type product struct {
	name        string
	bits, shift int
	gains       []int64
	// of is the one operand, or None for all the states.
	of structure.Signal
	// exactMean has each sample's remainder added to the next, so that rounding cannot move the mean.
	exactMean bool
}

func (p product) operation(roundBits int) structure.Operation {
	if p.of == structure.None {
		return &structure.Dot{Gains: p.gains, GainBits: structure.TableBits(p.gains), RoundBits: roundBits}
	}
	return &structure.Sum{Terms: []structure.Term{{Gain: p.gains[0], Of: p.of}}, RoundBits: roundBits}
}

// addProduct returns the result.
func (b *builder) addProduct(p product) structure.Signal {
	sumBits := p.bits + p.shift
	if sumBits > structure.MaxBits && p.shift > 0 {
		return b.addInParts(p)
	}
	b.longestSum = max(b.longestSum, sumBits)
	if !p.exactMean || p.shift == 0 {
		return b.Add(p.name, p.bits, p.operation(p.shift))
	}
	whole := b.Add(p.name+"_whole", sumBits, p.operation(0))
	rest := b.AddRegister(structure.Word{Name: p.name + "_rest", Bits: p.shift, Unsigned: true})
	owed := b.Add(p.name+"_owed", sumBits, structure.SumOf(structure.Plus(whole), structure.Plus(rest)))
	left := b.AddUnsigned(p.name+"_left", p.shift, &structure.Field{Of: owed})
	b.Connect(structure.Register{Signal: rest, Next: left, Restarts: true})
	return b.Add(p.name, p.bits, &structure.Field{Of: owed, Low: p.shift})
}

// addInParts splits the gains of a product that is too long for C into their high and their low bits.
func (b *builder) addInParts(p product) structure.Signal {
	operandBits := b.StateBits() + bits.Len(uint(len(p.gains)))
	if p.of != structure.None {
		operandBits = b.Words[p.of].Bits + 1
	}
	cut := min(structure.MaxBits-operandBits, p.shift)
	low := product{name: p.name + "_low", bits: max(operandBits+cut-p.shift, 2), shift: p.shift}
	high := product{name: p.name + "_high", bits: max(p.bits, low.bits) + 1, shift: p.shift - cut}
	for _, gain := range p.gains {
		rounded := (gain + 1<<(cut-1)) >> cut
		high.gains = append(high.gains, rounded)
		low.gains = append(low.gains, gain-rounded<<cut)
	}
	sum := structure.SumOf()
	for _, part := range []product{high, low} {
		part.of = p.of
		part.exactMean = p.exactMean
		sum.Terms = append(sum.Terms, structure.Plus(b.addProduct(part)))
	}
	return b.Add(p.name, p.bits, sum)
}

// times returns the term, if there is any, that is a signal times a factor of few bits, rounded.
func (b *builder) times(name string, of structure.Signal, factor float64) []structure.Term {
	largest := math.Ldexp(math.Abs(factor), b.Words[of].Bits-1)
	if largest < 0.5 {
		return nil
	}
	shift := max(csd.FractionBits(factor), 0)
	gain := int64(math.Ldexp(factor, shift))
	if shift == 0 && csd.Count(factor) == 1 {
		return []structure.Term{{Gain: gain, Of: of}}
	}
	p := product{name: name, bits: structure.SignedBits(largest + 2), shift: shift, of: of}
	p.gains = []int64{max(gain, -gain)}
	return []structure.Term{{Gain: int64(math.Copysign(1, factor)), Of: b.addProduct(p)}}
}
