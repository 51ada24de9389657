package feedback

import (
	"fmt"
	"math"
	"slices"

	"ntflab/internal/hardware/dither"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
)

// wordRow is a row of the table of word lengths in a generated file's header. A row with no name continues the reason
// of the row above.
type wordRow struct {
	name string
	bits int
	why  string
}

// describe returns the lines of a generated file's header that explain the loop and its word lengths.
func (l *sizedLoop) describe(change verify.Change) []string {
	lines := []string{"Signals count quantizer steps, and ' marks the next sample's value:", ""}
	for _, equation := range l.equations() {
		lines = append(lines, "    "+equation)
	}
	lines = append(lines, "",
		"An error past its limit is an overload: the states are emptied, so that the loop comes back.",
		"Every word is sized for the worst case, whatever the input.")
	if l.passesExactInputs() {
		lines = append(lines, fmt.Sprintf("They are emptied too after %d inputs in a row that the output can hold, "+
			"which then pass unchanged.", exactRunSamples))
	}
	lines = append(lines, "", "word          bits  why")
	for _, w := range l.wordRows(change) {
		bits := ""
		if w.name != "" {
			bits = fmt.Sprint(w.bits)
		}
		lines = append(lines, fmt.Sprintf("%-13s %4s  %s", w.name, bits, w.why))
	}
	return lines
}

// equations returns the loop's equations in the order in which they are computed.
func (l *sizedLoop) equations() []string {
	input := fmt.Sprintf("(x + 2^%d) * %d / 2^%d", l.Bits.Input-1, l.Levels-1, l.Bits.Input)
	if l.Bits.Output > 0 {
		input = fmt.Sprintf("x / 2^%d", l.Bits.Input-l.Bits.Output)
	}
	level := []string{"level = target, rounded and saturated at the end levels"}
	if l.Dither > 0 {
		level = []string{
			dither.Equation,
			fmt.Sprintf("level = target + %g * noise, rounded and saturated at the end levels", l.Dither),
		}
	}
	filter := l.filter.equations()
	return slices.Concat(filter[:1], []string{"target = " + input + " + feedback"}, level,
		[]string{"error = level - target"}, filter[1:])
}

// wordRows returns the table of word lengths, from the input to the output.
func (l *sizedLoop) wordRows(change verify.Change) []wordRow {
	bits, fraction := l.filter.coefficientBits()
	limits := fmt.Sprintf("(unless told, the fewest within %g dB and %g%%", maxNoiseChangeDB, 100*maxPeakChange)
	if l.extraBits > 0 {
		limits += fmt.Sprintf("; then %d more, for the simulated SINAD", l.extraBits)
	}
	return slices.Concat([]wordRow{
		{name: "input", bits: l.Bits.Input, why: "as asked"},
		{name: "coefficient", bits: bits, why: fmt.Sprintf(
			"with up to %d fraction bits; they move the noise by %+.3f dB and the peak gain by %+.2f%%",
			fraction, change.NoiseDB, 100*change.PeakGainShare)},
		{why: limits + ")"},
		{name: "fraction", bits: l.fractionBits,
			why: "no input bit is dropped, and rounding adds under 0.1% to the noise"},
		{name: "error", bits: l.errorBits,
			why: fmt.Sprintf("holds +-%g steps; the largest seen in stable runs was %.2f",
				math.Ldexp(1, l.errorBits-1-l.fractionBits), l.maxErrorSteps)},
	}, l.filter.wordRows(), []wordRow{
		{name: "target", bits: l.quantizerBits, why: "the full range of levels, plus the largest feedback"},
		{name: "output", bits: structure.IndexBits(l.Levels), why: "holds every level"},
	})
}
