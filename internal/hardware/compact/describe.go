package compact

import (
	"fmt"
	"math"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/hardware/dither"
	"ntflab/internal/numeric/pulse"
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
	lines = append(lines, c.describeTables()...)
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
	if factor, isMultiple := c.feedbackFactor(state); !isMultiple {
		add(false, fmt.Sprintf("f%d[level]", state+1))
	} else if factor != 0 {
		add(factor < 0, fmt.Sprintf("%d * v", max(factor, -factor)))
	}
	return fmt.Sprintf("%s' =%s", stateName(state), strings.TrimPrefix(sum.String(), " +"))
}

// feedbackFactor returns what the lowest positive level adds to a state's word, and reports whether every level that is
// used adds its own multiple of that.
func (c *candidate) feedbackFactor(state int) (factor int64, isMultiple bool) {
	values, shift := c.feedbackTable(state)
	if values == nil {
		return 0, true
	}
	first := c.firstPositiveLevel()
	lowest, highest := c.codeRange()
	for code := lowest; code <= highest; code++ {
		if values[code] != values[first]*int64(c.levelMultiplier(code)/c.levelMultiplier(first)) {
			return 0, false
		}
	}
	return values[first] << shift, true
}

// describeTables returns the lines that list each feedback table that is not a multiple of the output.
func (c *candidate) describeTables() (lines []string) {
	lowest, highest := c.codeRange()
	for state := range c.a {
		if _, isMultiple := c.feedbackFactor(state); isMultiple {
			continue
		}
		values, shift := c.feedbackTable(state)
		words := []string{fmt.Sprintf("f%d[%d..%d] =", state+1, lowest, highest)}
		for _, value := range values[lowest:] {
			words = append(words, fmt.Sprint(value<<shift))
		}
		lines = append(lines, strings.Split(text.Fill("    ", words), "\n")...)
	}
	if lines != nil && c.Pulse.Correction == pulse.InLoop {
		lines = append(lines, "", "The tables feed back each pulse's shape with its width, which corrects the PWM.")
	}
	return lines
}

// quantizerEquations returns the equation of the dither, if there is any, and the equation of the next level.
func (c *candidate) quantizerEquations() (equations []string) {
	last := c.lastState()
	input := stateName(last)
	if !c.hasRoundedTables() {
		input += "'"
	}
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
	if lowest, highest := c.codeRange(); c.hasRoundedTables() {
		return append(equations, fmt.Sprintf("y = level = (%s >> %d) + %d, saturated at %d and %d",
			input, c.fractionBits[last], c.Levels/2, lowest, highest))
	}
	return append(equations, fmt.Sprintf("y = level' = %s / %d + %g, rounded and saturated at the end levels",
		input, int64(1)<<c.fractionBits[last], c.Quantizer().StepsPerUnit()))
}
