package compact

import (
	"context"
	"errors"
	"math"
	"slices"

	"ntflab/internal/base/parallel"
	"ntflab/internal/base/progress"
	"ntflab/internal/base/si"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/numeric/csd"
	"ntflab/internal/numeric/poly"
	"ntflab/internal/simulation/measure"
)

const (
	// MostOrder is the highest that is built as it is. Over MostLevels the tables outgrow a multiplier.
	MostOrder  = 12
	MostLevels = 9
)

// Reasons that [Fit] finds no loop.
var (
	ErrUnstable = errors.New("the design holds no tone at any amplitude, so its states cannot be sized")
	ErrNoChain  = errors.New("no chain was found that holds this NTF")
)

// search is the state of one fit.
type search struct {
	*verify.Reference
	reduction Reduction
	judge     *judge
	probes    *probes
	// best is the plan that has come nearest to the aims, by its excess, which is at most 1 within them.
	best   *plan
	excess float64
}

// Fit returns the smallest loop that it finds to simulate as well as the design, or else the one that comes nearest.
func Fit(ctx context.Context, r *verify.Reference, reduction Reduction) (*verify.Modulator, error) {
	if r.Amplitude() == 0 {
		return nil, ErrUnstable
	}
	report := progress.From(ctx)
	ctx = progress.With(ctx, nil)
	s := &search{Reference: r, reduction: reduction, excess: math.Inf(1)}
	var err error
	s.judge, err = newJudge(ctx, r)
	if err != nil {
		return nil, err
	}
	s.probes, err = newProbes(ctx, r)
	if err != nil {
		return nil, err
	}
	report.Report(0.1)
	groups, err := s.starts(ctx)
	if err != nil {
		return nil, err
	}
	// Each round is needed less often than the one before, and so gets half of what is left of the progress.
	left := 0.7
	for _, starts := range groups {
		for _, slack := range []float64{1, 0.3} {
			if s.excess > 1 && err == nil {
				report.Report(1 - left)
				left /= 2
				err = s.round(ctx, starts, slack, report.Between(1-2*left, 1-left))
			}
		}
	}
	switch {
	case err != nil:
		return nil, err
	case s.best == nil:
		return nil, ErrNoChain
	}
	return s.best.finish(ctx)
}

// starts returns the NTFs to round, in groups that are tried in turn.
func (s *search) starts(ctx context.Context) (groups [][]start, err error) {
	tooLong := s.NTF.Order() > MostOrder
	if tooLong || s.reduction.Always && s.NTF.Order() > 1 {
		r, err := s.reduce(ctx)
		switch {
		case err != nil:
			return nil, err
		case r.starts != nil:
			groups = append(groups, r.starts)
		case tooLong && r.nearest != nil:
			groups = append(groups, []start{*r.nearest})
		}
	}
	if tooLong {
		return groups, nil
	}
	own, err := s.Roots(s.NTF)
	return append(groups, []start{{ntf: own, peakInput: s.probes.peakInput}}), err
}

// round simulates the cheapest few plans of some starts, until one is within the aims.
func (s *search) round(ctx context.Context, starts []start, slack float64, report progress.Func) error {
	const tried = 3
	plans, err := s.plans(ctx, starts, slack)
	for i := 0; i < min(tried, len(plans)) && s.excess > 1 && err == nil; i++ {
		report.Report(float64(i+1) / (tried + 1))
		err = s.try(ctx, plans[i])
	}
	return err
}

// try simulates a plan, and again with more of the bits that it seems to lack, for as long as that helps.
func (s *search) try(ctx context.Context, p *plan) error {
	// A larger loop must be so much better to be worth its size.
	const repairs, better, unusable = 2, 0.95, 1000
	before := math.Inf(1)
	for try := 0; try <= repairs && p != nil; try++ {
		run := func(ctx context.Context, t measure.Test) (measure.Run, error) { return s.RunLoop(ctx, p.loop, t) }
		l, err := s.judge.lossOf(ctx, run)
		if err != nil {
			return err
		}
		ranges, err := s.rangesExcess(ctx, p)
		if err != nil {
			return err
		}
		excess := min(max(l.excess(), ranges), unusable)
		if excess <= 1 || excess < better*s.excess {
			s.best, s.excess = p, excess
		}
		switch {
		case excess <= 1 || excess > better*before:
			return nil
		case l.unstable || ranges > 1:
			p = p.larger(2, 1)
		default:
			p = p.larger(1, 0.25)
		}
		before = excess
	}
	return nil
}

// rangesExcess is at most 1 if a plan recovers soon, and holds nearly the highest amplitude that it was sized for.
func (s *search) rangesExcess(ctx context.Context, p *plan) (excess float64, err error) {
	const nearTop, shortOfTop = 0.95, 1.2
	const recoveryAim = verify.MostRecovery / 2 // other overloads than those tried may take longer
	top := measure.Run{Stable: true}
	err = parallel.Each(ctx, 2, func(ctx context.Context, i int) (err error) {
		if i == 0 {
			excess = float64(s.Recovery(p.loop)) / recoveryAim
		} else if amplitude := nearTop * s.probes.top; amplitude > s.Amplitude() {
			top, err = s.RunLoop(ctx, p.loop, s.At(amplitude))
		}
		return err
	})
	if !top.Stable {
		excess = max(excess, shortOfTop)
	}
	return excess, err
}

// larger multiplies the headroom and the share of flooring, as often as it takes to change a word.
func (p *plan) larger(headroom, share float64) *plan {
	const most = 3
	larger := p
	for range most {
		larger = larger.sized(larger.headroom*headroom, larger.share*share)
		if larger == nil || !slices.Equal(larger.loop.Words, p.loop.Words) {
			return larger
		}
	}
	return nil
}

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
