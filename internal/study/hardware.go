package study

import (
	"ntflab/internal/hardware/feedback"
	"ntflab/internal/method"
)

// ForHardware returns the design as an integer loop is fitted to it. That has no dither, and so neither has this.
func (d *Design) ForHardware() feedback.Design {
	d = d.Undithered()
	target := feedback.Design{
		Setup:          d.Setup(),
		PeakGain:       d.PeakGain,
		QuantizerNoise: d.Spec.QuantizerNoise(),
		Test:           d.Test(DefaultSamples, d.Spec.Amplitude),
		Amplitudes:     d.DefaultAmplitudes(),
	}
	if method.PriorityDB(d.Spec) > 0 {
		target.BandWeight = d.BandWeight()
	}
	if peak, promised := d.PromisedPeak(); promised {
		target.PromisedPeak = &peak
	}
	return target
}
