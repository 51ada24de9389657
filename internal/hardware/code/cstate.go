package code

import (
	"fmt"

	"ntflab/internal/hardware/structure"
)

// This file prints the struct that holds a modulator's registers in C, and the statements that load and store them.

// storageWord returns the word that decides a register's type. The states share one array.
func (p *cPrinter) storageWord(register structure.Signal) structure.Word {
	if p.IsState(register) {
		// minStateBits keeps int8_t out of the array, since a compiler must assume that a character aliases anything.
		const minStateBits = 16
		return structure.Word{Bits: max(p.StateBits(), minStateBits)}
	}
	return p.Words[register]
}

// stored returns a register's place in the struct. Its typeBits is 0 unless the code also computes in that type.
func (p *cPrinter) stored(register structure.Signal) (place cValue) {
	word := p.storageWord(register)
	place.text = "m->" + word.Name
	if p.IsState(register) {
		place.text = fmt.Sprintf("m->state[%d]", register)
	}
	if _, bytes := storageType(word); !word.Unsigned && 8*bytes >= shortBits {
		place.typeBits = 8 * bytes
	}
	return place
}

// fields returns the members of the struct, and counts its bytes.
func (p *cPrinter) fields() []string {
	var lines []string
	alignment := 1
	roundUp := func(bytes int) { p.cost.StateBytes += -p.cost.StateBytes & (bytes - 1) }
	add := func(register structure.Signal, declarator string, count int) {
		typeName, bytes := storageType(p.storageWord(register))
		lines = append(lines, fmt.Sprintf("%s %s;", typeName, declarator))
		roundUp(bytes)
		p.cost.StateBytes += count * bytes
		alignment = max(alignment, bytes)
	}
	add(0, fmt.Sprintf("state[%s_ORDER]", p.Macro()), p.Order())
	for _, r := range p.Registers {
		add(r.Signal, p.Words[r.Signal].Name, 1)
	}
	roundUp(alignment)
	return lines
}

// rest returns the statements that put the states at rest.
func (p *cPrinter) rest() (lines []string) {
	isUnrolled := p.Order() <= maxUnrolledResets
	if !isUnrolled {
		typeName, _ := storageType(p.storageWord(0))
		lines = []string{
			"// A plain loop would be compiled to a call of memset.",
			fmt.Sprintf("volatile %s *state = m->state;", typeName),
			fmt.Sprintf("for (int k = 0; k < %s_ORDER; k++) {", p.Macro()),
			"    state[k] = 0;",
			"}",
		}
	}
	for _, r := range p.AllRegisters()[:p.Order()] {
		if isUnrolled || r.Reset != 0 {
			lines = append(lines, p.reset(r))
		}
	}
	return lines
}

func (p *cPrinter) reset(r structure.Register) string {
	return fmt.Sprintf("%s = %s;", p.stored(r.Signal).text, cLiteral(r.Reset))
}

// loads returns the definitions of the copies of those registers that the step function reads.
func (p *cPrinter) loads() (lines []string) {
	for _, r := range p.AllRegisters() {
		isState := p.IsState(r.Signal)
		if !p.isRead[r.Signal] || isState && !p.copiesStates {
			continue
		}
		qualifier := "const "
		if isState && p.isReadAfterClear(r.Signal) {
			qualifier = ""
		}
		variable := p.values[r.Signal]
		place := p.stored(r.Signal)
		if _, bytes := storageType(p.storageWord(r.Signal)); 8*bytes >= variable.typeBits {
			place = place.as(variable.typeBits) // A shorter type is converted without a cast.
		}
		lines = append(lines,
			fmt.Sprintf("%s%s %s = %s;", qualifier, computeType(variable.typeBits), variable.text, place.text))
	}
	return lines
}

// store prints the statement that gives a register its next value.
func (p *cPrinter) store(register structure.Signal, next cValue) {
	p.isStored[register] = true
	typeName, _ := storageType(p.storageWord(register))
	p.print(fmt.Sprintf("%s = %s;", p.stored(register).text, next.castTo(typeName)))
}

// moves prints the statements that give the remaining registers their next values.
func (p *cPrinter) moves() {
	if !p.copiesStates {
		p.movesInArray()
	}
	for _, r := range p.AllRegisters() {
		if !p.isStored[r.Signal] && (p.copiesStates || !p.IsState(r.Signal)) {
			p.store(r.Signal, p.read(r.Next))
		}
	}
}

// movesInArray updates states that the code has not copied. A delay line is one loop, which hands each
// value on through a variable. A loop that copied them would be compiled to a call of memmove.
func (p *cPrinter) movesInArray() {
	typeName, _ := storageType(p.storageWord(0))
	for _, move := range p.Moves() {
		if move.Count > 1 && move.To == move.From+1 {
			carried := fmt.Sprint("carried_", move.To)
			p.print(fmt.Sprintf("%s %s = %s;", typeName, carried, p.stored(move.From).text),
				fmt.Sprintf("for (int k = %d; k < %d; k++) {", move.To, int(move.To)+move.Count),
				fmt.Sprintf("    const %s displaced = m->state[k];", typeName),
				fmt.Sprintf("    m->state[k] = %s;", carried),
				fmt.Sprintf("    %s = displaced;", carried),
				"}")
			continue
		}
		for i := structure.Signal(move.Count - 1); i >= 0; i-- {
			p.store(move.To+i, p.read(move.From+i))
		}
	}
}
