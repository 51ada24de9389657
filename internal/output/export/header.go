package export

import (
	"fmt"
	"math"
	"strings"

	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/hardware/feedback"
	"ntflab/internal/method"
	"ntflab/internal/study"
)

// describe returns the header's account of the modulator and of each of its widths.
func describe(name string, d *study.Design, f *feedback.Fitted, outputBits int, warnings []string) []string {
	lines := []string{
		fmt.Sprintf("%s: a delta-sigma modulator with %d levels and a %s NTF of order %d. Written by ntflab.",
			name, f.Levels, d.Spec.Method, d.Spec.Order),
		"Simulated: " + Simulated(f) + ".",
	}
	if peak, promised := d.PromisedPeak(); promised {
		lines = append(lines,
			fmt.Sprintf("Proved, for these coefficients: no input with a peak up to %g can overload it.",
				si.Round(peak, 12)))
	}
	if method.HasDCZero(d.Spec) {
		lines = append(lines, "These coefficients keep the NTF's zero at DC exactly.")
	}
	for _, w := range warnings {
		lines = append(lines, "Warning: "+text.ASCII(w)+".")
	}
	lines = append(lines, "",
		fmt.Sprintf("The input x is signed, with full scale at +-2^%d. The output is a level's index, 0 to %d.",
			f.InputBits-1, f.Levels-1),
		"Inside, signals count quantizer steps up from the lowest level:", "",
		"    target = scaled input + sum of gain[k] * state[k]",
		"    level  = target rounded, and saturated at the end levels",
		"    error  = level - target, which enters the states", "",
		"An error past its limit is an overload: it saturates at half a step and the states are",
		"emptied, so that the loop comes back. No word can wrap, whatever the input.", "",
		"word          bits  why")
	word := func(name string, bits int, why ...string) {
		lines = append(lines, fmt.Sprintf("%-13s %4d  %s", name, bits, why[0]))
		for _, more := range why[1:] {
			lines = append(lines, strings.Repeat(" ", 20)+more)
		}
	}
	choice := fmt.Sprintf("with %d fraction bits; they move the noise by %+.3f dB and the peak gain by %+.2f%%",
		f.CoefFraction, f.NoiseChangeDB, 100*f.PeakChange)
	limits := fmt.Sprintf("(unless told, the fewest within %g dB and %g%%",
		feedback.NoiseSlackDB, 100*feedback.PeakSlack)
	if f.ExtraBits > 0 {
		limits += fmt.Sprintf("; then %d more, for simulation within %g dB", f.ExtraBits, feedback.SimulatedSlackDB)
	}
	word("input", f.InputBits, "as asked")
	word("coefficient", f.CoefBits, choice, limits+")")
	word("fraction", f.Fraction, "of every signal: no input bit is dropped, and rounding adds under 0.1% to the noise")
	word("error", f.ErrorBits, fmt.Sprintf("holds +-%g steps; the largest seen in stable runs was %.2f",
		math.Ldexp(1, f.ErrorBits-1-f.Fraction), f.LargestError))
	if f.Warp == 0 {
		word("state", f.StateBits, "holds past errors")
	} else {
		word("state", f.StateBits, "the largest error, times the all-pass chain's worst-case gain")
		word("warp product", f.ProductBits, "the warp, times the difference of two states")
	}
	word("accumulator", f.SumBits, "every product of a gain and a state at its largest, with one sign")
	word("target", f.QuantizerBits, "the full range of levels, plus the largest feedback")
	word("output", outputBits, "the highest index, unsigned")
	return lines
}
