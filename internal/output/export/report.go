package export

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats/scalar"

	"ntflab/internal/base/si"
	"ntflab/internal/hardware"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/study"
)

// report returns a modulator's figures and notes, a line each.
func report(d *study.Design, m *hardware.Modulator) []string {
	words := fmt.Sprintf("%d-bit coefficients, %d-bit states, %d-bit accumulator",
		m.CoefBits, m.StateBits(), m.AccumulatorBits)
	if m.Kind == hardware.Compact {
		words = fmt.Sprintf("no multipliers, states of up to %d bits", m.StateBits())
	}
	lines := []string{size(m) + "; " + words, simulated(m)}
	if !m.Run.Stable && m.MaxAmplitude == 0 {
		return slices.Concat(lines, []string{maxAmplitude(m)}, m.Notes)
	}
	lines = append(lines, maxAmplitude(m)+"; "+recovery(m), signalPath(d, m))
	if m.ExactMean {
		lines = append(lines, exactMean(m))
	}
	if m.Kind == hardware.Compact && m.MaxAmplitude < m.Reference.WithinFullScale(1) {
		lines = append(lines, "keep the input well within the maximum amplitude: "+
			"past it the loop keeps resetting, so its output does not clip but collapses")
	}
	if overall, inBand := verify.LossDB(m.Reference.Exact, m.Reference.Ideal); inBand > verify.MaxBandLossDB {
		lines = append(lines,
			fmt.Sprintf("the ideal loop has the same %d-bit input, which costs it %.1f dB (%.1f in band)",
				m.InputBits(), scalar.Round(overall, 1), inBand))
	}
	return append(lines, m.Notes...)
}

// Headline has what a modulator costs, and what it gives.
func Headline(m *hardware.Modulator) string {
	cost := fmt.Sprintf("about %g iCE40 cells", si.Round(m.PlacedCells(), 2))
	if sinad := study.SINAD(m.Run); sinad.InBand.Exists {
		return fmt.Sprintf("%s, and a %s of %s %s", cost, sinad.Overall.Label, sinad.InBand.Text(1), sinad.InBand.Label)
	}
	return cost
}

// size says what a modulator is made of.
func size(m *hardware.Modulator) string {
	order := fmt.Sprint("order ", m.Order())
	switch designed := m.Reference.NTF.Order(); {
	case m.Order() < designed:
		order += fmt.Sprintf(" (reduced from %d)", designed)
	case m.Order() > designed:
		order += " (one more, for a flat signal gain)"
	}
	return fmt.Sprintf("%s, %s: %d adder bits, %d register bits", m.Kind, order, m.Cost.AdderBits, m.RegisterBits())
}

// simulated says how the integer loop compares with the ideal one.
func simulated(m *hardware.Modulator) string {
	fixedPoint := study.SINAD(m.Run)
	ideal := study.SINAD(m.Reference.Ideal)
	return fmt.Sprintf("%s in fixed point: %s; ideal: %s; at amplitude %g over %s samples", fixedPoint.Overall.Label,
		fixedPoint.Brief(2), ideal.Brief(2), m.Run.Amplitude, si.Count(m.Run.Samples))
}

func maxAmplitude(m *hardware.Modulator) string {
	fixedPoint := study.MaxAmplitudeFigure(m.MaxAmplitude)
	ideal := study.MaxAmplitudeFigure(m.Reference.WithinFullScale(m.Reference.MaxAmplitude))
	return fmt.Sprintf("%s: %s; ideal: %s", fixedPoint.Label, fixedPoint.Significant(3), ideal.Significant(3))
}

func recovery(m *hardware.Modulator) string {
	switch {
	case m.Recovery > verify.MaxRecoverySamples:
		return "recovers slowly from overload"
	case m.Recovery <= 1:
		return "recovers from overload at once"
	}
	return fmt.Sprintf("recovers from overload within %d samples", m.Recovery)
}

func exactMean(m *hardware.Modulator) string {
	const claim = "the mean output equals a constant input to its last bit, "
	if m.MaxConstant == 1 {
		return claim + "at every code"
	}
	return fmt.Sprintf("%sup to %g of full scale", claim, m.MaxConstant)
}

// signalPath rounds before it prints, so that no figure reads −0.
func signalPath(d *study.Design, m *hardware.Modulator) string {
	gain := "none"
	if db, ok := m.Run.GainDB(); ok {
		gain = fmt.Sprintf("%+.2f dB", scalar.Round(db, 2))
	}
	if m.Gain == nil {
		return fmt.Sprintf("signal gain: %s, flat at every frequency; delay: 0 samples", gain)
	}
	return fmt.Sprintf("signal gain: %s, flat to %.2f dB in band, with a peak of %+.1f dB; delay: %.1f samples at %s",
		gain, m.GainErrorDB, scalar.Round(m.PeakGainDB, 1), scalar.Round(m.Delay(), 1), si.Hz(d.TonesHz[0]))
}
