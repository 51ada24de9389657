package measure

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/progress"
	"ntflab/internal/base/si"
	"ntflab/internal/numeric/poly"
)

const (
	minSamples = 64
	maxSamples = 1 << 30
	// settling is how many samples run before the measurement of a full-length run starts.
	settling = 40000

	// A tone is lost if the output's differs from the input's by over lostShare of it.
	lostShare = 0.5
	// Under muteGain (−100 dB) the output holds nothing of the tones but rounding.
	muteGain = 1e-10
	// resolution is the share of v − u under which what the fit leaves is rounding.
	resolution = 1e-15
)

// Test describes runs that differ in their amplitude alone.
type Test struct {
	// TonesHz are sines from phase 0, at just these frequencies.
	TonesHz []float64
	// Constant holds the input at each amplitude instead.
	Constant   bool
	Amplitudes []float64
	// Samples is how many are measured, once start-up has passed.
	Samples int
	// Record keeps the start of the first run, for the spectrum and the waveforms.
	Record bool
	// AllOrNone lets the runs end as unstable once one of them has run away.
	AllOrNone bool
	Progress  progress.Func
}

// Run is what a test found at one amplitude. A loop near its edge can run a million
// samples and then fail, so Stable is evidence about this length of run, not proof.
type Run struct {
	// The input is TonesHz, each of the Amplitude, or else the constant DC.
	TonesHz       []float64
	Amplitude, DC float64
	// Samples is how many were measured: more than were asked for, if the bands needed them.
	Samples int

	Stable bool
	// RanAway tells that the run ended early, and has no powers.
	RanAway bool
	// PeakInput is the highest |y|, up to where the run ended.
	PeakInput float64
	// Mean is that of the output.
	Mean float64

	// InputPower is that of the input's tones, and ErrorPower that of v − u. All powers are after the filter.
	InputPower, ErrorPower float64
	// SignalPower is that of the tones fitted to the output, and NoisePower that of the rest of it.
	SignalPower, NoisePower float64
	// BandNoisePower is the part of that in the signal bands, if the run could resolve them, which InBand tells.
	BandNoisePower float64
	InBand         bool
	// Gain is the power of the output's tones over that of the input's, before the filter.
	Gain float64
	// LostHz is a tone that the output does not follow, or 0.
	LostHz float64

	// Recording is nil unless the test asked for it and the loop did not run away.
	Recording *Recording
}

func (r Run) ratioDB(signal, noise float64) (float64, bool) {
	if !r.Stable || !(signal > 0 && noise > 0) {
		return 0, false
	}
	return si.DB(signal / noise), true
}

// SNRDB returns the input's tones over all of v − u, and whether the run has that figure.
func (r Run) SNRDB() (float64, bool) { return r.ratioDB(r.InputPower, r.ErrorPower) }

// SINADDB returns the output's tones over the rest of it, and whether the run has that figure.
func (r Run) SINADDB() (float64, bool) { return r.ratioDB(r.SignalPower, r.NoisePower) }

// BandSINADDB is SINADDB with only the noise in the signal bands.
func (r Run) BandSINADDB() (float64, bool) { return r.ratioDB(r.SignalPower, r.BandNoisePower) }

// GainDB returns the gain from the input's tones to the output's, and whether the output has any.
func (r Run) GainDB() (float64, bool) { return r.ratioDB(r.Gain, 1) }

// Mute reports whether a stable loop put out nothing of its tones.
func (r Run) Mute() bool { return r.Stable && r.LostHz > 0 && r.Gain == 0 }

// Failure returns the word that stands in place of the SINAD of a run that is unstable or mute, and else "".
func (r Run) Failure() string {
	switch {
	case !r.Stable:
		return "unstable"
	case r.Mute():
		return "mute"
	}
	return ""
}

// Run runs a test, with a fresh loop for each amplitude.
func (s *Setup) Run(ctx context.Context, t Test) ([]Run, error) {
	if t.Samples < minSamples || t.Samples > maxSamples {
		return nil, invalid.Key("samples", "%d is out of range; use %d to 2^30 = %d", t.Samples, minSamples, maxSamples)
	}
	sines := newTones(t.TonesHz, s.SampleRateHz())
	var shape wave = sines
	if t.Constant {
		t.TonesHz = nil
		sines.sines = nil
		shape = constant{}
	}
	p := s.plan(min(settling, t.Samples/4), t.Samples, usualSegment, longestSegment)
	model := newToneModel(p, sines)
	runs := make([]Run, len(t.Amplitudes))
	err := inGroups(ctx, scaled(shape, t.Amplitudes), t.Progress, func(ctx context.Context, g group) error {
		st := s.stream(p, g)
		st.fit = model.newFit()
		st.allOrNone = t.AllOrNone
		if s.Phase != nil {
			st.lead = newSource(scaled(&lead{tones: sines, turns: s.turns(t.TonesHz)}, t.Amplitudes[g.first:]), 0)
		}
		if t.Record && g.first == 0 {
			st.recorded = make([]float64, 0, RecordedSamples(t.Samples))
		}
		if err := st.run(ctx); err != nil {
			return err
		}
		for lane := range g.inputs {
			runs[g.first+lane] = s.read(t, st, lane)
		}
		if st.recorded != nil && !runs[0].RanAway {
			runs[0].Recording = &Recording{weight: s.Weight, run: runs[0], start: p.settle, noise: st.recorded}
		}
		return nil
	})
	return runs, err
}

// RunOne runs a test of one amplitude.
func (s *Setup) RunOne(ctx context.Context, t Test) (Run, error) {
	runs, err := s.Run(ctx, t)
	if err != nil {
		return Run{}, err
	}
	return runs[0], nil
}

// turns returns the phasor by which the loop turns each tone.
func (s *Setup) turns(tonesHz []float64) []complex128 {
	turns := slices.Repeat([]complex128{1}, len(tonesHz))
	for i, hz := range tonesHz {
		if s.Phase != nil {
			turns[i] = poly.Unit(s.Phase(hz))
		}
	}
	return turns
}

// scaled returns a wave at each of the gains.
func scaled(w wave, gains []float64) []input {
	inputs := make([]input, len(gains))
	for i, gain := range gains {
		inputs[i] = input{wave: w, gain: gain}
	}
	return inputs
}

// read turns what a lane gathered into a run.
func (s *Setup) read(t Test, st *stream, lane int) Run {
	r := Run{TonesHz: t.TonesHz, Amplitude: st.inputs[lane].gain, Samples: st.samples, PeakInput: st.peaks[lane]}
	if t.Constant {
		r.DC, r.Amplitude = r.Amplitude, 0
	}
	r.InputPower = s.Weight.SignalPower(r.TonesHz, r.Amplitude)
	density := st.densities[lane]
	if density == nil {
		r.RanAway = true
		return r
	}
	found := st.fit.solve(lane)
	r.Mean = r.DC + found.mean
	if r.Amplitude == 0 {
		found = fitted{} // silence has no tones, so all of it is noise
	}
	r.ErrorPower = floats.Dot(density, st.weights)
	r.NoisePower = max(r.ErrorPower-found.power, resolution*r.ErrorPower)
	r.InBand = st.bandWeights != nil
	if r.InBand {
		whole := floats.Dot(density, st.bandWeights)
		r.BandNoisePower = max(whole-found.bandPower, resolution*whole)
	}
	s.readTones(&r, found.tones)
	predicted := s.Noise * st.smear
	if r.DC != 0 {
		// No fit takes out the gain error on a constant, so the prediction allows for it.
		predicted += r.DC * r.DC * s.NTF.Power(0) * s.Weight.Filter().Weight(0)
	}
	// Nor does the noise show an output that is clipped to a fraction of its tones.
	clipped := r.LostHz > 0 && r.Amplitude*float64(len(r.TonesHz)) > 1
	r.Stable = r.NoisePower <= excess*predicted && !clipped
	return r
}

// readTones fills in the signal, from the tones that were fitted to v − u.
func (s *Setup) readTones(r *Run, errors []complex128) {
	turns := s.turns(r.TonesHz)
	for i, c := range errors {
		// The input's sine is Re(−jA·e^(jωn)).
		power := poly.Power(c + complex(0, -r.Amplitude)*turns[i])
		r.SignalPower += power / 2 * s.Weight.Filter().Gain(r.TonesHz[i])
		r.Gain += power / (r.Amplitude * r.Amplitude) / float64(len(errors))
		if r.LostHz == 0 && cmplx.Abs(c) > lostShare*math.Abs(r.Amplitude) {
			r.LostHz = r.TonesHz[i]
		}
	}
	if r.Gain < muteGain {
		r.Gain, r.SignalPower = 0, 0
	}
}
