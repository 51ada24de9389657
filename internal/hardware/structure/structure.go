// Package structure is a modulator in integers, as data: registers, and the steps that take them and one input
// sample to an output level and their next values. The [Model] runs it, and each language's printer walks it,
// so they agree bit for bit.
//
// Every signal is a signed integer. No step wraps: whoever builds a structure gives each word enough bits.
package structure

import (
	"fmt"
	"math/bits"
)

// Signal is an index into a structure's Words. The registers come first, so register k is Signal(k).
type Signal int

// Word names a signal. Its length includes the sign.
type Word struct {
	Name string
	Bits int
}

// Structure is a modulator.
type Structure struct {
	Levels int
	Words  []Word
	// Input has its full scale at the ends of its word. Output is a level's index, from 0.
	Input, Output Signal
	// Steps run in order, once a sample.
	Steps []Step
	// Next holds the signal that each register then takes. If that is a register, it is an earlier one.
	Next []Signal
}

// Step gives one signal its value.
type Step struct {
	// Comment, if set, heads this step and those after it in printed code.
	Comment   string
	Result    Signal
	Operation Operation
}

// Operation is one of the types below.
type Operation interface{ isOperation() }

// Term is a signal times a constant.
type Term struct {
	Gain int64
	Of   Signal
}

// Sum is (Σ Terms + Constant) / 2^RoundBits, with halves going up.
type Sum struct {
	Terms     []Term
	Constant  int64
	RoundBits int
}

// Dot is a [Sum] that has a term for each register in turn. It stays a loop in a language that has them.
type Dot struct {
	Gains     []int64
	GainBits  int
	RoundBits int
}

// Clamp is a signal, saturated at two limits.
type Clamp struct {
	Of        Signal
	Low, High int64
}

// Sign is −Size where a signal is negative, and else Size.
type Sign struct {
	Of   Signal
	Size int64
}

// Exceeds is a flag: whether a signal lies outside ±Limit. A flag serves only as a condition.
type Exceeds struct {
	Of    Signal
	Limit int64
}

// Select is one of two signals, by a flag.
type Select struct{ If, Then, Else Signal }

// Clear makes every register read 0 in the steps after it, and in Next, if a flag is set. Its step has no result.
type Clear struct{ If Signal }

func (*Sum) isOperation()     {}
func (*Dot) isOperation()     {}
func (*Clamp) isOperation()   {}
func (*Sign) isOperation()    {}
func (*Exceeds) isOperation() {}
func (*Select) isOperation()  {}
func (*Clear) isOperation()   {}

// New returns a structure that has its registers, all of one length, and its input, but no steps yet.
func New(levels, inputBits, registers, registerBits int) *Structure {
	s := &Structure{Levels: levels, Input: Signal(registers), Next: make([]Signal, registers)}
	for k := range registers {
		s.Words = append(s.Words, Word{Name: fmt.Sprint("state_", k), Bits: registerBits})
	}
	s.Words = append(s.Words, Word{Name: "x", Bits: inputBits})
	return s
}

// Add appends a step, and returns its result.
func (s *Structure) Add(name string, bits int, operation Operation) Signal {
	result := Signal(len(s.Words))
	s.Words = append(s.Words, Word{Name: name, Bits: bits})
	s.Steps = append(s.Steps, Step{Result: result, Operation: operation})
	return result
}

// AddFlag appends the step of a flag, and returns it.
func (s *Structure) AddFlag(name string, exceeds *Exceeds) Signal { return s.Add(name, 1, exceeds) }

// AddClear appends a [Clear].
func (s *Structure) AddClear(flag Signal) {
	s.Steps = append(s.Steps, Step{Result: -1, Operation: &Clear{If: flag}})
}

// Section gives a comment to the steps that build adds, which are at least one.
func (s *Structure) Section(comment string, build func()) {
	first := len(s.Steps)
	build()
	s.Steps[first].Comment = comment
}

// Registers returns how many there are.
func (s *Structure) Registers() int { return len(s.Next) }

// IsRegister reports whether a signal is one.
func (s *Structure) IsRegister(signal Signal) bool { return int(signal) < s.Registers() }

// InputBits returns the input's length.
func (s *Structure) InputBits() int { return s.Words[s.Input].Bits }

// OutputBits returns the length of a level's index, which has no sign.
func (s *Structure) OutputBits() int { return bits.Len(uint(s.Levels - 1)) }

// Move gives Count registers, from To on, the values of as many signals, from From on.
type Move struct {
	To, From Signal
	Count    int
}

// Moves returns Next as moves that can be made in place, one after another, each from its last register to its
// first. A delay line is one move.
func (s *Structure) Moves() []Move {
	var moves []Move
	for to := Signal(s.Registers() - 1); to >= 0; to-- {
		from := s.Next[to]
		if s.IsRegister(from) && from > to {
			panic("structure: a register takes a later one")
		}
		last := len(moves) - 1
		if last >= 0 && s.IsRegister(moves[last].From) && moves[last].From == from+1 {
			moves[last] = Move{To: to, From: from, Count: moves[last].Count + 1}
		} else {
			moves = append(moves, Move{To: to, From: from, Count: 1})
		}
	}
	return moves
}
