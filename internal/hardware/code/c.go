package code

import (
	"fmt"
	"slices"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/hardware/structure"
)

// cPrinter prints a structure in C. The generated code keeps the states in one array, and computes in int64_t.
type cPrinter struct {
	Module
	// copiesStates is true if the step function starts by copying each state to a constant with the state's name. That
	// is not possible if a Clear step changes the states in mid-sample, and each use of a state then reads the array.
	copiesStates bool
}

// cBody returns the lines of a module in C.
func cBody(m Module) body {
	p := cPrinter{Module: m}
	p.copiesStates = !slices.ContainsFunc(m.Steps, func(step structure.Step) bool {
		_, clears := step.Operation.(*structure.Clear)
		return clears
	})
	b := body{
		Registers: []string{fmt.Sprintf("%s state[%s_ORDER];", cType(m.StateBits()), m.Macro())},
		Steps:     statements(m.Structure, "//", p.step),
		Update:    p.moves(),
		Output:    p.signal(m.Output),
	}
	for k, word := range m.Words[:m.Order()] {
		if m.Rest[k] != 0 {
			b.Rest = append(b.Rest, fmt.Sprintf("m->state[%d] = %d;", k, m.Rest[k]))
		}
		if p.copiesStates {
			b.Signals = append(b.Signals, fmt.Sprintf("const int64_t %s = m->state[%d];", word.Name, k))
		}
	}
	for _, r := range m.Registers {
		word := m.Words[r.Signal]
		kind := cType(word.Bits + 1) // The type is signed, so an unsigned word needs one more bit.
		reset := fmt.Sprintf("m->%s = %d;", word.Name, r.Reset)
		b.Registers = append(b.Registers, fmt.Sprintf("%s %s;", kind, word.Name))
		b.Signals = append(b.Signals, fmt.Sprintf("const int64_t %s = m->%[1]s;", word.Name))
		b.Reset = append(b.Reset, reset)
		b.Update = append(b.Update, fmt.Sprintf("m->%s = (%s)%s;", word.Name, kind, p.signal(r.Next)))
		if r.Restarts {
			b.RestartReset = append(b.RestartReset, reset)
		}
	}
	if m.Restart != structure.None {
		b.Restart = p.signal(m.Restart)
	}
	return b
}

// cType returns the narrowest of int16_t, int32_t and int64_t that has at least that many bits.
func cType(bits int) string {
	for _, size := range []int{16, 32} {
		if bits <= size {
			return fmt.Sprintf("int%d_t", size)
		}
	}
	return "int64_t"
}

// cLiteral returns a constant of 64 bits. The macro INT64_C takes no sign, so a minus goes before it.
func cLiteral(v int64) string {
	if v < 0 {
		return "-" + cLiteral(-v)
	}
	return fmt.Sprintf("INT64_C(%d)", v)
}

// signal returns a signal's value as an expression of the type int64_t.
func (p cPrinter) signal(signal structure.Signal) string {
	switch {
	case p.IsState(signal) && !p.copiesStates:
		return fmt.Sprintf("(int64_t)m->state[%d]", signal)
	case signal == p.Input:
		return "input"
	}
	return p.Words[signal].Name
}

// call wraps an expression in the helper floor, round or wrap that the template defines. If bits is 0 there is nothing
// to do, and the expression is returned as it is.
func (p cPrinter) call(function, expression string, bits int) string {
	if bits == 0 {
		return expression
	}
	return fmt.Sprintf("%s_%s(%s, %d)", p.Name, function, expression, bits)
}

func (p cPrinter) term(t structure.Term) string {
	operand := p.call("floor", p.signal(t.Of), min(t.Shift, structure.MaxBits-1))
	if t.Gain == 1 {
		return operand
	}
	return cLiteral(t.Gain) + " * " + operand
}

// step returns the lines of one step, which as a rule define one constant.
func (p cPrinter) step(step structure.Step) []string {
	if clear, ok := step.Operation.(*structure.Clear); ok {
		return []string{fmt.Sprintf("if (%s) {", p.signal(clear.If)), fmt.Sprintf("    %s_empty(m);", p.Name), "}"}
	}
	word := p.Words[step.Result]
	var before []string
	var value string
	switch op := step.Operation.(type) {
	case *structure.Sum:
		value = p.sum(op, word)
	case *structure.Dot:
		before = p.dot(word.Name, op)
		value = p.call("round", word.Name+"_sum", op.RoundBits)
	case *structure.Table:
		before = cTable(word.Name+"_of", "", word.Bits+1, op.Values)
		value = fmt.Sprintf("%s_of[%s]", word.Name, p.signal(op.Of))
	case *structure.Field:
		value = p.truncate(p.call("floor", p.signal(op.Of), op.Low), word)
	case *structure.Clamp:
		value = fmt.Sprintf("%s_saturate(%s, %s, %s)", p.Name, p.signal(op.Of), cLiteral(op.Low), cLiteral(op.High))
	case *structure.Sign:
		value = fmt.Sprintf("%s < 0 ? %s : %s", p.signal(op.Of), cLiteral(-op.Size), cLiteral(op.Size))
	case *structure.Exceeds:
		value = fmt.Sprintf("%s > %s || %[1]s < %[3]s", p.signal(op.Of), cLiteral(op.Limit), cLiteral(-op.Limit))
	case *structure.Guard:
		value = p.signal(op.Of) + " != " + p.call("wrap", p.signal(op.Of), p.Words[op.Of].Bits-1)
	case *structure.Either:
		value = p.signal(op.First) + " || " + p.signal(op.Second)
	case *structure.Select:
		value = fmt.Sprintf("%s ? %s : %s", p.signal(op.If), p.signal(op.Then), p.signal(op.Else))
	case *structure.LFSR:
		of := p.signal(op.Of)
		newBits := fmt.Sprintf("~((%s >> %d) ^ (%[1]s >> %[3]d))", of, word.Bits-op.Steps, op.Tap-op.Steps)
		newBits = p.truncate(newBits, structure.Word{Bits: op.Steps, Unsigned: true})
		value = p.truncate(fmt.Sprintf("((%s << %d) | (%s))", of, op.Steps, newBits), word)
	}
	return append(before, fmt.Sprintf("const int64_t %s = %s;", word.Name, value))
}

func (p cPrinter) sum(op *structure.Sum, word structure.Word) string {
	value := p.call("round", joinAddends(signedAddends(op, p.term, cLiteral)), op.RoundBits)
	if op.Wraps {
		return p.truncate(value, word)
	}
	return value
}

// truncate cuts an expression to the length of a word, and extends the sign if the word is signed. A signed word of 64
// bits needs neither.
func (p cPrinter) truncate(expression string, word structure.Word) string {
	if word.Unsigned {
		return fmt.Sprintf("%s & INT64_C(0x%X)", expression, uint64(1)<<word.Bits-1)
	}
	return p.call("wrap", expression, word.Bits%structure.MaxBits) // For 64 bits this is 0, and call does nothing.
}

// cTable returns the definition of a constant array whose entries need that many bits. The length is the text between
// its brackets, and may be empty.
func cTable(name, length string, bits int, values []int64) []string {
	// maxInlineValues puts a table on one line if it has at most an entry for each level of a compact structure.
	const maxInlineValues = 9
	var items []string
	for _, value := range values {
		items = append(items, fmt.Sprint(value, ","))
	}
	head := fmt.Sprintf("static const %s %s[%s] = {", cType(bits), name, length)
	if len(values) <= maxInlineValues && length == "" {
		return []string{head + strings.TrimSuffix(strings.Join(items, " "), ",") + "};"}
	}
	return []string{head, text.Fill("    ", items), "};"}
}

// dot returns the table of a dot product's gains, and the loop that sums their products with the states into NAME_sum.
func (p cPrinter) dot(name string, op *structure.Dot) []string {
	return append(cTable(name+"_gain", p.Macro()+"_ORDER", op.GainBits, op.Gains),
		fmt.Sprintf("int64_t %s_sum = 0;", name),
		fmt.Sprintf("for (int k = 0; k < %s_ORDER; k++) {", p.Macro()),
		fmt.Sprintf("    %s_sum += (int64_t)%[1]s_gain[k] * m->state[k];", name),
		"}")
}

// moves returns the statements that give the states their next values. A delay line becomes one loop.
func (p cPrinter) moves() []string {
	var lines []string
	for _, move := range p.Moves() {
		switch {
		case move.Count > 1:
			lines = append(lines,
				fmt.Sprintf("for (int k = %d; k >= %d; k--) {", int(move.To)+move.Count-1, move.To),
				fmt.Sprintf("    m->state[k] = m->state[k - %d];", move.To-move.From),
				"}")
		case p.IsState(move.From):
			lines = append(lines, fmt.Sprintf("m->state[%d] = m->state[%d];", move.To, move.From))
		default:
			lines = append(lines,
				fmt.Sprintf("m->state[%d] = (%s)%s;", move.To, cType(p.StateBits()), p.signal(move.From)))
		}
	}
	return lines
}
