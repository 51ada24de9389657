package code

import (
	"fmt"
	"slices"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/hardware/structure"
)

// verilogPrinter writes the steps as one combinational block. Every operand is extended or cut to the length of
// its result in so many words, and every bit that nothing reads is named, so that a linter finds nothing to doubt.
type verilogPrinter struct {
	*structure.Structure
	// names holds what each signal goes by. A state has another name once it may have been cleared.
	names []string
	// read has a bit set for each bit of a signal that is used.
	read    []uint64
	signals []string
}

func verilogBody(m Module) body {
	s := m.WithAdders()
	p := &verilogPrinter{Structure: s, names: signalNames(s, m.Name), read: make([]uint64, len(s.Words))}
	var b body
	registers := s.AllRegisters()
	targets := slices.Clone(p.names)
	for _, r := range registers {
		b.Registers = append(b.Registers, p.declaration(r.Signal))
	}
	b.Steps = statements(s, "//", p.step)
	for _, r := range registers {
		word := s.Words[r.Signal]
		b.assign(s, r,
			fmt.Sprintf("%s <= %s;", targets[r.Signal], verilogLiteral(word, r.Reset)),
			fmt.Sprintf("%s <= %s;", targets[r.Signal], p.sized(r.Next, word.Bits)))
	}
	b.Output = p.whole(s.Output)
	if s.Restart != structure.None {
		b.Restart = p.whole(s.Restart)
	}
	b.Signals = p.signals
	b.Unused = p.unused()
	return b
}

func (p *verilogPrinter) declaration(signal structure.Signal) string {
	switch word := p.Words[signal]; {
	case word.Unsigned && word.Bits == 1:
		return fmt.Sprintf("reg %s;", p.names[signal])
	case word.Unsigned:
		return fmt.Sprintf("reg [%d:0] %s;", word.Bits-1, p.names[signal])
	default:
		return fmt.Sprintf("reg signed [%d:0] %s;", word.Bits-1, p.names[signal])
	}
}

func verilogLiteral(word structure.Word, v int64) string {
	switch {
	case word.Unsigned:
		return fmt.Sprintf("%d'd%d", word.Bits, v)
	case v < 0:
		return fmt.Sprintf("-%d'sd%d", word.Bits, -v)
	}
	return fmt.Sprintf("%d'sd%d", word.Bits, v)
}

func (p *verilogPrinter) whole(signal structure.Signal) string {
	return p.slice(signal, p.Words[signal].Bits-1, 0)
}

func (p *verilogPrinter) slice(signal structure.Signal, high, low int) string {
	p.read[signal] |= 2<<high - 1<<low
	switch {
	case high-low+1 == p.Words[signal].Bits:
		return p.names[signal]
	case high == low:
		return fmt.Sprintf("%s[%d]", p.names[signal], high)
	}
	return fmt.Sprintf("%s[%d:%d]", p.names[signal], high, low)
}

// shifted returns (signal >> right) << left, as so many bits.
func (p *verilogPrinter) shifted(signal structure.Signal, right, left, bits int) string {
	if left >= bits {
		return fmt.Sprintf("%d'b0", bits)
	}
	word := p.Words[signal]
	top := word.Bits - 1
	right = min(right, top)
	high := min(top, right+bits-left-1)
	var parts []string
	switch missing := bits - left - (high - right + 1); {
	case missing > 0 && word.Unsigned:
		parts = append(parts, fmt.Sprintf("%d'b0", missing))
	case missing > 1:
		parts = append(parts, fmt.Sprintf("{%d{%s}}", missing, p.slice(signal, top, top)))
	case missing == 1:
		parts = append(parts, p.slice(signal, top, top))
	}
	parts = append(parts, p.slice(signal, high, right))
	if left > 0 {
		parts = append(parts, fmt.Sprintf("%d'b0", left))
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return "{" + strings.Join(parts, ", ") + "}"
}

func (p *verilogPrinter) sized(signal structure.Signal, bits int) string {
	return p.shifted(signal, 0, 0, bits)
}

func (p *verilogPrinter) step(step structure.Step) []string {
	if clear, ok := step.Operation.(*structure.Clear); ok {
		return p.clear(clear)
	}
	word := p.Words[step.Result]
	name := p.names[step.Result]
	p.signals = append(p.signals, p.declaration(step.Result))
	var value string
	switch op := step.Operation.(type) {
	case *structure.Sum:
		return p.sum(name, word.Bits, op)
	case *structure.Dot:
		return p.sum(name, word.Bits, op.Sum())
	case *structure.Table:
		return p.table(name, word, op)
	case *structure.Field:
		value = p.shifted(op.Of, op.Low, 0, word.Bits)
	case *structure.Clamp:
		from := p.Words[op.Of]
		value = fmt.Sprintf("%s < %s ? %s : %[1]s > %[4]s ? %[5]s : %[6]s", p.whole(op.Of),
			verilogLiteral(from, op.Low), verilogLiteral(word, op.Low),
			verilogLiteral(from, op.High), verilogLiteral(word, op.High), p.sized(op.Of, word.Bits))
	case *structure.Sign:
		top := p.Words[op.Of].Bits - 1
		value = fmt.Sprintf("%s ? -%s : %[2]s", p.slice(op.Of, top, top), verilogLiteral(word, op.Size))
	case *structure.Exceeds:
		from := p.Words[op.Of]
		value = fmt.Sprintf("%s > %s || %[1]s < %[3]s",
			p.whole(op.Of), verilogLiteral(from, op.Limit), verilogLiteral(from, -op.Limit))
	case *structure.Guard:
		top := p.Words[op.Of].Bits - 1
		value = p.slice(op.Of, top, top) + " != " + p.slice(op.Of, top-1, top-1)
	case *structure.Either:
		value = p.whole(op.First) + " || " + p.whole(op.Second)
	case *structure.Select:
		value = fmt.Sprintf("%s ? %s : %s", p.whole(op.If), p.sized(op.Then, word.Bits), p.sized(op.Else, word.Bits))
	case *structure.Leap:
		value = fmt.Sprintf("{%s, %s ~^ %s}", p.slice(op.Of, word.Bits-op.Steps-1, 0),
			p.slice(op.Of, word.Bits-1, word.Bits-op.Steps), p.slice(op.Of, op.Tap-1, op.Tap-op.Steps))
	}
	return []string{fmt.Sprintf("%s = %s;", name, value)}
}

// sum rounds by adding a half, and by naming the bits that it then drops.
func (p *verilogPrinter) sum(name string, bits int, sum *structure.Sum) []string {
	word := structure.Word{Bits: bits + sum.RoundBits}
	if sum.RoundBits > 0 {
		p.signals = append(p.signals, fmt.Sprintf("reg [%d:0] %s_unused;", sum.RoundBits-1, name))
		name = fmt.Sprintf("{%s, %[1]s_unused}", name)
	}
	literal := func(v int64) string { return verilogLiteral(word, v) }
	term := func(t structure.Term) string {
		left, _ := t.LeftShift()
		return p.shifted(t.Of, t.Shift, left, word.Bits)
	}
	if multiplies(sum) {
		term = func(t structure.Term) string { return p.product(t, word) }
	}
	return []string{fmt.Sprintf("%s = %s;", name, expression(p.Structure, withHalf(sum), word.Bits, "~", term,
		literal))}
}

// product returns a term of a sum that has multipliers. All of it is signed, so that they stay narrow.
func (p *verilogPrinter) product(t structure.Term, result structure.Word) string {
	bits := result.Bits
	if t.Gain > 1 {
		bits = min(bits, p.Words[t.Of].Bits+1)
	}
	if t.Gain > 1 && !p.Words[t.Of].Unsigned {
		bits = min(bits, p.Words[t.Of].Bits)
	}
	operand := p.shifted(t.Of, t.Shift, 0, bits)
	if operand != p.names[t.Of] || p.Words[t.Of].Unsigned {
		operand = "$signed(" + operand + ")"
	}
	if t.Gain == 1 {
		return operand
	}
	return verilogLiteral(result, t.Gain) + " * " + operand
}

func (p *verilogPrinter) table(name string, word structure.Word, op *structure.Table) []string {
	if p.Words[op.Of].Bits == 1 {
		return []string{fmt.Sprintf("%s = %s ? %s : %s;",
			name, p.whole(op.Of), verilogLiteral(word, op.Values[1]), verilogLiteral(word, op.Values[0]))}
	}
	lines := []string{fmt.Sprintf("case (%s)", p.whole(op.Of))}
	for _, c := range cases(op) {
		var labels []string
		for _, index := range c.indices {
			labels = append(labels, fmt.Sprint(index, ","))
		}
		label := "    default"
		if labels != nil {
			label = strings.TrimSuffix(text.Fill("    ", labels), ",")
		}
		lines = append(lines, fmt.Sprintf("%s: %s = %s;", label, name, verilogLiteral(word, c.value)))
	}
	return append(lines, "endcase")
}

// clear puts a signal in each state's place, for all that follows.
func (p *verilogPrinter) clear(op *structure.Clear) []string {
	var lines []string
	for state := range structure.Signal(p.Order()) {
		before := p.whole(state)
		p.names[state] = "kept_" + before
		p.read[state] = 0
		p.signals = append(p.signals, p.declaration(state))
		lines = append(lines, fmt.Sprintf("%s = %s ? %s : %s;",
			p.names[state], p.whole(op.If), verilogLiteral(p.Words[state], 0), before))
	}
	return lines
}

// unused returns each stretch of bits that nothing reads.
func (p *verilogPrinter) unused() []string {
	var stretches []string
	for signal, word := range p.Words {
		isRead := func(bit int) bool { return p.read[signal]>>bit&1 == 1 }
		for high := word.Bits - 1; high >= 0; high-- {
			low := high
			for low > 0 && !isRead(low) && !isRead(low-1) {
				low--
			}
			if !isRead(high) {
				stretches = append(stretches, p.slice(structure.Signal(signal), high, low))
			}
		}
	}
	return stretches
}
