// Package verify measures a modulator in integers against the floating-point loop that it was made from.
//
// A [FloatModel] describes the floating-point loop. A [Reference] adds the user's word lengths, and the floating-point
// runs to compare with. Its methods run an integer [Loop] through the same tests, and find the loop's SINAD, its
// maximum amplitude and its recovery from overload.
package verify

import (
	"slices"

	"ntflab/internal/base/si"
	"ntflab/internal/simulation"
	"ntflab/model"
)

// These limits say how much worse an integer loop may be than the floating-point loop on the same input. Past them
// the export warns the user.
const (
	// MaxLossDB limits the loss of SINAD. It allows about 12% more noise.
	MaxLossDB = 0.5
	// MaxBandLossDB limits the loss of in-band SINAD. It is wider, since the noise in a band is a small part of the
	// whole, and moves more with any small change to the loop.
	MaxBandLossDB = 1.5
	// MaxRecoverySamples limits the time from the end of an overload to the loop's last reset or wrap-around. A loop
	// is given the same time to start up. It is a judgement: under a millisecond at an audio modulator's clock.
	MaxRecoverySamples = 2000
)

// FloatModel is the floating-point loop that an integer loop is fitted to, with the goals that it was designed for.
type FloatModel struct {
	*simulation.Setup
	// PeakGain is the highest |NTF| at any frequency.
	PeakGain float64
	// QuantizerNoise is the power of the quantizer's error in the linear model, including the dither.
	QuantizerNoise float64
	// BandPrioritised is true if the noise in the signal bands was a goal of the design, and not only a by-product.
	BandPrioritised bool
	// CornerWeight is the filter's power gain averaged over its corners (its other states, such as other loads), if the
	// NTF was optimized for that. Otherwise it is nil.
	CornerWeight *model.Weight
	// DCZero is true if the user asked for a zero at DC, so that the mean output equals a constant input.
	DCZero bool
	// PromisedPeak, unless it is nil, is an input peak up to which the floating-point loop is proved never to
	// overload. Rounding the coefficients must keep that proof.
	PromisedPeak *float64
	// InputRateHz is the rate at which the input's samples come, each held until the next, or 0 if it is not known.
	InputRateHz float64
	// LoudClocks is for how many clocks a loop must take loud signals at a level, for that level to count as clean.
	LoudClocks int
	// Test is the run on tones at the one amplitude that the user specified.
	Test simulation.Test
	// Amplitudes are the steps of the search for the maximum amplitude. They rise to full scale and past it.
	Amplitudes []float64
}

// TestPeak returns the peak of the sum of the Test's tones.
func (f FloatModel) TestPeak() float64 { return f.Test.Amplitudes[0] * float64(len(f.Test.TonesHz)) }

// checkSamples returns the length of a run on a held tone or a constant. It is the Test's, unless the search for the
// limit has been made shorter, which asks for rough results.
func (f FloatModel) checkSamples() int { return min(f.Test.Samples, f.LoudClocks/2) }

// InBands reports whether a frequency is in a signal band.
func (f FloatModel) InBands(hz float64) bool {
	return slices.ContainsFunc(f.BandsHz, func(band [2]float64) bool { return hz >= band[0] && hz <= band[1] })
}

// PassesDC reports whether a signal band starts at 0 Hz.
func (f FloatModel) PassesDC() bool { return f.InBands(0) }

// Change is how an NTF differs from the FloatModel's NTF. A positive value means more noise, or a higher peak.
type Change struct {
	// NoiseDB and BandDB are the changes in the predicted noise after the filter, overall and in the signal bands.
	NoiseDB, BandDB float64
	// PeakGainShare is the relative change in the peak gain, so that 0.01 is 1%.
	PeakGainShare float64
}

// Compare returns the change from the FloatModel's NTF to another stable NTF, by the linear model.
func (f FloatModel) Compare(ntf model.NTF) Change {
	return Change{
		NoiseDB:       si.DB(f.QuantizerNoise * f.Weight.NoiseGain(ntf) / f.PredictedNoise),
		BandDB:        si.DB(f.QuantizerNoise * f.BandWeight().NoiseGain(ntf) / f.PredictedBandNoise),
		PeakGainShare: ntf.PeakGain()/f.PeakGain - 1,
	}
}
