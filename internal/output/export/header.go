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

// modulatorHeader returns the lines of the comment at the top of a modulator's source file: its report, any proof of
// stability, its warnings, its ports and its equations.
func modulatorHeader(name string, d *study.Design, r *Result) []string {
	m := r.Modulator
	// The module's name must not start the comment: a tool would read a name such as "verilator" as a directive.
	lines := []string{fmt.Sprintf(
		"The delta-sigma modulator %s: %d levels, by the method %s at order %d. Written by ntflab.",
		name, m.Levels, d.Spec.Method, d.Spec.Order), ""}
	if m.Advice != "" {
		lines = append(lines, wrapClauses("- ", m.Advice)...)
	}
	for _, line := range r.Report {
		if line != r.PerfectPinNote || r.HasTopModule { // A modulator alone need not drive a pin.
			lines = append(lines, wrapClauses("- ", line)...)
		}
	}
	// A PWM loop has a proof of its own, which counts the correction, and is in the report.
	if peak, promised := d.PromisedPeak(); promised && m.Kind == hardware.Feedback && !d.Stage.Pulse.Shape.IsPWM() {
		lines = append(lines, proofLines(m, peak)...)
	}
	for _, w := range r.Warnings {
		lines = append(lines, wrapClauses("Warning: ", w+".")...)
	}
	if r.HasTopModule {
		lines = append(lines, r.Pins.topModuleLines(name)...)
	}
	output := fmt.Sprintf("a level's index, 0 to %d", m.Levels-1)
	if m.IsPCM() {
		output = fmt.Sprintf("a signed code of %d bits", m.OutputBits())
	}
	ports := fmt.Sprintf("The input x is signed, with full scale at +-2^%d. The output is %s.", m.InputBits()-1, output)
	return slices.Concat(lines, []string{"", ports}, m.Description)
}

// proofLines returns a line that states the input peak that cannot overload the modulator, or nil if there is no such
// peak. designPeak is the peak that was proved for the floating-point design.
//
// The proof is the one-norm criterion, which bounds the sum of the magnitudes of the NTF's impulse response. It holds
// for the integer coefficients too, because package feedback rounds them so as to stay within that bound. The compact
// structure changes the NTF, and so has no proof.
func proofLines(m *hardware.Modulator, designPeak float64) []string {
	const (
		// pcmPeakDecimals shortens a rescaled peak for printing. It is rounded down, so that the claim stays true.
		pcmPeakDecimals = 9
		// peakDigits hides the rounding error of a float64, so that 0.30000000000000004 is printed as 0.3.
		peakDigits = 12
	)
	peak := designPeak
	if m.IsPCM() {
		// The design's L levels run from −1 to 1, but L PCM codes run from −1 to 1 − 2/L. Mapping the levels onto the
		// codes scales an input by (L − 1)/L and lowers it by 1/L.
		peak = (peak*float64(m.Levels-1) - 1) / float64(m.Levels)
		if peak < 0 {
			return nil // the inputs that the proof covers are all negative, so it does not cover even silence
		}
		peak = si.Floor(peak, pcmPeakDecimals)
	}
	return []string{fmt.Sprintf("Proved, for these coefficients: no input with a peak up to %g can overload it.",
		si.Round(peak, peakDigits))}
}

// wrapClauses converts s to ASCII, puts prefix before it, and wraps it into lines with a hanging indent. It breaks the
// text after semicolons, and between words only in a long clause.
func wrapClauses(prefix, s string) []string {
	// maxUnbrokenClause is in characters, of the 100 in a line of text.Fill. A clause up to this long moves to the next
	// line whole, which keeps a figure beside its name. Moving a longer clause would leave too much of a line empty.
	const maxUnbrokenClause = 70
	var items []string
	for _, clause := range strings.SplitAfter(prefix+text.ASCII(s), "; ") {
		if len(clause) <= maxUnbrokenClause {
			items = append(items, strings.TrimSpace(clause))
		} else {
			items = append(items, strings.Fields(clause)...)
		}
	}
	return strings.Split(strings.TrimLeft(text.Fill("  ", items), " "), "\n")
}
