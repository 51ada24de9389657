package simulation

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/progress"
	"ntflab/internal/numeric/poly"
	"ntflab/internal/simulation/lanes"
	"ntflab/internal/simulation/measure"
	"ntflab/internal/simulation/signal"
)

const (
	// minSamples is the shortest run that may be asked for, and equals the analyser's shortest segment.
	minSamples = 64
	// maxSamples is the longest, which bounds the time that a run can take.
	maxSamples = 1 << 30
	// maxSettleSamples is how many samples pass before a run is measured, so that the transient of a start from rest
	// has died away. It is 40 time constants of a pole that lies 0.001 inside the unit circle.
	maxSettleSamples = 40000
	// samplesPerSettleSample keeps the settling of a short run to a quarter of the samples that it measures.
	samplesPerSettleSample = 4
	// muteGain is the power gain (−100 dB) under which the output holds nothing of the tones but the fit's rounding.
	muteGain = 1e-10

	// wantedEdgeLeak is the relative error (0.2 dB) in the in-band noise, from a [measure.EdgeLeak], from which a run
	// is measured again at a finer resolution, if its length allows that. A smaller error would be lost in the scatter
	// of that noise from run to run.
	wantedEdgeLeak = 0.05
	// maxEdgeLeak is the error (0.5 dB) from which that is done even if it takes a longer run than was asked for. That
	// costs time, and a warning.
	maxEdgeLeak = 0.12
)

// Test describes runs that differ only in their amplitude.
type Test struct {
	// TonesHz are the exact frequencies of the input's sines, which start at phase 0.
	TonesHz []float64
	// Constant holds the input at each amplitude instead, with no tones.
	Constant   bool
	Amplitudes []float64
	// Samples is how many are measured, after the loop has settled.
	Samples int
	// Record keeps the start of the first run, for the spectrum and the waveforms.
	Record bool
	// KeepCodes keeps every run's codes, for [Setup.Remeasure]. Record keeps those of the first.
	KeepCodes bool
	// StopAtFirstRunaway allows the other runs to end, as unstable, once one of them has run away.
	StopAtFirstRunaway bool
	// IgnoreEdgeSpurs saves the time that it takes to resolve a spur near a band's edge. It is for a search whose runs'
	// in-band figures are not shown to anyone.
	IgnoreEdgeSpurs bool
	Progress        progress.Func
}

// Run runs a test, with a fresh loop for each amplitude.
func (s *Setup) Run(ctx context.Context, t Test) ([]Run, error) {
	if t.Samples < minSamples || t.Samples > maxSamples {
		return nil, invalid.Key("samples", "%d is out of range; use %d to 2^30 = %d", t.Samples, minSamples, maxSamples)
	}
	if t.Constant {
		t.TonesHz = nil
	}
	for _, hz := range t.TonesHz {
		if math.IsNaN(hz) || math.IsInf(hz, 0) {
			return nil, invalid.Key("tones", "%g is not a frequency; use a finite number of hertz", hz)
		}
	}
	test := s.newToneTest(t)
	test.plan = measure.NewPlan(test.analysis())
	test.runs = make([]Run, len(t.Amplitudes))
	var err error
	if test.output, err = test.newOutputTest(); err != nil {
		return nil, err
	}
	var source signal.Source = test.tones
	if t.Constant {
		source = signal.Constant(1)
	}
	err = inBatches(ctx, atGains(source, t.Amplitudes), s.newBank, t.Progress, test.runBatch)
	return test.runs, err
}

// RunOne runs a test that has one amplitude.
func (s *Setup) RunOne(ctx context.Context, t Test) (Run, error) {
	runs, err := s.Run(ctx, t)
	if err != nil {
		return Run{}, err
	}
	return runs[0], nil
}

// toneTest is a test under way.
type toneTest struct {
	Test
	setup  *Setup
	tones  *signal.Tones
	plan   *measure.Plan
	output *outputTest
	// runs has a result for each amplitude. Each batch writes its own part.
	runs []Run
}

func (s *Setup) newToneTest(t Test) *toneTest {
	return &toneTest{Test: t, setup: s, tones: signal.NewTones(t.TonesHz, s.SampleRateHz())}
}

// analysis returns the analyser's settings for the test.
func (t *toneTest) analysis() measure.Config {
	analysis := t.setup.analysis(min(maxSettleSamples, t.Samples/samplesPerSettleSample), t.Samples)
	analysis.TonesHz = t.TonesHz
	analysis.ResolveEdges = !t.IgnoreEdgeSpurs
	return analysis
}

// runBatch runs and measures one batch of the amplitudes.
func (t *toneTest) runBatch(ctx context.Context, b *batch) error {
	b.stopAtFirstRunaway = t.StopAtFirstRunaway
	if t.setup.Phase != nil {
		// With u′ the input shifted by the Phase, adding u − u′ turns the difference v − u into v − u′.
		unshifted := t.tones.WithAmplitudes(func(i int) complex128 { return 1 - t.phaseShift(i) })
		b.correction = newMixer(atGains(unshifted, t.Amplitudes[b.first:]))
	}
	if t.Record && b.first == 0 {
		b.recorded = make([]float64, 0, RecordedSamples(t.Samples))
		b.recordFrom = t.plan.Skip()
	}
	runs := t.runs[b.first:][:len(b.inputs)]
	kept := t.newKeptCodes(len(runs))
	q := t.setup.Quantizer()
	b.observe = func(difference, u []lanes.Vector) {
		b.travel.Add(difference, u)
		for lane, k := range kept {
			if !ranAway(b.peaks[lane]) {
				k.keep(q, difference, u, lane)
			}
		}
	}
	everyRun := func(Run) bool { return true }
	err := t.measure(ctx, b, t.plan, everyRun)
	if err == nil {
		err = t.refine(ctx, b)
	}
	if b.recorded != nil && !runs[0].RanAway {
		runs[0].Recording = &Recording{
			weight:     t.setup.Weight,
			run:        runs[0],
			start:      b.recordFrom,
			difference: b.recorded,
		}
	}
	for lane, k := range kept {
		if err == nil && !runs[lane].RanAway {
			k.ideal = runs[lane]
			runs[lane], err = t.output.measure(ctx, k, b.runOn)
		}
	}
	return err
}

// refine measures again each run whose in-band noise is falsified by a spur near a band's edge. The loops run on, and
// the new samples are measured in longer segments, until the spur is clear of the edge or the segments are the longest.
func (t *toneTest) refine(ctx context.Context, b *batch) error {
	b.stopAtFirstRunaway = false // One run's result must not depend on what its neighbours do in these further samples.
	b.progress = noProgress
	runs := t.runs[b.first:][:len(b.inputs)]
	for plan := t.plan; plan.CanBeFiner(); {
		leaks := func(r Run) bool { return r.needsFinerThan(plan) }
		if !slices.ContainsFunc(runs, leaks) {
			break
		}
		plan = plan.Finer()
		if err := t.measure(ctx, b, plan, leaks); err != nil {
			return err
		}
	}
	return nil
}

// needsFinerThan reports whether a run that was measured by a plan has a spur that is worth the next finer plan.
func (r Run) needsFinerThan(plan *measure.Plan) bool {
	if plan.FinerSamples() > plan.Samples() {
		return r.leaksOver(maxEdgeLeak)
	}
	return r.leaksOver(wantedEdgeLeak)
}

// measure takes the batch through one plan, and replaces each of its runs for which wanted is true.
func (t *toneTest) measure(ctx context.Context, b *batch, plan *measure.Plan, wanted func(Run) bool) error {
	runs := t.runs[b.first:][:len(b.inputs)]
	start := b.position
	// measured has the runs that get to the end. The analyser is read only for those that are wanted.
	var measured [lanes.Width]*Run
	err := b.measure(ctx, plan, func(a *measure.Analyser, lane int) {
		if !wanted(runs[lane]) {
			return
		}
		r := t.newRun(b, plan, lane)
		expected := t.expectedTones(r.Amplitude, start)
		if r.Amplitude == 0 { // The input is a constant, or silence.
			r.take(a.MeasureNoise(lane), expected)
		} else {
			r.take(a.Measure(lane, expected), expected)
		}
		r.SwitchingHz = t.setup.switchingHz(b.travel.Total[lane], b.position)
		r.Stable = t.setup.isStable(r, plan.WindowBias())
		measured[lane] = &r
	})
	for lane := range runs {
		if measured[lane] != nil {
			runs[lane] = *measured[lane]
		} else if wanted(runs[lane]) {
			runs[lane] = t.newRun(b, plan, lane)
			runs[lane].RanAway = true
		}
	}
	return err
}

// newRun returns what is known of a lane's run without the analyser.
func (t *toneTest) newRun(b *batch, plan *measure.Plan, lane int) Run {
	r := Run{TonesHz: t.TonesHz, Amplitude: b.inputs[lane].gain, Samples: plan.Samples(), PeakInput: b.peaks[lane]}
	if t.Constant {
		r.DC = r.Amplitude
		r.Amplitude = 0
	}
	r.InputPower = t.setup.Weight.SignalPower(r.TonesHz, r.Amplitude)
	return r
}

// phaseShift returns the unit phasor by which the loop is expected to shift the tone with index i.
func (t *toneTest) phaseShift(i int) complex128 {
	if t.setup.Phase == nil {
		return 1
	}
	return poly.Unit(t.setup.Phase(t.TonesHz[i]))
}

// expectedTones returns the complex amplitudes of the tones that a perfect loop would put out, for an analyser whose
// first sample has the number start. These are the tones that the batch has subtracted from the output.
func (t *toneTest) expectedTones(amplitude float64, start int) []complex128 {
	expected := make([]complex128, len(t.TonesHz))
	for i, hz := range t.TonesHz {
		expected[i] = complex(amplitude, 0) * t.phaseShift(i) * lanes.PhasorAt(hz/t.setup.SampleRateHz(), start)
	}
	return expected
}

// take copies a measurement of the output less the input into the run, and compares the output's tones with the
// expected tones.
func (r *Run) take(m measure.Measurement, expected []complex128) {
	r.Mean = r.DC + m.Mean
	r.ErrorPower = m.TotalPower
	r.SignalPower = m.SignalPower
	r.NoisePower = m.NoisePower
	r.BandNoisePower = m.BandNoisePower
	r.InBand = m.InBand
	r.edgeLeak = m.EdgeLeak
	for i, tone := range m.Tones {
		r.Gain += poly.Power(tone) / (r.Amplitude * r.Amplitude) / float64(len(m.Tones))
		if r.LostHz == 0 && cmplx.Abs(tone-expected[i]) > maxToneError*math.Abs(r.Amplitude) {
			r.LostHz = r.TonesHz[i]
		}
	}
	if r.Gain < muteGain {
		r.Gain = 0
		r.SignalPower = 0
	}
}

// isStable judges a run that did not run away. The analyser reads noise too high by the factor windowBias.
func (s *Setup) isStable(r Run, windowBias float64) bool {
	if isClipped(math.Abs(r.Amplitude)*float64(len(r.TonesHz)), r.LostHz > 0) {
		return false
	}
	if s.PredictedNoise == 0 || s.hidesCorrection() {
		return true
	}
	predicted := s.PredictedNoise * windowBias
	if r.DC != 0 {
		// No fit takes out the gain error on a constant, so the prediction allows for the constant times the NTF.
		predicted += r.DC * r.DC * s.NTF.Power(0) * s.Weight.Filter().Weight(0)
	}
	return !hasExcessNoise(r.NoisePower, predicted)
}
