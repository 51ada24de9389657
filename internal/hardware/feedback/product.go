package feedback

import (
	"math"
	"math/bits"

	"ntflab/internal/hardware/structure"
	"ntflab/internal/numeric/csd"
)

// maxOperandBits limits the length of a state. Of 64 bits it leaves 10 for a sum over 512 states, which is the highest
// order, and 2 for the shortest piece into which [builder.addInParts] can usefully cut a gain.
const maxOperandBits = 52

// product describes a multiplication by constants: Σ gains[k]·operands[k] / 2^shift, rounded to an integer.
type product struct {
	name string
	// bits is the length of the result, and shift is the number of low bits that are rounded away.
	bits, shift int
	gains       []int64
	// of is the operand of a product with one gain. If it is None, the operands are the states, with a gain for each.
	of structure.Signal
	// exactMean replaces rounding by fraction saving: the result is truncated, and the remainder is added to the next
	// sample's product. The error then has a zero at DC, and cannot move the mean.
	exactMean bool
	// truncates rounds the result down, which saves the addition of a half. The caller must allow for the bias.
	truncates bool
}

// operation returns the sum of the products, with roundBits low bits rounded away.
func (p product) operation(roundBits int) structure.Operation {
	if p.of == structure.None {
		return &structure.Dot{Gains: p.gains, GainBits: structure.TableBits(p.gains), RoundBits: roundBits}
	}
	sum := &structure.Sum{Terms: []structure.Term{{Gain: p.gains[0], Of: p.of}}, RoundBits: roundBits}
	if p.truncates {
		sum.Constant = -(1 << roundBits >> 1) // This cancels the half that a Sum adds before it shifts.
	}
	return sum
}

// addProduct adds the steps of a product, and returns its result.
func (b *builder) addProduct(p product) structure.Signal {
	sumBits := p.bits + p.shift
	if sumBits > structure.MaxBits && p.shift > 0 {
		return b.addInParts(p)
	}
	b.maxSumBits = max(b.maxSumBits, sumBits)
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

// addInParts adds a product whose sum would not fit in 64 bits. It splits each gain into high·2^lowBits + low, with
// lowBits chosen so that the product with the low parts just fits, and adds the two rounded products. The product with
// the high parts is split again if it is still too long.
func (b *builder) addInParts(p product) structure.Signal {
	operandBits := b.StateBits() + bits.Len(uint(len(p.gains)))
	if p.of != structure.None {
		operandBits = b.Words[p.of].Bits + 1
	}
	lowBits := min(structure.MaxBits-operandBits, p.shift)
	low := product{name: p.name + "_low", bits: max(operandBits+lowBits-p.shift, 2), shift: p.shift}
	high := product{name: p.name + "_high", bits: max(p.bits, low.bits) + 1, shift: p.shift - lowBits}
	for _, gain := range p.gains {
		rounded := (gain + 1<<(lowBits-1)) >> lowBits
		high.gains = append(high.gains, rounded)
		low.gains = append(low.gains, gain-rounded<<lowBits)
	}
	sum := structure.SumOf()
	for _, part := range []product{high, low} {
		part.of = p.of
		part.exactMean = p.exactMean
		sum.Terms = append(sum.Terms, structure.Plus(b.addProduct(part)))
	}
	return b.Add(p.name, p.bits, sum)
}

// scaledTerms returns the operand of p times a factor, rounded to an integer, as zero or one terms of a sum. There is
// no term if the product is always under one half. A factor that is not a left shift adds a step, with the name and the
// rounding of p. The factor must have few significant bits.
func (b *builder) scaledTerms(p product, factor float64) []structure.Term {
	maxProduct := math.Ldexp(math.Abs(factor), b.Words[p.of].Bits-1)
	if maxProduct < 0.5 {
		return nil
	}
	shift := max(csd.FractionBits(factor), 0)
	gain := int64(math.Ldexp(factor, shift))
	if shift == 0 && csd.Count(factor) == 1 {
		return []structure.Term{{Gain: gain, Of: p.of}}
	}
	// roundingRoom is in units of the result's lowest bit. It covers one rounding for each part of a split product.
	const roundingRoom = 2
	p.bits = structure.SignedBits(maxProduct + roundingRoom)
	p.shift = shift
	p.gains = []int64{max(gain, -gain)}
	return []structure.Term{{Gain: int64(math.Copysign(1, factor)), Of: b.addProduct(p)}}
}

// truncatedTerms is [builder.scaledTerms] for a product that is rounded down.
func (b *builder) truncatedTerms(name string, of structure.Signal, factor float64) []structure.Term {
	return b.scaledTerms(product{name: name, of: of, truncates: true}, factor)
}
