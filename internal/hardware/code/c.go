package code

import (
	"fmt"
	"slices"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/hardware/structure"
)

// cPrinter keeps the states in one array, and computes in 64 bits.
type cPrinter struct {
	Module
	// named tells that each state is read once, into a variable of its name. A loop over them reads the array.
	named bool
}

func cBody(m Module) body {
	p := cPrinter{Module: m}
	p.named = !slices.ContainsFunc(m.Steps, func(step structure.Step) bool {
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
		if p.named {
			b.Signals = append(b.Signals, fmt.Sprintf("const int64_t %s = m->state[%d];", word.Name, k))
		}
	}
	for _, r := range m.Registers {
		word := m.Words[r.Signal]
		kind := cType(word.Bits + 1)
		reset := fmt.Sprintf("m->%s = %d;", word.Name, r.Reset)
		b.Registers = append(b.Registers, fmt.Sprintf("%s %s;", kind, word.Name))
		b.Signals = append(b.Signals, fmt.Sprintf("const int64_t %s = m->%[1]s;", word.Name))
		b.Reset = append(b.Reset, reset)
		b.Update = append(b.Update, fmt.Sprintf("m->%s = (%s)%s;", word.Name, kind, p.signal(r.Next)))
		if r.Restarts {
			b.Emptied = append(b.Emptied, reset)
		}
	}
	if m.Restart != structure.None {
		b.Restart = p.signal(m.Restart)
	}
	return b
}

// cType returns the narrowest type of at least that many bits.
func cType(bits int) string {
	for _, size := range []int{16, 32} {
		if bits <= size {
			return fmt.Sprintf("int%d_t", size)
		}
	}
	return "int64_t"
}

func cLiteral(v int64) string {
	if v < 0 {
		return "-" + cLiteral(-v)
	}
	return fmt.Sprintf("INT64_C(%d)", v)
}

// signal returns an expression of 64 bits.
func (p cPrinter) signal(signal structure.Signal) string {
	switch {
	case p.IsState(signal) && !p.named:
		return fmt.Sprintf("(int64_t)m->state[%d]", signal)
	case signal == p.Input:
		return "input"
	}
	return p.Words[signal].Name
}

// call applies one of the template's functions that take a count of bits, unless that is 0.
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
		value = p.kept(p.call("floor", p.signal(op.Of), op.Low), word)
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
	case *structure.Leap:
		of := p.signal(op.Of)
		fresh := fmt.Sprintf("~((%s >> %d) ^ (%[1]s >> %[3]d))", of, word.Bits-op.Steps, op.Tap-op.Steps)
		fresh = p.kept(fresh, structure.Word{Bits: op.Steps, Unsigned: true})
		value = p.kept(fmt.Sprintf("((%s << %d) | (%s))", of, op.Steps, fresh), word)
	}
	return append(before, fmt.Sprintf("const int64_t %s = %s;", word.Name, value))
}

func (p cPrinter) sum(op *structure.Sum, word structure.Word) string {
	const mostInALine = 3
	parts := addends(op, p.term, cLiteral)
	separator := " "
	if len(parts) > mostInALine {
		separator = "\n    "
	}
	value := p.call("round", strings.Join(parts, separator), op.RoundBits)
	if op.Wraps {
		return p.kept(value, word)
	}
	return value
}

// kept returns the bits of an expression that a word has.
func (p cPrinter) kept(expression string, word structure.Word) string {
	if word.Unsigned {
		return fmt.Sprintf("%s & INT64_C(0x%X)", expression, uint64(1)<<word.Bits-1)
	}
	return p.call("wrap", expression, word.Bits%structure.MaxBits)
}

func cTable(name, length string, bits int, values []int64) []string {
	const mostInALine = 9
	var items []string
	for _, value := range values {
		items = append(items, fmt.Sprint(value, ","))
	}
	head := fmt.Sprintf("static const %s %s[%s] = {", cType(bits), name, length)
	if len(values) <= mostInALine && length == "" {
		return []string{head + strings.TrimSuffix(strings.Join(items, " "), ",") + "};"}
	}
	return []string{head, text.Fill("    ", items), "};"}
}

// dot returns the table of gains, and the loop that sums their products.
func (p cPrinter) dot(name string, op *structure.Dot) []string {
	return append(cTable(name+"_gain", p.Macro()+"_ORDER", op.GainBits, op.Gains),
		fmt.Sprintf("int64_t %s_sum = 0;", name),
		fmt.Sprintf("for (int k = 0; k < %s_ORDER; k++) {", p.Macro()),
		fmt.Sprintf("    %s_sum += (int64_t)%[1]s_gain[k] * m->state[k];", name),
		"}")
}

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
