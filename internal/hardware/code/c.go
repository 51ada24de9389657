package code

import (
	"fmt"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/hardware/structure"
)

// cPrinter keeps the registers in one array, and computes in 64 bits.
type cPrinter struct{ Module }

func cBody(m Module) body {
	p := cPrinter{m}
	return body{
		Registers: []string{fmt.Sprintf("%s state[%s_ORDER];", p.registerType(), m.Macro())},
		Steps:     statements(m.Structure, p.step),
		Update:    p.update(),
		Output:    p.signal(m.Output),
	}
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

func (p cPrinter) registerType() string {
	var widest int
	for _, word := range p.Words[:p.Registers()] {
		widest = max(widest, word.Bits)
	}
	return cType(widest)
}

// signal returns an expression of 64 bits, or a flag.
func (p cPrinter) signal(signal structure.Signal) string {
	switch {
	case p.IsRegister(signal):
		return fmt.Sprintf("(int64_t)m->state[%d]", signal)
	case signal == p.Input:
		return "input"
	}
	return p.Words[signal].Name
}

func (p cPrinter) rounded(expression string, bits int) string {
	if bits == 0 {
		return expression
	}
	return fmt.Sprintf("%s_round(%s, %d)", p.Name, expression, bits)
}

func (p cPrinter) step(step structure.Step) []string {
	var before []string
	var value string
	kind := "int64_t"
	switch op := step.Operation.(type) {
	case *structure.Sum:
		value = p.rounded(strings.Join(addends(op, p.signal, cLiteral), " "), op.RoundBits)
	case *structure.Dot:
		name := p.signal(step.Result)
		before = p.dot(name, op)
		value = p.rounded(name+"_sum", op.RoundBits)
	case *structure.Clamp:
		value = fmt.Sprintf("%s_saturate(%s, %s, %s)", p.Name, p.signal(op.Of), cLiteral(op.Low), cLiteral(op.High))
	case *structure.Sign:
		value = fmt.Sprintf("%s < 0 ? %s : %s", p.signal(op.Of), cLiteral(-op.Size), cLiteral(op.Size))
	case *structure.Exceeds:
		kind = "int"
		value = fmt.Sprintf("%s > %s || %[1]s < %[3]s", p.signal(op.Of), cLiteral(op.Limit), cLiteral(-op.Limit))
	case *structure.Select:
		value = fmt.Sprintf("%s ? %s : %s", p.signal(op.If), p.signal(op.Then), p.signal(op.Else))
	case *structure.Clear:
		return []string{fmt.Sprintf("if (%s) {", p.signal(op.If)), fmt.Sprintf("    %s_init(m);", p.Name), "}"}
	}
	return append(before, fmt.Sprintf("const %s %s = %s;", kind, p.signal(step.Result), value))
}

// dot returns the table of gains, and the loop that sums their products.
func (p cPrinter) dot(name string, op *structure.Dot) []string {
	var gains []string
	for _, gain := range op.Gains {
		gains = append(gains, fmt.Sprint(gain, ","))
	}
	return []string{
		fmt.Sprintf("static const %s %s_gain[%s_ORDER] = {", cType(op.GainBits), name, p.Macro()),
		text.Fill("    ", gains),
		"};",
		fmt.Sprintf("int64_t %s_sum = 0;", name),
		fmt.Sprintf("for (int k = 0; k < %s_ORDER; k++) {", p.Macro()),
		fmt.Sprintf("    %s_sum += (int64_t)%[1]s_gain[k] * m->state[k];", name),
		"}",
	}
}

func (p cPrinter) update() []string {
	var lines []string
	for _, move := range p.Moves() {
		switch {
		case move.Count > 1:
			lines = append(lines,
				fmt.Sprintf("for (int k = %d; k >= %d; k--) {", int(move.To)+move.Count-1, move.To),
				fmt.Sprintf("    m->state[k] = m->state[k - %d];", move.To-move.From),
				"}")
		case p.IsRegister(move.From):
			lines = append(lines, fmt.Sprintf("m->state[%d] = m->state[%d];", move.To, move.From))
		default:
			lines = append(lines, fmt.Sprintf("m->state[%d] = (%s)%s;", move.To, p.registerType(), p.signal(move.From)))
		}
	}
	return lines
}
