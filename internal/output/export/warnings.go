package export

import (
	"fmt"
	"slices"

	"ntflab/internal/hardware"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/study"
)

// fixedWarnings says where a modulator is worse than its design.
func fixedWarnings(d *study.Design, m *hardware.Modulator) []string {
	// The maximum amplitude is found in steps of 0.05, and a loop at its edge scatters by one.
	const mostPeakLost = 0.125
	r := m.Reference
	warnings := slices.Concat(m.Warnings, sinadWarnings(d, m))
	tones := float64(len(d.TonesHz))
	ideal := r.WithinFullScale(r.MaxAmplitude)
	if lost := tones * (ideal - m.MaxAmplitude); m.Run.Stable && lost > mostPeakLost {
		warnings = append(warnings, fmt.Sprintf("the maximum amplitude is %s, where the design has %s; %s",
			study.MaxAmplitudeFigure(m.MaxAmplitude).Significant(3),
			study.MaxAmplitudeFigure(ideal).Significant(3), remedy(m)))
	}
	if m.Run.Stable && m.Recovery > verify.MaxRecoverySamples {
		warnings = append(warnings, fmt.Sprintf("after an overload the loop can fail again for over %d samples, "+
			"since it starts badly into amplitude %.3g; try %s", verify.MaxRecoverySamples, r.Amplitude(),
			study.Remedy(d.Spec)))
	}
	return append(warnings, d.RunWarnings(study.DefaultSamples, m.Run)...)
}

// remedy says how to get nearer to the design.
func remedy(m *hardware.Modulator) string {
	if m.Kind == hardware.Compact {
		return "--structure " + hardware.Feedback + " keeps the NTF as it is"
	}
	return "use more input or coefficient bits"
}

func sinadWarnings(d *study.Design, m *hardware.Modulator) (warnings []string) {
	r := m.Reference
	if loss, _ := verify.LossDB(r.Exact, r.Ideal); loss > verify.MaxLossDB {
		warnings = append(warnings,
			fmt.Sprintf("an input of %d bits costs %.1f dB of SINAD; use more --input-bits", m.InputBits(), loss))
	}
	loss, bandLoss := verify.LossDB(r.Ideal, m.Run)
	designHolds := r.Exact.Stable && r.Ideal.Stable
	topCode := m.Value(int32(m.Levels/2 - 1))
	switch {
	case !m.Run.Stable && m.IsPCM() && r.Exact.Stable && !r.Ideal.Stable:
		return append(warnings, fmt.Sprintf(
			"the modulator is unstable at amplitude %g, since %d-bit codes end at %+g of full scale; "+
				"use a lower amplitude or more levels, or leave out --output-bits", m.Run.Amplitude, m.OutputBits(),
			topCode))
	case m.Run.Stable && !designHolds:
		return append(warnings, fmt.Sprintf(
			"the design is unstable at amplitude %g in floating point, so this loop may not hold it either; "+
				"try %s, or tune it",
			m.Run.Amplitude, study.Remedy(d.Spec)))
	case !m.Run.Stable && !designHolds:
		return append(warnings, fmt.Sprintf(
			"the modulator is unstable at amplitude %g, in floating point too; try %s, or tune it",
			m.Run.Amplitude, study.Remedy(d.Spec)))
	case !m.Run.Stable:
		return append(warnings, fmt.Sprintf(
			"the fixed-point modulator is unstable at amplitude %g, or far noisier than the design; %s, or try %s",
			m.Run.Amplitude, remedy(m), study.Remedy(d.Spec)))
	case loss > verify.MaxLossDB:
		return append(warnings, fmt.Sprintf("fixed point costs %.1f dB of SINAD; %s", loss, remedy(m)))
	case bandLoss > verify.MaxBandLossDB:
		return append(warnings, fmt.Sprintf("fixed point costs %.1f dB of SINAD in band; %s", bandLoss, remedy(m)))
	}
	return warnings
}
