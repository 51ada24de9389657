package export

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats/scalar"

	"ntflab/internal/base/si"
	"ntflab/internal/hardware"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/simulation/measure"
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
	if db, ok := m.Run.BandSINADDB(); ok {
		return fmt.Sprintf("%s, and a SINAD of %.1f dB in band", cost, db)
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
	sinad := func(run measure.Run) string {
		db, ok := run.SINADDB()
		if !ok {
			return cmp.Or(run.Failure(), "none")
		}
		if inBand, ok := run.BandSINADDB(); ok {
			return fmt.Sprintf("%.2f dB (%.2f in band)", db, inBand)
		}
		return fmt.Sprintf("%.2f dB", db)
	}
	return fmt.Sprintf("SINAD in fixed point: %s; ideal: %s; at amplitude %g over %s samples",
		sinad(m.Run), sinad(m.Reference.Ideal), m.Run.Amplitude, si.Count(study.DefaultSamples))
}

func amplitudeText(amplitude float64) string {
	if amplitude == 0 {
		return "none"
	}
	return fmt.Sprint(si.Round(amplitude, 3))
}

func maxAmplitude(m *hardware.Modulator) string {
	r := m.Reference
	return fmt.Sprintf("maximum amplitude: %s; ideal: %s",
		amplitudeText(m.MaxAmplitude), amplitudeText(r.WithinFullScale(r.MaxAmplitude)))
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
