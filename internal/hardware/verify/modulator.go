package verify

import (
	"context"

	"ntflab/internal/base/parallel"
	"ntflab/internal/simulation"
)

// Modulator is a finished loop of either structure, with all that is known of it.
type Modulator struct {
	Loop
	// Change is that of the NTF which its coefficients give.
	Change Change
	// CoefBits and CoefFraction describe its longest coefficient, and AccumulatorBits its longest sum.
	CoefBits, CoefFraction, AccumulatorBits int
	// GainErrorDB is the signal gain's largest distance from 1 in the bands. PeakGainDB is its peak at any frequency.
	GainErrorDB, PeakGainDB float64
	// ExactMean tells that the mean output equals a constant input.
	ExactMean bool
	// Description explains it in a file's header: its equations, and its words.
	Description []string
	// Warnings are those that only its structure can give.
	Warnings []string

	Measured
}

// Measured is what simulation finds of a loop.
type Measured struct {
	// Run is at the design's own amplitude.
	Run          simulation.Run
	MaxAmplitude float64
	// Recovery is in samples.
	Recovery int
}

// Measure completes the figures of a loop.
func (r *Reference) Measure(ctx context.Context, l Loop) (m Measured, err error) {
	err = parallel.Each(ctx, 3, func(ctx context.Context, i int) (err error) {
		switch i {
		case 0:
			m.MaxAmplitude, err = r.MaxAmplitudeOf(ctx, l)
		case 1:
			m.Run, err = r.RunLoop(ctx, l, r.Test)
		default:
			m.Recovery = r.Recovery(l)
		}
		return err
	})
	return m, err
}
