// Package measure runs the real, nonlinear loop, and measures it as an instrument would:
// SINAD on tones, the stress signals, the dead zone and idle tones.
//
// Every figure comes from the spectrum of v − u, averaged over windowed segments and weighted by
// the filter, so a run of any length takes constant memory. Independent runs go side by side in
// vector lanes and over the cores, and what a run finds does not depend on its neighbours.
package measure

import (
	"ntflab/internal/simulation/lanes"
	"ntflab/model"
)

const (
	// A loop is unstable if |y| passes runaway, or its noise is over excess (25 dB) times the linear model's.
	runaway = 50
	excess  = 316.2277660168379
)

// Setup is a modulator, and what it is judged against.
type Setup struct {
	Weight *model.Weight
	// BandsHz may be empty, and then nothing is measured in band.
	BandsHz [][2]float64
	// NTF may be empty, if NewLoop is set and only tones are run.
	NTF    model.NTF
	Levels int
	// Dither is the peak of the triangular dither, in steps.
	Dither float64
	// Noise and BandNoise are the linear model's powers after the filter.
	Noise, BandNoise float64
	// NewLoop, if set, makes the loop for each run, in place of the NTF's own.
	NewLoop func() lanes.Single
	// Phase, if set, gives the radians by which that loop turns a tone on its way. What is said here of v − u then
	// holds with u turned alike, so that a delay is neither an error nor a lost tone.
	Phase func(hz float64) float64
}

// SampleRateHz returns the clock.
func (s *Setup) SampleRateHz() float64 { return s.Weight.Filter().SampleRateHz() }

func (s *Setup) step() float64 { return 2 / float64(s.Levels-1) }

// BandWeight returns the filter's weight within the signal bands.
func (s *Setup) BandWeight() *model.Weight { return s.Weight.Scaled(s.BandsHz, 1, 0) }

// loop returns so many loops at rest.
func (s *Setup) loop(used int) lanes.Loop {
	if s.NewLoop == nil {
		return lanes.New(s.NTF, s.Levels, used)
	}
	return lanes.OneByOne(used, s.NewLoop)
}
