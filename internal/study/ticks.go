package study

import (
	"context"
	"errors"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/parallel"
	"ntflab/internal/base/progress"
	"ntflab/internal/base/si"
	"ntflab/internal/input/same"
	"ntflab/internal/input/source"
	"ntflab/internal/numeric/pulse"
	"ntflab/internal/simulation"
	"ntflab/internal/simulation/pulseformat"
	"ntflab/model"
)

const (
	// HardTonePlace is the place of the tone on which PWM is judged, as a share of a low-pass band's upper edge. For
	// audio it is 6 kHz, near the highest tone whose third harmonic is in band. A low tone flatters PWM, whose
	// distortion grows with the frequency, and so does a tone whose harmonics fall outside the band.
	HardTonePlace = 0.3
	// minSweptSteps is the lowest N that is tried. It leaves three codes.
	minSweptSteps = 4
	// minFramesPerPeriod ends the sweep at an OSR of 2, under which there is no room to shape the noise.
	minFramesPerPeriod = 4
	// maxFineSweep is the most values of N for which the sweep takes two to an octave. A longer sweep takes one.
	maxFineSweep = 13
	// tickSamples is the length of the sweep's runs of PWM. At an OSR of 32 its SINAD scatters by about 0.1 dB.
	tickSamples = 1 << 16
)

// Trial is a design with its run on the tones of a [TickSweep]. The design has not been assessed.
type Trial struct {
	Design *Design
	Run    simulation.Run
}

// TickPoint is PWM with one number of steps.
type TickPoint struct {
	// Steps is N.
	Steps int
	// AsSet has the settings of the swept design, which is what turning its knob N gives.
	AsSet Trial
	// Retuned has the γ and the amplitude that suit N, if that gives more. It is nil until it is known, and for a
	// method that has no γ.
	Retuned *Trial

	// found is the outcome of retuning, even if it gives less. Its Design is nil if no γ holds.
	found *Trial
	// cache keeps the filter's weight at this point's fs.
	cache *Cache
}

// TickSweep is the real SINAD of PWM against N, at one tick clock. A higher N has finer steps and fewer edges to
// jitter, but slower frames, which leave less room for the shaped noise and distort more.
type TickSweep struct {
	// Shape is the design's own if that is PWM, and otherwise the one that suits it.
	Shape pulse.Shape
	// TonesHz are the tones of all runs.
	TonesHz []float64
	// Points is in rising order of N. It is empty if the clock is too slow for PWM.
	Points []TickPoint
	// Own is the swept design itself on those tones. If it is PWM, it is one of the points too.
	Own Trial
}

// withHardTone returns the problem's Spec with its bands stated, and the tones on which PWM is judged fairly.
func (p *Problem) withHardTone() model.Spec {
	s := p.Spec.Clone()
	s.BandsHz = p.BandsHz
	s.TonesHz = p.TonesHz
	if p.isLowPass() && len(p.TonesHz) == 1 {
		const digits = 3
		s.TonesHz = []float64{si.Round(HardTonePlace*p.BandsHz[0][1], digits)}
	}
	return s
}

func (p *Problem) isLowPass() bool { return pulseformat.IsLowPass(p.BandsHz) }

// sweptShape returns the shape of PWM that the sweep tries.
func (p *Problem) sweptShape() pulse.Shape {
	switch format := p.Stage.Pulse; {
	case format.Shape.IsPWM():
		return format.Shape
	case format.Bridge: // The legs' difference is centred already.
		return pulse.Edge
	case p.isLowPass():
		return pulse.NearCenter
	}
	return pulse.Center
}

// roundSteps returns values of N for the shape and the tick clock of s: 4, 6, 8, 12, 16 and so on, as far as s is valid
// with them and its frames are fast enough for a signal up to signalHz.
func roundSteps(s model.Spec, shape pulse.Shape, tickHz, signalHz float64) []int {
	maxSteps := maxStepsAt(shape, tickHz, minFramesPerPeriod*signalHz)
	var all []int
	for octave := minSweptSteps; octave <= maxSteps; octave *= 2 {
		for _, steps := range []int{octave, octave * 3 / 2} {
			if steps <= maxSteps && source.AtTickClock(s, shape, steps+1, tickHz).Validate() == nil {
				all = append(all, steps)
			}
		}
	}
	if len(all) > maxFineSweep {
		return slices.DeleteFunc(all, func(steps int) bool { return steps%3 == 0 })
	}
	return all
}

// SweptSteps returns the values of N that the problem's [TickSweep] tries, which include its own.
func (p *Problem) SweptSteps() []int {
	steps := roundSteps(p.Spec, p.sweptShape(), source.TickHz(p.Spec), source.HighestHz(p.BandsHz, p.TonesHz))
	if p.Stage.Pulse.Shape.IsPWM() {
		steps = append(steps, p.Stage.Pulse.Steps)
	}
	return slices.Compact(slices.Sorted(slices.Values(steps)))
}

// SweepTicks designs and runs the design as PWM at each of its [Problem.SweptSteps]. It leaves out an N at which the
// design is not valid. It calls onAsSet with the sweep before any point is retuned, which takes most of the time.
//
// An earlier sweep, which may be nil, lends what is still true: its weights, its NTFs, its runs, or the codes of its
// runs if only the edges have changed.
func (d *Design) SweepTicks(
	ctx context.Context, earlier *TickSweep, report progress.Func, onAsSet func(*TickSweep),
) (*TickSweep, error) {
	const asSetShare = 0.25 // Retuning solves about three more times.
	if earlier == nil {
		earlier = &TickSweep{}
	}
	ctx = progress.Muted(ctx)
	s := d.withHardTone()
	sweep := &TickSweep{Shape: d.sweptShape(), TonesHz: s.TonesHz}
	steps := d.SweptSteps()
	points := make([]TickPoint, len(steps))
	part := report.Between(0, asSetShare).Shares(len(steps))
	err := parallel.Each(ctx, len(steps), func(ctx context.Context, i int) (err error) {
		defer part(i)(1)
		points[i], err = earlier.pointFor(ctx, source.AtTickClock(s, sweep.Shape, steps[i]+1, source.TickHz(s)))
		return unlessInvalid(err)
	})
	if err != nil {
		return nil, err
	}
	sweep.Points = slices.DeleteFunc(points, func(p TickPoint) bool { return p.AsSet.Design == nil })
	if sweep.Own, err = d.ownTrial(ctx, s, sweep, earlier.Own); err != nil || !d.Method().HasGamma() {
		return sweep, err
	}
	if slices.ContainsFunc(sweep.Points, func(p TickPoint) bool { return p.found == nil }) {
		partial := *sweep
		partial.Points = slices.Clone(sweep.Points)
		onAsSet(&partial)
	}
	part = report.Between(asSetShare, 1).Shares(len(sweep.Points))
	return sweep, parallel.Each(ctx, len(sweep.Points), func(ctx context.Context, i int) error {
		defer part(i)(1)
		return sweep.Points[i].retune(ctx)
	})
}

// unlessInvalid returns nil for an error that says that a design is not valid, and any other error as it is.
func unlessInvalid(err error) error {
	if _, isInvalid := errors.AsType[*invalid.Error](err); isInvalid {
		return nil
	}
	return err
}

// ownTrial returns the design's run on the tones of s.
func (d *Design) ownTrial(ctx context.Context, s model.Spec, sweep *TickSweep, earlier Trial) (Trial, error) {
	if own := sweep.At(d.Stage.Pulse.Steps); own != nil && d.Stage.Pulse.Shape.IsPWM() {
		return own.AsSet, nil
	}
	p := d.with(func(own *model.Spec) { own.TonesHz = s.TonesHz })
	p.TonesHz = s.TonesHz
	return earlier.redo(ctx, p.designOf(d.Result), DefaultSamples)
}

// At returns the point with that N, or nil.
func (t *TickSweep) At(steps int) *TickPoint {
	if i := slices.IndexFunc(t.Points, func(p TickPoint) bool { return p.Steps == steps }); i >= 0 {
		return &t.Points[i]
	}
	return nil
}

// pointFor returns the point of s, with what this sweep's point at the same N can lend. It is not yet retuned.
func (t *TickSweep) pointFor(ctx context.Context, s model.Spec) (TickPoint, error) {
	earlier := t.At(s.Levels - 1)
	if earlier == nil {
		earlier = &TickPoint{cache: new(Cache)}
	}
	point := TickPoint{Steps: s.Levels - 1, cache: earlier.cache}
	p, err := point.cache.Prepare(s)
	if err != nil {
		return point, err
	}
	var d *Design
	if old := earlier.AsSet.Design; old != nil && same.NTF(old.Spec, s) {
		d = p.designOf(old.Result)
	} else if d, err = p.solve(ctx); err != nil {
		return point, err
	}
	if earlier.found != nil { // Retuning chooses γ, and so does not depend on it.
		s.Gamma = earlier.AsSet.Design.Spec.Gamma
		if same.Loop(earlier.AsSet.Design.Spec, s) {
			point.found = earlier.found
		}
	}
	point.AsSet, err = earlier.AsSet.redo(ctx, d, tickSamples)
	return point, err
}

// redo returns the trial of d. It runs the loop only if this earlier trial, which may be empty, had another loop.
func (t Trial) redo(ctx context.Context, d *Design, samples int) (_ Trial, err error) {
	run := t.Run
	switch {
	case t.Design == nil || !same.Loop(t.Design.Spec, d.Spec):
		test := d.Test(samples, d.Spec.Amplitude)
		test.KeepCodes = true
		run, err = d.Run(ctx, test)
	case !same.Run(t.Design.Spec, d.Spec):
		run, err = d.Remeasure(ctx, run)
	}
	if err != nil {
		return Trial{}, err
	}
	return Trial{Design: d, Run: run}, nil
}

// retune sets Retuned. If the point has the outcome of an earlier search, it only measures that behind its own stage.
func (p *TickPoint) retune(ctx context.Context) (err error) {
	asSet := p.AsSet.Design
	var earlier, found Trial
	var d *Design
	if p.found == nil {
		amplitude := min(asSet.Spec.Amplitude, asSet.suitableAmplitude())
		quieter := asSet.with(func(s *model.Spec) { s.Amplitude = amplitude })
		d, err = quieter.highestGamma(ctx, roundGammas, (*Design).holdsWithHeadroom)
	} else if earlier = *p.found; earlier.Design != nil {
		d = earlier.Design.with(func(s *model.Spec) { s.Output = asSet.Spec.Output }).designOf(earlier.Design.Result)
	}
	if d != nil && err == nil {
		found, err = earlier.redo(ctx, d, tickSamples)
	}
	p.found = &found
	p.Retuned = &p.AsSet
	if found.scoreDB() > p.AsSet.scoreDB() {
		p.Retuned = &found
	}
	return unlessInvalid(err)
}
