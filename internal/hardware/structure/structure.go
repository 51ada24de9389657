// Package structure is a modulator in integers, as data: registers, and the steps that take them and one input
// sample to an output level and their next values. The [Model] runs it, and each language's printer walks it,
// so they agree bit for bit.
//
// No step wraps unless it says so: whoever builds a structure gives each word enough bits.
package structure

import (
	"math"
	"math/bits"
)

// Signal is an index into a structure's Words. The loop filter's states come first, so state k is Signal(k).
type Signal int

// None is no signal.
const None Signal = -1

// MaxBits is the longest word that C has.
const MaxBits = 64

// Word names a signal. Its length includes any sign. A flag is an unsigned word of one bit.
type Word struct {
	Name     string
	Bits     int
	Unsigned bool
}

// Range returns the least and the most that the word can hold.
func (w Word) Range() (low, high int64) {
	if w.Unsigned {
		return 0, 1<<w.Bits - 1
	}
	return -1 << (w.Bits - 1), 1<<(w.Bits-1) - 1
}

// SignedBits returns the length of a word that holds ±size.
func SignedBits(size float64) int {
	_, exponent := math.Frexp(size * (1 + 1e-12))
	return max(exponent, 1) + 1
}

// IndexBits returns the length of an unsigned word that counts so many levels.
func IndexBits(levels int) int { return bits.Len(uint(levels - 1)) }

// Structure is a modulator.
type Structure struct {
	Levels int
	Words  []Word
	// Input has its full scale at the ends of its word. Output is a level's index from 0, or if it is signed a
	// PCM code.
	Input, Output Signal
	// Steps run in order, once a sample.
	Steps []Step
	// Next holds the signal that each state then takes. If that is a state, it is an earlier one.
	Next []Signal
	// Rest holds what each state starts from. It is all zeros in a structure that has a [Clear].
	Rest []int64
	// Registers are those besides the states.
	Registers []Register
	// Restart is None, or a flag. While it is set the states take their Rest, and not their Next.
	Restart Signal
}

// Register holds a step's result until the next sample.
type Register struct {
	Signal, Next Signal
	// Reset is its value at rest. Restarts tells that it takes that when the states are restarted.
	Reset    int64
	Restarts bool
}

// Step gives one signal its value.
type Step struct {
	// Comment, if set, heads this step and those after it in printed code.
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

// Add appends a step, and returns its result, which is signed.
func (s *Structure) Add(name string, bits int, operation Operation) Signal {
	return s.AddWord(Word{Name: name, Bits: bits}, operation)
}

// AddUnsigned is [Structure.Add] for a result that has no sign.
func (s *Structure) AddUnsigned(name string, bits int, operation Operation) Signal {
	return s.AddWord(Word{Name: name, Bits: bits, Unsigned: true}, operation)
}

// AddWord is [Structure.Add] for any word.
func (s *Structure) AddWord(word Word, operation Operation) Signal {
	result := s.declare(word)
	s.Steps = append(s.Steps, Step{Result: result, Operation: operation})
	return result
}

// AddClear appends a [Clear].
func (s *Structure) AddClear(flag Signal) {
	s.Steps = append(s.Steps, Step{Result: None, Operation: &Clear{If: flag}})
}

// AddRegister returns a new register, which steps can read at once. [Structure.Connect] completes it.
func (s *Structure) AddRegister(word Word) Signal { return s.declare(word) }

// Connect says what a register takes.
func (s *Structure) Connect(r Register) { s.Registers = append(s.Registers, r) }

// Section gives a comment to the steps that build adds, which are at least one.
func (s *Structure) Section(comment string, build func()) {
	first := len(s.Steps)
	build()
	s.Steps[first].Comment = comment
}

// Order returns how many states there are.
func (s *Structure) Order() int { return len(s.Next) }

// IsState reports whether a signal is one.
func (s *Structure) IsState(signal Signal) bool { return int(signal) < s.Order() }

// InputBits returns the input's length.
func (s *Structure) InputBits() int { return s.Words[s.Input].Bits }

// OutputBits returns the output's length.
func (s *Structure) OutputBits() int { return s.Words[s.Output].Bits }

// IsPCM reports whether the output is a signed code, and not an index.
func (s *Structure) IsPCM() bool { return !s.Words[s.Output].Unsigned }

// StateBits returns the length of the longest state.
func (s *Structure) StateBits() (longest int) {
	for _, word := range s.Words[:s.Order()] {
		longest = max(longest, word.Bits)
	}
	return longest
}

// AllRegisters returns the states, as registers, and then the others.
func (s *Structure) AllRegisters() (all []Register) {
	for k, next := range s.Next {
		all = append(all, Register{Signal: Signal(k), Next: next, Reset: s.Rest[k], Restarts: true})
	}
	return append(all, s.Registers...)
}

// RegisterBits returns how many flip-flops there are, with the output's.
func (s *Structure) RegisterBits() int {
	total := s.OutputBits()
	for _, r := range s.AllRegisters() {
		total += s.Words[r.Signal].Bits
	}
	return total
}

// Move gives Count states, from To on, the values of as many signals, from From on.
type Move struct {
	To, From Signal
	Count    int
}

// Moves returns Next as moves that can be made in place, one after another, each from its last state to its
// first. A delay line is one move.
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
