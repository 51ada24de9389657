package compact

import (
	"fmt"
	"math"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/hardware/dither"
)

// describe returns the lines that explain the loop in the header of a generated file: its equations in integers, its
// word lengths, and what it does in an overload.
func (c *candidate) describe() []string {
	// The equations write the output as an integer v, which is 1 at the first positive level.
	outputEquation := fmt.Sprint("v = level - ", c.Levels/2)
	if c.Levels%2 == 0 {
		outputEquation = fmt.Sprint("v = 2 * level - ", c.Levels-1)
	}
	equations := []string{outputEquation}
	var lengths []string
	for state := range c.a {
		equations = append(equations, c.stateEquation(state))
		lengths = append(lengths, fmt.Sprint(c.stateBits(state)))
	}
	lines := []string{"In whole numbers, where shifts round down and ' marks the next sample's value:", ""}
	for _, equation := range append(equations, c.quantizerEquations()...) {
		lines = append(lines, "    "+equation)
	}
	guarded := stateName(c.lastState())
	if c.guardsAll {
		guarded = "any state"
	}
	return append(lines, "",
		fmt.Sprintf("The states have %s bits.", text.List(lengths, "and")),
		"That holds the peaks that simulation found, and keeps rounding under the noise. In an overload",
		fmt.Sprintf("they may wrap, and once the two top bits of %s differ, all are reset.", guarded))
}

// stateEquation returns a state's update in integers, such as "s2' = s2 + (s1 >> 6) - 12288 * v".
func (c *candidate) stateEquation(state int) string {
	var sum strings.Builder
	add := func(negative bool, operand string) {
		if negative {
			sum.WriteString(" - " + operand)
		} else {
			sum.WriteString(" + " + operand)
		}
	}
	for _, t := range c.terms {
		if t.state != state {
			continue
		}
		operand := stateName(t.source)
		if t.source == inputSource {
			operand = "x"
		}
		if shift := c.leftShift(t); shift < 0 {
			operand = fmt.Sprintf("(%s >> %d)", operand, -shift)
		} else if shift > 0 {
			operand = fmt.Sprintf("(%s << %d)", operand, shift)
		}
		add(t.Sign < 0, operand)
	}
	if c.constants[state] != 0 {
		values, shift := c.feedbackTable(state)
		factor := values[c.firstPositiveLevel()] << shift
		add(factor < 0, fmt.Sprintf("%d * v", max(factor, -factor)))
	}
	return fmt.Sprintf("%s' =%s", stateName(state), strings.TrimPrefix(sum.String(), " +"))
}

// quantizerEquations returns the equation of the dither, if there is any, and the equation of the next level.
func (c *candidate) quantizerEquations() (equations []string) {
	last := c.lastState()
	input := stateName(last) + "'"
	if c.Dither > 0 {
		var scale float64
		for _, digit := range c.ditherScaleDigits() {
			scale += digit.Value()
		}
		// In the header the noise lies between ±1, and not between ±2^ditherBits.
		input = fmt.Sprintf("(%s + %g * noise)", input, math.Ldexp(scale, c.fractionBits[last]+ditherBits))
		equations = append(equations, dither.Equation)
	}
	if c.Levels == 2 {
		return append(equations, fmt.Sprintf("y = level' = 1 if %s >= 0, and else 0", input))
	}
	return append(equations, fmt.Sprintf("y = level' = %s / %d + %g, rounded and saturated at the end levels",
		input, int64(1)<<c.fractionBits[last], c.Quantizer().StepsPerUnit()))
}
