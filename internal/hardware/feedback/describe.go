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
	overload := "An error past its limit is an overload: the states are emptied, so that the loop comes back."
	if l.carriesExcess() {
		overload = "The excess is what the end codes have clipped. Carrying it on keeps the mean next to the rails."
	}
	if l.isProved {
		overload = "The target always rounds to an allowed level, so there is no logic for an overload."
	}
	lines = append(lines, "", overload, "Every word is sized for the worst case, whatever the input.")
	if l.correctsPulses() {
		lines = append(lines, "Each state also takes a correction, from a table with an entry for each level.",
			"It feeds back where in its frame the pulse lies, and so cancels the distortion of PWM.")
	}
	if l.passesExactInputs() {
		lines = append(lines, fmt.Sprintf("The states are emptied after %d inputs in a row that the output can hold, "+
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
	rounding := "rounded and saturated at the end levels"
	switch {
	case l.isProved:
		rounding = "rounded"
	case l.Pulse.Margin > 0:
		rounding = fmt.Sprintf("rounded and saturated at %d and %d", l.Pulse.MinCode(), l.Pulse.MaxCode())
	}
	level := []string{"level = target, " + rounding}
	if l.Dither > 0 {
		level = []string{dither.Equation, fmt.Sprintf("level = target + %g * noise, %s", l.Dither, rounding)}
	}
	target := "target = " + input + " + feedback"
	errors := []string{"error = level - target"}
	if l.carriesExcess() {
		target += " - excess"
		errors = []string{"error = level - target, saturated", "excess' = level - target - error, saturated"}
	}
	filter := l.filter.equations()
	return slices.Concat(filter[:1], []string{target}, level, errors, filter[1:])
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
		{name: "fraction", bits: l.fractionBits, why: l.whyFractionBits()},
	}, l.errorRows(), l.filter.wordRows(), []wordRow{
		{name: "target", bits: l.quantizerBits, why: "the full range of levels, plus the largest feedback"},
		{name: "output", bits: structure.IndexBits(l.Levels), why: "holds every level"},
	})
}

// whyFractionBits returns the reason for the number of the signals' fraction bits.
func (l *sizedLoop) whyFractionBits() string {
	if !l.isShortened {
		return "no input bit is dropped, and rounding adds under 0.1% to the noise"
	}
	why := fmt.Sprintf("as many as let C compute in %d bits, which costs under %g dB", shortWordBits,
		maxShorteningLossDB)
	if l.fractionBits < l.inputFractionBits() {
		why += "; the input is rounded"
	}
	return why
}

// errorRows returns the rows of the table of word lengths for the error, and for its excess if that is carried.
func (l *sizedLoop) errorRows() []wordRow {
	if !l.carriesExcess() {
		largest := "the largest seen in stable runs was"
		if l.isProved {
			largest = "the largest possible is"
		}
		why := fmt.Sprintf("holds +-%g steps; %s %.2f",
			math.Ldexp(1, l.errorBits-1-l.fractionBits), largest, l.maxErrorSteps)
		return []wordRow{{name: "error", bits: l.errorBits, why: why}}
	}
	saturates := func(limit int64) string {
		return fmt.Sprintf("saturates at +-%.4g steps", math.Ldexp(float64(limit), -l.fractionBits))
	}
	return []wordRow{
		{name: "error", bits: l.errorBits, why: saturates(l.maxError)},
		{name: "excess", bits: structure.SignedBits(float64(l.maxExcess)),
			why: saturates(l.maxExcess) + ", which only an input above the top code reaches"},
	}
}
