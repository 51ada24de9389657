package structure

import "math"

// Model runs a structure.
type Model struct {
	structure *Structure
	steps     []Step
	moves     []Move
	values    []int64
	// Clears counts the samples at which the registers were emptied.
	Clears int
}

// NewModel returns the structure at rest.
func (s *Structure) NewModel() *Model {
	return &Model{structure: s, steps: chained(s.Steps), moves: s.Moves(), values: make([]int64, len(s.Words))}
}

// Code returns the input word nearest to u, whose full scale is ±1.
func (s *Structure) Code(u float64) int32 {
	full := float64(int64(1) << (s.InputBits() - 1))
	return int32(min(max(math.Round(u*full), -full), full-1))
}

// Value returns a signal as the last sample left it.
func (m *Model) Value(signal Signal) int64 { return m.values[signal] }

// half returns 2^bits / 2, or 0 for no bits.
func half(bits int) int64 { return 1 << (bits & 63) >> 1 }

// round divides by 2^bits, with halves going up.
func round(x int64, bits int) int64 { return (x + half(bits)) >> (bits & 63) }

// Step takes one sample, and returns the output level's index.
func (m *Model) Step(x int32) int32 {
	values := m.values
	registers := values[:m.structure.Registers()]
	values[m.structure.Input] = int64(x)
	for i := range m.steps {
		step := &m.steps[i]
		var result int64
		switch op := step.Operation.(type) {
		case *chain:
			op.run(values)
			continue
		case *Sum:
			result = op.Constant
			for _, term := range op.Terms {
				result += term.Gain * values[term.Of]
			}
			result = round(result, op.RoundBits)
		case *Dot:
			result = round(dot(op.Gains, registers), op.RoundBits)
		case *Clamp:
			result = min(max(values[op.Of], op.Low), op.High)
		case *Sign:
			result = op.Size * (values[op.Of]>>63 | 1)
		case *Exceeds:
			if v := values[op.Of]; v > op.Limit || v < -op.Limit {
				result = 1
			}
		case *Select:
			result = values[op.Else]
			if values[op.If] != 0 {
				result = values[op.Then]
			}
		case *Clear:
			if values[op.If] != 0 {
				clear(registers)
				m.Clears++
			}
			continue
		}
		values[step.Result] = result
	}
	level := values[m.structure.Output]
	for _, move := range m.moves {
		if move.Count == 1 {
			values[move.To] = values[move.From]
		} else {
			copy(values[move.To:][:move.Count], values[move.From:])
		}
	}
	return int32(level)
}

func dot(a, b []int64) (sum int64) {
	for k, x := range a[:len(b)] {
		sum += x * b[k]
	}
	return sum
}
