package model

import (
	"cmp"
	"fmt"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/numeric/quantizer"
	"ntflab/model/filter"
)

const (
	maxLevels = 1 << 24
	maxBands  = 16
	maxTones  = 64
)

// Spec is everything that a design file says. A field's tag names the first result that it affects, of these in
// turn: the weight, the sweep of orders, the NTF, the curve against amplitude, and the run at one amplitude.
type Spec struct {
	Name, Description string  `affects:"nothing"`
	SampleRateHz      float64 `affects:"weight"`
	Levels            int     `affects:"sweep"`
	// Hold makes analog stages see a staircase.
	Hold bool `affects:"weight"`
	// Dither is the peak, in steps, of the triangular dither at the quantizer.
	Dither float64 `affects:"sweep"`

	Method string  `affects:"sweep"`
	Order  int     `affects:"ntf"`
	Gamma  float64 `affects:"sweep"`
	// Warp is the λ of the warped method. Nil has it searched.
	Warp          *float64 `affects:"sweep"`
	ZeroPlacement string   `affects:"sweep"`
	// BandPriorityDB is how much more the noise in the signal bands counts, for the methods that read the filter.
	BandPriorityDB float64 `affects:"sweep"`
	// DCZero asks for NTF(1) = 0 exactly.
	DCZero bool `affects:"sweep"`
	// Peak is the input peak that the guaranteed method can never be overloaded by. Nil is the sum of the tones.
	Peak *float64 `affects:"sweep"`
	// Given is the NTF of the method of that name, which then takes no Order.
	Given Given `affects:"sweep"`

	// BandsHz holds the low and high edge of each signal band. If it is empty, the filter's pass band serves.
	BandsHz [][2]float64 `affects:"sweep"`
	// TonesHz are the test tones, each of the same Amplitude. If it is empty, each band gets one.
	TonesHz   []float64 `affects:"curve"`
	Amplitude float64   `affects:"run"`

	Filter []filter.Stage `affects:"weight"`
	// Corners are other states of the filter. A method that reads the filter minimises the mean of all their noises.
	Corners []Corner `affects:"weight"`
}

// NewSpec returns a specification with every default, and neither clock nor filter.
func NewSpec() Spec {
	return Spec{Levels: 2, Hold: true, Method: "fir", Order: 12, Gamma: 1.5, ZeroPlacement: "optimized", Amplitude: 0.4}
}

// Clone returns a copy whose stages, bands, tones and list of corners can change without changing s.
// Coefficient lists, tables and what a corner holds are shared: replace them, do not write to them.
func (s Spec) Clone() Spec {
	s.BandsHz = slices.Clone(s.BandsHz)
	s.TonesHz = slices.Clone(s.TonesHz)
	s.Filter = cloneStages(s.Filter)
	s.Corners = slices.Clone(s.Corners)
	return s
}

func cloneStages(stages []filter.Stage) []filter.Stage {
	stages = slices.Clone(stages)
	for i := range stages {
		stages[i].Bands = slices.Clone(stages[i].Bands)
	}
	return stages
}

// Step returns Δ, the distance between quantizer levels.
func (s Spec) Step() float64 { return quantizer.New(s.Levels).Step() }

// QuantizerNoise returns Δ²/12, times 1 + 2p² for a dither of p steps.
func (s Spec) QuantizerNoise() float64 { return quantizer.New(s.Levels).NoisePower(s.Dither) }

// Validate checks all but the filter and the method, which [NewWeight] and the solver check.
func (s Spec) Validate() error {
	err := cmp.Or(
		invalid.Range("fs", s.SampleRateHz, 1e-3, 1e13),
		invalid.Range("levels", s.Levels, 2, maxLevels),
		invalid.Range("ntf.gamma", s.Gamma, 1.001, 1000),
		invalid.Range("dither", s.Dither, 0, 2),
		invalid.Range("ntf.band_priority", s.BandPriorityDB, 0, 120),
	)
	if s.Amplitude != 0 && !(s.Amplitude >= 1e-9 && s.Amplitude <= 10) {
		err = cmp.Or(err,
			invalid.Key("signal.amplitude", "%v is out of range; use 1e-09 to 10, or 0 for silence", s.Amplitude))
	}
	if s.Warp != nil {
		err = cmp.Or(err, invalid.Range("ntf.warp", *s.Warp, -0.999, 0.999))
	}
	if s.Peak != nil {
		err = cmp.Or(err, invalid.Range("ntf.peak", *s.Peak, 0, 10))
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
		if !(b[0] >= 0 && b[1]-b[0] >= 1e-9*nyquist && b[1] <= nyquist) {
			return invalid.Key(fmt.Sprint("signal.bands.", i+1), "%s to %s is not a band; "+
				"use a low edge under a high one, from 0 to fs/2 = %s", si.Hz(b[0]), si.Hz(b[1]), si.Hz(nyquist))
		}
	}
	for i, hz := range s.TonesHz {
		if !(hz >= 1e-10*nyquist && hz < nyquist) {
			return invalid.Key(fmt.Sprint("signal.tones.", i+1), "%s is out of range; use above 0 and under fs/2 = %s",
				si.Hz(hz), si.Hz(nyquist))
		}
	}
	return nil
}
