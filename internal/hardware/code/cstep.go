package code

import (
	"fmt"
	"slices"
	"strings"

	"ntflab/internal/hardware/structure"
)

// This file prints the steps of a structure in C. Each defines one constant, in the shortest type that its range needs.

// step prints one step, and records its result for the later ones.
func (p *cPrinter) step(step structure.Step) {
	if clear, ok := step.Operation.(*structure.Clear); ok {
		p.clear(clear.If)
		return
	}
	word := p.Words[step.Result]
	var result cValue
	switch op := step.Operation.(type) {
	case *structure.Sum:
		p.sumStep(step.Result, p.sumOf(op), op)
		return
	case *structure.Dot:
		p.dotStep(step.Result, op)
		return
	case *structure.Product:
		result = p.product(op)
	case *structure.Field:
		result = p.field(op, word)
	case *structure.Table:
		p.tableStep(step.Result, op)
		return
	case *structure.Clamp:
		result = p.saturated(p.read(op.Of), interval{low: op.Low, high: op.High})
	case *structure.Sign:
		p.cost.Additions++
		result.interval = only(op.Size).union(only(-op.Size))
		result.typeBits = computeBits(result.interval)
		result.text = fmt.Sprintf("%s < 0 ? %s : %s", p.read(op.Of).text, cLiteral(-op.Size), cLiteral(op.Size))
	case *structure.Exceeds:
		result = p.isOutside(p.read(op.Of), interval{low: -op.Limit, high: op.Limit})
	case *structure.Guard:
		result = p.isOutside(p.read(op.Of), rangeOf(structure.Word{Bits: p.Words[op.Of].Bits - 1}))
	case *structure.Either:
		result = flag(p.read(op.First).text + " || " + p.read(op.Second).text)
	case *structure.Select:
		then, otherwise := p.read(op.Then), p.read(op.Else)
		result.text = fmt.Sprintf("%s ? %s : %s", p.read(op.If).text, then.text, otherwise.text)
		result.typeBits = max(then.typeBits, otherwise.typeBits)
		result.interval = then.union(otherwise.interval)
	case *structure.LFSR:
		result = p.shiftRegister(op, word)
	}
	result.interval = result.clampedTo(rangeOf(word)) // The builder has made the word long enough.
	p.values[step.Result] = p.define(word.Name, result)
}

// sumOf returns the terms and the constant of a sum. A term whose own sum was put off brings in that sum's addends.
func (p *cPrinter) sumOf(op *structure.Sum) cSum {
	s := cSum{constant: op.Constant, total: only(op.Constant)}
	for i, t := range op.Terms {
		if p.hasItsGain[t.Of] {
			t.Gain = 1
		}
		inner, isPutOff := p.putOff[t.Of]
		if !isPutOff {
			of := p.shiftedRight(p.read(t.Of), t.Shift)
			inner = cSum{addends: []addend{{gain: 1, of: of}}, total: of.interval}
		}
		for _, a := range inner.addends {
			s.addends = append(s.addends, addend{gain: t.Gain * a.gain, of: a.of})
		}
		s.constant += t.Gain * inner.constant
		// Terms of one operand move together, so its range counts once, with the sum of their gains.
		isSameOperand := func(other structure.Term) bool { return other.Of == t.Of && other.Shift == t.Shift }
		if slices.IndexFunc(op.Terms, isSameOperand) == i {
			gain := t.Gain
			for _, later := range op.Terms[i+1:] {
				if isSameOperand(later) {
					gain += later.Gain
				}
			}
			s.total = s.total.plus(inner.total.times(gain))
		}
	}
	return s
}

// sumStep prints a sum with the rounding and the wrapping of an operation.
//
// An exact sum that is too long for 32 bits is put off if its readers need only a part of it. Each of them then
// computes that part from the sum's own operands.
func (p *cPrinter) sumStep(result structure.Signal, s cSum, op *structure.Sum) {
	word := p.Words[result]
	half := int64(1) << op.RoundBits >> 1
	s.constant += half
	s.total = s.total.plus(only(half))
	if op.Wraps {
		p.values[result] = p.define(word.Name, p.wrappedQuotient(word, s, op.RoundBits))
		return
	}
	s.total = s.total.clampedTo(rangeOf(word).beforeShift(op.RoundBits))
	if op.RoundBits == 0 && !s.total.fits(shortBits) && s.hasShortOperands() && p.hasShortReaders(result) {
		p.putOff[result] = s
		return
	}
	p.values[result] = p.define(word.Name, p.quotient(word.Name, s, op.RoundBits))
}

// hasShortReaders reports whether a signal is read only by fields and sums that end in words of at most 32 bits, and
// before any step clears the states that it may have been computed from.
func (p *cPrinter) hasShortReaders(signal structure.Signal) bool {
	if p.isKept(signal) {
		return false
	}
	isCleared := false
	first := slices.IndexFunc(p.Steps, func(step structure.Step) bool { return step.Result == signal })
	for _, step := range p.Steps[first:] {
		_, clears := step.Operation.(*structure.Clear)
		isCleared = isCleared || clears
		if !slices.Contains(structure.Operands(step.Operation), signal) {
			continue
		}
		isShort := !clears && rangeOf(p.Words[step.Result]).fits(shortBits)
		switch op := step.Operation.(type) {
		case *structure.Field:
		case *structure.Sum:
			isShort = isShort || op.RoundBits == 0 && p.hasShortReaders(step.Result)
			for _, t := range op.Terms {
				isShort = isShort && (t.Of != signal || t.Shift == 0)
			}
		default:
			return false
		}
		if isCleared || !isShort {
			return false
		}
	}
	return true
}

// isKept reports whether a signal is the output or the next value of a register.
func (p *cPrinter) isKept(signal structure.Signal) bool {
	return signal == p.Output ||
		slices.ContainsFunc(p.AllRegisters(), func(r structure.Register) bool { return r.Next == signal })
}

// dotStep prints a dot product, as a loop over a table if the states are in their array.
func (p *cPrinter) dotStep(result structure.Signal, op *structure.Dot) {
	sum := op.Sum()
	if p.copiesStates {
		p.sumStep(result, p.sumOf(sum), sum)
		return
	}
	word := p.Words[result]
	half := int64(1) << op.RoundBits >> 1
	promised := rangeOf(word).beforeShift(op.RoundBits).plus(only(-half))
	p.sumStep(result, p.dotLoop(word.Name, op.Gains, promised), sum)
}

// product prints the product of two signals, in 32 bits if their ranges allow.
func (p *cPrinter) product(op *structure.Product) cValue {
	first := p.read(op.First)
	second := p.read(op.Second)
	whole := cValue{interval: first.times(second.low).union(first.times(second.high))}
	if op.First == op.Second && whole.interval != unbounded {
		whole.low = 0
	}
	whole.typeBits = computeBits(whole.interval)
	typeName := computeType(whole.typeBits)
	whole.text = first.castTo(typeName) + " * " + second.castTo(typeName)
	p.cost.Multiplications++
	return p.shiftedRight(whole, op.Shift)
}

func (p *cPrinter) field(op *structure.Field, word structure.Word) cValue {
	if s, isPutOff := p.putOff[op.Of]; isPutOff {
		return p.wrappedQuotient(word, s, op.Low)
	}
	shifted := p.shiftedRight(p.read(op.Of), op.Low)
	if shifted.isWithin(rangeOf(word)) {
		return shifted
	}
	return p.cutTo(word, shifted)
}

// tableStep prints a look-up, in an array unless the table has only two entries. If one term is its only reader, the
// entries take over that term's gain.
func (p *cPrinter) tableStep(result structure.Signal, op *structure.Table) {
	name := p.Words[result].Name
	values := slices.Clone(op.Values)
	if gain := p.onlyGainOf(result); gain != 0 {
		p.hasItsGain[result] = true
		for i := range values {
			values[i] *= gain
		}
	}
	entry := cValue{interval: interval{low: slices.Min(values), high: slices.Max(values)}}
	entry.typeBits = computeBits(entry.interval)
	index := p.read(op.Of).text
	if len(values) == 2 {
		entry.text = fmt.Sprintf("%s ? %s : %s", index, cLiteral(values[1]), cLiteral(values[0]))
	} else {
		p.print(cTable(name+"_of", "", values)...)
		entry.text = fmt.Sprintf("%s_of[%s]", name, index)
	}
	p.values[result] = p.define(name, entry)
}

// onlyGainOf returns the gain of the term that reads a signal, if that term has no shift and nothing else reads the
// signal. Otherwise it returns 0.
func (p *cPrinter) onlyGainOf(signal structure.Signal) (gain int64) {
	readers := 0
	for _, step := range p.Steps {
		for i, operand := range structure.Operands(step.Operation) {
			if operand != signal {
				continue
			}
			readers++
			if sum, isSum := step.Operation.(*structure.Sum); isSum && sum.Terms[i].Shift == 0 {
				gain = sum.Terms[i].Gain
			}
		}
	}
	if readers != 1 || p.isKept(signal) {
		return 0
	}
	return gain
}

// saturated prints a value that is limited to a range. It tests only the ends that the value can pass.
func (p *cPrinter) saturated(v cValue, limits interval) cValue {
	result := cValue{text: v.text, typeBits: v.typeBits, interval: v.clampedTo(limits)}
	if v.low < limits.low {
		p.cost.Additions++
		result.text = fmt.Sprintf("%s < %s ? %[2]s : %s", v.text, cLiteral(limits.low), result.text)
	}
	if v.high > limits.high {
		p.cost.Additions++
		result.text = fmt.Sprintf("%s > %s ? %[2]s : %s", v.text, cLiteral(limits.high), result.text)
	}
	return result
}

// flag returns a condition as a value.
func flag(condition string) cValue {
	return cValue{text: condition, typeBits: flagBits, interval: interval{high: 1}}
}

// isOutside prints the test that a value is outside a range. It tests only the ends that the value can pass.
func (p *cPrinter) isOutside(v cValue, limits interval) cValue {
	var tests []string
	if v.low < limits.low {
		tests = append(tests, v.text+" < "+cLiteral(limits.low))
	}
	if v.high > limits.high || tests == nil { // One test stays, or the compiler would warn that the value is unused.
		tests = append(tests, v.text+" > "+cLiteral(limits.high))
	}
	p.cost.Additions += len(tests)
	return flag(strings.Join(tests, " || "))
}

// shiftRegister prints the next value of an LFSR. Its high bits are dropped before the shift, which cannot then
// overflow.
func (p *cPrinter) shiftRegister(op *structure.LFSR, word structure.Word) cValue {
	const (
		// shifts counts the three shifts and the two masks.
		shifts = 5
		// gates counts the XOR, the NOT and the OR, each as an addition.
		gates = 3
	)
	p.cost.Shifts += shifts
	p.cost.Additions += gates
	of := p.read(op.Of)
	kept := fmt.Sprintf("((%s & 0x%X) << %d)", of.text, int64(1)<<(word.Bits-op.Steps)-1, op.Steps)
	newBits := fmt.Sprintf("(~((%s >> %d) ^ (%[1]s >> %[3]d)) & %[4]d)",
		of.text, word.Bits-op.Steps, op.Tap-op.Steps, 1<<op.Steps-1)
	return cValue{text: kept + "\n    | " + newBits, typeBits: of.typeBits, interval: rangeOf(word)}
}

// clear prints the statement that zeroes the states in mid-sample.
func (p *cPrinter) clear(condition structure.Signal) {
	p.print(fmt.Sprintf("if (%s) {", p.read(condition).text))
	if p.copiesStates {
		for k := range p.Order() {
			if p.isReadAfterClear(structure.Signal(k)) {
				p.print(fmt.Sprintf("    %s = 0;", p.read(structure.Signal(k)).text))
			}
		}
	} else {
		p.print(fmt.Sprintf("    %s_empty(m);", p.Name))
	}
	p.print("}")
}

// isReadAfterClear reports whether a state is read after the structure's first Clear step.
func (p *cPrinter) isReadAfterClear(state structure.Signal) bool {
	isCleared := false
	for _, step := range p.Steps {
		_, clears := step.Operation.(*structure.Clear)
		isCleared = isCleared || clears
		if isCleared && slices.Contains(structure.Operands(step.Operation), state) {
			return true
		}
	}
	return isCleared && p.isKept(state)
}
