// Package structure describes a fixed-point modulator as data, at the register-transfer level: its registers, and
// the steps that compute the output and the registers' next values from one input sample. The [Model] simulates a
// structure, and each language's printer in package code walks the same steps, so they all agree bit for bit.
//
// Signed values are in two's complement. Only a [Field], and a [Sum] marked Wraps, may drop high bits. For every other
// step, the builder of the structure must give the result a word that is long enough.
//
// The package also splits long sums into trees of two-input adders, and estimates their size and speed on an FPGA.
package structure

import (
	"math"
	"math/bits"
)

// Signal is an index into a structure's Words. The loop filter's states come first, so state k is Signal(k).
type Signal int

// None stands for an absent signal.
const None Signal = -1

// MaxBits is the longest word that a structure may have, since the model and the generated C compute in int64.
const MaxBits = 64

// Word is the name and the format of a signal. Bits includes the sign bit, if there is one.
// A flag is an unsigned word of one bit.
type Word struct {
	Name     string
	Bits     int
	Unsigned bool
}

// Range returns the lowest and the highest value that the word can hold.
func (w Word) Range() (low, high int64) {
	if w.Unsigned {
		return 0, 1<<w.Bits - 1
	}
	return -1 << (w.Bits - 1), 1<<(w.Bits-1) - 1
}

// SignedBits returns the length of the shortest signed word, of at least 2 bits, that holds both +size and −size.
func SignedBits(size float64) int {
	// roundingMargin is relative. It covers a size that should be a power of two, but was computed a little under it.
	const roundingMargin = 1e-12
	_, exponent := math.Frexp(size * (1 + roundingMargin))
	return max(exponent, 1) + 1
}

// IndexBits returns the length of the unsigned word that holds a level's index, or any other count from 0 to
// levels − 1.
func IndexBits(levels int) int { return bits.Len(uint(levels - 1)) }

// Structure is a modulator as registers and steps. The loop filter's registers are called its states.
type Structure struct {
	// Levels is the number of the quantizer's levels.
	Levels int
	// Words has the format of each [Signal].
	Words []Word
	// Input is signed, and its word's range is full scale. If Output is unsigned it is the index of a level, counted
	// from 0. If it is signed it is a PCM code.
	Input, Output Signal
	// Steps run in order, once for each sample.
	Steps []Step
	// Next[k] is the signal whose value state k takes at the end of the sample. If that signal is itself a state, its
	// index must not be above k, so that the states can be updated in place.
	Next []Signal
	// Rest[k] is the value of state k after a reset. It must be 0 in a structure that has a [Clear] step.
	Rest []int64
	// Registers are the registers that are not states, such as the dither's generator.
	Registers []Register
	// Restart is a flag, or None. In a sample where the flag is set, the states take Rest instead of Next.
	Restart Signal
}

// Register holds a step's result until the next sample.
type Register struct {
	// Signal is the register's output, and Next is the signal whose value it takes at the end of the sample.
	Signal, Next Signal
	// Reset is the register's value after a reset.
	Reset int64
	// Restarts is true if the structure's Restart flag resets this register along with the states.
	Restarts bool
}

// Step computes one signal, its Result, by an operation on registers, the input and the results of earlier steps.
type Step struct {
	// Comment, if not empty, is printed in the generated code as the heading of this step and the following ones.
	Comment   string
	Result    Signal
	Operation Operation
}

// New returns a structure that has its states and its input, but no steps yet.
func New(levels, inputBits int, states []Word) *Structure {
	s := &Structure{Levels: levels, Words: states, Next: make([]Signal, len(states)), Restart: None}
	s.Rest = make([]int64, len(states))
	s.Input = s.declare(Word{Name: "x", Bits: inputBits})
	return s
}

func (s *Structure) declare(word Word) Signal {
	s.Words = append(s.Words, word)
	return Signal(len(s.Words) - 1)
}

// Add appends a step whose result is a signed word, and returns that result.
func (s *Structure) Add(name string, bits int, operation Operation) Signal {
	return s.AddWord(Word{Name: name, Bits: bits}, operation)
}

// AddUnsigned is [Structure.Add] for a result that has no sign.
func (s *Structure) AddUnsigned(name string, bits int, operation Operation) Signal {
	return s.AddWord(Word{Name: name, Bits: bits, Unsigned: true}, operation)
}

// AddWord appends a step whose result has the given word, and returns that result.
func (s *Structure) AddWord(word Word, operation Operation) Signal {
	result := s.declare(word)
	s.Steps = append(s.Steps, Step{Result: result, Operation: operation})
	return result
}

// AddClear appends a [Clear] step, which zeroes the states when the flag is set.
func (s *Structure) AddClear(flag Signal) {
	s.Steps = append(s.Steps, Step{Result: None, Operation: &Clear{If: flag}})
}

// AddRegister declares a register that is not a state, and returns its output, which steps may read at once.
// The caller must later give the register its input with [Structure.Connect].
func (s *Structure) AddRegister(word Word) Signal { return s.declare(word) }

// Connect completes a register from [Structure.AddRegister] with its input and its reset value.
func (s *Structure) Connect(r Register) { s.Registers = append(s.Registers, r) }

// Section calls build, and puts the comment over the steps that it adds. It must add at least one.
func (s *Structure) Section(comment string, build func()) {
	first := len(s.Steps)
	build()
	s.Steps[first].Comment = comment
}

// Order returns the number of states.
func (s *Structure) Order() int { return len(s.Next) }

// IsState reports whether a signal is a state of the loop filter. The signal must not be None.
func (s *Structure) IsState(signal Signal) bool { return int(signal) < s.Order() }

// InputBits returns the length of the input's word.
func (s *Structure) InputBits() int { return s.Words[s.Input].Bits }

// OutputBits returns the length of the output's word.
func (s *Structure) OutputBits() int { return s.Words[s.Output].Bits }

// IsPCM reports whether the output is a signed PCM code rather than a level's index.
func (s *Structure) IsPCM() bool { return !s.Words[s.Output].Unsigned }

// StateBits returns the length of the longest state.
func (s *Structure) StateBits() (maxBits int) {
	for _, word := range s.Words[:s.Order()] {
		maxBits = max(maxBits, word.Bits)
	}
	return maxBits
}

// AllRegisters returns the states, each written as a Register, followed by the other registers.
func (s *Structure) AllRegisters() (all []Register) {
	for k, next := range s.Next {
		all = append(all, Register{Signal: Signal(k), Next: next, Reset: s.Rest[k], Restarts: true})
	}
	return append(all, s.Registers...)
}

// RegisterBits returns the number of flip-flops, including the output register.
func (s *Structure) RegisterBits() int {
	total := s.OutputBits()
	for _, r := range s.AllRegisters() {
		total += s.Words[r.Signal].Bits
	}
	return total
}

// Move is a block copy: state To + i takes the value of signal From + i, for each i under Count.
type Move struct {
	To, From Signal
	Count    int
}

// Moves returns the update of the states as block copies, so that a whole delay line is one copy. The update works in
// place if the moves are made in the order given, and each is copied from its highest state down.
func (s *Structure) Moves() []Move {
	var moves []Move
	for to := Signal(s.Order() - 1); to >= 0; to-- {
		from := s.Next[to]
		if s.IsState(from) && from > to {
			panic("structure: a state takes a later one")
		}
		last := len(moves) - 1
		if last >= 0 && s.IsState(moves[last].From) && moves[last].From == from+1 {
			moves[last] = Move{To: to, From: from, Count: moves[last].Count + 1}
		} else {
			moves = append(moves, Move{To: to, From: from, Count: 1})
		}
	}
	return moves
}
