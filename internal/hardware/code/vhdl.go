package code

import (
	"fmt"
	"math"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/hardware/structure"
)

// vhdlPrinter writes the steps as variables of one clocked process. Each operand is made as long as
// its result.
type vhdlPrinter struct {
	*structure.Structure
	// names holds what each signal goes by. A state has another name once it may have been cleared.
	names     []string
	variables []string
}

func vhdlBody(m Module) body {
	s := m.WithAdders()
	p := &vhdlPrinter{Structure: s, names: signalNames(s, m.Name)}
	targets := signalNames(s, m.Name)
	b := body{Steps: statements(s, "--", p.step)}
	for _, r := range s.AllRegisters() {
		word := s.Words[r.Signal]
		name := targets[r.Signal]
		rest := vhdlLiteral(word, r.Reset)
		b.Registers = append(b.Registers, fmt.Sprintf("signal %s : %s := %s;", name, vhdlType(word), rest))
		b.assign(s, r, fmt.Sprintf("%s <= %s;", name, rest), fmt.Sprintf("%s <= %s;", name, p.as(word, r.Next, 0)))
	}
	b.Signals = p.variables
	b.Output = p.names[s.Output]
	if s.Restart != structure.None {
		b.Restart = p.names[s.Restart] + " = 1"
	}
	return b
}

func vhdlKind(word structure.Word) string {
	if word.Unsigned {
		return "unsigned"
	}
	return "signed"
}

func vhdlType(word structure.Word) string {
	return fmt.Sprintf("%s(%d downto 0)", vhdlKind(word), word.Bits-1)
}

// vhdlLiteral spells in bits what an integer, which may have only 32, cannot hold.
func vhdlLiteral(word structure.Word, v int64) string {
	if max(v, -v) <= math.MaxInt32 {
		return fmt.Sprintf("to_%s(%d, %d)", vhdlKind(word), v, word.Bits)
	}
	return fmt.Sprintf(`%s'("%s")`, vhdlKind(word), fmt.Sprintf("%064b", uint64(v))[structure.MaxBits-word.Bits:])
}

func (p *vhdlPrinter) slice(signal structure.Signal, high, low int) string {
	if high-low+1 == p.Words[signal].Bits {
		return p.names[signal]
	}
	return fmt.Sprintf("%s(%d downto %d)", p.names[signal], high, low)
}

// as returns signal >> right, as another word.
func (p *vhdlPrinter) as(word structure.Word, signal structure.Signal, right int) string {
	from := p.Words[signal]
	right = min(right, from.Bits-1)
	high := min(from.Bits-1, right+word.Bits-1)
	value := p.slice(signal, high, right)
	if high-right+1 < word.Bits {
		value = fmt.Sprintf("resize(%s, %d)", value, word.Bits)
	}
	if from.Unsigned != word.Unsigned {
		value = fmt.Sprintf("%s(%s)", vhdlKind(word), value)
	}
	return value
}

func (p *vhdlPrinter) declare(name string, word structure.Word) {
	p.variables = append(p.variables, fmt.Sprintf("variable %s : %s;", name, vhdlType(word)))
}

// choice is a value, and when it is taken.
type choice struct{ condition, value string }

// choose gives a variable the first choice that applies, or else the last value.
func choose(name, otherwise string, choices ...choice) []string {
	var lines []string
	word := "if"
	for _, c := range choices {
		lines = append(lines, fmt.Sprintf("%s %s then", word, c.condition), fmt.Sprintf("    %s := %s;", name, c.value))
		word = "elsif"
	}
	return append(lines, "else", fmt.Sprintf("    %s := %s;", name, otherwise), "end if;")
}

func (p *vhdlPrinter) step(step structure.Step) []string {
	if clear, ok := step.Operation.(*structure.Clear); ok {
		return p.clear(clear)
	}
	word := p.Words[step.Result]
	name := p.names[step.Result]
	p.declare(name, word)
	literal := func(v int64) string { return vhdlLiteral(word, v) }
	var value string
	switch op := step.Operation.(type) {
	case *structure.Sum:
		value = p.sum(word, op)
	case *structure.Dot:
		value = p.sum(word, op.Sum())
	case *structure.Table:
		return p.table(name, word, op)
	case *structure.Field:
		value = p.as(word, op.Of, op.Low)
	case *structure.Clamp:
		return choose(name, p.as(word, op.Of, 0),
			choice{condition: p.compared(op.Of, "<", op.Low), value: literal(op.Low)},
			choice{condition: p.compared(op.Of, ">", op.High), value: literal(op.High)})
	case *structure.Sign:
		return choose(name, literal(op.Size), choice{condition: p.names[op.Of] + " < 0", value: literal(-op.Size)})
	case *structure.Exceeds:
		outside := p.compared(op.Of, ">", op.Limit) + " or " + p.compared(op.Of, "<", -op.Limit)
		return choose(name, `"0"`, choice{condition: outside, value: `"1"`})
	case *structure.Guard:
		top := p.Words[op.Of].Bits - 1
		return []string{fmt.Sprintf("%s(0) := %s(%d) xor %[2]s(%[4]d);", name, p.names[op.Of], top, top-1)}
	case *structure.Either:
		value = p.names[op.First] + " or " + p.names[op.Second]
	case *structure.Select:
		return choose(name, p.as(word, op.Else, 0),
			choice{condition: p.names[op.If] + " = 1", value: p.as(word, op.Then, 0)})
	case *structure.Leap:
		value = fmt.Sprintf("%s & (%s xnor %s)", p.slice(op.Of, word.Bits-op.Steps-1, 0),
			p.slice(op.Of, word.Bits-1, word.Bits-op.Steps), p.slice(op.Of, op.Tap-1, op.Tap-op.Steps))
	}
	return []string{fmt.Sprintf("%s := %s;", name, value)}
}

func (p *vhdlPrinter) compared(signal structure.Signal, relation string, with int64) string {
	return fmt.Sprintf("%s %s %s", p.names[signal], relation, vhdlLiteral(p.Words[signal], with))
}

func (p *vhdlPrinter) sum(result structure.Word, sum *structure.Sum) string {
	word := structure.Word{Bits: result.Bits + sum.RoundBits}
	literal := func(v int64) string { return vhdlLiteral(word, v) }
	term := func(t structure.Term) string {
		left, isShift := t.LeftShift()
		switch {
		case !isShift:
			gain := vhdlLiteral(structure.Word{Bits: structure.SignedBits(float64(t.Gain))}, t.Gain)
			operand := structure.Word{Bits: p.Words[t.Of].Bits}
			if p.Words[t.Of].Unsigned {
				operand.Bits++
			}
			return fmt.Sprintf("fit(%s * %s, %d)", gain, p.as(operand, t.Of, t.Shift), word.Bits)
		case left > 0:
			return fmt.Sprintf("shift_left(%s, %d)", p.as(word, t.Of, t.Shift), left)
		}
		return p.as(word, t.Of, t.Shift)
	}
	value := expression(p.Structure, withHalf(sum), word.Bits, "not ", term, literal)
	if sum.RoundBits > 0 {
		value = fmt.Sprintf("fit(shift_right(%s, %d), %d)", value, sum.RoundBits, result.Bits)
	}
	return value
}

func (p *vhdlPrinter) table(name string, word structure.Word, op *structure.Table) []string {
	if p.Words[op.Of].Bits == 1 {
		return choose(name, vhdlLiteral(word, op.Values[0]),
			choice{condition: p.names[op.Of] + " = 1", value: vhdlLiteral(word, op.Values[1])})
	}
	lines := []string{fmt.Sprintf("case to_integer(%s) is", p.names[op.Of])}
	for _, c := range cases(op) {
		labels := []string{"when"}
		for _, index := range c.indices {
			labels = append(labels, fmt.Sprint(index, " |"))
		}
		if c.indices == nil {
			labels = append(labels, "others")
		}
		label := strings.TrimSuffix(text.Fill("    ", labels), " |")
		lines = append(lines, fmt.Sprintf("%s => %s := %s;", label, name, vhdlLiteral(word, c.value)))
	}
	return append(lines, "end case;")
}

// clear puts a variable in each state's place, for all that follows.
func (p *vhdlPrinter) clear(op *structure.Clear) []string {
	var kept, emptied []string
	for state, word := range p.Words[:p.Order()] {
		name := "kept_" + p.names[state]
		p.declare(name, word)
		kept = append(kept, fmt.Sprintf("%s := %s;", name, p.names[state]))
		emptied = append(emptied, fmt.Sprintf("    %s := (others => '0');", name))
		p.names[state] = name
	}
	lines := append(kept, fmt.Sprintf("if %s = 1 then", p.names[op.If]))
	lines = append(lines, emptied...)
	return append(lines, "end if;")
}
