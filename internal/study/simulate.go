package study

import (
	"context"
	"slices"
	"sync"

	"ntflab/internal/parallel"
	"ntflab/internal/si"
	"ntflab/model/modulator"
)

// DefaultSamples is the length of a run unless one is asked for.
const DefaultSamples = 1 << 18

// Progress is told what share of a task is done. Its calls do not overlap. It may be nil.
type Progress func(done float64)

// Shares divides a progress report among n parts that may run at once.
func (p Progress) Shares(n int) func(part int) Progress {
	var mutex sync.Mutex
	var sum float64
	done := make([]float64, n)
	return func(part int) Progress {
		return func(share float64) {
			if p == nil {
				return
			}
			mutex.Lock()
			defer mutex.Unlock()
			sum, done[part] = sum+share-done[part], share
			p(sum / float64(n))
		}
	}
}

// Test describes a run of this design.
func (d *Design) Test(amplitude float64, samples int) modulator.Test {
	return modulator.Test{Weight: d.Weight, TonesHz: d.TonesHz, Amplitude: amplitude, Samples: samples, PredictedNoise: d.NoisePower}
}

// Run runs the design's floating-point loop through a test.
func (d *Design) Run(ctx context.Context, t modulator.Test) (modulator.Run, error) {
	return modulator.Simulate(ctx, modulator.New(d.NTF, d.Spec.Levels), t)
}

// Record runs the design at its own amplitude, and keeps what the spectrum and the waveforms need.
func (d *Design) Record(ctx context.Context, samples int) (modulator.Run, error) {
	t := d.Test(d.Spec.Amplitude, samples)
	t.Record = true
	return d.Run(ctx, t)
}

// Curve is SNR against amplitude.
type Curve struct {
	Samples int
	// Runs rise in amplitude.
	Runs []modulator.Run
	// PeakSNRDB and MaxAmplitude exist if the lowest run is stable, which Holds tells.
	PeakSNRDB, MaxAmplitude float64
	Holds                   bool
}

// Curve runs the design at each amplitude, on all cores.
func (d *Design) Curve(ctx context.Context, amplitudes []float64, samples int, progress Progress) (*Curve, error) {
	amplitudes = slices.Compact(slices.Sorted(slices.Values(amplitudes)))
	c := &Curve{Samples: samples, Runs: make([]modulator.Run, len(amplitudes))}
	part := progress.Shares(len(amplitudes))
	err := parallel.Each(ctx, len(amplitudes), func(ctx context.Context, i int) (err error) {
		t := d.Test(amplitudes[i], samples)
		t.Progress = part(i)
		c.Runs[i], err = d.Run(ctx, t)
		t.Progress(1)
		return err
	})
	c.PeakSNRDB, c.MaxAmplitude, c.Holds = modulator.Summary(c.Runs)
	return c, err
}

// DefaultAmplitudes takes the sum of the tones from 0.05 to a little past full scale.
func (p *Problem) DefaultAmplitudes() []float64 {
	amplitudes := make([]float64, 22)
	for i := range amplitudes {
		amplitudes[i] = si.Round(0.05*float64(i+1)/float64(len(p.TonesHz)), 6)
	}
	return amplitudes
}
