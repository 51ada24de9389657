package export

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats/scalar"

	"ntflab/internal/base/si"
	"ntflab/internal/hardware"
	"ntflab/internal/hardware/code"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/study"
)

// reportLines returns a modulator's figures and notes, one to a line. The command prints them, and the header of the
// source file repeats them.
func (r *Result) reportLines(d *study.Design, language *code.Language) []string {
	lines := r.pinsLines(d)
	if r.PerfectPinNote != "" {
		lines = append(lines, r.PerfectPinNote)
	}
	return append(lines, r.loopLines(d, language)...)
}

// loopLines returns the figures and notes of the modulator itself.
func (r *Result) loopLines(d *study.Design, language *code.Language) []string {
	m := r.Modulator
	lines := []string{sizeText(m, language), sinadText(m)}
	if !m.Run.Stable && m.MaxAmplitude == 0 { // the other figures mean nothing for a loop that is never stable
		return slices.Concat(lines, limitLines(m)[:1], lifetimeLines(r.Lifetime),
			[]string{maxAmplitudeText(m)}, m.Notes)
	}
	lines = slices.Concat(lines, limitLines(m), lifetimeLines(r.Lifetime))
	if r.Pins == nil || m.Reference.InputRateHz == 0 { // Otherwise the pins' own figures are from such samples.
		lines = append(lines, heldToneLines(m)...)
	}
	if !m.IsProved { // A proved loop has no overload to recover from, and takes all that its input can give.
		lines = append(lines, maxAmplitudeText(m)+"; "+recoveryText(m))
	}
	lines = append(lines, signalPathText(d, m))
	if m.ExactMean {
		lines = append(lines, exactMeanText(m))
	}
	// Exact and Ideal are runs of the floating-point loop, on the exact input and on the input rounded to its word.
	if overall, inBand := verify.LossDB(m.Reference.Exact, m.Reference.Ideal); inBand > verify.MaxBandLossDB {
		lines = append(lines,
			fmt.Sprintf("the ideal loop has the same %d-bit input, which costs it %.1f dB (%.1f in band)",
				m.InputBits(), scalar.Round(overall, 1), inBand))
	}
	return append(lines, m.Notes...)
}

// headline sums a modulator up in one phrase: its in-band SINAD, and its operations in C or else its estimated size on
// an iCE40 FPGA. The SINAD is that of the pins, and the size includes the top module, where there are those.
func (r *Result) headline(language *code.Language) string {
	m := r.Modulator
	cells := m.PlacedCells()
	if r.HasTopModule {
		cells = r.Pins.PlacedCells()
	}
	run := m.Run
	if r.Pins != nil && len(r.Pins.Runs) > 0 {
		run = r.Pins.Runs[0]
	}
	cost := fmt.Sprintf("about %g iCE40 cells", si.Round(cells, 2))
	if language == code.C {
		c := code.CCost(m.Structure)
		cost = fmt.Sprintf("%d operations a sample in %d bits, %d bytes of state",
			c.Operations(), c.WordBits, c.StateBytes)
	}
	if sinad := study.SINAD(run); sinad.InBand.Exists {
		return fmt.Sprintf("%s, and a %s of %s %s", cost, sinad.Overall.Label, sinad.InBand.Text(1), sinad.InBand.Label)
	}
	return cost
}

// sizeText gives the modulator's structure, its order and its word lengths, with its operations in C or else the bits
// of its adders and registers.
func sizeText(m *hardware.Modulator, language *code.Language) string {
	order := fmt.Sprint("order ", m.Order())
	switch designed := m.Reference.NTF.Order(); {
	case m.Order() < designed:
		order += fmt.Sprintf(" (reduced from %d)", designed)
	case m.Order() > designed:
		order += " (one more, for a flat signal gain)"
	}
	size := fmt.Sprintf("%d adder bits, %d register bits", m.Cost.AdderBits, m.RegisterBits())
	if language == code.C {
		c := code.CCost(m.Structure)
		size = fmt.Sprintf("%d additions, %d shifts and %d multiplications a sample, %d bytes of state",
			c.Additions, c.Shifts, c.Multiplications, c.StateBytes)
	}
	wordLengths := fmt.Sprintf("%d-bit coefficients, %d-bit states, %d-bit accumulator",
		m.CoefBits, m.StateBits(), m.AccumulatorBits)
	if m.Kind == hardware.Compact {
		wordLengths = fmt.Sprintf("no multipliers, states of up to %d bits", m.StateBits())
	}
	return fmt.Sprintf("%s, %s: %s; %s", m.Kind, order, size, wordLengths)
}

// sinadText compares the simulated SINAD of the integer loop with the SINAD of the floating-point ("ideal") loop.
func sinadText(m *hardware.Modulator) string {
	fixedPoint := study.SINAD(m.Run)
	ideal := study.SINAD(m.Reference.Ideal)
	return fmt.Sprintf("%s in fixed point: %s; ideal: %s; at amplitude %g over %s samples", fixedPoint.Overall.Label,
		fixedPoint.Brief(2), ideal.Brief(2), m.Run.Amplitude, si.Count(m.Run.Samples))
}

// maxAmplitudeText compares the highest stable amplitudes of the integer loop and the floating-point loop.
func maxAmplitudeText(m *hardware.Modulator) string {
	fixedPoint := study.MaxAmplitudeFigure(m.MaxAmplitude)
	ideal := study.MaxAmplitudeFigure(m.Reference.WithinFullScale(m.Reference.MaxAmplitude))
	label := fixedPoint.Label
	if m.Input.Reach() < 1 {
		label += " of the loop itself"
	}
	return fmt.Sprintf("%s: %s; ideal: %s", label, fixedPoint.Significant(3), ideal.Significant(3))
}

// recoveryText says how soon the loop works normally again after an overload ends.
func recoveryText(m *hardware.Modulator) string {
	switch {
	case m.RecoverySamples > verify.MaxRecoverySamples:
		return "recovers slowly from overload"
	case m.RecoverySamples <= 1:
		return "recovers from overload at once"
	}
	return fmt.Sprintf("recovers from overload within %d samples", m.RecoverySamples)
}

// exactMeanText says up to what size a constant input is reproduced exactly by the mean of the output.
func exactMeanText(m *hardware.Modulator) string {
	claim := "the mean output equals a constant input to its last bit, "
	if m.Input.Gain != 1 {
		claim = "the mean output equals a constant input times the gain, to its last bit, "
	}
	if m.MaxConstant >= m.Input.Gain && m.IsPCM() {
		return claim + "up to the highest output code"
	}
	if m.MaxConstant >= m.Input.Gain {
		return claim + "at every code"
	}
	return fmt.Sprintf("%sup to %s of full scale", claim, levelText(m.MaxConstant))
}

// signalPathText gives the gain and the delay from the modulator's input to its output. It rounds each value before
// formatting it, because a tiny negative value would otherwise be printed as −0.00.
func signalPathText(d *study.Design, m *hardware.Modulator) string {
	gain := "none"
	if db, ok := m.Run.GainDB(); ok {
		gain = fmt.Sprintf("%+.2f dB", scalar.Round(db+si.AmplitudeDB(m.Input.Gain), 2))
	}
	if m.STF == nil { // the signal transfer function is exactly 1
		return fmt.Sprintf("signal gain: %s, flat at every frequency; delay: 0 samples", gain)
	}
	return fmt.Sprintf("signal gain: %s, flat to %.2f dB in band, with a peak of %+.1f dB; delay: %.1f samples at %s",
		gain, m.GainErrorDB, scalar.Round(m.PeakGainDB, 1), scalar.Round(m.Delay(), 1), si.Hz(d.TonesHz[0]))
}
