package code

import (
	"fmt"
	"slices"
	"strings"

	"ntflab/internal/hardware/structure"
)

// This file has the helpers that the printers share.

// maxAddendsPerLine is the number of addends up to which a sum is printed on one line. A longer sum gets a line for
// each addend, since one addend can be some forty columns wide.
const maxAddendsPerLine = 3

// joinAddends joins the results of [signedAddends] into one expression.
func joinAddends(addends []string) string {
	if len(addends) > maxAddendsPerLine {
		return strings.Join(addends, "\n    ")
	}
	return strings.Join(addends, " ")
}

// statements returns the lines of every step in order. A step's comment comes before it, after a blank line.
func statements(s *structure.Structure, commentMark string, printStep func(structure.Step) []string) []string {
	var lines []string
	for i, step := range s.Steps {
		if step.Comment != "" && i > 0 {
			lines = append(lines, "")
		}
		if step.Comment != "" {
			lines = append(lines, commentMark+" "+step.Comment)
		}
		lines = append(lines, printStep(step)...)
	}
	return lines
}

// signalNames returns the name of each signal in Verilog or VHDL. A signal that has the module's name gets a suffix,
// unless it is the input port, whose name is part of the promised interface.
func signalNames(s *structure.Structure, module string) []string {
	names := make([]string, len(s.Words))
	for i, word := range s.Words {
		names[i] = word.Name
		if strings.EqualFold(word.Name, module) && structure.Signal(i) != s.Input {
			names[i] += "_inner"
		}
	}
	return names
}

// signedAddends prints each term of a sum, and then its constant, with its operator: "a", "+ b", "- c". It calls the
// functions term and literal only with gains and constants that are not negative. An empty sum gives a literal 0.
func signedAddends(sum *structure.Sum, term func(structure.Term) string, literal func(int64) string) []string {
	var parts []string
	add := func(negative bool, magnitude string) {
		switch {
		case negative && parts == nil:
			parts = append(parts, "-"+magnitude)
		case negative:
			parts = append(parts, "- "+magnitude)
		case parts == nil:
			parts = append(parts, magnitude)
		default:
			parts = append(parts, "+ "+magnitude)
		}
	}
	for _, t := range sum.Terms {
		negative := t.Gain < 0
		t.Gain = max(t.Gain, -t.Gain)
		add(negative, term(t))
	}
	if sum.Constant != 0 || parts == nil {
		add(sum.Constant < 0, literal(max(sum.Constant, -sum.Constant)))
	}
	return parts
}

// hdlSum prints a sum whose result has that many bits, in Verilog or VHDL. notOperator is the language's bitwise NOT,
// and term and literal are as in [signedAddends].
//
// When an adder takes another adder's result unchanged, Yosys fuses the two into a three-input adder, which takes about
// 1.5 times the cells. So such an operand is inverted twice. Yosys removes the inversions only after that fusing pass.
func hdlSum(
	s *structure.Structure, sum *structure.Sum, bits int, notOperator string,
	term func(structure.Term) string, literal func(int64) string,
) string {
	unfusedTerm := func(t structure.Term) string {
		// The operand is another adder's result, taken with no gain and no sign extension, in a plain two-input adder.
		if sum.Wraps && len(sum.Terms) == 2 && s.IsSum(t.Of) && t.Gain == 1 && s.Words[t.Of].Bits >= bits {
			return fmt.Sprintf("(%s(%[1]s%s))", notOperator, term(t))
		}
		return term(t)
	}
	if sum.InvertsFirst {
		// The sum is a − b, and not(not a + b) is the same value in fewer cells: see [structure.Sum].
		second := sum.Terms[1]
		second.Gain = -second.Gain
		return fmt.Sprintf("%s((%[1]s%s) + %s)", notOperator, term(sum.Terms[0]), unfusedTerm(second))
	}
	return joinAddends(signedAddends(sum, unfusedTerm, literal))
}

// hasMultiplier reports whether a sum has a gain that is not plus or minus a power of two.
func hasMultiplier(sum *structure.Sum) bool {
	return slices.ContainsFunc(sum.Terms, func(t structure.Term) bool {
		_, isShift := t.LeftShift()
		return !isShift
	})
}

// withRoundingHalf returns a copy of a sum with 2^RoundBits / 2 added to its constant. Dropping the low RoundBits of
// that sum then rounds to the nearest, with ties toward +∞.
func withRoundingHalf(sum *structure.Sum) *structure.Sum {
	whole := *sum
	whole.Constant += 1 << sum.RoundBits >> 1 // This adds 0 if no bits are dropped.
	return &whole
}

// tableCase is one branch of a case statement: the indices at which a table has one value. The default branch has no
// indices.
type tableCase struct {
	indices []int
	value   int64
}

// groupByValue returns the branches of a table's case statement. The most common value comes last, as the default.
func groupByValue(table *structure.Table) []tableCase {
	var all []tableCase
	for index, value := range table.Values {
		at := slices.IndexFunc(all, func(c tableCase) bool { return c.value == value })
		if at < 0 {
			at = len(all)
			all = append(all, tableCase{value: value})
		}
		all[at].indices = append(all[at].indices, index)
	}
	slices.SortStableFunc(all, func(a, b tableCase) int { return len(a.indices) - len(b.indices) })
	all[len(all)-1].indices = nil
	return all
}
