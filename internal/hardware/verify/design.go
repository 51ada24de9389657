// Package verify runs a modulator in integers beside the floating-point loop that it was made from.
package verify

import (
	"cmp"
	"math/bits"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/simulation"
	"ntflab/model"
)

// What an integer loop may lose against the ideal one on the same input, before its user must be told.
const (
	MaxLossDB     = 0.5
	MaxBandLossDB = 1.5
	// MaxRecoverySamples is in samples, from the end of an overload.
	MaxRecoverySamples = 2000
)

// FloatModel is the floating-point loop that an integer one is fitted to.
type FloatModel struct {
	*simulation.Setup
	PeakGain, QuantizerNoise float64
	// Prioritised tells that the noise in the signal bands was designed for, and is no by-product.
	Prioritised bool
	// Averaged is the weight over all corners, if the design was made for that.
	Averaged *model.Weight
	// DCZero tells that the user asked for the exact mean of a constant input.
	DCZero bool
	// PromisedPeak, if set, is an input peak that must never overload the integer loop, as it cannot the design.
	PromisedPeak *float64
	// Test is the run at the design's own amplitude. Amplitudes rise to full scale and past it.
	Test       simulation.Test
	Amplitudes []float64
}

// InBands reports whether a frequency is in a signal band.
func (d FloatModel) InBands(hz float64) bool {
	return slices.ContainsFunc(d.BandsHz, func(band [2]float64) bool { return hz >= band[0] && hz <= band[1] })
}

// PassesDC reports whether a signal band starts at 0 Hz.
func (d FloatModel) PassesDC() bool { return d.InBands(0) }

// Change is how far an NTF's noise and peak gain are from the design's.
type Change struct{ NoiseDB, BandDB, Peak float64 }

// Compare returns the change from the design to a stable NTF, by the linear model.
func (d FloatModel) Compare(ntf model.NTF) Change {
	return Change{
		NoiseDB: si.DB(d.QuantizerNoise * d.Weight.NoiseGain(ntf) / d.PredictedNoise),
		BandDB:  si.DB(d.QuantizerNoise * d.BandWeight().NoiseGain(ntf) / d.PredictedBandNoise),
		Peak:    ntf.PeakGain()/d.PeakGain - 1,
	}
}

// Bits are the word lengths that the user chooses.
type Bits struct {
	Input int
	// Coef is 0 for the fewest that serve. Output is 0 for a level's index, and else the length of a PCM code.
	Coef, Output int
}

// MinBits and MaxBits bound the input and the coefficients.
const MinBits, MaxBits = 2, 32

// Check refuses lengths that a modulator of so many levels cannot have.
func (b Bits) Check(levels int) error {
	const mostOutput = 24
	err := cmp.Or(
		invalid.Range("input-bits", b.Input, MinBits, MaxBits),
		invalid.Range("coef-bits", cmp.Or(b.Coef, MaxBits), MinBits, MaxBits),
		invalid.Range("output-bits", cmp.Or(b.Output, 1), 1, mostOutput),
	)
	switch {
	case err != nil || b.Output == 0:
		return err
	case levels != 1<<b.Output && bits.OnesCount(uint(levels)) == 1:
		return invalid.Key("output-bits",
			"%d takes levels = %d, and the design has %d; use --levels %[2]d, or --output-bits %[4]d",
			b.Output, 1<<b.Output, levels, structure.IndexBits(levels))
	case levels != 1<<b.Output:
		return invalid.Key("output-bits", "%d takes levels = %d, and the design has %d; use --levels %[2]d",
			b.Output, 1<<b.Output, levels)
	case b.Output > b.Input:
		return invalid.Key("output-bits", "%d is more than the input's %d; use --input-bits %[1]d or more",
			b.Output, b.Input)
	}
	return nil
}
