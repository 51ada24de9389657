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

// minToneCycles is how many cycles of a tone a run must hold for the sine fit to tell it from its harmonics and from
// DC.
const minToneCycles = 2

// Pins is what a modulator gives on its pins.
type Pins struct {
	// Module is the modulator with its interpolator and its pulses. In C the user's program and timer do their work.
	*top.Module
	// TickHz is the rate of the clock that makes the edges, and SampleRateHz is that of the input's samples.
	TickHz, SampleRateHz float64
	// Runs has a run on the design's tones, and for PWM another on a higher tone. It leaves out tones that the input's
	// rate cannot carry, and a higher tone that is still too low for the run's length.
	Runs []simulation.Run
	// tonesHz has the tones of each run, before they were detuned.
	tonesHz [][]float64
	// InputPeak is the peak of the tones in those runs, as a share of the input's full scale.
	InputPeak float64
	// Response is nil if the input's rate can carry no part of the signal bands.
	Response *Response
}

// Response is what the interpolator and the pulses do to small tones in the signal bands.
type Response struct {
	// EdgeHz is the top edge of the bands, or half of the input's rate if that is lower.
	EdgeHz float64
	// DroopDB is the gain at that edge. It is negative, and leaves out the filter.
	DroopDB float64
	// ImageDB is the highest level that an image has against its own tone, both after the filter. That image lies at
	// ImageHz, and its tone at ImageToneHz.
	ImageDB, ImageHz, ImageToneHz float64
}

// HasImage reports whether the filter passes any image.
func (r *Response) HasImage() bool { return !math.IsInf(r.ImageDB, 0) }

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
			"%s_step each frame's input; leave it out, and to ramp from a to b give "+
			"a + (b - a) * j / R in frame j of R", name, o.Name)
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
	if err := p.findResponse(d); err != nil {
		return nil, err
	}
	p.tonesHz = p.testTones(d, m.Reference.Test.Samples)
	p.Runs = make([]simulation.Run, len(p.tonesHz))
	// The highest code is one step under full scale.
	peak := min(p.InputPeak, 1-math.Ldexp(1, 1-m.InputBits())) * m.Input.Gain
	err := parallel.Each(ctx, len(p.Runs), func(ctx context.Context, i int) (err error) {
		test := m.Reference.Test
		test.TonesHz = signal.Detune(p.tonesHz[i], d.BandsHz)
		test.Amplitudes = []float64{peak / float64(len(test.TonesHz))}
		test.KeepCodes = !d.Stage.IsReal // They are taken through a real pin later.
		p.Runs[i], err = m.Reference.RunUpsampled(ctx, interpolator, m.Loop, d.Stage, test)
		return err
	})
	return p, err
}

// inputPeak returns the peak at which the pins are measured, as a share of the input's full scale. For PCM at a known
// rate it is full scale, or else the most that the limiter or the loop lets through. Otherwise it is the design's own,
// as it is for an output of PCM codes, which clips at full scale.
func inputPeak(m *hardware.Modulator) float64 {
	switch {
	case m.Reference.InputRateHz == 0 || m.IsPCM():
		return m.Reference.TestPeak() / m.Input.Gain
	case m.Input.Clips() || m.HasNoLimiter:
		return min(m.Limit.Level/m.Input.Gain, 1)
	}
	return 1
}

// testTones returns the tones of each of the Runs, which are that many samples long.
func (p *Pins) testTones(d *study.Design, samples int) (tonesHz [][]float64) {
	if slices.Max(d.TonesHz) < p.SampleRateHz/2 {
		tonesHz = append(tonesHz, d.TonesHz)
	}
	if bandsHz := p.carriedBands(d); p.Pulses.Shape.IsPWM() && bandsHz != nil {
		band := bandsHz[len(bandsHz)-1]
		high := []float64{band[0] + study.HardTonePlace*(band[1]-band[0])}
		if cycles := high[0] / d.Spec.SampleRateHz * float64(samples); cycles >= minToneCycles &&
			!slices.Equal(d.TonesHz, high) {
			tonesHz = append(tonesHz, high)
		}
	}
	return tonesHz
}

// carriedBands returns the parts of the signal bands that the input's rate can carry, in rising order.
func (p *Pins) carriedBands(d *study.Design) (bandsHz [][2]float64) {
	for _, band := range d.BandsHz {
		if band[0] < p.SampleRateHz/2 {
			bandsHz = append(bandsHz, [2]float64{band[0], min(band[1], p.SampleRateHz/2)})
		}
	}
	slices.SortFunc(bandsHz, func(a, b [2]float64) int { return cmp.Compare(a[1], b[1]) })
	return bandsHz
}

// findResponse sets the Response.
func (p *Pins) findResponse(d *study.Design) error {
	const (
		// tonesPerBand is how many tones are tried for the strongest image. As a rule that is the edge's, but a filter
		// may have a notch there.
		tonesPerBand = 32
		// withHold leaves the hold out of the filter, since the module's own gain has the pulses' shape.
		withHold = false
	)
	fs := d.Spec.SampleRateHz
	bandsHz := p.carriedBands(d)
	output, err := filter.New(d.Spec.Filter, fs, withHold)
	if err != nil || bandsHz == nil {
		return err
	}
	filterGain := func(cycles float64) float64 { return output.Gain(cycles * fs) }
	r := &Response{EdgeHz: bandsHz[len(bandsHz)-1][1], ImageDB: math.Inf(-1)}
	r.DroopDB = si.AmplitudeDB(p.Gain(r.EdgeHz / fs))
	for _, band := range bandsHz {
		for i := range tonesPerBand {
			hz := band[1] - (band[1]-band[0])*float64(i)/tonesPerBand
			image, ratio := p.StrongestImage(hz/fs, filterGain)
			if db := si.AmplitudeDB(ratio); db > r.ImageDB && output.Gain(hz) > 0 {
				r.ImageDB = db
				r.ImageHz = image * fs
				r.ImageToneHz = hz
			}
		}
	}
	p.Response = r
	return nil
}

// perfectPinNote says what a real pin would cost a design with no [output]. It is empty if that is little, and for an
// output that is a word and not pulses.
func (r *Result) perfectPinNote(ctx context.Context, d *study.Design) (string, error) {
	if (top.Pulses{Format: d.Stage.Pulse, IsPCM: r.Modulator.IsPCM()}).IsBinary() {
		return "", nil
	}
	var run simulation.Run // With no codes, the design's own loop is run.
	if r.Pins != nil && len(r.Pins.Runs) > 0 {
		run = r.Pins.Runs[0]
	}
	pin, err := d.OnRealPin(ctx, run)
	if pin == nil {
		return "", err
	}
	return pin.Note, err
}
