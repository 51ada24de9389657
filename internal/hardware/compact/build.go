package compact

import (
	"fmt"
	"math"
	"slices"

	"ntflab/internal/hardware/dither"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/numeric/csd"
)

const (
	// ditherBits is the length of each of the two uniform numbers whose difference is the dither. Six bits give it 127
	// values, and each further bit would lengthen its adders.
	ditherBits = 6
	// ditherTolerance is the relative error allowed in the dither's scale, which is rounded to few digits. It changes
	// the dither's power by under 0.1 dB.
	ditherTolerance = 0.01
	// ditherHeadroom is the factor on the dither's peak that its word holds. It covers ditherTolerance twice over.
	ditherHeadroom = 1.02
)

// stateName returns the name of a state in the generated code, which counts from 1.
func stateName(state int) string { return fmt.Sprint("s", state+1) }

// build returns the candidate as registers and steps, which can be simulated in integers and printed as code.
func (c *candidate) build() verify.Loop {
	var states []structure.Word
	for state := range c.a {
		states = append(states, structure.Word{Name: stateName(state), Bits: c.stateBits(state)})
	}
	s := structure.New(c.Levels, c.Bits.Input, states)
	last := c.lastState()
	levelWord := structure.Word{Name: "level", Bits: structure.IndexBits(c.Levels), Unsigned: true}
	level := s.AddRegister(levelWord)
	restLevel := (c.Levels - 1) / 2 // This is the index of the level 0, or of the level just under 0.
	for state := range states {
		s.Section(c.stateEquation(state), func() { c.addStateUpdate(s, state, level) })
	}
	quantizerInput := s.Next[last]
	if c.Dither > 0 {
		quantizerInput = c.addDither(s)
	}
	// Quantizing the next value puts the level in a register. The quantizer's table and the dither's adder then follow
	// the last state's adders, which are the shortest, and lie in no path to the long adders of the first states.
	s.Section("The quantizer, which reads the last state before its register does.", func() {
		topBits := &structure.Field{Of: quantizerInput, Low: c.stateBits(last) - c.tableIndexBits()}
		tableIndex := s.AddUnsigned("top", c.tableIndexBits(), topBits)
		levelWord.Name = "level_next"
		s.Output = s.AddWord(levelWord, &structure.Table{Of: tableIndex, Values: c.quantizerTable()})
		// With two levels an overload does not reset this register. It is then the same as the output's register, and
		// synthesis merges the two.
		s.Connect(structure.Register{Signal: level, Next: s.Output, Reset: int64(restLevel), Restarts: c.Levels > 2})
	})
	s.Section("A state reaches its guard bit only in an overload. The next edge then empties all.", func() {
		c.addOverloadReset(s)
	})
	if c.exactMean && c.isFirstOrder() {
		// A first-order loop never forgets its initial state, and its SINAD depends on that state. To start as the
		// ideal loop does, the integrator starts from the value that cancels the feedback of the level at rest.
		values, shift := c.feedbackTable(0)
		s.Rest[0] = -values[restLevel] << shift
	}
	return verify.Loop{
		Structure:  s,
		Target:     structure.Signal(last),
		TargetUnit: math.Ldexp(c.input.unit, -c.fractionBits[last]),
		Wraps:      true,
		STF:        c.signalGain,
	}
}

// isFirstOrder reports whether all the sections after the first are plain delays.
func (c *candidate) isFirstOrder() bool {
	return !slices.ContainsFunc(c.chain[1:], func(s section) bool { return s.isResonator || s.selfGain != 0 })
}

// addStateUpdate adds the steps that compute a state's next value: the sum of its terms and of its feedback, which the
// level picks from a table.
func (c *candidate) addStateUpdate(s *structure.Structure, state int, level structure.Signal) {
	sum := &structure.Sum{Wraps: true}
	for _, t := range c.terms {
		source := structure.Signal(t.source)
		if t.source == inputSource {
			source = s.Input
		}
		if t.state == state {
			sum.Terms = append(sum.Terms, structure.Scaled(source, t.Sign, c.leftShift(t)))
		}
	}
	if c.constants[state] != 0 {
		values, shift := c.feedbackTable(state)
		table := &structure.Table{Of: level, Values: values}
		feedback := s.Add(stateName(state)+"_feedback", structure.TableBits(values), table)
		sum.Terms = append(sum.Terms, structure.Scaled(feedback, 1, shift))
	}
	s.Next[state] = s.Add(stateName(state)+"_next", c.stateBits(state), sum)
}

// feedbackTable returns the feedback to a state for each level: level i adds values[i] << shift to the state's word.
// The shift leaves out the low bits that are 0 at every level.
func (c *candidate) feedbackTable(state int) (values []int64, shift int) {
	fractionBits := c.feedbackFractionBits(state)
	for index := range c.Levels {
		values = append(values, int64(math.Ldexp(-c.constants[state]*c.levelMultiplier(index), fractionBits)))
	}
	return values, c.fractionBits[state] - fractionBits
}

// quantizerTable returns the index of the nearest level for each pattern of the last state's top bits. One pattern
// stands for an interval of inputs that has no threshold inside it, so the middle of the interval decides.
func (c *candidate) quantizerTable() []int64 {
	q := c.Quantizer()
	size := 1 << c.tableIndexBits()
	patternsPerStep := float64(1 + c.Levels%2)
	table := make([]int64, size)
	for pattern := range table {
		signed := (pattern+size/2)%size - size/2 // The pattern is read in two's complement.
		middleSteps := (float64(signed) + 0.5) / patternsPerStep
		level := q.Nearest(middleSteps * q.Step())
		table[pattern] = int64(math.Round((level + 1) * q.StepsPerUnit()))
	}
	return table
}

// addOverloadReset adds the flag that resets all the states. It is set for one sample after a guarded state has reached
// its guard bit.
func (c *candidate) addOverloadReset(s *structure.Structure) {
	overloaded := structure.None
	for state := c.firstGuardedState(); state <= c.lastState(); state++ {
		flag := s.AddUnsigned(stateName(state)+"_guard", 1, &structure.Guard{Of: structure.Signal(state)})
		if overloaded != structure.None {
			flag = s.AddUnsigned("guards_to_"+stateName(state), 1, &structure.Either{First: overloaded, Second: flag})
		}
		overloaded = flag
	}
	s.Restart = s.AddRegister(structure.Word{Name: "overload", Bits: 1, Unsigned: true})
	s.Connect(structure.Register{Signal: s.Restart, Next: overloaded, Restarts: true})
}

// ditherScaleDigits returns the factor that scales the generator's output, whose peak is 2^ditherBits, to the dither's
// peak in the unit of the states. The factor has the fewest digits that are within ditherTolerance.
func (c *candidate) ditherScaleDigits() []csd.Digit {
	exact := math.Ldexp(c.ditherPeak(), -ditherBits)
	for digits := 1; ; digits++ {
		if rounded := csd.Near(exact, digits)[0]; math.Abs(rounded/exact-1) <= ditherTolerance {
			return csd.Digits(rounded)
		}
	}
}

// addDither adds the dither's generator, and returns the sum of the dither and the last state's next value. The scaled
// dither is computed one sample early and held in a register, which keeps its adders out of the loop's longest path.
func (c *candidate) addDither(s *structure.Structure) (dithered structure.Signal) {
	noise := dither.Add(s, ditherBits)
	last := c.lastState()
	s.Section("The dither, at the last state's scale.", func() {
		digits := c.ditherScaleDigits()
		minExponent := digits[len(digits)-1].Exponent
		scaled := &structure.Sum{Wraps: true}
		for i, digit := range digits {
			term := structure.Scaled(noise, digit.Sign, digit.Exponent-minExponent)
			if i == 1 {
				// Adding the noise to a shift of itself would put its sign bit at both inputs of a carry cell, which
				// the router may never finish. So the second digit subtracts a negated copy.
				term = structure.Scaled(dither.AddNegated(s, noise), -digit.Sign, digit.Exponent-minExponent)
			}
			scaled.Terms = append(scaled.Terms, term)
		}
		bits := structure.SignedBits(math.Ldexp(c.ditherPeak(), -minExponent) * ditherHeadroom)
		register := s.AddRegister(structure.Word{Name: "dither", Bits: bits})
		s.Connect(structure.Register{Signal: register, Next: s.Add("dither_next", bits, scaled)})
		aligned := structure.Scaled(register, 1, minExponent+c.fractionBits[last])
		sum := &structure.Sum{Terms: []structure.Term{structure.Plus(s.Next[last]), aligned}, Wraps: true}
		dithered = s.Add("dithered", c.stateBits(last), sum)
	})
	return dithered
}
