package structure

import (
	"math"
	"math/rand/v2"
)

// Model is a bit-exact simulator of a structure, with the present value of every signal.
//
// Shift counts in this package are masked with 63 where speed matters. That changes no count that is in range, and
// spares the compiler's check for a count of 64 or more.
type Model struct {
	structure *Structure
	// steps are the structure's steps after [fuseSums].
	steps []Step
	moves []Move
	// values is indexed by Signal.
	values []int64
	// Overloads counts the times that a sum wrapped around, or that the states were reset while away from rest.
	Overloads int
}

// NewModel returns a simulator of the structure, with every register at its reset value.
func (s *Structure) NewModel() *Model {
	m := &Model{structure: s, steps: fuseSums(s.Steps), moves: s.Moves(), values: make([]int64, len(s.Words))}
	for _, r := range s.AllRegisters() {
		m.values[r.Signal] = r.Reset
	}
	return m
}

// Code converts a sample u, whose full scale is ±1, to the nearest signed input code of that many bits. It saturates.
func Code(u float64, bits int) int32 {
	full := float64(int64(1) << (bits - 1))
	return int32(min(max(math.Round(u*full), -full), full-1))
}

// Value returns a signal's value after the last sample. A register already holds its value for the next sample.
func (m *Model) Value(signal Signal) int64 { return m.values[signal] }

// Scramble gives each state a random value that its word can hold.
func (m *Model) Scramble(random *rand.Rand) {
	for k := range m.structure.Order() {
		m.values[k] = m.structure.Words[k].wrap(random.Int64())
	}
}

// half returns 2^bits / 2, the constant that turns a right shift into a rounding. For 0 bits it is 0.
func half(bits int) int64 { return 1 << (bits & 63) >> 1 }

// roundHalfUp returns x / 2^bits rounded to the nearest integer, with ties toward +∞.
func roundHalfUp(x int64, bits int) int64 { return (x + half(bits)) >> (bits & 63) }

// wrap truncates x to the word's length, and extends the sign if the word is signed.
func (w *Word) wrap(x int64) int64 {
	spare := (MaxBits - w.Bits) & 63
	if w.Unsigned {
		return int64(uint64(x) << spare >> spare)
	}
	return x << spare >> spare
}

// Step runs the modulator for one input code, and returns its output.
func (m *Model) Step(x int32) int32 {
	s := m.structure
	values := m.values
	values[s.Input] = int64(x)
	for i := range m.steps {
		step := &m.steps[i]
		switch op := step.Operation.(type) {
		case *Sum:
			values[step.Result] = m.sum(op, step.Result)
		case *Table:
			values[step.Result] = op.Values[values[op.Of]]
		case *sumChain:
			op.run(values)
		case *Clear:
			if values[op.If] != 0 {
				m.resetStates()
			}
		default:
			values[step.Result] = m.evaluate(step)
		}
	}
	output := values[s.Output]
	m.advance()
	return int32(output)
}

// sum evaluates a Sum, and counts an overload if it wraps around.
func (m *Model) sum(op *Sum, result Signal) int64 {
	exact := op.Constant
	for _, term := range op.Terms {
		exact += term.Gain * (m.values[term.Of] >> (term.Shift & 63))
	}
	exact = roundHalfUp(exact, op.RoundBits)
	if !op.Wraps {
		return exact
	}
	kept := m.structure.Words[result].wrap(exact)
	if kept != exact {
		m.Overloads++
	}
	return kept
}

// evaluate returns the result of any operation that [Model.Step] has no fast case for.
func (m *Model) evaluate(step *Step) int64 {
	values := m.values
	words := m.structure.Words
	switch op := step.Operation.(type) {
	case *Dot:
		return roundHalfUp(dot(op.Gains, values), op.RoundBits)
	case *Field:
		return words[step.Result].wrap(values[op.Of] >> op.Low)
	case *Clamp:
		return min(max(values[op.Of], op.Low), op.High)
	case *Sign:
		return op.Size * (values[op.Of]>>63 | 1) // The factor is −1 for a negative value, and otherwise +1.
	case *Exceeds:
		if v := values[op.Of]; v > op.Limit || v < -op.Limit {
			return 1
		}
		return 0
	case *Guard:
		top := values[op.Of] >> (words[op.Of].Bits - 2)
		return (top ^ top>>1) & 1
	case *Either:
		return values[op.First] | values[op.Second]
	case *Select:
		if values[op.If] != 0 {
			return values[op.Then]
		}
		return values[op.Else]
	case *LFSR:
		v := values[op.Of]
		newBits := ^(v>>(words[op.Of].Bits-op.Steps) ^ v>>(op.Tap-op.Steps)) & (1<<op.Steps - 1)
		return words[op.Of].wrap(v<<op.Steps | newBits)
	}
	panic("structure: the model lacks an operation")
}

// resetStates puts the states at rest. That counts as an overload unless they were all at rest already.
func (m *Model) resetStates() {
	var changedBits int64
	for k, rest := range m.structure.Rest {
		changedBits |= m.values[k] ^ rest
		m.values[k] = rest
	}
	if changedBits != 0 {
		m.Overloads++
	}
}

// advance is the clock edge: it gives the states and the other registers their next values.
func (m *Model) advance() {
	s := m.structure
	values := m.values
	restart := s.Restart != None && values[s.Restart] != 0
	for _, move := range m.moves {
		if move.Count == 1 {
			values[move.To] = values[move.From]
		} else {
			copy(values[move.To:][:move.Count], values[move.From:])
		}
	}
	if restart {
		m.resetStates()
	}
	for _, r := range s.Registers {
		values[r.Signal] = values[r.Next]
		if restart && r.Restarts {
			values[r.Signal] = r.Reset
		}
	}
}

func dot(gains, states []int64) (sum int64) {
	for k, x := range states[:len(gains)] {
		sum += x * gains[k]
	}
	return sum
}
