package code

import (
	"fmt"
	"slices"
	"strings"

	"ntflab/internal/hardware/structure"
)

// What the printers share.

// statements prints each step under its comment.
func statements(s *structure.Structure, mark string, print func(structure.Step) []string) []string {
	var lines []string
	for i, step := range s.Steps {
		if step.Comment != "" && i > 0 {
			lines = append(lines, "")
		}
		if step.Comment != "" {
			lines = append(lines, mark+" "+step.Comment)
		}
		lines = append(lines, print(step)...)
	}
	return lines
}

// signalNames returns the words' names, but for one that the module's own would clash with.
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

// addends writes the terms and the constant of a sum, each after the first with its sign before it.
// The functions get only positive gains and constants.
func addends(sum *structure.Sum, term func(structure.Term) string, literal func(int64) string) []string {
	var parts []string
	add := func(negative bool, size string) {
		switch {
		case negative && parts == nil:
			parts = append(parts, "-"+size)
		case negative:
			parts = append(parts, "- "+size)
		case parts == nil:
			parts = append(parts, size)
		default:
			parts = append(parts, "+ "+size)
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

// expression joins the addends of a sum of so many bits in hardware, whose language inverts bits by the word not.
//
// Yosys fuses an adder that takes another's result just as it is into one of three inputs, at half as many cells
// again. It does not see through two inversions until it is too late for that, so such an operand gets them.
func expression(
	s *structure.Structure, sum *structure.Sum, bits int, not string,
	term func(structure.Term) string, literal func(int64) string,
) string {
	const mostInALine = 3
	apart := func(t structure.Term) string {
		if sum.Wraps && len(sum.Terms) == 2 && s.IsSum(t.Of) && t.Gain == 1 && s.Words[t.Of].Bits >= bits {
			return fmt.Sprintf("(%s(%[1]s%s))", not, term(t))
		}
		return term(t)
	}
	if sum.InvertsFirst {
		second := sum.Terms[1]
		second.Gain = -second.Gain
		return fmt.Sprintf("%s((%[1]s%s) + %s)", not, term(sum.Terms[0]), apart(second))
	}
	parts := addends(sum, apart, literal)
	if len(parts) > mostInALine {
		return strings.Join(parts, "\n    ")
	}
	return strings.Join(parts, " ")
}

// multiplies reports whether a sum has a gain that is no power of two.
func multiplies(sum *structure.Sum) bool {
	return slices.ContainsFunc(sum.Terms, func(t structure.Term) bool {
		_, isShift := t.LeftShift()
		return !isShift
	})
}

// withHalf returns a sum with the half that rounds it in its constant.
func withHalf(sum *structure.Sum) *structure.Sum {
	whole := *sum
	whole.Constant += 1 << sum.RoundBits >> 1
	return &whole
}

// tableCase is the entries of a table that have one value. The last case has no indices, and stands for the rest.
type tableCase struct {
	indices []int
	value   int64
}

func cases(table *structure.Table) []tableCase {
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
