package code

import (
	"fmt"
	"slices"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/hardware/structure"
)

// verilogPrinter prints a structure's steps as one combinational block of Verilog. Every operand is explicitly
// extended or cut to the length of its result, and every bit that nothing reads is listed, so that the code passes
// verilator --lint-only -Wall.
type verilogPrinter struct {
	*structure.Structure
	// names has the present name of each signal. After a Clear step, a state is read under a new name.
	names []string
	// readBits has a mask for each signal, of the bits that the code printed so far reads.
	readBits []uint64
	// declarations declares the signals that the steps printed so far compute.
	declarations []string
}

// verilogBody returns the lines of a module in Verilog.
func verilogBody(m Module) body {
	s := m.WithAdders()
	p := &verilogPrinter{Structure: s, names: signalNames(s, m.Name), readBits: make([]uint64, len(s.Words))}
	var b body
	registers := s.AllRegisters()
	registerNames := slices.Clone(p.names)
	for _, r := range registers {
		b.Registers = append(b.Registers, p.declaration(r.Signal))
	}
	b.Steps = statements(s, "//", p.step)
	for _, r := range registers {
		word := s.Words[r.Signal]
		b.addRegisterStatements(s, r,
			fmt.Sprintf("%s <= %s;", registerNames[r.Signal], verilogLiteral(word, r.Reset)),
			fmt.Sprintf("%s <= %s;", registerNames[r.Signal], p.resized(r.Next, word.Bits)))
	}
	b.Output = p.whole(s.Output)
	if s.Restart != structure.None {
		b.Restart = p.whole(s.Restart)
	}
	b.Signals = p.declarations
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

// verilogLiteral returns a decimal constant with the length and the signedness of a word.
func verilogLiteral(word structure.Word, v int64) string {
	switch {
	case word.Unsigned:
		return fmt.Sprintf("%d'd%d", word.Bits, v)
	case v < 0:
		return fmt.Sprintf("-%d'sd%d", word.Bits, -v)
	}
	return fmt.Sprintf("%d'sd%d", word.Bits, v)
}

// whole returns a signal's name, and marks all of its bits as read.
func (p *verilogPrinter) whole(signal structure.Signal) string {
	return p.slice(signal, p.Words[signal].Bits-1, 0)
}

// slice returns the bits of a signal from high down to low, and marks them as read.
func (p *verilogPrinter) slice(signal structure.Signal, high, low int) string {
	p.readBits[signal] |= 2<<high - 1<<low // This mask has the bits from low to high set.
	switch {
	case high-low+1 == p.Words[signal].Bits:
		return p.names[signal]
	case high == low:
		return fmt.Sprintf("%s[%d]", p.names[signal], high)
	}
	return fmt.Sprintf("%s[%d:%d]", p.names[signal], high, low)
}

// shifted returns (signal >> right) << left at exactly the given length. It is a concatenation of the extension by the
// sign or by zeros, the bits of the signal that remain, and the zeros that the left shift brings in.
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

// resized returns a signal extended or cut to the given length.
func (p *verilogPrinter) resized(signal structure.Signal, bits int) string {
	return p.shifted(signal, 0, 0, bits)
}

// step returns the lines of one step, and records the declaration of its result.
func (p *verilogPrinter) step(step structure.Step) []string {
	if clear, ok := step.Operation.(*structure.Clear); ok {
		return p.clear(clear)
	}
	word := p.Words[step.Result]
	name := p.names[step.Result]
	p.declarations = append(p.declarations, p.declaration(step.Result))
	var value string
	switch op := step.Operation.(type) {
	case *structure.Sum:
		return p.sum(name, word.Bits, op)
	case *structure.Dot:
		return p.sum(name, word.Bits, op.Sum())
	case *structure.Product:
		return p.signalProduct(name, word, op)
	case *structure.Table:
		return p.table(name, word, op)
	case *structure.Field:
		value = p.shifted(op.Of, op.Low, 0, word.Bits)
	case *structure.Clamp:
		if op.TestsTopBits {
			return p.saturation(name, word, op)
		}
		if l, ok := limiterOf(p.Structure, op); ok {
			return p.limiter(name, word, op.Of, l)
		}
		from := p.Words[op.Of]
		value = fmt.Sprintf("%s < %s ? %s : %[1]s > %[4]s ? %[5]s : %[6]s", p.whole(op.Of),
			verilogLiteral(from, op.Low), verilogLiteral(word, op.Low),
			verilogLiteral(from, op.High), verilogLiteral(word, op.High), p.resized(op.Of, word.Bits))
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
		value = fmt.Sprintf("%s ? %s : %s",
			p.whole(op.If), p.resized(op.Then, word.Bits), p.resized(op.Else, word.Bits))
	case *structure.LFSR:
		value = fmt.Sprintf("{%s, %s ~^ %s}", p.slice(op.Of, word.Bits-op.Steps-1, 0),
			p.slice(op.Of, word.Bits-1, word.Bits-op.Steps), p.slice(op.Of, op.Tap-1, op.Tap-op.Steps))
	}
	return []string{fmt.Sprintf("%s = %s;", name, value)}
}

// saturation returns the assignment of a signal that is saturated to a shorter word. The sign stays. The low bits all
// become 0 if a negative signal has a 0 among the bits that are dropped, and 1 if any other signal has a 1 there.
func (p *verilogPrinter) saturation(name string, word structure.Word, op *structure.Clamp) []string {
	top := p.Words[op.Of].Bits - 1
	lowBits := word.Bits - 1
	return []string{fmt.Sprintf("%s = {%s, %[2]s ? %s & {%d{&%s}} : %[3]s | {%[4]d{|%[5]s}}};",
		name, p.slice(op.Of, top, top), p.slice(op.Of, lowBits-1, 0), lowBits, p.slice(op.Of, top-1, lowBits))}
}

// limiter returns the assignments of a signal's magnitude, and of the signal clamped by it.
func (p *verilogPrinter) limiter(name string, word structure.Word, of structure.Signal, l limiter) []string {
	magnitude := name + "_size"
	p.declarations = append(p.declarations, fmt.Sprintf("reg [%d:0] %s;", l.comparedBits()-1, magnitude))
	sign := p.slice(of, l.signBit, l.signBit)
	reached := l.reached(func(k int) string { return fmt.Sprintf("%s[%d]", magnitude, k) }, "&", "|")
	return []string{
		fmt.Sprintf("%s = %s ^ {%d{%s}};", magnitude, p.slice(of, l.signBit-1, l.lowBit), l.comparedBits(), sign),
		fmt.Sprintf("%s = %s\n    ? (%s ? -%s : %[4]s) : %s;",
			name, reached, sign, verilogLiteral(word, l.size), p.resized(of, word.Bits)),
	}
}

// sum returns the assignment of a sum to a signal. To round, it adds a half and assigns the longer sum to the signal
// concatenated with NAME_unused, which takes the low bits that are dropped.
func (p *verilogPrinter) sum(name string, bits int, sum *structure.Sum) []string {
	word := structure.Word{Bits: bits + sum.RoundBits}
	if sum.RoundBits > 0 {
		p.declarations = append(p.declarations, fmt.Sprintf("reg [%d:0] %s_unused;", sum.RoundBits-1, name))
		name = fmt.Sprintf("{%s, %[1]s_unused}", name)
	}
	literal := func(v int64) string { return verilogLiteral(word, v) }
	term := func(t structure.Term) string {
		left, _ := t.LeftShift()
		return p.shifted(t.Of, t.Shift, left, word.Bits)
	}
	if hasMultiplier(sum) {
		term = func(t structure.Term) string { return p.product(t, word) }
	}
	value := hdlSum(p.Structure, withRoundingHalf(sum), word.Bits, "~", term, literal)
	return []string{fmt.Sprintf("%s = %s;", name, value)}
}

// product returns one term of a sum that has multipliers. Every operand is signed, since one unsigned operand would
// make the whole expression unsigned. Verilog then extends the signs itself, so a multiplier's operand keeps its own
// length, plus a zero for a sign if it is unsigned, and synthesis builds a narrow multiplier.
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

// signalProduct returns the assignments of the whole product of two signals, and of the part of it that is kept.
func (p *verilogPrinter) signalProduct(name string, word structure.Word, op *structure.Product) []string {
	whole := structure.Word{Name: name + "_whole", Bits: p.Words[op.First].Bits + p.Words[op.Second].Bits}
	// The whole product becomes a signal of the printer's own, so that its dropped bits are listed with the others.
	signal := structure.Signal(len(p.Words))
	p.Words = append(p.Words, whole)
	p.names = append(p.names, whole.Name)
	p.readBits = append(p.readBits, 0)
	p.declarations = append(p.declarations, p.declaration(signal))
	return []string{
		fmt.Sprintf("%s = %s * %s;", whole.Name, p.whole(op.First), p.whole(op.Second)),
		fmt.Sprintf("%s = %s;", name, p.shifted(signal, op.Shift, 0, word.Bits)),
	}
}

// table returns a look-up as a conditional expression if its index has one bit, and otherwise as a case statement.
func (p *verilogPrinter) table(name string, word structure.Word, op *structure.Table) []string {
	if p.Words[op.Of].Bits == 1 {
		return []string{fmt.Sprintf("%s = %s ? %s : %s;",
			name, p.whole(op.Of), verilogLiteral(word, op.Values[1]), verilogLiteral(word, op.Values[0]))}
	}
	lines := []string{fmt.Sprintf("case (%s)", p.whole(op.Of))}
	for _, c := range groupByValue(op) {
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

// clear returns a Clear step. A combinational block cannot assign to a register, so each state gets a copy named
// kept_NAME, which is 0 if the flag is set. All later code reads the copy in place of the state.
func (p *verilogPrinter) clear(op *structure.Clear) []string {
	var lines []string
	for state := range structure.Signal(p.Order()) {
		before := p.whole(state)
		p.names[state] = "kept_" + before
		p.readBits[state] = 0
		p.declarations = append(p.declarations, p.declaration(state))
		lines = append(lines, fmt.Sprintf("%s = %s ? %s : %s;",
			p.names[state], p.whole(op.If), verilogLiteral(p.Words[state], 0), before))
	}
	return lines
}

// unused returns a slice for each run of bits that nothing reads. It must be called after all else has been printed.
func (p *verilogPrinter) unused() []string {
	var runs []string
	for signal, word := range p.Words {
		isRead := func(bit int) bool { return p.readBits[signal]>>bit&1 == 1 }
		for high := word.Bits - 1; high >= 0; high-- {
			low := high
			for low > 0 && !isRead(low) && !isRead(low-1) {
				low--
			}
			if !isRead(high) { // The call of slice marks the whole run as read, so it is listed only once.
				runs = append(runs, p.slice(structure.Signal(signal), high, low))
			}
		}
	}
	return runs
}
