package compact

import (
	"fmt"
	"math"
	"strings"

	"ntflab/internal/base/text"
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
	v := fmt.Sprint("v = level - ", p.Levels/2)
	if p.Levels%2 == 0 {
		v = fmt.Sprint("v = 2 * level - ", p.Levels-1)
	}
	equations := []string{v}
	var lengths []string
	for k := range p.a {
		equations = append(equations, p.equation(k))
		lengths = append(lengths, fmt.Sprint(p.bits(k)))
	}
	lines := []string{"In whole numbers, where shifts round down and ' marks the next sample's value:", ""}
	for _, equation := range append(equations, p.quantizer()...) {
		lines = append(lines, "    "+equation)
	}
	guarded := stateName(len(p.a) - 1)
	if p.guardsAll {
		guarded = "any state"
	}
	return append(lines, "",
		fmt.Sprintf("The states have %s bits.", text.List(lengths, "and")),
		"That holds the peaks that simulation found, and keeps rounding under the noise. In an overload",
		fmt.Sprintf("they may wrap, and once the two top bits of %s differ, all are reset.", guarded))
}

// quantizer returns its equations.
func (p *plan) quantizer() (equations []string) {
	last := len(p.a) - 1
	target := stateName(last) + "'"
	if p.Dither > 0 {
		var factor float64
		for _, digit := range p.ditherDigits() {
			factor += digit.Value()
		}
		target = fmt.Sprintf("(%s + %g * noise)", target, math.Ldexp(factor, p.fractions[last]+ditherBits))
		equations = append(equations, dither.Equation)
	}
	if p.Levels == 2 {
		return append(equations, fmt.Sprintf("y = level' = 1 if %s >= 0, and else 0", target))
	}
	return append(equations, fmt.Sprintf("y = level' = %s / %d + %g, rounded and saturated at the end levels",
		target, int64(1)<<p.fractions[last], float64(p.Levels-1)/2))
}
