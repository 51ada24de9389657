package modulator

import (
	"context"

	"ntflab/internal/simulation/lanes"
	"ntflab/internal/simulation/measure"
	"ntflab/model"
)

// Test describes a run: sines from phase 0, measured after the filter. A tone
// that divides fs can lock the loop into a short cycle, so choose one that does not.
type Test struct {
	Weight    *model.Weight
	TonesHz   []float64
	Amplitude float64
	// Samples is how many are measured, once start-up has passed.
	Samples int
	// PredictedNoise is the linear model's σ²_H, against which stability is judged.
	PredictedNoise float64
	// Record keeps up to 65,536 samples for the spectrum and the waveforms.
	Record bool
	// Progress, if set, is told the share of the run that is done.
	Progress func(done float64)
}

// Run is what a test found. A loop near its edge can run a million samples and
// then fail, so Stable is evidence about this length of run, not proof.
type Run struct {
	Amplitude float64
	Stable    bool
	// NoisePower is that of v − u after the filter. It is 0 if the loop ran away.
	NoisePower, SignalPower float64
	// PeakInput is the highest |y|, up to where the run ended.
	PeakInput float64
	// Recording is nil unless the test asked for it and the loop did not run away.
	Recording *Recording

	// toneFit holds the powers of the output's own tones, and of the rest of it.
	toneFit struct{ signal, noise float64 }
}

func (r Run) measured() measure.Run {
	return measure.Run{
		Amplitude:   r.Amplitude,
		Stable:      r.Stable,
		InputPower:  r.SignalPower,
		ErrorPower:  r.NoisePower,
		SignalPower: r.toneFit.signal,
		NoisePower:  r.toneFit.noise,
	}
}

// SNRDB returns the signal-to-noise ratio, and whether the run has one. All of v − u counts
// as noise, the tones' own gain error included, so it can read far under [Run.SINADDB].
func (r Run) SNRDB() (float64, bool) { return r.measured().SNRDB() }

// SINADDB returns the tones fitted to the output over all the rest of it, after the
// filter, and whether the run has any.
func (r Run) SINADDB() (float64, bool) { return r.measured().SINADDB() }

// ignoringDither is a caller's loop, which takes none.
type ignoringDither struct{ loop Loop }

func (l ignoringDither) Run(v, u, _ []float64) float64 { return l.loop.Run(v, u) }

// Simulate runs a fresh loop through a test, in constant memory.
func Simulate(ctx context.Context, loop Loop, t Test) (Run, error) {
	setup := measure.Setup{
		Weight:  t.Weight,
		Noise:   t.PredictedNoise,
		NewLoop: func() lanes.Single { return ignoringDither{loop: loop} },
	}
	found, err := setup.RunOne(ctx, measure.Test{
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
	run.toneFit.signal = found.SignalPower
	run.toneFit.noise = found.NoisePower
	if found.Recording != nil {
		run.Recording = &Recording{recording: found.Recording}
	}
	return run, nil
}

// Summary reads runs of rising amplitude. It returns the peak SNR and the
// maximum amplitude: the highest up to which every run is stable and none, past
// the peak, is more than 6 dB under it. They exist only if the first run is stable.
func Summary(runs []Run) (peakSNRDB, maxAmplitude float64, ok bool) {
	measured := make([]measure.Run, len(runs))
	for i, r := range runs {
		measured[i] = r.measured()
	}
	return measure.Peak(measured, measure.Run.SNRDB)
}
