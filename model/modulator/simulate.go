package modulator

import (
	"context"

	"ntflab/internal/base/invalid"
	"ntflab/internal/simulation"
	"ntflab/internal/simulation/loop"
	"ntflab/model"
)

// Test describes a run: sines from phase 0, measured after the filter. A tone that divides fs can lock the loop into a
// short limit cycle, so choose one that does not.
type Test struct {
	// Weight is the filter, which also gives the sample rate.
	Weight  *model.Weight
	TonesHz []float64
	// Amplitude is the amplitude of each tone.
	Amplitude float64
	// BandsHz are the signal bands, for [Run.BandSINADDB]. [model.Weight.Signal] gives the bands of a design.
	BandsHz [][2]float64
	// Samples is how many are measured, after the loop has settled. More are run if the filter or the bands need a
	// finer resolution than that many can give.
	Samples int
	// PredictedNoise is the noise power after the filter that the linear model predicts, σ²_H. A run whose noise is
	// over 25 dB higher is unstable. If it is 0, it is computed for a loop from this package, and any other loop is
	// judged without it.
	PredictedNoise float64
	// Record keeps up to 65,536 samples for the spectrum and the waveforms.
	Record bool
	// Progress, if set, is told the share of the run that is done.
	Progress func(done float64)
}

// Run is what a test found. A loop that is close to instability can run a million samples and
// then fail, so Stable is evidence about this length of run, not proof.
type Run struct {
	Amplitude float64
	Stable    bool
	// NoisePower is the power of v − u, the output less the input, after the filter, or 0 if the loop ran away.
	// SignalPower is the power of the input after the filter.
	NoisePower, SignalPower float64
	// PeakInput is the highest |y|, the quantizer's input before any dither, up to where the run ended.
	PeakInput float64
	// Recording is nil unless the test asked for it and the loop did not run away.
	Recording *Recording

	// sineFit holds the power of the tones fitted to the output, and the power of the rest of it, overall and in band.
	sineFit struct{ signal, noise, bandNoise float64 }
}

// simulated returns the run in the simulator's own terms, whose methods define the figures.
func (r Run) simulated() simulation.Run {
	return simulation.Run{
		Amplitude:      r.Amplitude,
		Stable:         r.Stable,
		InputPower:     r.SignalPower,
		ErrorPower:     r.NoisePower,
		SignalPower:    r.sineFit.signal,
		NoisePower:     r.sineFit.noise,
		BandNoisePower: r.sineFit.bandNoise,
	}
}

// SNRDB returns the signal-to-noise ratio, and whether the run has one. All of v − u counts
// as noise, the tones' own gain error included, so it can read far under [Run.SINADDB].
func (r Run) SNRDB() (float64, bool) { return r.simulated().SNRDB() }

// SINADDB returns the ratio of the tones fitted to the output to all the rest of the output, after the filter, and
// whether the run has that figure. A run that is unstable, or whose output has no tones, does not.
func (r Run) SINADDB() (float64, bool) { return r.simulated().SINADDB() }

// BandSINADDB is [Run.SINADDB] with only the noise in [Test.BandsHz]. The figure is also missing if the test had no
// bands, or a band that is too narrow to resolve.
func (r Run) BandSINADDB() (float64, bool) { return r.simulated().BandSINADDB() }

// Simulate runs a fresh loop through a test, in constant memory.
func Simulate(ctx context.Context, l Loop, t Test) (Run, error) {
	if err := t.check(); err != nil {
		return Run{}, err
	}
	setup := simulation.Setup{
		NewLoop:        func() loop.Loop { return l },
		Weight:         t.Weight,
		BandsHz:        t.BandsHz,
		PredictedNoise: t.PredictedNoise,
	}
	if own, ok := l.(*floatLoop); ok {
		setup.Config = own.config
		if t.PredictedNoise == 0 {
			setup.PredictedNoise = setup.Quantizer().NoisePower(setup.Dither) * t.Weight.NoiseGain(setup.NTF)
		}
	}
	found, err := setup.RunOne(ctx, simulation.Test{
		TonesHz:    t.TonesHz,
		Amplitudes: []float64{t.Amplitude},
		Samples:    t.Samples,
		Record:     t.Record,
		Progress:   t.Progress,
	})
	if err != nil {
		return Run{}, err
	}
	run := Run{
		Amplitude:   found.Amplitude,
		Stable:      found.Stable,
		NoisePower:  found.ErrorPower,
		SignalPower: found.InputPower,
		PeakInput:   found.PeakInput,
	}
	run.sineFit.signal = found.SignalPower
	run.sineFit.noise = found.NoisePower
	run.sineFit.bandNoise = found.BandNoisePower
	if found.Recording != nil {
		run.Recording = &Recording{recording: found.Recording}
	}
	return run, nil
}

// check refuses a test that has no filter, or whose bands or prediction make no sense.
func (t Test) check() error {
	if t.Weight == nil {
		return invalid.Key("Weight", "it is nil; give the filter, as model.NewWeight returns it")
	}
	if !(t.PredictedNoise >= 0) {
		return invalid.Key("PredictedNoise", "%g is not a power; use the design's NoisePower, or 0", t.PredictedNoise)
	}
	nyquist := t.Weight.Filter().SampleRateHz() / 2
	for _, b := range t.BandsHz {
		if !(b[0] >= 0 && b[0] < b[1] && b[1] <= nyquist) {
			return invalid.Key("BandsHz",
				"%g to %g is not a band; use a low edge under a high one, from 0 to fs/2 = %g", b[0], b[1], nyquist)
		}
	}
	return nil
}

// Summary reads runs of rising amplitude. It returns the peak SNR and the maximum amplitude. That is the highest
// amplitude up to which every run is stable, and the SNR has not fallen more than 6 dB from its peak. There are no such
// figures unless the first run is stable.
func Summary(runs []Run) (peakSNRDB, maxAmplitude float64, ok bool) {
	simulated := make([]simulation.Run, len(runs))
	for i, r := range runs {
		simulated[i] = r.simulated()
	}
	return simulation.Peak(simulated, simulation.Run.SNRDB)
}
