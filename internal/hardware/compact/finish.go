package compact

import (
	"context"
	"math"

	"ntflab/internal/base/si"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/numeric/csd"
	"ntflab/internal/numeric/poly"
)

// finish measures a plan.
func (p *plan) finish(ctx context.Context) (m *verify.Modulator, err error) {
	ntf := p.chain.ntf(p.a)
	m = &verify.Modulator{
		Loop:            p.loop,
		Change:          p.Compare(ntf),
		AccumulatorBits: p.loop.StateBits(),
		ExactMean:       p.exactMean,
		Description:     p.describe(),
	}
	for _, constant := range p.constants {
		if constant != 0 {
			fraction := csd.FractionBits(constant)
			m.CoefBits = max(m.CoefBits, math.Ilogb(constant)+fraction+2)
			m.CoefFraction = max(m.CoefFraction, fraction)
		}
	}
	const between = 8 // points, for each of the grid's
	peak := 0.0
	for i := 1; i < len(p.omega); i++ {
		for k := range between + 1 {
			omega := p.omega[i-1] + (p.omega[i]-p.omega[i-1])*float64(k)/between
			power := poly.Power(p.gain(omega))
			peak = max(peak, power)
			if p.InBands(omega * p.SampleRateHz() / (2 * math.Pi)) {
				m.GainErrorDB = max(m.GainErrorDB, math.Abs(si.DB(power)))
			}
		}
	}
	m.PeakGainDB = si.DB(peak)
	m.Measured, err = p.Measure(ctx, p.loop)
	return m, err
}
