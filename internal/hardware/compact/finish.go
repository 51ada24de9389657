package compact

import (
	"context"
	"math"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/numeric/csd"
	"ntflab/internal/numeric/poly"
)

// finish returns the chosen candidate as a modulator, with its description and all the figures for its report. The
// reference is that of the loop alone.
func (c *candidate) finish(ctx context.Context, r *verify.Reference) (m *verify.Modulator, err error) {
	m = &verify.Modulator{
		Built:         c.built(),
		WithInputBits: c.withInputBits,
		NTF:           c.chain.ntf(c.a),
		ExactMean:     c.exactMean,
	}
	m.Change = c.Compare(m.NTF)
	for _, constant := range c.constants {
		if constant != 0 {
			integerBits := math.Ilogb(constant) + 1
			fractionBits := csd.FractionBits(constant)
			m.CoefBits = max(m.CoefBits, 1+integerBits+fractionBits)
			m.CoefFraction = max(m.CoefFraction, fractionBits)
		}
	}
	m.GainErrorDB, m.PeakGainDB = c.signalGainExtremesDB()
	m.Measured, err = r.Measure(ctx, c.unscaledLoop())
	return m, err
}

func (c *candidate) built() verify.Built {
	return verify.Built{Loop: c.loop, AccumulatorBits: c.loop.StateBits(), Description: c.describe()}
}

// withInputBits returns the candidate with its words sized again for a longer input.
func (c candidate) withInputBits(bits int) (verify.Built, error) {
	c.target = c.fork()
	c.Reference = c.WithInputBits(bits)
	longer := c.sized(c.sizing)
	if longer == nil {
		return verify.Built{}, invalid.Input("with its gain the input has %d bits, which makes this loop's words too "+
			"long; lower --input-bits, or use a gain with fewer digits", bits)
	}
	return longer.built(), nil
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
