package code

import (
	"fmt"
	"math/bits"

	"ntflab/internal/hardware/structure"
)

// limiter is a clamp to ±size that Verilog and VHDL print without comparators. Synthesis builds a comparator from a
// carry chain, with a cell for each bit, where a few gates on the top bits do.
//
// With the sign taken off by an exclusive OR, a negative x becomes −x − 1. That magnitude is at least size if x ≥ size,
// or if x < −size, and in both cases the clamp's result is its end value.
type limiter struct {
	size int64
	// signBit is the position of the clamped signal's sign, and lowBit is the position of the lowest 1 in size.
	signBit, lowBit int
}

// limiterOf returns a clamp as a limiter, and reports whether it has that form and few enough bits to compare.
func limiterOf(s *structure.Structure, op *structure.Clamp) (limiter, bool) {
	// maxComparedBits is the most that two levels of four-input lookup tables can compare.
	const maxComparedBits = 12
	word := s.Words[op.Of]
	l := limiter{size: op.High, signBit: word.Bits - 1, lowBit: bits.TrailingZeros64(uint64(op.High))}
	isSymmetric := !word.Unsigned && op.High > 0 && op.Low == -op.High
	return l, isSymmetric && l.lowBit < l.signBit && l.comparedBits() <= maxComparedBits
}

// comparedBits returns the length of the magnitude's part that is compared, from lowBit up.
func (l limiter) comparedBits() int { return l.signBit - l.lowBit }

// reached returns the condition that the magnitude is at least size. The function bit names a bit of the magnitude's
// compared part, and the other two arguments are the language's operators.
func (l limiter) reached(bit func(int) string, and, or string) string {
	condition := bit(0)
	previous := ""
	for k := 1; k < l.comparedBits(); k++ {
		operator := or
		if l.size>>(l.lowBit+k)&1 == 1 {
			operator = and
		}
		if previous != "" && previous != operator {
			condition = "(" + condition + ")"
		}
		condition = fmt.Sprintf("%s %s %s", bit(k), operator, condition)
		previous = operator
	}
	return condition
}
