package structure

import (
	"math/bits"
	"slices"

	"ntflab/internal/numeric/csd"
)

// InputStage is what happens to the input before the loop takes it: a gain, and then a limiter.
type InputStage struct {
	// Bits is the length of the input's word.
	Bits int
	// Gain multiplies the input. The product is exact, so the loop's own input is longer than the input's word by the
	// gain's fraction bits.
	Gain float64
	// Limit is the size at which the product is clipped, as a share of the loop's full scale. At 1 nothing is clipped
	// that the loop's input can hold.
	Limit float64
	// IsRegistered puts a register after the stage. It delays the input by a sample, and keeps the stage's adders out
	// of the loop's longest path.
	IsRegistered bool
	// IsBuiltIn is true if the loop has the gain by itself. The stage then adds nothing, and must not clip.
	IsBuiltIn bool
}

// LoopBits returns the length of the loop's own input.
func (in InputStage) LoopBits() int {
	if in.IsBuiltIn {
		return in.Bits
	}
	return in.Bits + max(csd.FractionBits(in.Gain), 0)
}

// Multiplier returns the gain as the whole number that turns an input code into a code of the loop's own input.
func (in InputStage) Multiplier() int64 {
	return int64(in.Gain * float64(int64(1)<<(in.LoopBits()-in.Bits)))
}

// LimitCode returns the limit as a code of the loop's own input.
func (in InputStage) LimitCode() int64 { return int64(in.Limit * float64(int64(1)<<(in.LoopBits()-1))) }

// Clips reports whether any input reaches past the limit, so that the stage needs a limiter.
func (in InputStage) Clips() bool { return in.Gain > in.Limit }

// Reach returns the largest input that the loop can get, as a share of its full scale.
func (in InputStage) Reach() float64 { return min(in.Gain, in.Limit) }

// Behind returns a copy of the structure with an input stage in front. The structure's input must have the stage's
// LoopBits. That signal becomes the stage's result, so that no other step changes.
func (s *Structure) Behind(in InputStage) *Structure {
	if in.Gain == 1 && !in.Clips() || in.IsBuiltIn {
		return s
	}
	staged := *s
	staged.Words = slices.Clone(s.Words)
	staged.Registers = slices.Clone(s.Registers)
	staged.Steps = nil
	staged.Input = staged.declare(Word{Name: s.Words[s.Input].Name, Bits: in.Bits})
	value := staged.Input
	if in.Gain != 1 {
		product := staged.gainSum(in)
		staged.Section("The input's gain.", func() { value = staged.Add("gained", in.productBits(), product) })
	}
	if in.Clips() {
		_, highestCode := s.Words[s.Input].Range()
		limiter := &Clamp{Of: value, Low: -in.LimitCode(), High: min(in.LimitCode(), highestCode)}
		staged.Section("The limiter.", func() { value = staged.Add("limited", in.LoopBits(), limiter) })
	}
	if staged.Words[value].Bits != in.LoopBits() { // A gain of under a half leaves the loop's top bits as sign.
		value = staged.Add("extended", in.LoopBits(), SumOf(Plus(value)))
	}
	if in.IsRegistered {
		staged.Words[s.Input].Name = "delayed"
		staged.Connect(Register{Signal: s.Input, Next: value})
	} else {
		// The last step's result is the word that was declared last. The loop's input takes its place.
		staged.Words[s.Input] = staged.Words[value]
		staged.Words = staged.Words[:value]
		staged.Steps[len(staged.Steps)-1].Result = s.Input
	}
	staged.Steps = append(staged.Steps, s.Steps...)
	return &staged
}

// productBits returns the length of the shortest word that holds any input times the Multiplier.
func (in InputStage) productBits() int {
	return in.Bits + bits.Len64(uint64(in.Multiplier()-1))
}

// gainSum returns the product of the input and a stage's Multiplier, as a sum of shifted copies of the input.
//
// The first term is the power of two at or above the Multiplier, even where a lower one would save an adder. That copy
// fills the product's word, and so no carry gets the input's sign at both of its inputs: see sharedWireCells.
func (s *Structure) gainSum(in InputStage) *Sum {
	exponent := in.productBits() - in.Bits
	// The sum never wraps around, but only a sum that is allowed to is built as a tree of adders.
	sum := &Sum{Terms: []Term{Scaled(s.Input, 1, exponent)}, Wraps: true}
	for _, digit := range csd.Digits(float64(in.Multiplier() - 1<<exponent)) {
		sum.Terms = append(sum.Terms, Scaled(s.Input, digit.Sign, digit.Exponent))
	}
	return sum
}
