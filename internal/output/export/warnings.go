package export

import (
	"fmt"
	"slices"

	"ntflab/internal/base/si"
	"ntflab/internal/hardware"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/simulation"
	"ntflab/internal/study"
)

// maxPeakLoss is how far the integer loop's highest stable input may fall short of the design's without a warning. It
// applies to the sum of the tones' amplitudes, in units of full scale. That sum is searched in steps of 0.05, so this
// limit lets a loss of two steps pass, as the scatter between runs, and warns of three.
const maxPeakLoss = 0.125

// fixedPointWarnings lists the ways in which a fixed-point modulator is worse than its design.
func fixedPointWarnings(d *study.Design, m *hardware.Modulator, lifetime *simulation.Lifetime) []string {
	reference := m.Reference
	warnings := slices.Concat(m.Warnings, sinadWarnings(d, m))
	if m.Run.Stable { // Otherwise these warnings would only repeat that the modulator is unstable.
		warnings = slices.Concat(warnings, lifetimeWarnings(lifetime), loudWarnings(d, m), idleWarnings(m))
	}
	toneCount := float64(len(d.TonesHz))
	idealAmplitude := reference.WithinFullScale(reference.MaxAmplitude)
	if peakLoss := toneCount * (idealAmplitude - m.MaxAmplitude); m.Run.Stable && peakLoss > maxPeakLoss {
		warnings = append(warnings, fmt.Sprintf("the maximum amplitude is %s, where the design has %s; %s",
			study.MaxAmplitudeFigure(m.MaxAmplitude).Significant(3),
			study.MaxAmplitudeFigure(idealAmplitude).Significant(3), fixedPointRemedy(m)))
	}
	if m.Run.Stable && m.RecoverySamples > verify.MaxRecoverySamples {
		warnings = append(warnings, fmt.Sprintf("after an overload the loop can fail again for over %d samples, "+
			"since it starts badly into amplitude %.3g; try %s", verify.MaxRecoverySamples, reference.Amplitude(),
			study.Remedy(d.Spec)))
	}
	return append(warnings, d.RunWarnings(study.DefaultSamples, m.Run)...)
}

// idleWarnings warn of an idle tone that is much stronger than any of the floating-point loop.
func idleWarnings(m *hardware.Modulator) []string {
	idle := m.IdleTones
	if idle.ExcessDB <= verify.MaxIdleExcessDB {
		return nil
	}
	ideal := "none"
	if idle.Ideal != nil {
		ideal = fmt.Sprintf("%.0f dBFS", idle.Ideal.DBFS())
	}
	return []string{fmt.Sprintf("a constant input leaves an idle tone of %.0f dBFS at %s, where the design has %s; "+
		"add dither, or %s", idle.Loop.DBFS(), si.Hz(si.Round(idle.Loop.Hz, 3)), ideal, fixedPointRemedy(m))}
}

// fixedPointRemedy says which export option would bring the modulator closer to its design.
func fixedPointRemedy(m *hardware.Modulator) string {
	if m.Kind == hardware.Compact {
		return "--structure " + hardware.Feedback + " keeps the NTF as it is"
	}
	return "use more input or coefficient bits"
}

// sinadWarnings warns of instability and of lost SINAD. It finds the cause by comparing three runs: the floating-point
// loop on the exact input (Exact), the same loop on the input rounded to the modulator's width (Ideal), and the integer
// loop (m.Run).
func sinadWarnings(d *study.Design, m *hardware.Modulator) (warnings []string) {
	r := m.Reference
	if lossDB, _ := verify.LossDB(r.Exact, r.Ideal); lossDB > verify.MaxLossDB {
		warnings = append(warnings,
			fmt.Sprintf("an input of %d bits costs %.1f dB of SINAD; use more --input-bits", m.InputBits(), lossDB))
	}
	lossDB, bandLossDB := verify.LossDB(r.Ideal, m.Run)
	designIsStable := r.Exact.Stable && r.Ideal.Stable
	topCodeValue := m.Value(int32(m.Levels/2 - 1))
	switch {
	case !m.Run.Stable && m.IsPCM() && r.Exact.Stable && !r.Ideal.Stable:
		return append(warnings, fmt.Sprintf(
			"the modulator is unstable at amplitude %g, since %d-bit codes end at %+g of full scale; "+
				"use a lower amplitude or more levels, or leave out --output-bits", m.Run.Amplitude, m.OutputBits(),
			topCodeValue))
	case m.Run.Stable && !designIsStable:
		return append(warnings, fmt.Sprintf(
			"the design is unstable at amplitude %g in floating point, so this loop may not hold it either; "+
				"try %s, or tune it",
			m.Run.Amplitude, study.Remedy(d.Spec)))
	case !m.Run.Stable && !designIsStable:
		return append(warnings, fmt.Sprintf(
			"the modulator is unstable at amplitude %g, in floating point too; try %s, or tune it",
			m.Run.Amplitude, study.Remedy(d.Spec)))
	case !m.Run.Stable:
		return append(warnings, fmt.Sprintf(
			"the fixed-point modulator is unstable at amplitude %g, or far noisier than the design; %s, or try %s",
			m.Run.Amplitude, fixedPointRemedy(m), study.Remedy(d.Spec)))
	case lossDB > verify.MaxLossDB:
		return append(warnings, fmt.Sprintf("fixed point costs %.1f dB of SINAD; %s", lossDB, fixedPointRemedy(m)))
	case bandLossDB > verify.MaxBandLossDB:
		return append(warnings,
			fmt.Sprintf("fixed point costs %.1f dB of SINAD in band; %s", bandLossDB, fixedPointRemedy(m)))
	}
	return warnings
}
