package compact

import (
	"fmt"
	"math"
	"strings"

	"ntflab/internal/hardware/dither"
)

// equation returns one state's, between the words as whole numbers.
func (p *plan) equation(k int) string {
	var sum strings.Builder
	add := func(negative bool, what string) {
		if negative {
			sum.WriteString(" - " + what)
		} else {
			sum.WriteString(" + " + what)
		}
	}
	for _, t := range p.terms {
		name := stateName(t.from)
		if t.from == fromInput {
			name = "x"
		}
		switch exponent := p.exponentOf(t); {
		case t.to != k:
		case exponent < 0:
			add(t.Sign < 0, fmt.Sprintf("(%s >> %d)", name, -exponent))
		case exponent > 0:
			add(t.Sign < 0, fmt.Sprintf("(%s << %d)", name, exponent))
		default:
			add(t.Sign < 0, name)
		}
	}
	if p.constants[k] != 0 {
		values, zeros := p.feedback(k)
		forOne := values[(p.Levels+1)/2] << zeros
		add(forOne < 0, fmt.Sprintf("%d * v", max(forOne, -forOne)))
	}
	return fmt.Sprintf("%s' =%s", stateName(k), strings.TrimPrefix(sum.String(), " +"))
}

// describe returns the header's account of the loop.
func (p *plan) describe() []string {
	last := len(p.a) - 1
	input := stateName(last)
	lines := []string{"In whole numbers, where shifts round down and ' marks the next sample's value:", ""}
	if p.Dither > 0 {
		var factor float64
		for _, digit := range p.ditherDigits() {
			factor += digit.Value()
		}
		input += fmt.Sprintf(" + %g * noise", math.Ldexp(factor, p.fractions[last]+ditherBits))
		lines = append(lines, "    "+dither.Equation)
	}
	switch {
	case p.Levels == 2:
		lines = append(lines, fmt.Sprintf("    level = 1 if %s >= 0, and else 0", input), "    v = 2 * level - 1")
	default:
		v := fmt.Sprint("level - ", p.Levels/2)
		if p.Levels%2 == 0 {
			v = fmt.Sprint("2 * level - ", p.Levels-1)
		}
		lines = append(lines, fmt.Sprintf("    level = (%s) / %d + %g, rounded and saturated at the end levels",
			input, int64(1)<<p.fractions[last], float64(p.Levels-1)/2), "    v = "+v)
	}
	var lengths []string
	for k := range p.a {
		lines = append(lines, "    "+p.equation(k))
		lengths = append(lengths, fmt.Sprint(p.bits(k)))
	}
	return append(lines, "",
		fmt.Sprintf("The states have %s bits: enough for the peaks that simulation found, with rounding", strings.Join(lengths, ", ")),
		fmt.Sprintf("under the noise. In an overload they may wrap. When the two top bits of %s differ, all are emptied.",
			stateName(last)))
}
