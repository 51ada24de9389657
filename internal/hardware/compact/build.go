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
	if c.hasRoundedTables() {
		c.addLoopFromQuantizer(s)
	} else {
		c.addLoopToQuantizer(s)
	}
	s.Section("A state reaches its guard bit only in an overload. The next edge then empties all.", func() {
		c.addOverloadReset(s)
	})
	s.Rest[last] = int64(math.Ldexp(c.lastStateOffset(), c.fractionBits[last]))
	if c.exactMean && c.isFirstOrder() {
		// A first-order loop never forgets its initial state, and its SINAD depends on that state. To start as the
		// ideal loop does, the integrator starts from the value that cancels the feedback of the level at rest.
		values, shift := c.feedbackTable(0)
		s.Rest[0] -= values[c.restLevel()] << shift
	}
	return verify.Loop{
		Structure:  s,
		Target:     structure.Signal(last),
		TargetZero: -c.lastStateOffset() * c.stateUnit(),
		TargetUnit: math.Ldexp(c.stateUnit(), -c.fractionBits[last]),
		Wraps:      true,
		STF:        c.signalGain,
	}
}

// restLevel returns the index of the level 0, or of the level just under 0.
func (c *candidate) restLevel() int { return (c.Levels - 1) / 2 }

// addLoopToQuantizer adds the states' updates, and then the quantizer, for a loop of few levels.
//
// Quantizing the next value puts the level in a register. The quantizer's table and the dither's adder then follow the
// last state's adders, which are the shortest, and lie in no path to the long adders of the first states.
func (c *candidate) addLoopToQuantizer(s *structure.Structure) {
	levelWord := structure.Word{Name: "level", Bits: structure.IndexBits(c.Levels), Unsigned: true}
	level := s.AddRegister(levelWord)
	c.addStateUpdates(s, level, func(byLevel []int64) []int64 { return byLevel })
	quantizerInput := c.addDither(s, s.Next[c.lastState()])
	s.Section("The quantizer, which reads the last state before its register does.", func() {
		low, bits := c.quantizerField()
		tableIndex := s.AddUnsigned("top", bits, &structure.Field{Of: quantizerInput, Low: low})
		levelWord.Name = "level_next"
		s.Output = s.AddWord(levelWord, &structure.Table{Of: tableIndex, Values: c.quantizerTable()})
		// With two levels an overload does not reset this register. It is then the same as the output's register, and
		// synthesis merges the two.
		rest := int64(c.restLevel())
		s.Connect(structure.Register{Signal: level, Next: s.Output, Reset: rest, Restarts: c.Levels > 2})
	})
}

// addLoopFromQuantizer adds the quantizer, and then the states' updates, for a loop with rounded tables.
//
// The quantizer only saturates the last state's whole steps to a shorter word, which takes one lookup table for each
// bit. That word is the index of all the other tables. They are read while the other terms are added, so that only one
// adder need follow them.
func (c *candidate) addLoopFromQuantizer(s *structure.Structure) {
	quantizerInput := c.addDither(s, structure.Signal(c.lastState()))
	var index structure.Signal
	s.Section("The quantizer. The tables take its whole steps, in two's complement.", func() {
		low, bits := c.quantizerField()
		top := s.Add("top", bits, &structure.Field{Of: quantizerInput, Low: low})
		shorter := structure.Word{Name: "saturated", Bits: c.saturatedBits()}
		saturation := &structure.Clamp{Of: top, TestsTopBits: true}
		saturation.Low, saturation.High = shorter.Range()
		index = s.AddUnsigned("whole", shorter.Bits, &structure.Field{Of: s.AddWord(shorter, saturation)})
		levels := make([]int64, c.Levels)
		for level := range levels {
			levels[level] = int64(level)
		}
		output := &structure.Table{Of: index, Values: c.bySaturatedSteps(levels), IsLarge: true}
		s.Output = s.AddUnsigned("level", structure.IndexBits(c.Levels), output)
	})
	c.addStateUpdates(s, index, c.bySaturatedSteps)
}

// isFirstOrder reports whether all the sections after the first are plain delays.
func (c *candidate) isFirstOrder() bool {
	return !slices.ContainsFunc(c.chain[1:], func(s section) bool { return s.isResonator || s.selfGain != 0 })
}

// addStateUpdates adds the steps that compute each state's next value: the sum of its terms and of its feedback, which
// the signal index picks from a table. The function byIndex turns a value for each level into that table.
func (c *candidate) addStateUpdates(
	s *structure.Structure, index structure.Signal, byIndex func(byLevel []int64) []int64,
) {
	for state := range c.a {
		s.Section(c.stateEquation(state), func() {
			sum := &structure.Sum{Terms: c.shiftedTerms(state, s.Input), Wraps: true}
			if values, shift := c.feedbackTable(state); values != nil {
				table := &structure.Table{Of: index, Values: byIndex(values), IsLarge: c.hasRoundedTables()}
				feedback := s.Add(stateName(state)+"_feedback", structure.TableBits(table.Values), table)
				sum.Terms = append(sum.Terms, structure.Scaled(feedback, 1, shift))
			}
			s.Next[state] = s.Add(stateName(state)+"_next", c.stateBits(state), sum)
		})
	}
}

// shiftedTerms returns what the states and the input add to one state.
func (c *candidate) shiftedTerms(state int, input structure.Signal) (terms []structure.Term) {
	for _, t := range c.terms {
		source := structure.Signal(t.source)
		if t.source == inputSource {
			source = input
		}
		if t.state == state {
			terms = append(terms, structure.Scaled(source, t.Sign, c.leftShift(t)))
		}
	}
	return terms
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

// addDither adds the generator of any dither, and returns the sum of that and a value of the last state. The scaled
// dither is computed one sample early and held in a register, which keeps its adders out of the loop's longest path.
func (c *candidate) addDither(s *structure.Structure, value structure.Signal) (dithered structure.Signal) {
	if c.Dither == 0 {
		return value
	}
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
		sum := &structure.Sum{Terms: []structure.Term{structure.Plus(value), aligned}, Wraps: true}
		dithered = s.Add("dithered", c.stateBits(last), sum)
	})
	return dithered
}
