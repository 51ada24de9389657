// Package dither adds a generator of triangular (TPDF) dither to a structure. It is the generator that the exported
// hardware contains, in both the feedback and the compact structure. Floating-point simulations use package signal.
//
// The generator is a maximal-length linear-feedback shift register (LFSR) of 31 bits, with the primitive polynomial
// x³¹ + x¹⁸ + 1. In each sample it shifts far enough to supply two new uniform numbers, and the dither is their
// difference. Its period of 2³¹ − 1 is prime, so shifting by several bits at a time does not shorten the period.
package dither

import "ntflab/internal/hardware/structure"

const (
	// lfsrBits is the length of the register, and the degree of the polynomial.
	lfsrBits = 31
	// lfsrTap is the exponent of the polynomial's middle term. It also limits the shifts in one sample.
	lfsrTap = 18
	// seed is the register's value after a reset. It has about as many ones as zeros, so that the first samples are as
	// random as the rest.
	seed = 0x2545F491
)

// Equation describes the result of [Add], for the header of a generated file.
const Equation = "noise = the difference of two numbers from 0 to 1, out of a seeded 31-bit shift register"

// Add builds the generator, and returns a signal with a triangular distribution strictly between −2^bits and +2^bits.
// A sample takes 2·bits shifts, so bits must be at most 9, which is half of lfsrTap.
func Add(s *structure.Structure, bits int) (noise structure.Signal) {
	s.Section("The dither's generator.", func() {
		random := s.AddRegister(structure.Word{Name: "random", Bits: lfsrBits, Unsigned: true})
		next := s.AddUnsigned("random_next", lfsrBits, &structure.LFSR{Of: random, Tap: lfsrTap, Steps: 2 * bits})
		s.Connect(structure.Register{Signal: random, Next: next, Reset: seed})
		first := s.Add("uniform_1", bits, &structure.Field{Of: random})
		second := s.Add("uniform_2", bits, &structure.Field{Of: random, Low: bits})
		noise = s.Add("noise", bits+1, structure.SumOf(structure.Plus(first), structure.Minus(second)))
	})
	return noise
}

// AddNegated returns the negative of a noise from [Add], computed by a second adder with its operands swapped.
//
// It serves to scale the noise by shifts and adds. Adding the noise to a shifted copy of itself would bring its sign
// bit to both inputs of a carry, which nextpnr may never finish routing. Subtracting the negated noise avoids that.
func AddNegated(s *structure.Structure, noise structure.Signal) structure.Signal {
	terms := s.StepOf(noise).(*structure.Sum).Terms
	negated := structure.SumOf(structure.Plus(terms[1].Of), structure.Minus(terms[0].Of))
	return s.Add("noise_negated", s.Words[noise].Bits, negated)
}
