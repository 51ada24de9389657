// Package dither is the generator of triangular dither that both structures share.
//
// It is a shift register of 31 bits, whose polynomial x³¹ + x¹⁸ + 1 is primitive. Each sample it leaps by two fresh
// uniform numbers, and the dither is their difference. The period of 2³¹ − 1 is prime, so no leap shortens it.
package dither

import "ntflab/internal/hardware/structure"

const (
	length = 31
	tap    = 18
	// seed has as many ones as zeros, so that the first samples are as random as the rest.
	seed = 0x2545F491
)

// Equation says what [Add] builds, for a file's header.
const Equation = "noise = the difference of two numbers from 0 to 1, out of a seeded 31-bit shift register"

// Add builds the generator, and returns a number that is triangular between ±2^bits. There are at most 9 bits.
func Add(s *structure.Structure, bits int) (noise structure.Signal) {
	s.Section("The dither's generator.", func() {
		random := s.AddRegister(structure.Word{Name: "random", Bits: length, Unsigned: true})
		next := s.AddUnsigned("random_next", length, &structure.Leap{Of: random, Tap: tap, Steps: 2 * bits})
		s.Connect(structure.Register{Signal: random, Next: next, Reset: seed})
		first := s.Add("uniform_1", bits, &structure.Field{Of: random})
		second := s.Add("uniform_2", bits, &structure.Field{Of: random, Low: bits})
		noise = s.Add("noise", bits+1, structure.SumOf(structure.Plus(first), structure.Minus(second)))
	})
	return noise
}

// AddNegated returns minus the noise, from an adder of its own. The noise can then be added to a shift of itself,
// as a difference, with no wire at both inputs of a carry.
func AddNegated(s *structure.Structure, noise structure.Signal) structure.Signal {
	terms := s.StepOf(noise).(*structure.Sum).Terms
	negated := structure.SumOf(structure.Plus(terms[1].Of), structure.Minus(terms[0].Of))
	return s.Add("noise_negated", s.Words[noise].Bits, negated)
}
