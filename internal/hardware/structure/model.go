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
	// steps has a function for each of the structure's steps after [fuseSums]: see [Model.compile].
	steps []func()
	moves []Move
	// values is indexed by Signal.
	values []int64
	// Overloads counts the times that a sum wrapped around, or that the states were reset while away from rest.
	Overloads int
}

// NewModel returns a simulator of the structure, with every register at its reset value.
func (s *Structure) NewModel() *Model {
	m := &Model{structure: s, moves: s.Moves(), values: make([]int64, len(s.Words))}
	for _, r := range s.AllRegisters() {
		m.values[r.Signal] = r.Reset
	}
	for _, step := range fuseSums(s.Steps) {
		m.steps = append(m.steps, m.compile(step))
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
	for _, step := range m.steps {
		step()
	}
	output := values[s.Output]
	m.advance()
	return int32(output)
}

// compile returns a function that runs a step on the model's values. All that does not depend on those values is looked
// up once, here, since a search runs the steps for many millions of samples.
func (m *Model) compile(step Step) func() {
	values := m.values
	switch op := step.Operation.(type) {
	case *sumChain:
		return func() { op.run(values) }
	case *Clear:
		return func() {
			if values[op.If] != 0 {
				m.resetStates()
			}
		}
	}
	result := &values[step.Result]
	word := &m.structure.Words[step.Result]
	switch op := step.Operation.(type) {
	case *Sum:
		return m.compileSum(op, word, result)
	case *Table:
		index := &values[op.Of]
		return func() { *result = op.Values[*index] }
	case *Dot:
		return func() { *result = roundHalfUp(dot(op.Gains, values), op.RoundBits) }
	case *Product:
		first := &values[op.First]
		second := &values[op.Second]
		return func() { *result = *first * *second >> (op.Shift & 63) }
	case *Field:
		of := &values[op.Of]
		return func() { *result = word.wrap(*of >> (op.Low & 63)) }
	case *Clamp:
		of := &values[op.Of]
		return func() { *result = min(max(*of, op.Low), op.High) }
	case *Sign:
		// The factor is −1 for a negative value, and otherwise +1.
		return func() { *result = op.Size * (values[op.Of]>>63 | 1) }
	case *Exceeds:
		// One of the two differences is negative if the value is past its limit.
		of := &values[op.Of]
		return func() { *result = ((op.Limit - *of) | (*of + op.Limit)) >> 63 & 1 }
	case *Guard:
		of := &values[op.Of]
		guardBit := m.structure.Words[op.Of].Bits - 2
		return func() { *result = (*of ^ *of>>1) >> (guardBit & 63) & 1 }
	case *Either:
		return func() { *result = values[op.First] | values[op.Second] }
	case *Select:
		return func() {
			*result = values[op.Else]
			if values[op.If] != 0 {
				*result = values[op.Then]
			}
		}
	case *LFSR:
		return func() {
			v := values[op.Of]
			newBits := ^(v>>(word.Bits-op.Steps) ^ v>>(op.Tap-op.Steps)) & (1<<op.Steps - 1)
			*result = word.wrap(v<<op.Steps | newBits)
		}
	}
	panic("structure: the model lacks an operation")
}

// compileSum is [Model.compile] for a Sum. The function counts an overload if the sum wraps around.
func (m *Model) compileSum(op *Sum, word *Word, result *int64) func() {
	type term struct {
		of    *int64
		gain  int64
		shift int
	}
	var terms []term
	for _, t := range op.Terms {
		terms = append(terms, term{of: &m.values[t.Of], gain: t.Gain, shift: t.Shift})
	}
	constant := op.Constant + half(op.RoundBits)
	roundBits := op.RoundBits
	spareBits := 0
	if op.Wraps {
		spareBits = MaxBits - word.Bits
	}
	return func() {
		exact := constant
		for _, t := range terms {
			exact += t.gain * (*t.of >> (t.shift & 63))
		}
		exact >>= roundBits & 63
		*result = exact
		if kept := exact << (spareBits & 63) >> (spareBits & 63); kept != exact {
			*result = kept
			m.Overloads++
		}
	}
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
	for i := range m.moves {
		if move := &m.moves[i]; move.Count == 1 {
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
