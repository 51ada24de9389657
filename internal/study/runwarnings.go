package study

import (
	"fmt"
	"math"
	"slices"

	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/method"
	"ntflab/internal/simulation"
	"ntflab/internal/simulation/pulseformat"
	"ntflab/model"
)

const (
	// maxGainErrorDB is the error in the tones' gain that passes without a warning. It is 6% of their amplitude.
	maxGainErrorDB = 0.5
	// minToneCycles is how many cycles of each tone a run should hold. With fewer, the sine fit cannot tell a tone from
	// its harmonics and from DC.
	minToneCycles = 2
	// fullScaleSlack lets tones whose amplitudes add up to 1, but for rounding, count as within full scale.
	fullScaleSlack = 1e-9
	// deadZoneReach is the multiple of the estimated dead zone up to which a lost tone is blamed on the dead zone.
	deadZoneReach = 2
)

// RunWarnings returns what a reader of these runs' figures must know. The runs rise in amplitude, and samples is the
// length that was asked for.
func (d *Design) RunWarnings(samples int, runs ...simulation.Run) (warnings []string) {
	// lost is the loudest run that lost a tone, and longest is the longest run that got to its end.
	var lost, longest *simulation.Run
	var spurHz float64
	for i, r := range runs {
		if r.Stable && r.LostHz > 0 {
			lost = &runs[i]
		}
		if !r.RanAway && (longest == nil || r.Samples >= longest.Samples) {
			longest = &runs[i]
		}
		if hz, unresolved := r.UnresolvedSpurHz(); unresolved {
			spurHz = hz
		}
	}
	if lost != nil {
		warnings = append(warnings, d.lostWarning(*lost))
	}
	if lost == nil && len(runs) == 1 && runs[0].Stable {
		warnings = append(warnings, d.levelWarnings(runs[0])...)
	}
	if longest == nil {
		return warnings
	}
	if !longest.InBand {
		warnings = append(warnings,
			"a signal band is too narrow to measure, so there is no in-band figure; widen it, or lower fs")
	}
	if Lengthened(*longest, samples) {
		warnings = append(warnings,
			fmt.Sprintf("%d samples are too few to resolve the signal band and the filter, so %d were run",
				samples, longest.Samples))
	}
	if spurHz > 0 {
		warnings = append(warnings, fmt.Sprintf(
			"a spur at %s lies too near the edge of a signal band to tell on which side, "+
				"so the SINAD in band counts a part of it; use more samples, or move the tone",
			si.Hz(si.Round(spurHz, 7))))
	}
	for _, hz := range longest.TonesHz {
		if cycles := hz / d.Spec.SampleRateHz * float64(longest.Samples); cycles < minToneCycles {
			return append(warnings,
				fmt.Sprintf("a run holds only %.2g cycles of the %s tone; use more samples", cycles, si.Hz(hz)))
		}
	}
	return warnings
}

// levelWarnings says why a stable loop's output is not at the level of its input.
func (d *Design) levelWarnings(r simulation.Run) []string {
	gain, _ := r.GainDB()
	format := d.Stage.Pulse
	switch peak := max(d.peakAt(r.Amplitude), math.Abs(r.DC)); {
	case peak > 1+fullScaleSlack:
		return []string{fmt.Sprintf("the input's peak of %.4g is past full scale, where the output clips", peak)}
	case peak > format.Level(format.MaxCode())+fullScaleSlack:
		return []string{fmt.Sprintf("the input's peak of %.4g is past %.4g, the widest pulse that keeps both "+
			"its edges, where the output clips", peak, format.Level(format.MaxCode()))}
	case math.Abs(gain) > maxGainErrorDB:
		return []string{fmt.Sprintf("the tones come out with a gain of %+.1f dB, which SINAD does not count: "+
			"the loop is too weak at their frequency, or overloaded", gain)}
	case math.Abs(r.Mean) < math.Abs(r.DC)/2:
		return []string{
			fmt.Sprintf("the constant %g is lost in the dead zone; dither or band priority shrinks that", r.DC),
		}
	}
	return nil
}

// Lengthened reports whether a run was made longer than the samples that were asked for, to get the resolution that it
// needed. A rise of under a tenth does not count, since every length is rounded up to whole blocks.
func Lengthened(r simulation.Run, samples int) bool { return r.Samples > samples+samples/10 }

// lostWarning names the tone that a run lost, and the likely cause.
func (d *Design) lostWarning(r simulation.Run) string {
	what := fmt.Sprintf("the %s tone is lost at amplitude %g",
		si.Hz(d.TonesHz[slices.Index(r.TonesHz, r.LostHz)]), r.Amplitude)
	if r.Mute() {
		what += ", and the output is mute"
	}
	if r.Amplitude > deadZoneReach*d.DeadZoneEstimate && !r.Mute() {
		return what + ": it is distorted, or under the noise"
	}
	if _, shown := d.EstimatedDeadZone(); !shown {
		return what + ": it is in the dead zone, or under the noise; dither or band priority helps"
	}
	return fmt.Sprintf("%s: the dead zone is about %.2g; dither or band priority shrinks it", what, d.DeadZoneEstimate)
}

// Remedy says what to turn down when the loop is unstable.
func Remedy(s model.Spec) string {
	knobs := []string{"γ", "amplitude"}
	if !method.Of(s).HasGamma() {
		knobs = []string{"amplitude"}
	}
	if method.PriorityDB(s) > 0 {
		knobs = append(knobs, "band priority")
	}
	if s.Dither > 0 {
		knobs = append(knobs, "dither")
	}
	if pulseformat.Of(s, s.BandsHz).Margin > 1 { // These times then take codes from the loop.
		if s.Output.MinPulseS > math.Abs(s.Output.SkewS) {
			knobs = append(knobs, "min_pulse")
		} else if s.Output.DeadTimeS > math.Abs(s.Output.SkewS) {
			knobs = append(knobs, "dead time")
		} else {
			knobs = append(knobs, "skew")
		}
	}
	return "a lower " + text.List(knobs, "or")
}
