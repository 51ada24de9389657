package simulation

import (
	"context"
	"slices"

	"ntflab/internal/base/parallel"
	"ntflab/internal/numeric/pulse"
	"ntflab/internal/simulation/lanes"
	"ntflab/internal/simulation/measure"
	"ntflab/internal/simulation/signal"
	"ntflab/internal/simulation/stage"
)

// RealOutput is what a run found behind a real output stage, besides the powers in the [Run] itself.
type RealOutput struct {
	// Offset is the error of the output's mean, in units of full scale. It does not count as noise.
	Offset float64
	// Recording is that of the real output. It is nil unless the test asked for one.
	Recording *Recording
	// bandNoise has the in-band noise power that each effect alone leaves, or 0 where the effect is absent.
	bandNoise [stage.Effects]float64
	// loopSignal and loopNoise are the run's SignalPower and NoisePower before the stage.
	loopSignal, loopNoise float64
}

// BudgetDB returns the in-band SINAD that one effect alone would give, and whether the run has that effect.
func (r Run) BudgetDB(e stage.Effect) (float64, bool) {
	if r.Real != nil {
		return r.ratioDB(r.SignalPower, r.Real.bandNoise[e])
	}
	if e == stage.ShapedNoise {
		return r.BandSINADDB()
	}
	return 0, false
}

// LoopSINADDB is [Run.SINADDB] before any output stage.
func (r Run) LoopSINADDB() (float64, bool) {
	if r.Real == nil {
		return r.SINADDB()
	}
	return r.ratioDB(r.Real.loopSignal, r.Real.loopNoise)
}

// Remeasure returns what runs would have given behind the Setup's stage, without running the loop. They must be from
// one test that kept its codes, and from a Setup whose loop was the same as this one's.
func (s *Setup) Remeasure(ctx context.Context, runs []Run) ([]Run, error) {
	runs = slices.Clone(runs)
	first := slices.IndexFunc(runs, func(r Run) bool { return r.kept != nil })
	if first < 0 {
		return runs, nil // They all ran away.
	}
	test := s.newToneTest(runs[first].kept.test)
	output, err := test.newOutputTest()
	if err != nil {
		return nil, err
	}
	noMoreCodes := func(context.Context, int) error { return nil }
	err = parallel.Each(ctx, len(runs), func(ctx context.Context, i int) (err error) {
		if runs[i].kept != nil {
			runs[i], err = output.measure(ctx, runs[i].kept, noMoreCodes)
		}
		return err
	})
	return runs, err
}

// outputTest measures the codes of a test's runs behind the stage.
type outputTest struct {
	*toneTest
	// The stage and all that follows are nil if the Setup has no real stage.
	stage   *stage.Stage
	carrier *stage.Carrier
	plan    *measure.Plan
	// budgeted lists the effects that are measured alone, in the analysers' channels from 1 on. Channel 0 has them all.
	budgeted []stage.Effect
}

func (t *toneTest) newOutputTest() (o *outputTest, err error) {
	o = &outputTest{toneTest: t}
	config := t.setup.Stage
	if !config.IsReal {
		return o, nil
	}
	analysis := t.analysis()
	analysis.Samples = min(analysis.Samples, maxKeptSamples)
	analysis.FitsOffset = true
	o.plan = measure.NewPlan(analysis)
	o.stage = stage.New(config)
	for effect := range stage.Effects {
		// An RZ pulse differs from a held level only by a linear filter, which distorts nothing.
		if config.Has(effect) && (effect != stage.PulseShape || config.Pulse.Shape.IsPWM()) {
			o.budgeted = append(o.budgeted, effect)
		}
	}
	o.carrier, err = stage.NewCarrier(config, o.plan.Samples())
	return o, err
}

// measure returns the run of the codes, with the figures of the real output if there is one. If it needs more
// codes, it asks runOn to keep that many from the start.
func (o *outputTest) measure(
	ctx context.Context, kept *keptCodes, runOn func(ctx context.Context, frames int) error,
) (Run, error) {
	r := kept.ideal
	if o.KeepCodes || r.Recording != nil {
		r.kept = kept
	}
	if o.stage == nil {
		return r, nil
	}
	r.Real = &RealOutput{loopSignal: r.SignalPower, loopNoise: r.NoisePower}
	err := o.measureWith(ctx, &r, kept, o.plan, 0)
	// A spur near a band's edge is resolved by measuring the codes again in longer segments, which may need more codes.
	for plan := o.plan; err == nil && plan.CanBeFiner() && r.needsFinerThan(plan); {
		frames := kept.skip + plan.FinerSamples()
		if err = runOn(ctx, frames); err != nil || len(kept.codes) < frames {
			break
		}
		plan = plan.Finer()
		r.Samples = max(r.Samples, plan.Samples())
		err = o.measureWith(ctx, &r, kept, plan, kept.skip)
	}
	measured := kept.codes[kept.skip:][:o.plan.Samples()]
	if o.carrier != nil {
		r.NoisePower = max(r.NoisePower+o.carrier.ExtraPower(measured), r.BandNoisePower)
	}
	switch shape := o.stage.Pulse.Shape; {
	case shape.IsPWM():
		r.SwitchingHz = o.stage.FrameRateHz
	case shape == pulse.RZ:
		r.SwitchingHz = o.stage.ReturnToZeroSwitchingHz(measured)
	}
	return r, err
}

// measureWith measures the codes from the number start on by one plan, and writes the result into r.
func (o *outputTest) measureWith(ctx context.Context, r *Run, kept *keptCodes, plan *measure.Plan, start int) error {
	var analysers []*measure.Analyser
	for left := 1 + len(o.budgeted); left > 0; left -= lanes.Width {
		a := plan.NewAnalyser(min(left, lanes.Width))
		defer a.Release()
		analysers = append(analysers, a)
	}
	recorded, err := o.analyse(ctx, kept, analysers, start)
	if err != nil {
		return err
	}
	gain := o.stage.Pulse.Gain()
	whole := analysers[0].Measure(0, o.expectedTones(gain*r.Amplitude, start-o.delay()))
	r.NoisePower = whole.NoisePower
	r.BandNoisePower = whole.BandNoisePower
	r.edgeLeak = whole.EdgeLeak
	r.InBand = whole.InBand
	if kept.ideal.SignalPower > 0 { // A silent or mute loop has no tones, whatever the fit makes of its noise.
		r.SignalPower = whole.SignalPower
	}
	r.Real.Offset = whole.Mean + o.stage.NominalOffset()
	r.Real.bandNoise[stage.ShapedNoise] = gain * gain * kept.ideal.BandNoisePower
	for i, effect := range o.budgeted {
		channel := i + 1
		var nothingSubtracted []complex128
		alone := analysers[channel/lanes.Width].Measure(channel%lanes.Width, nothingSubtracted)
		r.Real.bandNoise[effect] = alone.BandNoisePower
	}
	if o.stage.Pulse.Shape.IsPWM() && kept.shaped == nil {
		// The loop's own error is not known, so all that perfect pulses leave is put down to the loop.
		r.Real.bandNoise[stage.ShapedNoise] = r.Real.bandNoise[stage.PulseShape]
		r.Real.bandNoise[stage.PulseShape] = 0
	}
	if ideal := kept.ideal.Recording; ideal != nil {
		r.Real.Recording = ideal.behindStage(recorded, gain, whole.Mean)
		r.Real.Recording.start -= o.delay()
	}
	return nil
}

// analyse takes the codes from the number start on through the stage, and into the analysers. Channel 0 gets the output
// less the input, so that the analyser need not resolve noise beside a full-size tone. It returns as much of that
// channel as the run's recording has.
func (o *outputTest) analyse(
	ctx context.Context, kept *keptCodes, analysers []*measure.Analyser, start int,
) (recorded []float64, err error) {
	if kept.ideal.Recording != nil {
		recorded = make([]float64, 0, len(kept.ideal.Recording.difference))
	}
	input := o.expectedOutput(kept.ideal)
	run := o.stage.Start(kept.codes[start:][:analysers[0].Remaining()])
	var loopBuffer, wholeBuffer [stage.MaxChunk]float64
	buffers := make([][]lanes.Vector, len(analysers))
	for chunks, position := 0, start; analysers[0].Remaining() > 0; chunks++ {
		if err := yieldIfDue(ctx, chunks); err != nil {
			return nil, err
		}
		for i, a := range analysers {
			buffers[i] = a.Reserve(stage.MaxChunk)
		}
		count := len(buffers[0])
		errors := run.Next(count)
		loopError := loopBuffer[:count]
		input.Fill(loopError, position-o.delay())
		o.stage.LevelsLess(loopError, kept.codes[position:])
		whole := wholeBuffer[:count]
		copy(whole, loopError)
		for _, each := range errors {
			for n, x := range each {
				whole[n] += x
			}
		}
		if o.stage.Pulse.Shape.IsPWM() {
			kept.addCorrection(errors[stage.PulseShape], loopError, position)
		}
		channels := [2][lanes.Width][]float64{{whole, whole, whole, whole}, {whole, whole, whole, whole}}
		for i, effect := range o.budgeted {
			channels[(i+1)/lanes.Width][(i+1)%lanes.Width] = errors[effect]
		}
		for i, a := range analysers {
			lanes.Mix(buffers[i], &channels[i], &lanes.Vector{1, 1, 1, 1})
			a.Commit(buffers[i])
		}
		wanted := whole[min(max(kept.skip-position, 0), count):]
		recorded = append(recorded, wanted[:min(len(wanted), cap(recorded)-len(recorded))]...)
		position += count
	}
	return recorded, nil
}

// addCorrection turns the error of the pulses' shape into the distortion that PWM leaves. It adds what the loop put out
// to cancel that error, which is the loop's output less its input and less its shaped noise.
func (k *keptCodes) addCorrection(pulseError, loopError []float64, position int) {
	for n, x := range loopError {
		pulseError[n] += x
	}
	if k.shaped != nil {
		for n, x := range k.shaped[position:][:len(pulseError)] {
			pulseError[n] -= float64(x)
		}
	}
}

// delay returns by how many frames the floating-point loop delays the signal. Any other loop states its own Phase.
func (o *outputTest) delay() int {
	if o.setup.NewLoop != nil {
		return 0
	}
	return o.stage.Pulse.Correction.DelayFrames()
}

// expectedOutput returns the signal that a perfect loop would put out in a run.
func (o *outputTest) expectedOutput(r Run) signal.Source {
	if o.Constant {
		return signal.Constant(r.DC)
	}
	return o.tones.WithAmplitudes(func(i int) complex128 { return complex(r.Amplitude, 0) * o.phaseShift(i) })
}

// switchingHz returns the on-off cycles a second of each pin of an NRZ output, whose level changed by a total of
// travel in that many samples. One cycle of every pin is a swing from −1 to +1 and back.
func (s *Setup) switchingHz(travel float64, samples int) float64 {
	const travelPerCycle = 4
	return travel / travelPerCycle * s.SampleRateHz() / float64(samples)
}
