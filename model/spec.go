package model

import (
	"cmp"
	"fmt"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/limits"
	"ntflab/internal/base/si"
	"ntflab/internal/numeric/quantizer"
	"ntflab/model/filter"
)

// [Spec.Validate] applies these limits, and those of package limits. Where no reason is given, a limit is a judgement:
// it is wider than any practical design, and catches a value in the wrong unit.
const (
	// maxDitherSteps is twice the usual TPDF dither, whose peak is one step.
	maxDitherSteps    = 2
	maxBandPriorityDB = 120
	// maxWarp keeps the all-pass's pole inside the unit circle, and is the largest |λ| that the quadrature resolves.
	maxWarp  = 0.999
	maxBands = 16
	maxTones = 64
	// minBandShare is the narrowest band, and minToneShare the lowest tone, as fractions of fs/2.
	minBandShare = 1e-9
	minToneShare = 1e-10
)

// Spec is the specification of a modulator: everything that a design file says. Start from [NewSpec].
//
// The results are computed in this order: the filter's weight, the sweep over orders, the NTF, the curve of SINAD
// against amplitude, and the simulation run at one amplitude. Each field's "affects" tag names the first of these that
// depends on the field, so that a change recomputes only that result and the later ones.
type Spec struct {
	Name, Description string `affects:"nothing"`
	// SampleRateHz is the modulator's clock, fs.
	SampleRateHz float64 `affects:"weight"`
	// Levels is the number of quantizer levels, which is 2 for a one-bit modulator.
	Levels int `affects:"sweep"`
	// Hold drives the analog stages by a zero-order hold (a staircase), so that its images and its droop count.
	Hold bool `affects:"weight"`
	// Dither is the peak of the triangular (TPDF) dither at the quantizer's input, in quantizer steps.
	Dither float64 `affects:"sweep"`

	// Method names the way in which the solver designs the NTF, such as "fir" or "iir".
	Method string `affects:"sweep"`
	// Order is the order of the NTF.
	Order int `affects:"ntf"`
	// Gamma is the bound γ of Lee's criterion: |NTF| ≤ γ at every frequency. It is a ratio of amplitudes.
	Gamma float64 `affects:"sweep"`
	// Warp is the all-pass coefficient λ of the warped method. If it is nil, the solver searches for the best λ.
	Warp *float64 `affects:"sweep"`
	// ZeroPlacement says where the zeros go. The maxflat method takes "center", "legendre" or "optimized".
	// For the iir method, "circle" keeps the zeros on the unit circle, and any other value leaves them free.
	ZeroPlacement string `affects:"sweep"`
	// BandPriorityDB raises the weight W by this many dB inside the signal bands, for the methods that use the filter.
	// It steers the design only, and the noise that is reported is still that under W.
	BandPriorityDB float64 `affects:"sweep"`
	// DCZero asks for an exact zero at DC: NTF(1) = 0.
	DCZero bool `affects:"sweep"`
	// Peak is the input peak up to which the guaranteed method rules out overload.
	// If it is nil, it is the sum of the tones' amplitudes.
	Peak *float64 `affects:"sweep"`
	// Given is the user's own NTF, for the method "given". That method ignores Order.
	Given Given `affects:"sweep"`

	// BandsHz holds the low and high edge of each signal band. If it is empty, the filter's pass bands are used.
	BandsHz [][2]float64 `affects:"sweep"`
	// TonesHz holds the frequencies of the test tones. If it is empty, each band gets one tone.
	TonesHz []float64 `affects:"curve"`
	// Amplitude is the amplitude of each tone, where full scale is 1.
	Amplitude float64 `affects:"run"`

	// Output is the real output stage. It changes what is simulated and exported.
	Output Output `affects:"curve"`

	// Filter is the nominal output filter, as a cascade of stages.
	Filter []filter.Stage `affects:"weight"`
	// Corners are variants of the filter. A method that uses the filter minimises the mean of the noise powers after
	// the nominal filter and after each corner.
	Corners []Corner `affects:"weight"`
}

// NewSpec returns a specification with every default filled in. The caller must still set SampleRateHz and Filter.
func NewSpec() Spec {
	return Spec{Levels: 2, Hold: true, Method: "fir", Order: 12, Gamma: 1.5, ZeroPlacement: "optimized", Amplitude: 0.4}
}

// Clone returns a copy whose stages, bands, tones and list of corners can be changed without changing s. The copy still
// shares the lists of coefficients, the tables, and the slices inside each corner. Replace those instead of writing
// into them.
func (s Spec) Clone() Spec {
	s.BandsHz = slices.Clone(s.BandsHz)
	s.TonesHz = slices.Clone(s.TonesHz)
	s.Filter = cloneStages(s.Filter)
	s.Corners = slices.Clone(s.Corners)
	return s
}

// cloneStages copies the stages and their Bands. Their coefficients and tables stay shared.
func cloneStages(stages []filter.Stage) []filter.Stage {
	stages = slices.Clone(stages)
	for i := range stages {
		stages[i].Bands = slices.Clone(stages[i].Bands)
	}
	return stages
}

// Step returns Δ, the distance between quantizer levels.
func (s Spec) Step() float64 { return quantizer.New(s.Levels).Step() }

// QuantizerNoise returns the power of the quantization error, dither included: (Δ²/12)·(1 + 2p²) for a Dither of p
// steps.
func (s Spec) QuantizerNoise() float64 { return quantizer.New(s.Levels).NoisePower(s.Dither) }

// Validate returns an error for the first value that is out of range. It does not check the filter, which [NewWeight]
// checks, or the method and its order, which the solver checks.
func (s Spec) Validate() error {
	err := cmp.Or(
		invalid.Range("fs", s.SampleRateHz, limits.MinSampleRateHz, limits.MaxSampleRateHz),
		invalid.Range("levels", s.Levels, 2, limits.MaxLevels),
		invalid.Range("ntf.gamma", s.Gamma, limits.MinGamma, limits.MaxGamma),
		invalid.Range("dither", s.Dither, 0, maxDitherSteps),
		invalid.Range("ntf.band_priority", s.BandPriorityDB, 0, maxBandPriorityDB),
	)
	if s.Amplitude != 0 && !(s.Amplitude >= limits.MinAmplitude && s.Amplitude <= limits.MaxAmplitude) {
		err = cmp.Or(err, invalid.Key("signal.amplitude", "%v is out of range; use %v to %v, or 0 for silence",
			s.Amplitude, limits.MinAmplitude, limits.MaxAmplitude))
	}
	if s.Warp != nil {
		err = cmp.Or(err, invalid.Range("ntf.warp", *s.Warp, -maxWarp, maxWarp))
	}
	if s.Peak != nil {
		err = cmp.Or(err, invalid.Range("ntf.peak", *s.Peak, 0, limits.MaxAmplitude))
	}
	switch {
	case err != nil:
		return err
	case len(s.BandsHz) > maxBands:
		return invalid.Key("signal.bands", "there are %d bands; use at most %d", len(s.BandsHz), maxBands)
	case len(s.TonesHz) > maxTones:
		return invalid.Key("signal.tones", "there are %d tones; use at most %d", len(s.TonesHz), maxTones)
	}
	nyquist := s.SampleRateHz / 2
	for i, b := range s.BandsHz {
		if !(b[0] >= 0 && b[1]-b[0] >= minBandShare*nyquist && b[1] <= nyquist) {
			return invalid.Key(fmt.Sprint("signal.bands.", i+1), "%s to %s is not a band; "+
				"use a low edge under a high one, from 0 to fs/2 = %s", si.Hz(b[0]), si.Hz(b[1]), si.Hz(nyquist))
		}
	}
	for i, hz := range s.TonesHz {
		if !(hz >= minToneShare*nyquist && hz < nyquist) {
			return invalid.Key(fmt.Sprint("signal.tones.", i+1), "%s is out of range; use above 0 and under fs/2 = %s",
				si.Hz(hz), si.Hz(nyquist))
		}
	}
	return s.validateOutput()
}
