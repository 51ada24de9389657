package code

import (
	"fmt"
	"math"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/hardware/structure"
)

// vhdlPrinter prints a structure's steps as assignments to the variables of one clocked process in VHDL. Every operand
// is converted to the type and the length of its result.
type vhdlPrinter struct {
	*structure.Structure
	// names has the present name of each signal. After a Clear step, a state is read under a new name.
	names []string
	// variables declares the variables that the steps printed so far assign.
	variables []string
}

// vhdlBody returns the lines of a module in VHDL.
func vhdlBody(m Module) body {
	s := m.WithAdders()
	p := &vhdlPrinter{Structure: s, names: signalNames(s, m.Name)}
	registerNames := signalNames(s, m.Name)
	b := body{Steps: statements(s, "--", p.step)}
	for _, r := range s.AllRegisters() {
		word := s.Words[r.Signal]
		name := registerNames[r.Signal]
		rest := vhdlLiteral(word, r.Reset)
		b.Registers = append(b.Registers, fmt.Sprintf("signal %s : %s := %s;", name, vhdlType(word), rest))
		b.addRegisterStatements(s, r,
			fmt.Sprintf("%s <= %s;", name, rest),
			fmt.Sprintf("%s <= %s;", name, p.convert(word, r.Next, 0)))
	}
	b.Signals = p.variables
	b.Output = p.names[s.Output]
	if s.Restart != structure.None {
		b.Restart = p.names[s.Restart] + " = 1"
	}
	return b
}

func vhdlSignedness(word structure.Word) string {
	if word.Unsigned {
		return "unsigned"
	}
	return "signed"
}

func vhdlType(word structure.Word) string {
	return fmt.Sprintf("%s(%d downto 0)", vhdlSignedness(word), word.Bits-1)
}

// vhdlLiteral returns a constant of a word's type. A VHDL integer may have only 32 bits, so a larger value is written
// as a string of bits.
func vhdlLiteral(word structure.Word, v int64) string {
	if max(v, -v) <= math.MaxInt32 {
		return fmt.Sprintf("to_%s(%d, %d)", vhdlSignedness(word), v, word.Bits)
	}
	return fmt.Sprintf(`%s'("%s")`, vhdlSignedness(word), fmt.Sprintf("%064b", uint64(v))[structure.MaxBits-word.Bits:])
}

// slice returns the bits of a signal from high down to low.
func (p *vhdlPrinter) slice(signal structure.Signal, high, low int) string {
	if high-low+1 == p.Words[signal].Bits {
		return p.names[signal]
	}
	return fmt.Sprintf("%s(%d downto %d)", p.names[signal], high, low)
}

// convert returns signal >> right, extended or cut to the length of a word and cast to its type.
func (p *vhdlPrinter) convert(word structure.Word, signal structure.Signal, right int) string {
	from := p.Words[signal]
	right = min(right, from.Bits-1)
	high := min(from.Bits-1, right+word.Bits-1)
	value := p.slice(signal, high, right)
	if high-right+1 < word.Bits {
		value = fmt.Sprintf("resize(%s, %d)", value, word.Bits)
	}
	if from.Unsigned != word.Unsigned {
		value = fmt.Sprintf("%s(%s)", vhdlSignedness(word), value)
	}
	return value
}

func (p *vhdlPrinter) declare(name string, word structure.Word) {
	p.variables = append(p.variables, fmt.Sprintf("variable %s : %s;", name, vhdlType(word)))
}

// branch is one arm of an if statement: the value that a variable takes on a condition.
type branch struct{ condition, value string }

// ifElse returns an if statement that gives the named variable the value of the first branch whose condition holds, or
// the value otherwise if none does.
func ifElse(name, otherwise string, branches ...branch) []string {
	var lines []string
	keyword := "if"
	for _, b := range branches {
		lines = append(lines,
			fmt.Sprintf("%s %s then", keyword, b.condition),
			fmt.Sprintf("    %s := %s;", name, b.value))
		keyword = "elsif"
	}
	return append(lines, "else", fmt.Sprintf("    %s := %s;", name, otherwise), "end if;")
}

// step returns the lines of one step, and records the declaration of its result.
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
	case *structure.Product:
		value = fmt.Sprintf("fit(shift_right(%s * %s, %d), %d)",
			p.names[op.First], p.names[op.Second], op.Shift, word.Bits)
	case *structure.Table:
		return p.table(name, word, op)
	case *structure.Field:
		value = p.convert(word, op.Of, op.Low)
	case *structure.Clamp:
		if l, ok := limiterOf(p.Structure, op); ok {
			return p.limiter(name, word, op.Of, l)
		}
		return ifElse(name, p.convert(word, op.Of, 0),
			branch{condition: p.comparison(op.Of, "<", op.Low), value: literal(op.Low)},
			branch{condition: p.comparison(op.Of, ">", op.High), value: literal(op.High)})
	case *structure.Sign:
		return ifElse(name, literal(op.Size), branch{condition: p.names[op.Of] + " < 0", value: literal(-op.Size)})
	case *structure.Exceeds:
		outside := p.comparison(op.Of, ">", op.Limit) + " or " + p.comparison(op.Of, "<", -op.Limit)
		return ifElse(name, `"0"`, branch{condition: outside, value: `"1"`})
	case *structure.Guard:
		top := p.Words[op.Of].Bits - 1
		return []string{fmt.Sprintf("%s(0) := %s(%d) xor %[2]s(%[4]d);", name, p.names[op.Of], top, top-1)}
	case *structure.Either:
		value = p.names[op.First] + " or " + p.names[op.Second]
	case *structure.Select:
		return ifElse(name, p.convert(word, op.Else, 0),
			branch{condition: p.names[op.If] + " = 1", value: p.convert(word, op.Then, 0)})
	case *structure.LFSR:
		value = fmt.Sprintf("%s & (%s xnor %s)", p.slice(op.Of, word.Bits-op.Steps-1, 0),
			p.slice(op.Of, word.Bits-1, word.Bits-op.Steps), p.slice(op.Of, op.Tap-1, op.Tap-op.Steps))
	}
	return []string{fmt.Sprintf("%s := %s;", name, value)}
}

// limiter returns the assignments of a signal's magnitude, and of the signal clamped by it.
func (p *vhdlPrinter) limiter(name string, word structure.Word, of structure.Signal, l limiter) []string {
	magnitude := name + "_size"
	p.declare(magnitude, structure.Word{Bits: l.comparedBits(), Unsigned: true})
	topBits := fmt.Sprintf("unsigned(%s(%d downto %d))", p.names[of], l.signBit-1, l.lowBit)
	isNegative := fmt.Sprintf("%s(%d) = '1'", p.names[of], l.signBit)
	reached := l.reached(func(k int) string { return fmt.Sprintf("%s(%d)", magnitude, k) }, "and", "or")
	isReached := fmt.Sprintf("(%s) = '1'", reached)
	return append(ifElse(magnitude, topBits, branch{condition: isNegative, value: "not " + topBits}),
		ifElse(name, p.convert(word, of, 0),
			branch{condition: isReached + " and " + isNegative, value: vhdlLiteral(word, -l.size)},
			branch{condition: isReached, value: vhdlLiteral(word, l.size)})...)
}

// comparison returns the condition that compares a signal with a constant, by a relation such as "<".
func (p *vhdlPrinter) comparison(signal structure.Signal, relation string, with int64) string {
	return fmt.Sprintf("%s %s %s", p.names[signal], relation, vhdlLiteral(p.Words[signal], with))
}

// sum returns the expression of a sum. The function fit, which the template defines, cuts a value to its low bits.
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
			return fmt.Sprintf("fit(%s * %s, %d)", gain, p.convert(operand, t.Of, t.Shift), word.Bits)
		case left > 0:
			return fmt.Sprintf("shift_left(%s, %d)", p.convert(word, t.Of, t.Shift), left)
		}
		return p.convert(word, t.Of, t.Shift)
	}
	value := hdlSum(p.Structure, withRoundingHalf(sum), word.Bits, "not ", term, literal)
	if sum.RoundBits > 0 {
		value = fmt.Sprintf("fit(shift_right(%s, %d), %d)", value, sum.RoundBits, result.Bits)
	}
	return value
}

// table returns a look-up as an if statement if its index has one bit, and otherwise as a case statement.
func (p *vhdlPrinter) table(name string, word structure.Word, op *structure.Table) []string {
	if p.Words[op.Of].Bits == 1 {
		return ifElse(name, vhdlLiteral(word, op.Values[0]),
			branch{condition: p.names[op.Of] + " = 1", value: vhdlLiteral(word, op.Values[1])})
	}
	lines := []string{fmt.Sprintf("case to_integer(%s) is", p.names[op.Of])}
	for _, c := range groupByValue(op) {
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

// clear returns a Clear step. An assignment to a register shows only after the clock, so each state is copied to a
// variable named kept_NAME, which is zeroed if the flag is set. All later code reads the copy in place of the state.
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
