package export

import (
	"fmt"
	"math"

	"ntflab/internal/base/si"
	"ntflab/internal/hardware"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/study"
)

// This file words what a modulator does with loud and with held input.

// levelDigits is enough to tell the levels of a limiter apart, also where they crowd toward full scale.
const levelDigits = 3

// levelText returns a share of full scale. It is rounded down, so that a level that is said to be safe is.
func levelText(level float64) string { return fmt.Sprint(si.Floor(level, levelDigits)) }

// limitLines say what happens to the input, and on what signals that was tested.
func limitLines(m *hardware.Modulator) []string {
	in := m.Input
	if m.IsPCM() {
		return []string{"input: no limiter, so that codes pass unchanged; the output clips at its end codes, " +
			"where the loop may reset"}
	}
	scaled := fmt.Sprintf("multiplied by %s (%+.1f dB)", levelText(in.Gain), si.AmplitudeDB(in.Gain))
	clipped := fmt.Sprintf("clipped at %s of full scale (%.1f dBFS)", levelText(in.Limit), si.AmplitudeDB(in.Limit))
	var line string
	switch {
	case in.Gain != 1 && in.Clips():
		line = "input: " + scaled + ", and then " + clipped
	case in.Gain != 1:
		line = "input: " + scaled + ", so that nothing clips"
	case in.Clips() && in.Limit < m.Limit.Safe: // The user has asked for less than the loop can take.
		line = "input: " + clipped + "; --gain fit scales it down instead"
	case in.Clips():
		line = "input: " + clipped + ", since more could overload the loop; --gain fit scales it down instead"
	case m.Limit.Level == 1 && m.Limit.Clean == 1:
		line = "input: the loop takes full scale, and needs no limiter"
	default:
		line = "input: no limiter"
	}
	switch reach := in.Reach(); {
	case m.IsProved:
		return []string{line, "proved, for these coefficients: no input can overload the loop"}
	case m.Limit.MayReset(reach) && m.HasNoLimiter:
		return []string{fmt.Sprintf("%s; keep it under %s of the output's full scale: past that the loop may keep "+
			"resetting, so that its output does not clip but collapses", line, levelText(m.Limit.Safe))}
	case m.Limit.MayReset(reach): // A warning says so.
		return []string{line}
	}
	tested := "no reset on full-scale sines, squares, rails and noise, " + loudInputText(m)
	if in.Reach() > m.Limit.Safe && m.Limit.Safe > 0 {
		tested += fmt.Sprintf(" in a short test; the margin is thin, so for hours of such input use --limit %s",
			levelText(m.Limit.Safe))
	}
	return []string{line, tested}
}

// loudInputText says how the samples of the loud signals came.
func loudInputText(m *hardware.Modulator) string {
	if m.Reference.AlsoTestsEachFrame() {
		return heldText(m) + " or new in each frame"
	}
	return heldText(m)
}

// heldText says how the input's samples were held in the tests.
func heldText(m *hardware.Modulator) string {
	const rateDigits = 4 // This many write 44.1 kHz and its multiples.
	if m.Reference.HoldClocks() == 1 {
		return "with a new sample at each clock"
	}
	return "held as PCM at " + si.Hz(si.Round(m.Reference.PCMRateHz(), rateDigits))
}

// heldToneLines compare the modulator with the floating-point loop on the held tone where it loses most. There is no
// line if the samples are not held, or the floating-point loop has no SINAD on such a tone.
func heldToneLines(m *hardware.Modulator) []string {
	tone := m.HeldTone
	if tone == nil || m.Reference.HoldClocks() == 1 || !study.SINAD(tone.Ideal).InBand.Exists {
		return nil
	}
	fixedPoint := study.SINAD(tone.Run)
	return []string{fmt.Sprintf("%s %s on a tone of %s, %s: %s; ideal: %s", fixedPoint.Overall.Label,
		fixedPoint.InBand.Label, heldToneText(tone), heldText(m), fixedPoint.InBand.Text(1),
		study.SINAD(tone.Ideal).InBand.Text(1))}
}

func heldToneText(tone *verify.HeldTone) string { return si.Hz(si.Round(tone.Hz, 3)) }

// loudWarnings warn if the modulator fails on loud or on held input.
func loudWarnings(d *study.Design, m *hardware.Modulator) (warnings []string) {
	if m.Limit.MayReset(m.Input.Reach()) && !m.HasNoLimiter {
		remedy := "try " + study.Remedy(d.Spec)
		if m.Limit.Safe > 0 {
			remedy = fmt.Sprintf("use --limit %s, or %s", levelText(m.Limit.Safe), remedy)
		}
		warnings = append(warnings, fmt.Sprintf("loud input, %s, can reset the loop at a peak of %s, "+
			"and each reset is a click; %s", loudInputText(m), levelText(m.Input.Reach()), remedy))
	}
	switch tone := m.HeldTone; {
	case tone == nil:
	case math.IsInf(tone.LossDB(), 1):
		warnings = append(warnings, fmt.Sprintf("a tone of %s at amplitude %.3g, %s, resets the loop, although the "+
			"design holds it; %s", heldToneText(tone), tone.Run.Amplitude, heldText(m), fixedPointRemedy(m)))
	case tone.LossDB() > verify.MaxBandLossDB:
		warnings = append(warnings, fmt.Sprintf("on a tone of %s, %s, fixed point costs %.1f dB of SINAD in band; %s",
			heldToneText(tone), heldText(m), tone.LossDB(), fixedPointRemedy(m)))
	}
	return warnings
}
