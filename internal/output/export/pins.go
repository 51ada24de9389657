package export

import (
	"cmp"
	"context"
	"math"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/parallel"
	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/hardware"
	"ntflab/internal/hardware/top"
	"ntflab/internal/numeric/pulse"
	"ntflab/internal/simulation"
	"ntflab/internal/simulation/signal"
	"ntflab/internal/study"
	"ntflab/model/filter"
)

// This file measures an export as its user meets it: from PCM samples, through the integer loop, to the real pins.

// pwmTonePlace is the place of the second tone on which PWM is measured, as a share of the way up the band. For audio
// it is 6 kHz, near the highest tone whose third harmonic is in band. A low tone flatters PWM, whose distortion grows
// with the frequency.
const pwmTonePlace = 0.3

// Pins is what a modulator gives on its pins.
type Pins struct {
	// Module is the modulator with its interpolator and its pulses. In C the user's program and timer do their work.
	*top.Module
	// TickHz is the rate of the clock that makes the edges, and SampleRateHz is that of the input's samples.
	TickHz, SampleRateHz float64
	// Runs has a run on the design's tones, and for PWM another on a higher tone. It leaves out tones that the input's
	// rate cannot carry.
	Runs []simulation.Run
	// InputPeak is the peak of the tones in those runs, as a share of the input's full scale.
	InputPeak float64
	// Edge is nil if the input's rate can carry no part of the signal bands.
	Edge *EdgeResponse
}

// EdgeResponse is what becomes of a tone at the top edge of the signal bands, which has the most droop and as a rule
// the strongest image.
type EdgeResponse struct {
	// Hz is the edge, or half of the input's rate if that is lower.
	Hz float64
	// DroopDB is the gain of the interpolator and the pulses there. It is negative, and leaves out the filter.
	DroopDB float64
	// ImageDB is the level of the tone's strongest image against the tone itself, both after the filter.
	ImageHz, ImageDB float64
}

// Interpolations returns the values that [Options.Interpolate] can have, the default first.
func Interpolations() []string { return top.Interpolations() }

// interpolation returns the name of the interpolation as [Interpolations] spells it.
func (o Options) interpolation() (string, error) {
	name, err := text.Choose(cmp.Or(o.Interpolate, top.Hold), Interpolations())
	return name, invalid.Under("interpolate", err)
}

// checkInterpolation returns an error if the interpolation is unknown, or does not suit the format or the input.
func (o Options) checkInterpolation(format Format) error {
	name, err := o.interpolation()
	switch {
	case err != nil || name == top.Hold || !format.IsModulator():
		return err
	case !format.CanInterpolate():
		return invalid.Key("interpolate", "%s is built in verilog and vhdl only, since in C your program gives "+
			"%s_step each frame's input; leave it out, and to ramp from a to b give a + (b - a) * j / R in frame j of R",
			name, o.Name)
	case o.Input.RateHz == 0:
		return invalid.Key("interpolate", "%s ramps between the input's samples, and so needs their rate; "+
			"add it, such as --input-rate 48k", name)
	}
	return nil
}

// CanInterpolate reports whether the format can have a top module, and so takes [Options.Interpolate].
func (f Format) CanInterpolate() bool { return top.CanPrint(f.language) }

// hasTopModule reports whether an export gets a top module.
func hasTopModule(d *study.Design, format Format, o Options) bool {
	return format.CanInterpolate() && (d.Stage.Pulse.Shape != pulse.NRZ || o.Input.RateHz != 0)
}

// measurePins returns what the modulator gives on its pins. It returns those of Options.Earlier if they are the same.
func measurePins(ctx context.Context, d *study.Design, m *hardware.Modulator, o Options) (*Pins, error) {
	name, _ := o.interpolation() // Options.Check has accepted it.
	interpolator := top.Interpolator{Frames: 1, IsLinear: name == top.Linear}
	if m.Reference.InputRateHz != 0 {
		interpolator.Frames = m.Reference.HoldClocks()
	}
	if earlier := o.Earlier; earlier != nil && earlier.Pins != nil && earlier.Pins.Interpolator == interpolator {
		return earlier.Pins, nil
	}
	p := &Pins{
		Module:       top.New(interpolator, m.Structure, d.Stage.Pulse),
		TickHz:       d.Stage.TickHz(),
		SampleRateHz: d.Spec.SampleRateHz / float64(interpolator.Frames),
		InputPeak:    inputPeak(m),
	}
	if err := p.findEdgeResponse(d); err != nil {
		return nil, err
	}
	tests := p.tests(d, m)
	p.Runs = make([]simulation.Run, len(tests))
	err := parallel.Each(ctx, len(tests), func(ctx context.Context, i int) (err error) {
		p.Runs[i], err = m.Reference.RunUpsampled(ctx, interpolator, m.Loop, d.Stage, tests[i])
		return err
	})
	return p, err
}

// inputPeak returns the peak at which the pins are measured, as a share of the input's full scale. For PCM at a known
// rate it is full scale, or else the most that the limiter or the loop lets through. Otherwise it is the design's own,
// as it is for an output of PCM codes, which clips at full scale.
func inputPeak(m *hardware.Modulator) float64 {
	if m.Reference.InputRateHz == 0 || m.IsPCM() {
		return m.Reference.TestPeak() / m.Input.Gain
	}
	return min(m.Limit.Level/m.Input.Gain, 1)
}

// tests returns the tests of the Runs.
func (p *Pins) tests(d *study.Design, m *hardware.Modulator) (tests []simulation.Test) {
	toneSets := [][]float64{d.RunTonesHz()}
	if p.Pulses.Shape.IsPWM() && p.Edge != nil {
		lowHz := d.BandsHz[p.topBand(d)][0]
		hz := lowHz + pwmTonePlace*(p.Edge.Hz-lowHz)
		if !slices.Equal(d.TonesHz, []float64{hz}) {
			toneSets = append(toneSets, signal.Detune([]float64{hz}, d.BandsHz))
		}
	}
	// The highest code is one step under full scale.
	peak := min(p.InputPeak, 1-math.Ldexp(1, 1-m.InputBits())) * m.Input.Gain
	for _, tonesHz := range toneSets {
		if slices.Max(tonesHz) < p.SampleRateHz/2 {
			test := m.Reference.Test
			test.TonesHz = tonesHz
			test.Amplitudes = []float64{peak / float64(len(tonesHz))}
			tests = append(tests, test)
		}
	}
	return tests
}

// topBand returns the index of the highest signal band that the input's rate can carry a part of, or −1.
func (p *Pins) topBand(d *study.Design) int {
	highest := -1
	for i, band := range d.BandsHz {
		if band[0] < p.SampleRateHz/2 && (highest < 0 || band[1] > d.BandsHz[highest][1]) {
			highest = i
		}
	}
	return highest
}

// findEdgeResponse sets the Edge.
func (p *Pins) findEdgeResponse(d *study.Design) error {
	band := p.topBand(d)
	if band < 0 {
		return nil
	}
	const withHold = false // The module's own gain has the pulses' shape.
	output, err := filter.New(d.Spec.Filter, d.Spec.SampleRateHz, withHold)
	if err != nil {
		return err
	}
	fs := d.Spec.SampleRateHz
	edgeHz := min(d.BandsHz[band][1], p.SampleRateHz/2)
	image, ratio := p.StrongestImage(edgeHz/fs, func(cycles float64) float64 { return output.Gain(cycles * fs) })
	p.Edge = &EdgeResponse{
		Hz:      edgeHz,
		DroopDB: si.AmplitudeDB(p.Gain(edgeHz / fs)),
		ImageHz: image * fs,
		ImageDB: si.AmplitudeDB(ratio),
	}
	return nil
}
