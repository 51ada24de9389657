package code

import (
	"fmt"
	"slices"
	"strings"

	"ntflab/internal/hardware/structure"
	"ntflab/internal/numeric/csd"
)

// This file prints the sums of the generated C, in 32 bits wherever that gives the same result.

// addend is a constant gain times a value.
type addend struct {
	gain int64
	of   cValue
}

// cSum is Σ addends + constant.
type cSum struct {
	addends  []addend
	constant int64
	// total is the range of the sum. It can be narrower than [cSum.bounds], since the builder of a structure may know
	// more than the ranges of the operands tell.
	total interval
}

// bounds returns the range of the sum if its operands are independent.
func (s cSum) bounds() interval {
	total := only(s.constant)
	for _, a := range s.addends {
		total = total.plus(a.of.times(a.gain))
	}
	return total
}

// neverOverflows reports whether every product and every partial sum fits a signed type, from left to right.
func (s cSum) neverOverflows(typeBits int) bool {
	partial := only(0)
	for _, a := range s.addends {
		partial = partial.plus(a.of.times(a.gain))
		size := max(a.gain, -a.gain)
		if !partial.fits(typeBits) || !a.of.times(size).fits(typeBits) || !only(size).fits(typeBits) {
			return false
		}
	}
	return only(max(s.constant, -s.constant)).fits(typeBits) && s.bounds().fits(typeBits)
}

// hasShortOperands reports whether no operand is an int64_t.
func (s cSum) hasShortOperands() bool {
	return !slices.ContainsFunc(s.addends, func(a addend) bool { return a.of.typeBits == longBits })
}

// inDigits returns a product as a sum with an addend for each canonical signed digit of the gain.
func inDigits(gain int64, of cValue) cSum {
	s := cSum{total: of.times(gain)}
	for _, digit := range csd.Digits(float64(gain)) {
		s.addends = append(s.addends, addend{gain: int64(digit.Value()), of: of})
	}
	return s
}

// expression prints a sum in a type. If a partial sum could overflow that type, the sum is made in unsigned arithmetic,
// which is modular. The result is then right in all the bits that the type has, and so exact if the total fits.
func (p *cPrinter) expression(s cSum, typeBits int) cValue {
	isSigned := s.neverOverflows(typeBits)
	typeName := computeType(typeBits)
	literal := cLiteral
	if !isSigned {
		typeName = "u" + typeName
		literal = func(v int64) string { return fmt.Sprint(uint64(v)<<(longBits-typeBits)>>(longBits-typeBits), "u") }
	}
	// signedAddends prints the terms of a structure's sum, so each term stands for the addend that it has the index of.
	indexed := &structure.Sum{Constant: s.constant}
	uses := map[string]int{}
	for i, a := range s.addends {
		indexed.Terms = append(indexed.Terms, structure.Term{Gain: a.gain, Of: structure.Signal(i)})
		uses[a.of.text]++
	}
	parts := signedAddends(indexed, func(t structure.Term) string {
		of := s.addends[t.Of].of
		shift, isShift := t.LeftShift()
		switch {
		case t.Gain == 1:
			return of.castTo(typeName)
		case !isShift && p.shiftsAndAdds && typeBits == shortBits && inDigits(t.Gain, of).neverOverflows(shortBits):
			product := p.expression(inDigits(t.Gain, of), shortBits)
			if isSigned && len(s.addends) == 1 && s.addends[0].gain > 0 {
				return product.text
			}
			return product.castTo(typeName)
		case !isShift:
			p.cost.Multiplications++
			return literal(t.Gain) + " * " + of.castTo(typeName)
		}
		p.cost.Shifts++
		switch {
		case !isSigned && shift < typeBits:
			return fmt.Sprintf("(%s << %d)", of.castTo(typeName), shift)
		case isSigned && typeBits == shortBits && uses[of.text] > 1:
			// The macro keeps an AVR's compiler from joining 4 * v + v into a product.
			return p.macro("SHIFT_LEFT", of.text, shift)
		}
		return literal(t.Gain) + " * " + of.castTo(typeName)
	}, literal)
	p.cost.Additions += len(parts) - 1
	sum := cValue{text: joinToWidth(parts), typeBits: typeBits, interval: s.total}
	if !isSigned {
		sum.text = "(" + computeType(typeBits) + ")" + sum.operand()
	}
	return sum
}

// joinToWidth joins the results of [signedAddends] on one line if they are short, and otherwise gives each a line.
func joinToWidth(parts []string) string {
	// maxColumns leaves room in a line of 120 for the declaration before the sum, and a macro round it.
	const maxColumns = 72
	if line := strings.Join(parts, " "); len(line) <= maxColumns {
		return line
	}
	return strings.Join(parts, "\n    ")
}

// shiftedRight prints v / 2^bits, rounded down.
func (p *cPrinter) shiftedRight(v cValue, bits int) cValue {
	if bits == 0 {
		return v
	}
	p.cost.Shifts++
	v = v.as(max(v.typeBits, shortBits))
	bits = min(bits, v.typeBits-1)
	return cValue{text: fmt.Sprint(v.operand(), " >> ", bits), typeBits: v.typeBits, interval: v.shiftedRight(bits)}
}

// cutTo prints the low bits of a value, as the word holds them.
func (p *cPrinter) cutTo(word structure.Word, v cValue) cValue {
	v = v.as(max(v.typeBits, computeBits(rangeOf(word))))
	switch {
	case word.Unsigned:
		p.cost.Shifts++
		v.text = fmt.Sprint(v.operand(), " & ", rangeOf(word).high)
	case word.Bits == v.typeBits:
	case v.typeBits == shortBits:
		p.cost.Shifts += 2
		v.text = p.macro("WRAP", v.text, word.Bits)
	default:
		p.cost.Shifts += 2
		v.text = p.macro("WRAP_LONG", v.text, word.Bits)
	}
	v.interval = rangeOf(word)
	return v
}

// wrappedQuotient prints s / 2^shift, rounded down and cut to a word. The cut is left out if it can never act.
func (p *cPrinter) wrappedQuotient(word structure.Word, s cSum, shift int) cValue {
	if s.total != unbounded && s.total.shiftedRight(shift).isWithin(rangeOf(word)) {
		return p.quotient(word.Name, s, shift)
	}
	if rangeOf(word).beforeShift(shift).fits(shortBits) {
		// Only the low 32 bits of the sum reach the result.
		return p.cutTo(word, p.shiftedRight(p.expression(s, shortBits), shift))
	}
	return p.cutTo(word, p.quotient(word.Name, s, shift))
}

// quotient prints s / 2^shift, rounded down. If only the result fits in 32 bits, the sum is made in pieces that do,
// whose constants take their names from the given name.
func (p *cPrinter) quotient(name string, s cSum, shift int) cValue {
	// maxFoldedShift is the longest shift whose half, 128, is an immediate operand on a Cortex-M0. For a longer shift
	// the macro ROUND takes fewer instructions.
	const maxFoldedShift = 8
	for i, bits := range s.cutsToFit(shift) {
		var low cSum
		s, low = s.cut(bits)
		p.cost.Shifts += 2 * len(low.addends)
		if low.addends != nil {
			carry := p.shiftedRight(p.expression(low, shortBits), bits)
			s.addends[len(s.addends)-1].of = p.define(fmt.Sprint(name, "_carry_", i), carry)
		}
		shift -= bits
	}
	typeBits := computeBits(s.total)
	if shift > maxFoldedShift && shift < typeBits && s.constant == 1<<(shift-1) && s.addends != nil {
		result := s.total.shiftedRight(shift)
		if s.total = s.total.plus(only(-s.constant)); s.total.fits(typeBits) {
			s.constant = 0
			p.cost.Additions++
			p.cost.Shifts += 2
			return cValue{text: p.macro("ROUND", p.expression(s, typeBits).text, shift), typeBits: typeBits,
				interval: result}
		}
		s.total = result.beforeShift(shift)
	}
	return p.shiftedRight(p.expression(s, typeBits), shift)
}

// cut splits a sum at a bit, as long multiplication does: s = high·2^bits + low mod 2^bits. So high is exactly s /
// 2^bits, rounded down. An operand goes whole into high if its gain is a multiple of 2^bits, and is otherwise split in
// two. If low has addends, the last addend of high is the carry low / 2^bits, and the caller must give it its text.
func (s cSum) cut(bits int) (high, low cSum) {
	mask := int64(1)<<bits - 1
	high = cSum{constant: s.constant >> bits, total: s.total.shiftedRight(bits)}
	low.constant = s.constant & mask
	for _, a := range s.addends {
		of := a.of.as(shortBits)
		lowBits := cValue{text: fmt.Sprint(of.operand(), " & ", mask), typeBits: shortBits}
		lowBits.high = mask
		switch {
		case a.gain&mask == 0:
			high.addends = append(high.addends, addend{gain: a.gain >> bits, of: a.of})
		case of.isWithin(interval{low: -mask, high: mask}):
			low.addends = append(low.addends, a)
		default:
			of.text = fmt.Sprint(of.operand(), " >> ", bits)
			of.interval = of.shiftedRight(bits)
			high.addends = append(high.addends, addend{gain: a.gain, of: of})
			low.addends = append(low.addends, addend{gain: a.gain, of: lowBits})
		}
	}
	low.total = low.bounds()
	if low.addends != nil {
		carry := cValue{text: "carry", typeBits: shortBits, interval: low.total.shiftedRight(bits)}
		high.addends = append(high.addends, addend{gain: 1, of: carry})
	}
	return high, low
}

// cutsToFit returns the lengths of the fewest successive cuts after which every piece of s / 2^shift fits in 32 bits.
// It returns nil if the sum needs no cut, or if no few cuts serve.
func (s cSum) cutsToFit(shift int) (cuts []int) {
	// maxCuts gives four pieces. A product of 64 bits takes as many multiplications on a 32-bit processor.
	const maxCuts = 3
	if !s.hasShortOperands() || s.total == unbounded {
		return nil
	}
	for !s.total.fits(shortBits) {
		// The longest cut whose low piece fits leaves the least to do.
		bits := min(shift, shortBits-1)
		for ; bits > 0; bits-- {
			if high, low := s.cut(bits); low.total.fits(shortBits) {
				s = high
				break
			}
		}
		if bits == 0 || len(cuts) == maxCuts {
			return nil
		}
		cuts = append(cuts, bits)
		shift -= bits
	}
	return cuts
}

// dotLoop prints the table of a dot product's gains and the loop over it, and returns the result as a sum. The result
// is known to lie in the range promised. If it needs over 32 bits, the high and the low bits of the states go to two
// accumulators where 32 bits are enough for each.
func (p *cPrinter) dotLoop(name string, gains []int64, promised interval) cSum {
	state := cValue{text: "m->state[k]", interval: rangeOf(structure.Word{Bits: p.StateBits()})}
	state.typeBits = computeBits(state.interval)
	bounds := func(each interval) (total interval) {
		for _, gain := range gains {
			total = total.plus(each.times(gain))
		}
		return total
	}
	result := cSum{total: bounds(state.interval).clampedTo(promised)}
	type accumulator struct {
		name  string
		gain  int64
		of    cValue
		total interval
	}
	accumulators := []accumulator{{name: name + "_sum", gain: 1, of: state, total: result.total}}
	for bits := 1; bits < p.StateBits() && !result.total.fits(shortBits) && state.typeBits == shortBits; bits++ {
		high := cValue{text: fmt.Sprint(state.text, " >> ", bits), interval: state.shiftedRight(bits)}
		low := cValue{text: fmt.Sprint(state.text, " & ", 1<<bits-1), interval: interval{high: 1<<bits - 1}}
		if bounds(high.interval).fits(shortBits) && bounds(low.interval).fits(shortBits) {
			accumulators = []accumulator{
				{name: name + "_high", gain: 1 << bits, of: high, total: bounds(high.interval)},
				{name: name + "_low", gain: 1, of: low, total: bounds(low.interval)},
			}
			p.cost.Shifts += 2 * len(gains)
			break
		}
	}
	p.print(cTable(name+"_gain", p.Macro()+"_ORDER", gains)...)
	loop := []string{fmt.Sprintf("for (int k = 0; k < %s_ORDER; k++) {", p.Macro())}
	for _, a := range accumulators {
		sum := cValue{text: a.name, typeBits: computeBits(a.total), interval: a.total}
		typeName := computeType(sum.typeBits)
		factor := a.of.operand()
		if a.of.typeBits > sum.typeBits {
			factor = a.of.castTo(typeName)
		}
		if !bounds(a.of.interval).fits(sum.typeBits) { // A partial sum may overflow, though the total does not.
			sum.text = "(" + typeName + ")" + a.name
			typeName = "u" + typeName
			factor = a.of.castTo(typeName)
		}
		p.print(fmt.Sprintf("%s %s = 0;", typeName, a.name))
		loop = append(loop, fmt.Sprintf("    %s += (%s)%s_gain[k] * %s;", a.name, typeName, name, factor))
		result.addends = append(result.addends, addend{gain: a.gain, of: sum})
		p.cost.Additions += len(gains)
		p.cost.Multiplications += len(gains)
	}
	p.print(append(loop, "}")...)
	return result
}
