// Package simulation runs a modulator through tests, and judges what comes out. It joins four parts that do not know
// each other:
//
//	a source (package signal) → the loop (package loop) → the pins (package stage) → an analyser (package measure)
//
// The tests are runs on tones or on a constant, the stress signals, the estimate of the lifetime, and the searches
// for the dead zone and for idle tones. The analyser only measures. Whether a loop is stable is decided here, by the
// rules in stability.go, and always before the stage.
//
// Independent runs go side by side, in vector lanes and over the cores. What a run finds does not depend on the runs
// beside it.
package simulation

import (
	"ntflab/internal/simulation/loop"
	"ntflab/internal/simulation/measure"
	"ntflab/internal/simulation/stage"
	"ntflab/model"
)

// Setup is a modulator, with the filter behind it and the prediction that it is judged against.
type Setup struct {
	// Config is the modulator. If NewLoop is set and only tones are run, it may be empty.
	loop.Config
	// NewLoop, if set, makes the loop for each run, in place of the floating-point loop of the Config.
	NewLoop func() loop.Loop
	// Phase, if set, gives the phase in radians that such a loop adds to a tone. The output is then compared with the
	// input shifted by that phase, so that a delay counts neither as an error nor as a lost tone.
	Phase func(hz float64) float64

	// Stage is the output stage, whose Pulse is the Config's. If it is real, runs on tones are measured behind it.
	Stage stage.Config
	// Weight is the output filter's power gain against frequency. All powers are taken after that filter.
	Weight *model.Weight
	// BandsHz are the signal bands. If there are none, nothing is measured in band.
	BandsHz [][2]float64
	// PredictedNoise and PredictedBandNoise are the linear model's noise powers after the filter, overall and in band.
	// If PredictedNoise is 0 there is no prediction, and no run on tones is called unstable for its noise.
	PredictedNoise, PredictedBandNoise float64
}

// SampleRateHz returns the modulator's clock.
func (s *Setup) SampleRateHz() float64 { return s.Weight.Filter().SampleRateHz() }

// BandWeight returns the filter's weight inside the signal bands, and 0 outside them.
func (s *Setup) BandWeight() *model.Weight { return s.Weight.Scaled(s.BandsHz, 1, 0) }

// newBank returns count loops at rest.
func (s *Setup) newBank(count int) loop.Bank {
	if s.NewLoop == nil {
		return loop.NewBank(s.Config, count)
	}
	return loop.BankOf(count, s.NewLoop)
}

// analysis returns the analyser's settings for a run that skips some samples and then measures some.
func (s *Setup) analysis(skip, samples int) measure.Config {
	return measure.Config{Weight: s.Weight, BandsHz: s.BandsHz, NoiseShape: s.NTF, Skip: skip, Samples: samples}
}
