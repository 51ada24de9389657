package verify

import (
	"context"

	"ntflab/internal/simulation"
	"ntflab/model"
)

// RoughLifetime returns the mean number of clocks to a runaway of an NTF's floating-point loop, on the worst steady
// signal at the design's own peak. It is quick enough for a builder to compare NTFs, and may be +Inf.
func (r *Reference) RoughLifetime(ctx context.Context, ntf model.NTF) (clocks float64, err error) {
	// samplesPerLoudClock gives an eighth of the full estimate's length, and at least the shortest that it takes.
	const samplesPerLoudClock = 2
	test := simulation.LifetimeTest{
		TonesHz: r.Test.TonesHz,
		Peak:    r.OwnPeak(),
		Samples: max(samplesPerLoudClock*r.LoudClocks, simulation.MinLifetimeSamples),
	}
	lifetime, err := r.WithNTF(ntf).Lifetime(ctx, test)
	return lifetime.Worst.Seconds * r.SampleRateHz(), err
}
