package compact

import (
	"context"
	"math"
	"slices"

	"ntflab/internal/base/parallel"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/simulation"
)

// try simulates a plan, and again with more of the bits that it seems to lack, for as long as that helps.
func (s *search) try(ctx context.Context, p *plan) error {
	// A larger loop must be so much better to be worth its size.
	const repairs, better, unusable = 3, 0.95, 1000
	before := math.Inf(1)
	for try := 0; try <= repairs && p != nil; try++ {
		v, err := s.verdictOn(ctx, p)
		if err != nil {
			return err
		}
		excess := min(v.excess(), unusable)
		if excess <= 1 || excess < better*s.excess {
			s.best, s.excess = p, excess
		}
		switch {
		case excess <= 1:
			return nil
		case v.recovery > recoveryAim && !v.unstable && !p.guardsAll:
			p = p.sized(sizing{headroom: p.headroom, share: p.share, guardsAll: true})
			continue
		case excess > better*before:
			return nil
		case v.unstable || v.shortOfTop || v.recovery > recoveryAim:
			p = p.larger(2, 1)
		default:
			p = p.larger(1, 0.25)
		}
		before = excess
	}
	return nil
}

// recoveryAim leaves room for overloads that are worse than those tried.
const recoveryAim = verify.MaxRecoverySamples / 2

// verdict is what simulation finds of a plan.
type verdict struct {
	loss
	recovery int
	// shortOfTop tells that it fails just under the highest amplitude that it was sized for.
	shortOfTop bool
}

// excess is at most 1 if all is within the aims.
func (v verdict) excess() float64 {
	const forTop = 1.2
	excess := max(v.loss.excess(), float64(v.recovery)/recoveryAim)
	if v.shortOfTop {
		return max(excess, forTop)
	}
	return excess
}

func (s *search) verdictOn(ctx context.Context, p *plan) (v verdict, err error) {
	const nearTop = 0.95
	run := func(ctx context.Context, t simulation.Test) (simulation.Run, error) { return s.RunLoop(ctx, p.loop, t) }
	top := simulation.Run{Stable: true}
	err = parallel.Each(ctx, 3, func(ctx context.Context, i int) (err error) {
		switch amplitude := nearTop * s.probes.top; {
		case i == 0:
			v.loss, err = s.judge.lossOf(ctx, run)
		case i == 1:
			v.recovery = s.Recovery(p.loop)
		case amplitude > s.Amplitude():
			top, err = run(ctx, s.At(amplitude))
		}
		return err
	})
	v.shortOfTop = !top.Stable
	return v, err
}

// larger multiplies the headroom and the share of flooring, as often as it takes to change a word.
func (p *plan) larger(headroom, share float64) *plan {
	const most = 3
	s := p.sizing
	for range most {
		s.headroom *= headroom
		s.share *= share
		if larger := p.sized(s); larger == nil || !slices.Equal(larger.loop.Words, p.loop.Words) {
			return larger
		}
	}
	return nil
}
