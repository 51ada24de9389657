package export

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats/scalar"

	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/hardware"
	"ntflab/internal/hardware/top"
	"ntflab/internal/numeric/pulse"
	"ntflab/internal/simulation/stage"
	"ntflab/internal/study"
)

// This file words what an export gives on its pins.

// pinsLines returns the lines that open the report of an export with Pins: what goes in and comes out, the SINAD and
// what sets it, and the droop and the images.
func (r *Result) pinsLines(d *study.Design) []string {
	p := r.Pins
	if p == nil {
		return nil
	}
	path := fmt.Sprintf("%s; to %s", p.inputText(), p.outputText(d))
	if r.HasTopModule {
		path = "top module: " + path
	}
	lines := []string{path, p.sinadText(d), p.verdict(d), p.responseText(d), r.timingText()}
	return slices.DeleteFunc(lines, func(line string) bool { return line == "" })
}

// timingText says so if the modulator in a top module may be too slow for the tick clock, although it has a whole
// frame. It is otherwise empty. Only the paths of a loop with no multipliers are estimated, and those with any are
// long.
func (r *Result) timingText() string {
	const nanosecond = 1e-9
	m := r.Modulator
	pulses := r.Pins.Pulses
	hasMultipliers := m.Kind == hardware.Feedback || pulses.Correction == pulse.AtInput
	mayBeSlow := hasMultipliers || m.Cost.PathNS*nanosecond*r.Pins.TickHz > 1
	if !r.HasTopModule || pulses.TicksPerFrame() == 1 || !mayBeSlow {
		return ""
	}
	return fmt.Sprintf("timing: the loop may be slower than a tick, but it has a whole frame; if it misses timing, "+
		"declare multicycle paths of %d clocks", pulses.TicksPerFrame())
}

// verdict says which flaw of the pins sets the SINAD on the design's tones, or is empty if none does. The budget of an
// integer loop counts all else as shaped noise, with the input's rounding and any images, so it cannot name the cause.
func (p *Pins) verdict(d *study.Design) string {
	if len(p.Runs) == 0 {
		return ""
	}
	if effect, _ := study.WorstEffect(p.Runs[0]); effect == stage.ShapedNoise {
		return ""
	}
	return d.BudgetVerdict(p.Runs[0])
}

// inputText says what samples come in, and how they become frames.
func (p *Pins) inputText() string {
	samples := fmt.Sprintf("from %d-bit samples at %s", p.Modulator.InputBits(), si.Hz(p.SampleRateHz))
	switch frames := p.Interpolator.Frames; {
	case p.Interpolator.Ramps():
		return fmt.Sprintf("%s, each ramped over %d frames", samples, frames)
	case frames > 1:
		return fmt.Sprintf("%s, each held for %d frames", samples, frames)
	}
	return samples + ", one for each frame"
}

// outputText says what the pins carry, and gives the tick clock.
func (p *Pins) outputText(d *study.Design) string {
	clock := ", ticks at " + si.Hz(p.TickHz)
	switch pulses := p.Pulses; {
	case pulses.IsPCM:
		return fmt.Sprintf("signed codes of %d bits%s", pulses.PinCount(), clock)
	case pulses.IsBinary():
		return fmt.Sprintf("%s codes of %d bits in binary%s", pulses.Shape, pulses.PinCount(), clock)
	case pulses.Shape == pulse.NRZ:
		return d.OutputText() + clock
	case pulses.Shape == pulse.RZ && pulses.Bridge:
		return d.OutputText() + "; these pulses halve the signal, so the pins' gain is 6 dB under the loop's"
	case pulses.Shape == pulse.RZ:
		return d.OutputText() + "; these pulses halve the signal, so the pins' gain is 6 dB under the loop's, " +
			"and they rest at a duty of 1/4"
	}
	return d.OutputText()
}

// sinadText gives the in-band SINAD of each run, with its conditions, and the switching rate.
func (p *Pins) sinadText(d *study.Design) string {
	if len(p.Runs) == 0 {
		return fmt.Sprintf("no SINAD is measured from those samples, which can carry only tones under %s",
			si.Hz(p.SampleRateHz/2))
	}
	level := "full scale"
	if db := scalar.Round(si.AmplitudeDB(p.InputPeak), 1); db < 0 {
		level = fmt.Sprintf("%.1f dBFS", db)
	}
	var results []string
	for i, run := range p.Runs {
		results = append(results, fmt.Sprintf("%s at %s", study.SINAD(run).InBand.Text(1), p.tonesText(i)))
	}
	sinad := study.SINAD(p.Runs[0])
	line := fmt.Sprintf("%s %s: %s; from an input at %s, with %s", sinad.Overall.Label, sinad.InBand.Label,
		strings.Join(results, ", "), level, d.FlawsText())
	if switching := study.SwitchingRate(p.Runs[0]); switching.Exists && !p.Pulses.IsBinary() {
		line += fmt.Sprintf("; %s: %s", switching.Label, switching.Text(0))
	}
	return line
}

// tonesText names the tones of the run with that index.
func (p *Pins) tonesText(run int) string {
	// maxNamedTones keeps the line short.
	const maxNamedTones = 3
	if count := len(p.tonesHz[run]); count > maxNamedTones {
		return fmt.Sprintf("the design's %d tones", count)
	}
	var tones []string
	for _, hz := range p.tonesHz[run] {
		tones = append(tones, si.Hz(hz))
	}
	return text.List(tones, "and")
}

// responseText gives the droop and the strongest image.
func (p *Pins) responseText(d *study.Design) string {
	response := p.Response
	if response == nil {
		return ""
	}
	const digits = 3
	hz := func(hz float64) string { return si.Hz(si.Round(hz, digits)) }
	image := "none"
	if response.HasImage() {
		image = fmt.Sprintf("%+.1f dBc at %s, from a tone of %s",
			scalar.Round(response.ImageDB, 1), hz(response.ImageHz), hz(response.ImageToneHz))
	}
	line := fmt.Sprintf("droop at %s: %.2f dB; strongest image after the filter: %s",
		hz(response.EdgeHz), scalar.Round(response.DroopDB, 2), image)
	if slices.ContainsFunc(d.BandsHz, func(band [2]float64) bool { return band[1] > p.SampleRateHz/2 }) {
		line += "; images fall in band, since the input's rate is under twice the band's edge"
	}
	return line
}

// pinsWarnings warn of a tone on which the pins fail, although the modulator holds the design's own test.
func (r *Result) pinsWarnings(d *study.Design) (warnings []string) {
	if r.Pins == nil || !r.Modulator.Run.Stable {
		return nil
	}
	for i, run := range r.Pins.Runs {
		if !run.Stable {
			warnings = append(warnings, fmt.Sprintf("the loop is unstable at %s and amplitude %.3g; "+
				"use a lower --limit, or try %s", r.Pins.tonesText(i), run.Amplitude, study.Remedy(d.Spec)))
		}
	}
	return warnings
}

// topModuleLines returns the part of the header that says how to connect the top module of the named modulator.
func (p *Pins) topModuleLines(name string) []string {
	ticks := p.Pulses.TicksPerFrame()
	reading := "in every clock"
	if p.TicksPerSample() > 1 {
		reading = fmt.Sprintf("once in %d clocks", p.TicksPerSample())
	}
	lines := []string{
		"",
		fmt.Sprintf("The module %s%s, at the end of this file, has %[1]s in it and is ready for the pins:",
			name, top.NameSuffix),
		"",
		"    clk   " + si.Hz(p.TickHz),
		"    rst   one clock is enough; the pins are low from then until the first code",
		fmt.Sprintf("    x     a signed sample of %d bits, read only while take is high", p.Modulator.InputBits()),
		fmt.Sprintf("    take  high %s, for %s", reading, si.Hz(p.SampleRateHz)),
		"    pin   " + pinsText(p.Pulses),
		"",
	}
	if ticks > 1 {
		lines = append(lines,
			fmt.Sprintf("The input and the registers of %s change only once in %d clocks.", name, ticks),
			"If the paths between them miss timing, declare them as multicycle paths.")
	}
	return append(lines, fmt.Sprintf("What follows describes %s alone.", name))
}

// pinsText says what to connect to the pins.
func pinsText(p top.Pulses) string {
	switch {
	case p.IsPCM:
		return "the signed code, for a parallel DAC"
	case p.IsBinary():
		return "the level's index in binary, for a parallel DAC"
	case p.Bridge:
		return "the bridge's legs: the output is the first less the second; add dead time in the drivers"
	case p.PinCount() > 1:
		return "a thermometer code; join the pins through equal resistors"
	}
	return "to the output filter"
}
