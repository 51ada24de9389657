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
	// ditherBits is the length of each of the dither's uniform numbers.
	ditherBits = 6
	// ditherError is the share by which its peak may differ from the design's.
	ditherError = 0.01
)

func stateName(k int) string { return fmt.Sprint("s", k+1) }

// build returns the plan as data.
func (p *plan) build() verify.Loop {
	var states []structure.Word
	for k := range p.a {
		states = append(states, structure.Word{Name: stateName(k), Bits: p.bits(k)})
	}
	s := structure.New(p.Levels, p.Bits.Input, states)
	last := structure.Signal(len(states) - 1)
	levelWord := structure.Word{Name: "level", Bits: structure.IndexBits(p.Levels), Unsigned: true}
	level := s.AddRegister(levelWord)
	rest := (p.Levels - 1) / 2
	for k := range states {
		s.Section(p.equation(k), func() { p.addState(s, k, level) })
	}
	target := s.Next[last]
	if p.Dither > 0 {
		target = p.addDither(s)
	}
	// Its table and the dither's adder thus follow the shortest state, and lie in no path to the long ones.
	s.Section("The quantizer, which reads the last state before its register does.", func() {
		top := s.AddUnsigned("top", p.topBits(), &structure.Field{Of: target, Low: p.bits(int(last)) - p.topBits()})
		levelWord.Name = "level_next"
		s.Output = s.AddWord(levelWord, &structure.Table{Of: top, Values: p.levels()})
		// With two levels it does just what the output's register does, and synthesis makes them one.
		s.Connect(structure.Register{Signal: level, Next: s.Output, Reset: int64(rest), Restarts: p.Levels > 2})
	})
	s.Section("A state reaches its guard bit only in an overload. The next edge then empties all.", func() {
		p.addOverload(s)
	})
	if p.exactMean && p.isFirstOrder() {
		// Such a loop never forgets where it began, and its SINAD depends on that. The level at rest must move nothing.
		values, zeros := p.feedback(0)
		s.Rest[0] = -values[rest] << zeros
	}
	unit := math.Ldexp(p.unit, -p.fractions[last])
	return verify.Loop{Structure: s, Target: last, TargetUnit: unit, Wraps: true, Gain: p.gain}
}

// isFirstOrder reports whether all sections but the first are plain delays.
func (p *plan) isFirstOrder() bool {
	return !slices.ContainsFunc(p.chain[1:], func(s section) bool { return s.pair || s.own != 0 })
}

func (p *plan) addOverload(s *structure.Structure) {
	next := structure.None
	for k := p.firstGuarded(); k < len(p.a); k++ {
		guard := s.AddUnsigned(stateName(k)+"_guard", 1, &structure.Guard{Of: structure.Signal(k)})
		if next != structure.None {
			guard = s.AddUnsigned(fmt.Sprint("guards_to_", stateName(k)), 1,
				&structure.Either{First: next, Second: guard})
		}
		next = guard
	}
	s.Restart = s.AddRegister(structure.Word{Name: "overload", Bits: 1, Unsigned: true})
	s.Connect(structure.Register{Signal: s.Restart, Next: next, Restarts: true})
}

// levels returns the nearest for each value of the top bits.
func (p *plan) levels() []int64 {
	count := 1 << p.topBits()
	perStep := float64(1 + p.Levels%2)
	levels := make([]int64, count)
	for index := range levels {
		middle := float64((index+count/2)%count-count/2) + 0.5
		levels[index] = int64(min(max(math.Floor(middle/perStep+float64(p.Levels)/2), 0), float64(p.Levels-1)))
	}
	return levels
}

// feedback returns what each level adds to a state, in its last bits, over 2^zeros.
func (p *plan) feedback(state int) (values []int64, zeros int) {
	zeros = p.fractions[state] - csd.FractionBits(p.constants[state]*p.finestLevel())
	for index := range p.Levels {
		values = append(values, int64(math.Ldexp(-p.constants[state]*p.levelAt(index), p.fractions[state]-zeros)))
	}
	return values, zeros
}

func (p *plan) addState(s *structure.Structure, k int, level structure.Signal) {
	sum := &structure.Sum{Wraps: true}
	for _, t := range p.terms {
		from := structure.Signal(t.from)
		if t.from == fromInput {
			from = s.Input
		}
		if t.to == k {
			sum.Terms = append(sum.Terms, structure.Scaled(from, t.Sign, p.exponentOf(t)))
		}
	}
	if p.constants[k] != 0 {
		values, zeros := p.feedback(k)
		table := &structure.Table{Of: level, Values: values}
		signal := s.Add(stateName(k)+"_feedback", structure.TableBits(values), table)
		sum.Terms = append(sum.Terms, structure.Scaled(signal, 1, zeros))
	}
	s.Next[k] = s.Add(stateName(k)+"_next", p.bits(k), sum)
}

// ditherDigits returns the factor from the generator's noise to the last state's unit.
func (p *plan) ditherDigits() []csd.Digit {
	exact := math.Ldexp(p.ditherPeak(), -ditherBits)
	for digits := 1; ; digits++ {
		if near := csd.Near(exact, digits)[0]; math.Abs(near/exact-1) <= ditherError {
			return csd.Digits(near)
		}
	}
}

// addDither returns the last state's next value plus the dither, which is made a sample early.
func (p *plan) addDither(s *structure.Structure) (dithered structure.Signal) {
	noise := dither.Add(s, ditherBits)
	last := len(p.a) - 1
	s.Section("The dither, at the last state's scale.", func() {
		digits := p.ditherDigits()
		finest := digits[len(digits)-1].Exponent
		scaled := &structure.Sum{Wraps: true}
		for i, digit := range digits {
			term := structure.Scaled(noise, digit.Sign, digit.Exponent-finest)
			if i == 1 {
				term = structure.Scaled(dither.AddNegated(s, noise), -digit.Sign, digit.Exponent-finest)
			}
			scaled.Terms = append(scaled.Terms, term)
		}
		word := structure.Word{Name: "dither", Bits: structure.SignedBits(math.Ldexp(p.ditherPeak(), -finest) * 1.02)}
		held := s.AddRegister(word)
		s.Connect(structure.Register{Signal: held, Next: s.Add("dither_next", word.Bits, scaled)})
		terms := []structure.Term{structure.Plus(s.Next[last]), structure.Scaled(held, 1, finest+p.fractions[last])}
		dithered = s.Add("dithered", p.bits(last), &structure.Sum{Terms: terms, Wraps: true})
	})
	return dithered
}
