package code

import (
	"fmt"
	"slices"
	"strings"

	"ntflab/internal/hardware/dither"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/numeric/csd"
)

const (
	// maxUnrolledOrder is the highest order whose dot product is written out term by term. A longer one is a loop over
	// a table, which is slower but takes less program memory.
	maxUnrolledOrder = 8
	// maxUnrolledResets is the most states that are reset by a statement each. It is the highest order of a compact
	// structure.
	maxUnrolledResets = 12
	// maxGainDigits is the most signed digits of a gain that is written as shifts and additions. That spares an AVR the
	// call of a library routine, which is the faster way for more digits, since an AVR shifts one bit at a time.
	maxGainDigits = 3
)

// Cost is what the generated C asks of a processor.
type Cost struct {
	// Additions, Shifts and Multiplications count the operations in the source of one step, with no overload. A
	// subtraction or a comparison counts as an addition, and a mask as a shift.
	Additions, Shifts, Multiplications int
	// StateBytes is the size of the state's struct where each type is aligned to its size, as on an ARM.
	StateBytes int
	// WordBits is 32 if the file has no int64_t, and otherwise 64.
	WordBits int
}

// Operations returns the number of all operations.
func (c Cost) Operations() int { return c.Additions + c.Shifts + c.Multiplications }

// CCost returns the cost of a structure in C.
func CCost(s *structure.Structure) Cost {
	_, cost := printC(Module{Structure: s})
	return cost
}

// cPrinter prints a structure in C. It follows the range of every signal, from registers that may hold any value of
// their words, and computes in int32_t wherever that gives the model's bits.
type cPrinter struct {
	Module
	// copiesStates is true if the step function starts by copying each state to a variable with the state's name.
	// Otherwise the states stay in their array, for the loops over them.
	copiesStates bool
	// shiftsAndAdds is true if every product is written as shifts and additions.
	shiftsAndAdds bool
	// values holds each signal that has been computed, and isRead marks those that the code has used.
	values []cValue
	isRead []bool
	// putOff holds the sums that are left to their readers: see [cPrinter.sumStep].
	putOff map[structure.Signal]cSum
	// hasItsGain marks the tables whose entries are already multiplied by their reader's gain.
	hasItsGain map[structure.Signal]bool
	// isStored marks the registers that have been given their next values.
	isStored map[structure.Signal]bool
	// lines are the statements of the step function so far.
	lines []string
	cost  Cost
}

// cBody returns the lines of a module in C.
func cBody(m Module) body {
	b, _ := printC(m)
	return b
}

func printC(m Module) (body, Cost) {
	p := newCPrinter(m)
	b := body{Registers: p.fields(), Rest: p.rest(), Seed: p.seed()}
	for _, r := range m.Registers {
		b.Reset = append(b.Reset, p.reset(r))
	}
	p.input()
	inputLines := p.lines
	p.lines = nil
	p.steps()
	b.Steps = p.lines
	b.Signals = append(inputLines, p.loads()...)
	if b.Signals == nil {
		b.Steps = b.Steps[1:] // Nothing comes before the first blank line.
	}
	p.cost.WordBits = shortBits
	if strings.Contains(fmt.Sprint(b), computeType(longBits)) {
		p.cost.WordBits = longBits
	}
	return b, p.cost
}

func newCPrinter(m Module) *cPrinter {
	p := &cPrinter{
		Module:        m,
		copiesStates:  true,
		shiftsAndAdds: true,
		values:        make([]cValue, len(m.Words)),
		isRead:        make([]bool, len(m.Words)),
		putOff:        map[structure.Signal]cSum{},
		hasItsGain:    map[structure.Signal]bool{},
		isStored:      map[structure.Signal]bool{},
	}
	for _, step := range m.Steps {
		sum, _ := step.Operation.(*structure.Sum)
		if dot, isDot := step.Operation.(*structure.Dot); isDot {
			sum = dot.Sum()
			p.copiesStates = m.Order() <= maxUnrolledOrder
		}
		// One long gain already brings in the routine that multiplies, which the other gains may then as well use.
		if sum != nil && (!p.copiesStates || slices.ContainsFunc(sum.Terms, hasLongGain)) {
			p.shiftsAndAdds = false
		}
	}
	for _, r := range m.AllRegisters() {
		word := m.Words[r.Signal]
		value := cValue{text: word.Name, typeBits: computeBits(rangeOf(word)), interval: rangeOf(word)}
		switch {
		case m.IsState(r.Signal) && !p.copiesStates:
			value.text = p.stored(r.Signal).castTo(computeType(value.typeBits))
		case value.interval == flag("").interval:
			value.typeBits = flagBits
		}
		p.values[r.Signal] = value
	}
	return p
}

// hasLongGain reports whether a term's gain has too many digits for shifts and additions, or over 32 bits.
func hasLongGain(t structure.Term) bool {
	_, isShift := t.LeftShift()
	return !isShift && (csd.Count(float64(t.Gain)) > maxGainDigits || !only(t.Gain).fits(shortBits))
}

// print appends lines to the step function.
func (p *cPrinter) print(lines ...string) { p.lines = append(p.lines, lines...) }

// read returns a signal's value, and notes that the code uses it.
func (p *cPrinter) read(signal structure.Signal) cValue {
	p.isRead[signal] = true
	return p.values[signal]
}

// define prints a constant in the shortest type that holds its range, and returns it.
func (p *cPrinter) define(name string, v cValue) cValue {
	if v.typeBits != flagBits {
		v = v.as(computeBits(v.interval))
	}
	p.print(fmt.Sprintf("const %s %s = %s;", computeType(v.typeBits), name, v.text))
	v.text = name
	return v
}

// macro returns a use of one of the macros that the template defines.
func (p *cPrinter) macro(name, argument string, bits int) string {
	return fmt.Sprintf("%s_%s(%s, %d)", p.Macro(), name, argument, bits)
}

// input saturates the argument x to the input's word. That is needless if x has no more bits than the word, or if every
// step that reads the input is a limiter.
func (p *cPrinter) input() {
	x := cValue{text: "x", typeBits: shortBits, interval: rangeOf(structure.Word{Bits: shortBits})}
	p.values[p.Input] = x
	word := rangeOf(p.Words[p.Input])
	needsWord := func(step structure.Step) bool {
		clamp, isClamp := step.Operation.(*structure.Clamp)
		isLimiter := isClamp && interval{low: clamp.Low, high: clamp.High}.isWithin(word)
		return !isLimiter && slices.Contains(structure.Operands(step.Operation), p.Input)
	}
	if x.interval != word && (p.isKept(p.Input) || slices.ContainsFunc(p.Steps, needsWord)) {
		p.values[p.Input] = p.define("input", p.saturated(x, word))
	}
}

// steps prints the body of the step function. Each register is stored as soon as its next value is known, which frees a
// register of the processor.
func (p *cPrinter) steps() {
	returnAfter := p.stepBeforeEarlyReturn()
	for i, step := range p.Steps {
		if step.Comment != "" || i == 0 || i == returnAfter+1 {
			p.print("")
		}
		if step.Comment != "" {
			p.print("// " + step.Comment)
		}
		p.step(step)
		for _, r := range p.AllRegisters() {
			if r.Next == step.Result && (p.copiesStates || !p.IsState(r.Signal)) {
				p.store(r.Signal, p.read(r.Next))
			}
		}
		if i == returnAfter {
			p.restart("    " + p.returnStatement())
			p.assumeUnset(p.Restart)
		}
	}
	if slices.ContainsFunc(p.AllRegisters(), func(r structure.Register) bool { return !p.isStored[r.Signal] }) {
		p.print("", "// The states of the next sample.")
		p.moves()
	}
	if p.Restart != structure.None && returnAfter == len(p.Steps) {
		p.restart()
	}
	p.print(p.returnStatement())
}

func (p *cPrinter) returnStatement() string {
	return fmt.Sprintf("return %s;", p.read(p.Output).as(shortBits).text)
}

// stepBeforeEarlyReturn returns the index of the step after which a restart can return, so that the later steps can
// count on there being no overload. That is once the flag, the output and the registers that it does not reset are
// known. The result is the number of steps if no step computes such a flag, or if no step would be skipped.
func (p *cPrinter) stepBeforeEarlyReturn() (last int) {
	if p.Restart == structure.None || p.StepOf(p.Restart) == nil {
		return len(p.Steps)
	}
	needed := []structure.Signal{p.Output, p.Restart}
	for _, r := range p.Registers {
		if !r.Restarts {
			needed = append(needed, r.Next)
		}
	}
	for _, signal := range needed {
		at := slices.IndexFunc(p.Steps, func(step structure.Step) bool { return step.Result == signal })
		if at < 0 || at == len(p.Steps)-1 {
			return len(p.Steps)
		}
		last = max(last, at)
	}
	return last
}

// restart prints the statement that restarts the states, with any further lines inside it.
func (p *cPrinter) restart(then ...string) {
	p.print(fmt.Sprintf("if (%s) {", p.read(p.Restart).text), fmt.Sprintf("    %s_empty(m);", p.Name))
	for _, r := range p.Registers {
		if r.Restarts {
			p.print("    " + p.reset(r))
		}
	}
	p.print(append(then, "}")...)
}

// assumeUnset narrows the ranges of the signals that a flag tests, for code that runs only if the flag is not set.
func (p *cPrinter) assumeUnset(flag structure.Signal) {
	switch op := p.StepOf(flag).(type) {
	case *structure.Either:
		p.assumeUnset(op.First)
		p.assumeUnset(op.Second)
	case *structure.Exceeds:
		p.values[op.Of].interval = p.values[op.Of].clampedTo(interval{low: -op.Limit, high: op.Limit})
	}
}

// seed returns the body of the function that seeds the dither, which computes [dither.SeededValue].
func (p *cPrinter) seed() []string {
	generator := dither.Generator(p.Structure)
	if generator == nil {
		return nil
	}
	return []string{
		fmt.Sprintf("for (int k = 0; k < %d; k++) {", dither.SeedRounds),
		fmt.Sprintf("    n += 0x%Xu;", uint32(dither.SeedIncrement)),
		fmt.Sprintf("    n ^= n << %d;", dither.SeedFirstShift),
		fmt.Sprintf("    n ^= n >> %d;", dither.SeedSecondShift),
		fmt.Sprintf("    n ^= n << %d;", dither.SeedThirdShift),
		"}",
		fmt.Sprintf("n &= 0x%Xu;", dither.LockedValue),
		fmt.Sprintf("%s = n == 0x%Xu ? 0 : n; // All ones would lock the shift register.",
			p.stored(generator.Signal).text, dither.LockedValue),
	}
}
