package compact

import (
	"math"
	"slices"

	"ntflab/internal/hardware/structure"
	"ntflab/internal/numeric/pulse"
)

// This file has the two kinds of table in a loop: the feedback of each state, and the quantizer.
//
// With few levels a feedback table holds exact multiples of one constant, and costs next to nothing. With many levels,
// or with PWM, the tables are a large part of the loop and lie on its longest path. Such a loop has rounded tables:
//
//   - An entry may be any number, so it also holds the correction of PWM, and is rounded as far as the noise allows.
//   - The last state is kept half a step high, so that the quantizer drops its fraction and need not round.

// maxFewLevels is the highest number of levels whose feedback tables are always exact.
const maxFewLevels = 9

// hasRoundedTables reports whether the loop has the tables that suit many levels.
func (t *target) hasRoundedTables() bool { return t.Levels > maxFewLevels || t.Pulse.Shape.IsPWM() }

// codeRange returns the indices of the lowest and the highest level that the quantizer may choose.
func (t *target) codeRange() (lowest, highest int) {
	return t.Pulse.Margin, t.Levels - 1 - t.Pulse.Margin
}

// lastStateOffset returns by how many quantizer steps the last state's word is kept over that state's value. An even
// number of levels needs no offset, since its thresholds lie at whole steps.
func (t *target) lastStateOffset() float64 {
	if !t.hasRoundedTables() {
		return 0
	}
	return float64(t.Levels%2) / 2
}

// corrections returns what the correction of PWM adds to each state of a chain with the feedback coefficients a, for
// each level, with full scale as 1. It returns nil if no correction applies inside the loop.
func (t *target) corrections(c chain, a []float64) [][]float64 {
	if t.Pulse.Correction != pulse.InLoop {
		return nil
	}
	feedback := make([]float64, len(a))
	for state := range a {
		feedback[state] = -a[state]
	}
	return t.Pulse.FeedbackCorrections(c.advance, feedback)
}

// exactTables returns the entries of each state's rounded table before they are rounded, in quantizer steps. The first
// index is the state, and the second counts from the lowest level that is used.
func (c *candidate) exactTables() [][]float64 {
	// The word of the last state holds its offset already, and the chain passes that on, so the tables take it out.
	offsets := make([]float64, len(c.a))
	offsets[c.lastState()] = c.lastStateOffset()
	passedOn := c.chain.advance(offsets)
	corrections := c.corrections(c.chain, c.a)
	lowest, highest := c.codeRange()
	tables := make([][]float64, len(c.a))
	for state := range tables {
		for code := lowest; code <= highest; code++ {
			entry := -c.constants[state]*c.levelMultiplier(code) + (offsets[state] - passedOn[state])
			if corrections != nil {
				entry += corrections[code][state] * c.Quantizer().StepsPerUnit()
			}
			tables[state] = append(tables[state], entry)
		}
	}
	return tables
}

// tableError returns the mean and the variance, over the levels, of the error from rounding a state's table to that
// many fraction bits.
func (c *candidate) tableError(state, fractionBits int) (mean, variance float64) {
	scale := math.Ldexp(1, fractionBits)
	count := float64(len(c.tables[state]))
	var meanSquare float64
	for _, entry := range c.tables[state] {
		miss := math.Floor(entry*scale+0.5)/scale - entry
		mean += miss / count
		meanSquare += miss * miss / count
	}
	return mean, meanSquare - mean*mean
}

// feedbackTable returns the feedback to a state for each level up to the highest that is used: level i adds
// values[i] << shift to the state's word. The shift leaves out the low bits that are 0 at every level. The values are
// nil if the state has no feedback.
func (c *candidate) feedbackTable(state int) (values []int64, shift int) {
	if c.tables != nil {
		return c.roundedTable(state)
	}
	if c.constants[state] == 0 {
		return nil, 0
	}
	fractionBits := c.feedbackFractionBits(state)
	for index := range c.Levels {
		values = append(values, int64(math.Ldexp(-c.constants[state]*c.levelMultiplier(index), fractionBits)))
	}
	return values, c.fractionBits[state] - fractionBits
}

// roundedTable is [candidate.feedbackTable] for a loop with rounded tables. The entries under the lowest level
// that is used are 0.
func (c *candidate) roundedTable(state int) (values []int64, shift int) {
	fractionBits := c.tableFractionBits[state]
	lowest, highest := c.codeRange()
	values = make([]int64, highest+1)
	for i, entry := range c.tables[state] {
		values[lowest+i] = int64(math.Floor(math.Ldexp(entry, fractionBits) + 0.5))
	}
	if !slices.ContainsFunc(values, func(value int64) bool { return value != 0 }) {
		return nil, 0
	}
	for !slices.ContainsFunc(values, func(value int64) bool { return value%2 != 0 }) {
		for code := range values {
			values[code] /= 2
		}
		fractionBits--
	}
	return values, c.fractionBits[state] - fractionBits
}

// quantizerField returns the bits of the last state that decide the level, as the lowest of them and their number.
//
// Two levels need only the sign. An even number of levels has its thresholds at whole steps, and needs the integer bits
// too. An odd number has them at half steps, and also needs the first fraction bit, unless the state has an offset.
//
// A loop with rounded tables leaves out the guard bit, so its level is wrong in the two samples before a reset. It
// keeps that bit if it has dither, which may reach the bit with no reset. It also keeps it if there would otherwise be
// nothing to saturate: Yosys moves a table that reads a register to that register's input, onto the longest path.
func (c *candidate) quantizerField() (low, bits int) {
	last := c.lastState()
	switch {
	case c.Levels == 2:
		bits = 1
	case !c.hasRoundedTables():
		bits = 1 + c.integerBits[last] + c.Levels%2
	case c.Dither > 0 || c.integerBits[last] <= c.saturatedBits():
		bits = 1 + c.integerBits[last]
	default:
		return c.fractionBits[last], c.integerBits[last]
	}
	return c.stateBits(last) - bits, bits
}

// signedPattern reads a pattern of that many bits in two's complement.
func signedPattern(pattern, bits int) int {
	half := 1 << (bits - 1)
	return (pattern+half)%(2*half) - half
}

// quantizerTable returns the index of the nearest level for each pattern of the [candidate.quantizerField], in a loop
// of few levels. One pattern stands for an interval of inputs that has no threshold inside it, so the middle of the
// interval decides.
func (c *candidate) quantizerTable() []int64 {
	q := c.Quantizer()
	_, bits := c.quantizerField()
	patternsPerStep := float64(1 + c.Levels%2)
	table := make([]int64, 1<<bits)
	for pattern := range table {
		middleSteps := (float64(signedPattern(pattern, bits)) + 0.5) / patternsPerStep
		table[pattern] = int64(q.Index(q.Nearest(middleSteps * q.Step())))
	}
	return table
}

// saturatedBits returns the length of the shortest word of whole steps that reaches all the levels that are used. PWM
// never uses its highest level, so with 17 or 33 levels that word is a bit shorter than the output.
func (t *target) saturatedBits() int {
	lowest, highest := t.codeRange()
	return structure.TableBits([]int64{int64(lowest - t.Levels/2), int64(highest - t.Levels/2)})
}

// bySaturatedSteps turns a value for each level into a value for each pattern of the [target.saturatedBits]. Steps
// beyond the levels that are used give the value of the nearest such level.
func (t *target) bySaturatedSteps(byLevel []int64) []int64 {
	lowest, highest := t.codeRange()
	table := make([]int64, 1<<t.saturatedBits())
	for index := range table {
		table[index] = byLevel[min(max(signedPattern(index, t.saturatedBits())+t.Levels/2, lowest), highest)]
	}
	return table
}
