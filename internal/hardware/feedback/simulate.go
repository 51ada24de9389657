package feedback

import (
	"context"
	"math"
	"slices"

	"ntflab/internal/hardware/structure"
	"ntflab/internal/simulation/lanes"
	"ntflab/internal/simulation/measure"
)

// probeSamples is the length of the runs that find how large the error gets while the loop is well.
const probeSamples = 1 << 16

// running is a loop with its state, in the terms of a floating-point one.
type running struct {
	*structure.Model
	structure *structure.Structure
	target    structure.Signal
	// step is the distance between levels, and unit the share of it that a signal's last bit is worth.
	step, unit float64
}

func (l *Loop) start() *running {
	s, target := l.build()
	return &running{
		Model:     s.NewModel(),
		structure: s,
		target:    target,
		step:      2 / float64(l.Levels-1),
		unit:      math.Ldexp(1, -l.Fraction),
	}
}

// Run makes the loop a lanes.Single. It takes no dither.
func (r *running) Run(v, u, _ []float64) (peak float64) {
	for i := range u {
		level := r.Step(r.structure.Code(u[i]))
		v[i] = float64(level)*r.step - 1
		peak = max(peak, math.Abs(float64(r.Value(r.target))*r.unit*r.step-1))
	}
	return peak
}

// measure runs the loop through the design's test, from the state that it is in.
func (r *running) measure(ctx context.Context, d Design) (measure.Run, error) {
	setup := *d.Setup
	setup.NewLoop = func() lanes.Single { return r }
	return setup.RunOne(ctx, d.Test)
}

// largestError returns the largest quantizer error, in steps, at the amplitudes within
// full scale that the design holds.
func largestError(ctx context.Context, d Design) (float64, error) {
	own := d.Test.Amplitudes[0]
	probe := d.Test
	probe.Samples = probeSamples
	probe.Amplitudes = slices.Compact(slices.Sorted(slices.Values(append(slices.Clip(d.Amplitudes), own))))
	runs, err := d.Run(ctx, probe)
	if err != nil {
		return 0, err
	}
	_, maxAmplitude, _ := measure.Peak(runs, measure.Run.SINADDB)
	highest := min(maxAmplitude, 1/float64(len(probe.TonesHz)))
	step := 2 / float64(d.Levels-1)
	largest := 0.5
	for _, run := range runs {
		if run.Amplitude <= highest || run.Amplitude == own && run.Stable {
			largest = max(largest, (run.PeakInput-1)/step)
		}
	}
	return largest, nil
}
