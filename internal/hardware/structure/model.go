package structure

import (
	"math"
	"math/rand/v2"
)

// Model runs a structure.
type Model struct {
	structure *Structure
	steps     []Step
	moves     []Move
	values    []int64
	// Overloads counts the times that a sum wrapped, or that the states were emptied.
	Overloads int
}

// NewModel returns the structure at rest.
func (s *Structure) NewModel() *Model {
	m := &Model{structure: s, steps: chained(s.Steps), moves: s.Moves(), values: make([]int64, len(s.Words))}
	for _, r := range s.AllRegisters() {
		m.values[r.Signal] = r.Reset
	}
	return m
}

// Code returns the word of so many bits that is nearest to u, whose full scale is ±1.
func Code(u float64, bits int) int32 {
	full := float64(int64(1) << (bits - 1))
	return int32(min(max(math.Round(u*full), -full), full-1))
}

// Value returns a signal as the last sample left it.
func (m *Model) Value(signal Signal) int64 { return m.values[signal] }

// Scramble gives each state a random value that its word can hold.
func (m *Model) Scramble(random *rand.Rand) {
	for k := range m.structure.Order() {
		m.values[k] = m.structure.Words[k].wrap(random.Int64())
	}
}

// half returns 2^bits / 2, or 0 for no bits.
func half(bits int) int64 { return 1 << (bits & 63) >> 1 }

// round divides by 2^bits, with halves going up.
func round(x int64, bits int) int64 { return (x + half(bits)) >> (bits & 63) }

// wrap keeps the bits of x that a word has.
func (w *Word) wrap(x int64) int64 {
	spare := (MaxBits - w.Bits) & 63
	if w.Unsigned {
		return int64(uint64(x) << spare >> spare)
	}
	return x << spare >> spare
}

// Step takes one sample, and returns the output.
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
		case *chain:
			op.run(values)
		case *Clear:
			if values[op.If] != 0 {
				m.empty()
			}
		default:
			values[step.Result] = m.other(step)
		}
	}
	output := values[s.Output]
	m.advance()
	return int32(output)
}

func (m *Model) sum(op *Sum, result Signal) int64 {
	exact := op.Constant
	for _, term := range op.Terms {
		exact += term.Gain * (m.values[term.Of] >> (term.Shift & 63))
	}
	exact = round(exact, op.RoundBits)
	if !op.Wraps {
		return exact
	}
	kept := m.structure.Words[result].wrap(exact)
	if kept != exact {
		m.Overloads++
	}
	return kept
}

func (m *Model) other(step *Step) int64 {
	values := m.values
	words := m.structure.Words
	switch op := step.Operation.(type) {
	case *Dot:
		return round(dot(op.Gains, values), op.RoundBits)
	case *Field:
		return words[step.Result].wrap(values[op.Of] >> op.Low)
	case *Clamp:
		return min(max(values[op.Of], op.Low), op.High)
	case *Sign:
		return op.Size * (values[op.Of]>>63 | 1)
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
	case *Leap:
		v := values[op.Of]
		fresh := ^(v>>(words[op.Of].Bits-op.Steps) ^ v>>(op.Tap-op.Steps)) & (1<<op.Steps - 1)
		return words[op.Of].wrap(v<<op.Steps | fresh)
	}
	panic("structure: the model lacks an operation")
}

// empty counts an overload only if there was something to lose.
func (m *Model) empty() {
	var held int64
	for k, rest := range m.structure.Rest {
		held |= m.values[k] ^ rest
		m.values[k] = rest
	}
	if held != 0 {
		m.Overloads++
	}
}

// advance gives the states and the registers their next values.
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
		m.empty()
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
