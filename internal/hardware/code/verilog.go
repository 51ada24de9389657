package code

import (
	"fmt"
	"math/bits"
	"strings"

	"ntflab/internal/hardware/structure"
)

// verilogPrinter writes the steps as one combinational block. Verilog computes an assignment as wide as its
// widest part, the left side included, so a sum whose result fits its word is right whatever happens on the way.
type verilogPrinter struct {
	Module
	// names holds what each signal goes by. A register has another name once it may have been cleared.
	names   []string
	signals []string
}

func verilogBody(m Module) body {
	p := &verilogPrinter{Module: m}
	for _, word := range m.Words {
		p.names = append(p.names, word.Name)
	}
	b := body{Steps: statements(m.Structure, p.step)}
	for k, word := range m.Words[:m.Registers()] {
		b.Registers = append(b.Registers, declaration(word))
		b.Reset = append(b.Reset, word.Name+" <= 0;")
		b.Update = append(b.Update, fmt.Sprintf("%s <= %s;", word.Name, p.signal(m.Next[k])))
	}
	b.Signals = p.signals
	b.Output = fmt.Sprintf("%s[%d:0]", p.signal(m.Output), m.OutputBits()-1)
	return b
}

func declaration(word structure.Word) string {
	return fmt.Sprintf("reg signed [%d:0] %s;", word.Bits-1, word.Name)
}

func sizedLiteral(bits int, v int64) string {
	if v < 0 {
		return "-" + sizedLiteral(bits, -v)
	}
	return fmt.Sprintf("%d'sd%d", bits, v)
}

// verilogLiteral returns a signed literal that is just wide enough.
func verilogLiteral(v int64) string { return sizedLiteral(bits.Len64(uint64(max(v, -v)))+1, v) }

func (p *verilogPrinter) signal(signal structure.Signal) string { return p.names[signal] }

func (p *verilogPrinter) step(step structure.Step) []string {
	if clear, ok := step.Operation.(*structure.Clear); ok {
		return p.clear(clear)
	}
	word := p.Words[step.Result]
	declared := declaration(word)
	var value string
	switch op := step.Operation.(type) {
	case *structure.Sum:
		value = p.sum(op, word.Bits)
	case *structure.Dot:
		sum := &structure.Sum{RoundBits: op.RoundBits}
		for k, gain := range op.Gains {
			sum.Terms = append(sum.Terms, structure.Term{Gain: gain, Of: structure.Signal(k)})
		}
		value = p.sum(sum, word.Bits)
	case *structure.Clamp:
		value = fmt.Sprintf("%s < %s ? %[2]s : %[1]s > %[3]s ? %[3]s : %[1]s",
			p.signal(op.Of), verilogLiteral(op.Low), verilogLiteral(op.High))
	case *structure.Sign:
		value = fmt.Sprintf("%s < 0 ? %s : %s", p.signal(op.Of), verilogLiteral(-op.Size), verilogLiteral(op.Size))
	case *structure.Exceeds:
		declared = fmt.Sprintf("reg %s;", word.Name)
		value = fmt.Sprintf("%s > %s || %[1]s < -%[2]s", p.signal(op.Of), verilogLiteral(op.Limit))
	case *structure.Select:
		value = fmt.Sprintf("%s ? %s : %s", p.signal(op.If), p.signal(op.Then), p.signal(op.Else))
	}
	p.signals = append(p.signals, declared)
	return []string{fmt.Sprintf("%s = %s;", word.Name, value)}
}

// sum rounds by adding a half. That is written wide enough for the bits that the shift then drops.
func (p *verilogPrinter) sum(sum *structure.Sum, resultBits int) string {
	const mostInALine = 3
	parts := addends(sum, p.signal, verilogLiteral)
	if sum.RoundBits > 0 {
		parts = append(parts, "+ "+sizedLiteral(resultBits+sum.RoundBits, 1<<(sum.RoundBits-1)))
	}
	separator := " "
	if len(parts) > mostInALine {
		separator = "\n    "
	}
	expression := strings.Join(parts, separator)
	if sum.RoundBits == 0 {
		return expression
	}
	return fmt.Sprintf("(%s) >>> %d", expression, sum.RoundBits)
}

// clear puts a signal in each register's place, for all that follows.
func (p *verilogPrinter) clear(op *structure.Clear) []string {
	var lines []string
	for k, word := range p.Words[:p.Registers()] {
		word.Name = "kept_" + p.names[k]
		p.signals = append(p.signals, declaration(word))
		lines = append(lines, fmt.Sprintf("%s = %s ? 0 : %s;", word.Name, p.signal(op.If), p.names[k]))
		p.names[k] = word.Name
	}
	return lines
}
