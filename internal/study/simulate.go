package study

import (
	"context"
	"slices"

	"ntflab/internal/base/progress"
	"ntflab/internal/base/si"
	"ntflab/internal/simulation"
	"ntflab/internal/simulation/loop"
	"ntflab/internal/simulation/signal"
)

// DefaultSamples is the length of a run unless the user asks for another. At an oversampling ratio of 64 it holds 4096
// independent samples of the band, which give the in-band noise to 0.1 or 0.2 dB. It is also short enough to follow a
// held key.
const DefaultSamples = 1 << 18

// Setup returns the design's floating-point loop, ready to be measured.
func (d *Design) Setup() *simulation.Setup {
	modulator := loop.Config{
		NTF:    d.NTF,
		Levels: d.Spec.Levels,
		Dither: d.Spec.Dither,
		Seed:   signal.DefaultSeed,
		Pulse:  d.Stage.Pulse,
	}
	return &simulation.Setup{
		Config:             modulator,
		Stage:              d.Stage,
		Weight:             d.Weight,
		BandsHz:            d.BandsHz,
		PredictedNoise:     d.NoisePower,
		PredictedBandNoise: d.BandNoisePower,
	}
}

// RunTonesHz returns the frequencies at which the tones are run. They are detuned a little: see [signal.Detune].
func (p *Problem) RunTonesHz() []float64 { return signal.Detune(p.TonesHz, p.BandsHz) }

// Test describes runs on the problem's tones.
func (p *Problem) Test(samples int, amplitudes ...float64) simulation.Test {
	return simulation.Test{TonesHz: p.RunTonesHz(), Amplitudes: amplitudes, Samples: samples}
}

// Run runs a test of one amplitude.
func (d *Design) Run(ctx context.Context, t simulation.Test) (simulation.Run, error) {
	return d.Setup().RunOne(ctx, t)
}

// Record runs the design at its own amplitude, and keeps what the spectrum and the waveforms need.
func (d *Design) Record(ctx context.Context, samples int, report progress.Func) (simulation.Run, error) {
	t := d.Test(samples, d.Spec.Amplitude)
	t.Record = true
	t.Progress = report
	return d.Run(ctx, t)
}

// Curve is the runs of one design at rising amplitudes.
type Curve struct {
	Runs []simulation.Run
	// PeakSINADDB, PeakSNRDB and MaxAmplitude are as [simulation.Peak] defines them. They exist only if Holds is true,
	// which takes a run with a SINAD before the first unstable run.
	PeakSINADDB, PeakSNRDB, MaxAmplitude float64
	Holds                                bool
}

// Curve runs the design at each amplitude.
func (d *Design) Curve(ctx context.Context, amplitudes []float64, samples int, report progress.Func) (*Curve, error) {
	runs, err := d.Setup().Run(ctx, d.curveTest(amplitudes, samples, report))
	return curveOf(runs), err
}

// CurveWithCodes is [Design.Curve] for runs that keep their codes, which takes a megabyte or two for each.
func (d *Design) CurveWithCodes(
	ctx context.Context, amplitudes []float64, samples int, report progress.Func,
) (*Curve, error) {
	t := d.curveTest(amplitudes, samples, report)
	t.KeepCodes = true
	runs, err := d.Setup().Run(ctx, t)
	return curveOf(runs), err
}

func (d *Design) curveTest(amplitudes []float64, samples int, report progress.Func) simulation.Test {
	t := d.Test(samples, slices.Compact(slices.Sorted(slices.Values(amplitudes)))...)
	t.Progress = report
	return t
}

// curveOf sums up runs of rising amplitude.
func curveOf(runs []simulation.Run) *Curve {
	c := &Curve{Runs: runs}
	c.PeakSINADDB, c.MaxAmplitude, c.Holds = simulation.Peak(runs, simulation.Run.SINADDB)
	// A carrier or a flawed pin can hide the loop's overload, which sets the maximum amplitude all the same.
	_, maxOfLoop, _ := simulation.Peak(runs, simulation.Run.LoopSINADDB)
	c.MaxAmplitude = min(c.MaxAmplitude, maxOfLoop)
	c.PeakSNRDB, _, _ = simulation.Peak(runs, simulation.Run.SNRDB)
	return c
}

// DefaultAmplitudes returns amplitudes for each tone at which the tones' peak together rises from 0.05 to 1.1.
func (p *Problem) DefaultAmplitudes() []float64 {
	const (
		// peakStep, in units of full scale, is the resolution of the maximum amplitude.
		peakStep = 0.05
		// steps takes the peak a little past full scale, so that the curve shows its overload.
		steps = 22
	)
	amplitudes := make([]float64, steps)
	for i := range amplitudes {
		amplitudes[i] = si.Round(peakStep*float64(i+1)/float64(len(p.TonesHz)), 6)
	}
	return amplitudes
}

// LowestLevelDBFS is where a plot of SINAD against level starts, as it does in the Delta Sigma Toolbox.
const LowestLevelDBFS = -120

// DefaultLevels returns the amplitudes from −120 dBFS to full scale: 10 dB apart, then −15 dBFS, and 1 dB apart from
// −10 dBFS up, where the loop overloads.
func DefaultLevels() (amplitudes []float64) {
	for db := LowestLevelDBFS; db <= 0; db++ {
		if db%10 == 0 || db == -15 || db > -10 {
			amplitudes = append(amplitudes, si.FromDB(float64(db))) // FromDB gives an amplitude, not a power.
		}
	}
	return amplitudes
}
