package compact

import (
	"math"
	"slices"

	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/numeric/csd"
)

const (
	// fromInput stands for the input, as a term's source.
	fromInput = -1
	// A state has at most mostStateBits, which leaves C room for its sums.
	mostStateBits = 56
	// mostTopBits is how many of the last state's bits the quantizer's table may read.
	mostTopBits = 9
)

// term adds one state, or the input, times a signed power of two to a state.
type term struct {
	to, from int
	csd.Digit
}

// sizing is how generous a plan's words are.
type sizing struct {
	// headroom is the room that a state has over its peak, before its range goes up to a power of two.
	headroom float64
	// share scales the noise that flooring may add.
	share float64
	// guardsAll gives each state a guard bit, and not only the last. As a rule a state that wraps soon throws the
	// last one out of range too, but in some loops it goes on wrapping unseen.
	guardsAll bool
}

// plan is a whole modulator.
type plan struct {
	*target
	chain chain
	a     []float64
	inputs
	constants []float64
	terms     []term
	// peaks are the most that each state was seen to hold. It has wholeBits over its fraction, and a sign.
	peaks                []float64
	wholeBits, fractions []int
	// stepShare is the part of the design's amplitude that it can start into from rest.
	stepShare float64
	sizing

	loop verify.Loop
	cost structure.Cost
}

// newPlan rounds the feedback for one way to bring the input in. It returns nil if the result cannot be built.
func (r rounding) newPlan(in inputs, probes *probes) *plan {
	p := &plan{target: r.target, chain: r.chain, inputs: in}
	r.a = slices.Clone(r.a)
	p.constants = r.constants(in)
	p.a = r.a
	p.peaks, p.stepShare = probes.peaks(r.target, p.chain, p.a, in)
	if p.peaks == nil || !r.isStable(p.chain, p.a) {
		return nil
	}
	for to, row := range p.chain.rows() {
		add := func(from int, factor float64) {
			for _, digit := range csd.Digits(factor) {
				p.terms = append(p.terms, term{to: to, from: from, Digit: digit})
			}
		}
		add(to, row.own)
		add(to-1, row.before)
		add(to+1, row.after)
		add(fromInput, in.digits[to])
	}
	return p.sized(sizing{headroom: 1.1, share: 1})
}

// sized returns the plan with its words and its structure, or nil if a word would be too long.
func (p plan) sized(s sizing) *plan {
	p.sizing = s
	p.wholeBits = nil
	for _, peak := range p.peaks {
		p.wholeBits = append(p.wholeBits, int(math.Ceil(math.Log2(s.headroom*peak/p.unit))))
	}
	last := len(p.wholeBits) - 1
	if p.Levels > 2 {
		p.wholeBits[last] = max(p.wholeBits[last], structure.IndexBits(p.Levels)-1)
	}
	if p.Dither > 0 {
		p.wholeBits[last] = max(p.wholeBits[last], int(math.Ceil(math.Log2(p.ditherPeak()))))
	}
	for k := p.firstGuarded(); k <= last; k++ {
		p.wholeBits[k]++
	}
	p.take(p.chain)
	p.fractions = p.flooring(&p, s.share*p.slack).fewest()
	for k := range p.fractions {
		if p.bits(k) > mostStateBits || p.topBits() > mostTopBits {
			return nil
		}
	}
	for _, t := range p.terms {
		if p.exponentOf(t)+p.bitsOf(t.from) > mostStateBits+4 {
			return nil
		}
	}
	p.loop = p.build()
	p.cost = p.loop.Cost()
	return &p
}

// firstGuarded returns the state from which on each has a guard bit.
func (p *plan) firstGuarded() int {
	if p.guardsAll {
		return 0
	}
	return len(p.a) - 1
}

func (p *plan) bits(state int) int { return 1 + p.wholeBits[state] + p.fractions[state] }

func (p *plan) bitsOf(source int) int {
	if source == fromInput {
		return p.Bits.Input
	}
	return p.bits(source)
}

func (p *plan) fractionOf(fractions []int, source int) int {
	if source == fromInput {
		return p.Bits.Input - 1
	}
	return fractions[source]
}

// exponentOf returns a term's, between the words as whole numbers.
func (p *plan) exponentOf(t term) int {
	return t.Exponent + p.fractions[t.to] - p.fractionOf(p.fractions, t.from)
}

// levelAt returns the factor on the constants at a level: ±1 for two levels, and for more its steps from the middle.
func (p *plan) levelAt(index int) float64 {
	if p.Levels == 2 {
		return float64(2*index - 1)
	}
	return float64(index) - float64(p.Levels-1)/2
}

// finestLevel returns the smallest such factor over 0.
func (p *plan) finestLevel() float64 { return p.levelAt((p.Levels + 1) / 2) }

// ditherPeak returns the design's, in the states' unit.
func (p *plan) ditherPeak() float64 { return p.Dither * 2 / float64(p.Levels-1) / p.unit }

// topBits returns how many of the last state's bits give the level: the sign, or those down to each threshold's.
func (p *plan) topBits() int {
	if p.Levels == 2 {
		return 1
	}
	return 1 + p.wholeBits[len(p.wholeBits)-1] + p.Levels%2
}

// gain returns the signal's at a frequency. The output is the next sample's level.
func (p *plan) gain(omega float64) complex128 {
	const offZeros = 1e-9 // G is infinite at a zero, though the gain is not
	sin, cos := math.Sincos(omega + offZeros)
	g := make([]complex128, len(p.a))
	p.chain.paths(g, complex(cos, sin))
	return complex(p.unit*cos, p.unit*sin) * weighted(p.digits, g) / (1 + weighted(p.a, g))
}
