package compact

import (
	"math"
	"slices"

	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/numeric/csd"
)

const (
	// maxStateBits is the longest word of a state. It leaves room for the sums in the 64-bit integers of C and Go.
	maxStateBits = 56
	// maxTermBits is the longest that a word may become when it is shifted left to be added. Sixteen such terms still
	// sum within 64 bits.
	maxTermBits = 60
	// maxTableIndexBits is how many of the last state's top bits the quantizer's table may read. The table doubles with
	// each bit, and has 512 entries at this limit.
	maxTableIndexBits = 9
	// initialHeadroom is the factor on the simulated peaks with which a candidate is first sized. It allows for peaks
	// that the short stimuli missed. Rounding the range up to a power of two usually adds more.
	initialHeadroom = 1.1
)

// inputSource is the source of a term that takes the modulator's input, and not a state.
const inputSource = -1

// term is one operand of a state's adder: a source times one signed power of two.
type term struct {
	// state is the index of the state that the term is added to.
	state int
	// source is the index of a state, or inputSource.
	source int
	csd.Digit
}

// sizing holds the choices from which a candidate's word lengths follow.
type sizing struct {
	// headroom multiplies each state's simulated peak, before the state's range is rounded up to a power of two.
	headroom float64
	// truncationScale multiplies the noise that truncation is allowed to add.
	truncationScale float64
	// guardsAll gives every state a guard bit, and not only the last state. A guard bit is one more integer bit, which
	// only an overload reaches. A state that wraps around usually drives the last state into its guard bit soon after,
	// but in some loops it goes on wrapping unseen.
	guardsAll bool
}

// candidate is a complete modulator: a chain with all of its coefficients rounded and its word lengths chosen. The
// symbols are in doc.go.
type candidate struct {
	*target
	chain chain
	// a holds the rounded feedback coefficients.
	a     []float64
	input inputGains
	// constants holds a in the units of the states' words. State k subtracts constants[k]·levelMultiplier(level).
	constants []float64
	// tables is the result of [candidate.exactTables], or nil unless the loop has rounded tables.
	tables [][]float64
	// terms holds all that is added to the states, except the feedback.
	terms []term
	// statePeaks holds the largest magnitude of each state in simulation, with the signal's full scale as 1.
	statePeaks []float64
	// stepScale is the largest share of its amplitude at which every step stimulus could be applied to the loop at
	// rest.
	stepScale float64

	sizing
	// A state's word has a sign bit, its integerBits including any guard bit, and its fractionBits. Either count may be
	// negative: a state that stays far below 1, for example, needs none of the first bits after the binary point.
	integerBits, fractionBits []int
	// tableFractionBits holds the fraction bits to which each of the tables is rounded.
	tableFractionBits []int

	loop verify.Loop
	cost structure.Cost
}

// newCandidate completes a chain that has the given input gains: it rounds the feedback, and sizes the words. It
// returns nil if the loop is unstable or cannot be built. The receiver is a copy, so one rounder serves several input
// gains.
func (r feedbackRounder) newCandidate(in inputGains, stimuli *stimuli) *candidate {
	r.a = slices.Clone(r.a)
	constants := r.roundConstants(in)
	return r.completed(constants, in, stimuli)
}

// completed is [feedbackRounder.newCandidate] for feedback that has been rounded to those constants.
func (r *feedbackRounder) completed(constants []float64, in inputGains, stimuli *stimuli) *candidate {
	c := &candidate{target: r.target, chain: r.chain, a: r.a, constants: constants, input: in}
	c.statePeaks, c.stepScale = stimuli.statePeaks(r.target, c.chain, c.a, in)
	if c.statePeaks == nil || !r.isStable(c.chain, c.a) {
		return nil
	}
	if c.hasRoundedTables() {
		c.tables = c.exactTables()
	}
	for state, row := range c.chain.stateRows() {
		addTerms := func(source int, gain float64) {
			for _, digit := range csd.Digits(gain) {
				c.terms = append(c.terms, term{state: state, source: source, Digit: digit})
			}
		}
		addTerms(state, row.self)
		addTerms(state-1, row.previous)
		addTerms(state+1, row.following)
		addTerms(inputSource, in.coefficients[state])
	}
	return c.sized(sizing{headroom: initialHeadroom, truncationScale: 1})
}

// sized returns a copy of the candidate with the word lengths that follow from s, and with its loop built. It returns
// nil if a word would be too long.
func (c candidate) sized(s sizing) *candidate {
	c.sizing = s
	c.integerBits = c.chooseIntegerBits()
	c.fractionBits, c.tableFractionBits = c.newTruncationModel().chooseFractionBits()
	_, indexBits := c.quantizerField()
	for state := range c.fractionBits {
		if c.stateBits(state) > maxStateBits || indexBits > maxTableIndexBits {
			return nil
		}
	}
	for _, t := range c.terms {
		if c.leftShift(t)+c.sourceBits(t.source) > maxTermBits {
			return nil
		}
	}
	c.loop = c.build()
	c.cost = c.loop.Cost()
	return &c
}

// chooseIntegerBits returns the integer bits with which each state holds its peak and the headroom, plus any guard bit.
// The last state is the quantizer's input, so it must also span all the levels, and hold the dither.
func (c *candidate) chooseIntegerBits() (bits []int) {
	for _, peak := range c.statePeaks {
		bits = append(bits, int(math.Ceil(math.Log2(c.headroom*peak/c.stateUnit()))))
	}
	last := c.lastState()
	if c.Levels > 2 {
		bits[last] = max(bits[last], c.saturatedBits()-1)
	}
	if c.Dither > 0 {
		bits[last] = max(bits[last], int(math.Ceil(math.Log2(c.ditherPeak()))))
	}
	for state := c.firstGuardedState(); state <= last; state++ {
		bits[state]++
	}
	return bits
}

// stateUnit returns the signal value, with full scale as 1, that the number 1 in a state's word stands for.
func (c *candidate) stateUnit() float64 {
	if c.Levels == 2 {
		return c.input.unit
	}
	return c.Quantizer().Step()
}

// lastState returns the index of the state that drives the quantizer.
func (c *candidate) lastState() int { return len(c.a) - 1 }

// firstGuardedState returns the index of the first state that has a guard bit. All the later states have one too.
func (c *candidate) firstGuardedState() int {
	if c.guardsAll {
		return 0
	}
	return c.lastState()
}

// stateBits returns the length of a state's word.
func (c *candidate) stateBits(state int) int { return 1 + c.integerBits[state] + c.fractionBits[state] }

// sourceBits returns the length of the word that a term reads.
func (c *candidate) sourceBits(source int) int {
	if source == inputSource {
		return c.Bits.Input
	}
	return c.stateBits(source)
}

// sourceFractionBits returns the fraction bits of the word that a term reads, if the states have the given fraction
// bits. The input's full scale is 1, so all of its bits but the sign are fraction bits.
func (c *candidate) sourceFractionBits(fractionBits []int, source int) int {
	if source == inputSource {
		return c.Bits.Input - 1
	}
	return fractionBits[source]
}

// leftShift returns the shift that multiplies a term's source by its power of two, and aligns the binary point with the
// state that the term is added to. A negative shift goes to the right, and truncates.
func (c *candidate) leftShift(t term) int {
	return t.Exponent + c.fractionBits[t.state] - c.sourceFractionBits(c.fractionBits, t.source)
}

// levelMultiplier returns the factor on the feedback constants for the level with that index. It is ±1 if there are two
// levels, and otherwise the level's value in quantizer steps.
func (c *candidate) levelMultiplier(index int) float64 {
	if c.Levels == 2 {
		return float64(2*index - 1)
	}
	return float64(index) - c.Quantizer().StepsPerUnit()
}

// firstPositiveLevel returns the index of the lowest level above 0. Every level is a whole multiple of that level.
func (c *candidate) firstPositiveLevel() int { return (c.Levels + 1) / 2 }

// feedbackFractionBits returns the fraction bits that hold a state's feedback exactly at every level. The state's
// constant must not be 0.
func (c *candidate) feedbackFractionBits(state int) int {
	return csd.FractionBits(c.constants[state] * c.levelMultiplier(c.firstPositiveLevel()))
}

// ditherPeak returns the peak of the design's dither, in the unit of the states' words.
func (c *candidate) ditherPeak() float64 {
	return c.Dither / c.Quantizer().StepsPerUnit() / c.stateUnit()
}

// signalGain returns the built loop's gain from input to output, at a frequency in radians per sample. For a loop of
// few levels it is z·STF, because that quantizes the last state's next value, and so gives each level one sample early.
func (c *candidate) signalGain(omega float64) complex128 {
	// zeroOffset, in radians per sample, moves the frequency off any zero of the NTF. The path gains are infinite
	// there, although the STF is not.
	const zeroOffset = 1e-9
	sin, cos := math.Sincos(omega + zeroOffset)
	gains := make([]complex128, len(c.a))
	c.chain.pathGains(gains, complex(cos, sin))
	unit := c.input.unit
	factor := complex(unit*cos, unit*sin)
	if c.hasRoundedTables() {
		factor = complex(unit, 0)
	}
	return factor * dot(c.input.coefficients, gains) / (1 + dot(c.a, gains))
}
