package compact

import (
	"context"
	"math"

	"ntflab/internal/base/si"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/numeric/csd"
	"ntflab/internal/numeric/poly"
)

// finish returns the chosen candidate as a modulator, with its description and all the figures for its report.
func (c *candidate) finish(ctx context.Context) (m *verify.Modulator, err error) {
	m = &verify.Modulator{
		Loop:            c.loop,
		Change:          c.Compare(c.chain.ntf(c.a)),
		AccumulatorBits: c.loop.StateBits(),
		ExactMean:       c.exactMean,
		Description:     c.describe(),
	}
	for _, constant := range c.constants {
		if constant != 0 {
			integerBits := math.Ilogb(constant) + 1
			fractionBits := csd.FractionBits(constant)
			m.CoefBits = max(m.CoefBits, 1+integerBits+fractionBits)
			m.CoefFraction = max(m.CoefFraction, fractionBits)
		}
	}
	m.GainErrorDB, m.PeakGainDB = c.signalGainExtremesDB()
	m.Measured, err = c.Measure(ctx, c.loop)
	return m, err
}

// signalGainExtremesDB returns the largest deviation of |STF| from 0 dB in band, and its peak at any frequency.
func (c *candidate) signalGainExtremesDB() (gainErrorDB, peakGainDB float64) {
	// subdivisions is the number of parts into which each interval of the grid is cut. The reported figures thus
	// include what happens between the points that the loop was fitted on.
	const subdivisions = 8
	peakPower := 0.0
	for i := 1; i < len(c.omega); i++ {
		for k := range subdivisions + 1 {
			omega := c.omega[i-1] + (c.omega[i]-c.omega[i-1])*float64(k)/subdivisions
			power := poly.Power(c.signalGain(omega))
			peakPower = max(peakPower, power)
			if c.InBands(omega * c.SampleRateHz() / (2 * math.Pi)) {
				gainErrorDB = max(gainErrorDB, math.Abs(si.DB(power)))
			}
		}
	}
	return gainErrorDB, si.DB(peakPower)
}
