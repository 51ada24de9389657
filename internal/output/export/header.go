package export

import (
	"fmt"
	"slices"
	"strings"

	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/hardware"
	"ntflab/internal/study"
)

// describe returns the header's account of a modulator.
func describe(name string, d *study.Design, r *Result) []string {
	m := r.Fixed
	// The name does not come first, where a tool could take it for a directive.
	lines := []string{fmt.Sprintf(
		"The delta-sigma modulator %s: %d levels, by the method %s at order %d. Written by ntflab.",
		name, m.Levels, d.Spec.Method, d.Spec.Order), ""}
	for _, line := range r.Report {
		lines = append(lines, wrapped("- ", line)...)
	}
	if peak, promised := d.PromisedPeak(); promised && m.Kind == hardware.Feedback {
		if m.IsPCM() { // the codes are closer than the design's levels, and end one short at the top
			peak = si.Floor((peak*float64(m.Levels-1)-1)/float64(m.Levels), 9)
		}
		lines = append(lines,
			fmt.Sprintf("Proved, for these coefficients: no input with a peak up to %g can overload it.",
				si.Round(max(peak, 0), 12)))
	}
	for _, w := range r.Warnings {
		lines = append(lines, wrapped("Warning: ", w+".")...)
	}
	output := fmt.Sprintf("a level's index, 0 to %d", m.Levels-1)
	if m.IsPCM() {
		output = fmt.Sprintf("a signed code of %d bits", m.OutputBits())
	}
	ports := fmt.Sprintf("The input x is signed, with full scale at +-2^%d. The output is %s.", m.InputBits()-1, output)
	return slices.Concat(lines, []string{"", ports}, m.Description)
}

// wrapped returns a text in ASCII, as lines that follow a lead. A short clause is not broken.
func wrapped(lead, s string) []string {
	const short = 70
	var items []string
	for _, clause := range strings.SplitAfter(lead+text.ASCII(s), "; ") {
		if len(clause) <= short {
			items = append(items, strings.TrimSpace(clause))
		} else {
			items = append(items, strings.Fields(clause)...)
		}
	}
	return strings.Split(strings.TrimLeft(text.Fill("  ", items), " "), "\n")
}
