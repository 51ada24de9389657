package measure

import (
	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/si"
	"ntflab/internal/numeric/poly"
)

// minNoiseShare is the least noise that is reported, as a share of the power from which the tones were taken out. The
// noise is the difference of two sums in float64, so anything under this share (−150 dB) is their rounding error.
const minNoiseShare = 1e-15

// Measurement is what an analyser found in one channel. All powers are after the filter.
type Measurement struct {
	// Tones has the complex amplitude z of each tone, before the filter. The tone is Im(z·e^(jωn)), where n counts from
	// the first sample that the analyser took, skipped or not.
	Tones []complex128
	// Mean is the mean of the samples without the tones, before the filter.
	Mean float64
	// TotalPower is the power of the samples as they were written.
	TotalPower float64
	// SignalPower is the power of the tones, and NoisePower is the power of everything else.
	SignalPower, NoisePower float64
	// BandNoisePower is the part of NoisePower that lies in the signal bands. It exists only if InBand is true: a plan
	// may have no bands, or a band that is too narrow to resolve.
	BandNoisePower float64
	InBand         bool
	// EdgeLeak says how far BandNoisePower may be off. [Plan.Finer] makes it smaller. It is 0 without
	// [Config.ResolveEdges].
	EdgeLeak EdgeLeak
}

// SINADDB returns the ratio of the tones to everything else, and whether both have any power.
func (m Measurement) SINADDB() (float64, bool) { return RatioDB(m.SignalPower, m.NoisePower) }

// BandSINADDB is [Measurement.SINADDB] with only the noise in the signal bands.
func (m Measurement) BandSINADDB() (float64, bool) { return RatioDB(m.SignalPower, m.BandNoisePower) }

// RatioDB returns the ratio of two powers in dB, and whether it exists, which takes both to be above 0.
func RatioDB(signal, noise float64) (float64, bool) {
	if !(signal > 0 && noise > 0) {
		return 0, false
	}
	return si.DB(signal / noise), true
}

// Measure fits the plan's tones to a channel, and returns them with the noise that they leave.
//
// A caller that knows roughly what tones to expect can subtract them from the samples first, and pass their complex
// amplitudes as subtracted. They are then added back to the result. This lifts the limit of 150 dB that the rounding
// and the window's leakage of a full-size tone would put on the SINAD. Otherwise subtracted is nil.
func (a *Analyser) Measure(channel int, subtracted []complex128) Measurement {
	m := a.measureWithout(channel, a.fit.solve(channel))
	if tones := len(a.plan.config.TonesHz); a.plan.config.FitsOffset {
		m.Mean += imag(m.Tones[tones])
		m.Tones = m.Tones[:tones]
	}
	for i, hz := range a.plan.config.TonesHz {
		if subtracted != nil {
			m.Tones[i] += subtracted[i]
		}
		m.SignalPower += poly.Power(m.Tones[i]) / 2 * a.plan.config.Weight.Filter().Gain(hz)
	}
	return m
}

// MeasureNoise is [Analyser.Measure] for a channel that has no signal: it fits no tones, and counts all as noise.
func (a *Analyser) MeasureNoise(channel int) Measurement {
	return a.measureWithout(channel, fittedSines{})
}

// measureWithout returns the noise that is left in a channel when the fitted sines are taken out.
func (a *Analyser) measureWithout(channel int, sines fittedSines) Measurement {
	p := a.plan
	density := a.Spectrum(channel)
	m := Measurement{
		Tones:      sines.amplitudes,
		Mean:       a.fit.residualMean(channel, sines),
		TotalPower: floats.Dot(density, p.weights),
		InBand:     p.bandWeights != nil,
	}
	m.NoisePower = max(m.TotalPower-sines.power, minNoiseShare*m.TotalPower)
	if !m.InBand {
		return m
	}
	bandPower := floats.Dot(density, p.bandWeights)
	m.BandNoisePower = max(bandPower-sines.bandPower, minNoiseShare*bandPower)
	if p.config.ResolveEdges {
		residual := func(from, to int) []float64 { return a.fit.residual(channel, sines, density, from, to) }
		m.EdgeLeak = p.edgeLeak(residual, m.BandNoisePower)
	}
	return m
}
