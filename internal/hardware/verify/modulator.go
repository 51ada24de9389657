package verify

import (
	"context"

	"ntflab/internal/base/parallel"
	"ntflab/model"
)

// Modulator is what the builder of either structure returns: the integer loop, with its description and its
// measurements.
type Modulator struct {
	Built
	// WithInputBits builds the same loop again for a longer input, of which it drops no more than it must.
	WithInputBits func(bits int) (Built, error)
	// ProvedPeak is the peak of the loop's own input up to which it is proved never to overload, or 0 if there is no
	// proof. WithProvedInput is WithInputBits for an input that stays within a peak of at most that. The loop that it
	// builds has no logic for an overload.
	ProvedPeak      float64
	WithProvedInput func(bits int, peak float64) (Built, error)
	// NTF is the noise transfer function that the rounded coefficients give.
	NTF model.NTF
	// Change is how the NTF of the rounded coefficients differs from the floating-point NTF.
	Change Change
	// CoefBits is the length of the longest coefficient, and CoefFraction is the most fraction bits that one has.
	CoefBits, CoefFraction int
	// GainErrorDB is the STF's largest distance from 0 dB in the signal bands.
	GainErrorDB float64
	// PeakGainDB is the STF's highest gain at any frequency.
	PeakGainDB float64
	// ExactMean is true if the mean output equals a constant input exactly.
	ExactMean bool
	// Warnings are the warnings that are particular to the structure. The export adds those about the measurements.
	Warnings []string

	Measured
}

// Built is a loop with its words chosen.
type Built struct {
	Loop
	// AccumulatorBits is the length of the longest sum.
	AccumulatorBits int
	// Description has the lines that explain the loop's equations and word lengths in a generated file's header.
	Description []string
}

// Measured holds the simulated figures of an integer loop.
type Measured struct {
	// MaxAmplitude is the result of [Reference.MaxAmplitudeOf].
	MaxAmplitude float64
	// RecoverySamples is the result of [Reference.Recovery], in samples.
	RecoverySamples int
}

// Measure simulates an integer loop for both figures, in parallel.
func (r *Reference) Measure(ctx context.Context, l Loop) (m Measured, err error) {
	const figures = 2
	err = parallel.Each(ctx, figures, func(ctx context.Context, i int) (err error) {
		if i == 0 {
			m.MaxAmplitude, err = r.MaxAmplitudeOf(ctx, l)
		} else {
			m.RecoverySamples = r.Recovery(l)
		}
		return err
	})
	return m, err
}
