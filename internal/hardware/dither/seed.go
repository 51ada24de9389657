package dither

import "ntflab/internal/hardware/structure"

// These constants define [SeededValue]. The generated C prints them, so that it seeds the generator in the same way.
const (
	// SeedRounds is the number of rounds of the hash. After four, a change of one bit in the seed already flips each
	// bit of the result with a probability near one half, and the others are a margin.
	SeedRounds = 8
	// SeedIncrement is added in each round. It is 2³² over the golden ratio, whose bits have no pattern.
	SeedIncrement = 0x9E3779B9
	// SeedFirstShift is the first shift of Marsaglia's xorshift32, in bits to the left.
	SeedFirstShift = 13
	// SeedSecondShift is its second shift, in bits to the right.
	SeedSecondShift = 17
	// SeedThirdShift is its third shift, in bits to the left.
	SeedThirdShift = 5
	// LockedValue is the one value that a shift register with XNOR feedback never leaves: all ones.
	LockedValue = 1<<lfsrBits - 1
)

// SeededValue returns the value of the generator's register for a user's seed.
//
// The register cannot take the seed as it is: the seeds 1 and 2 would be one shift apart, and so give the same bits one
// place later. The seed is hashed instead, which puts each at an unrelated place in the period. A round of the hash is
// an addition, whose carries are not linear over GF(2), and one step of xorshift32. It has no multiplication, for which
// an 8-bit processor would call a library routine.
func SeededValue(seed uint32) int64 {
	for range SeedRounds {
		seed += SeedIncrement
		seed ^= seed << SeedFirstShift
		seed ^= seed >> SeedSecondShift
		seed ^= seed << SeedThirdShift
	}
	value := int64(seed & LockedValue)
	if value == LockedValue {
		return 0
	}
	return value
}

// Generator returns the register of a structure's generator, or nil if the structure has no dither.
func Generator(s *structure.Structure) *structure.Register {
	for i, r := range s.Registers {
		if _, shifts := s.StepOf(r.Next).(*structure.LFSR); shifts {
			return &s.Registers[i]
		}
	}
	return nil
}

// Seed changes a built structure so that its generator starts from a user's seed after each reset. It does nothing to a
// structure that has no dither.
func Seed(s *structure.Structure, seed uint32) {
	if generator := Generator(s); generator != nil {
		generator.Reset = SeededValue(seed)
	}
}
