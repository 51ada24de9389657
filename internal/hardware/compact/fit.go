package compact

import (
	"context"
	"errors"
	"math"

	"ntflab/internal/base/progress"
	"ntflab/internal/hardware/verify"
)

const (
	// MaxOrder is the highest that is built as it is. Over MaxLevels the tables outgrow a multiplier.
	MaxOrder  = 12
	MaxLevels = 9
)

// Reasons that [Fit] finds no loop.
var (
	ErrUnstable = errors.New("the design is unstable or mute at every amplitude, so its states cannot be sized")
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
	for _, r := range rounds(groups) {
		if s.excess > 1 && err == nil {
			report.Report(1 - left)
			left /= 2
			err = s.run(ctx, r, report.Between(1-2*left, 1-left))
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
	tooLong := s.NTF.Order() > MaxOrder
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

// round is some starts, with the share of the slack that their rounding may use.
type round struct {
	starts []start
	slack  float64
}

// rounds takes each group coarsely and then finely. A long stand-in is slow to search and saves little, so it goes
// alone, and the design itself comes before its second round.
func rounds(groups [][]start) []round {
	const fine, long = 0.3, 7
	var first, later []round
	for i, starts := range groups {
		isLong := starts[0].ntf.Order() >= long
		if isLong {
			starts = starts[:1]
		}
		first = append(first, round{starts: starts, slack: 1})
		if isLong && i < len(groups)-1 {
			later = append(later, round{starts: starts, slack: fine})
		} else {
			first = append(first, round{starts: starts, slack: fine})
		}
	}
	return append(first, later...)
}

// run simulates the cheapest few plans of a round, until one is within the aims.
func (s *search) run(ctx context.Context, r round, report progress.Func) error {
	const tried = 3
	plans, err := s.plans(ctx, r.starts, r.slack)
	for i := 0; i < min(tried, len(plans)) && s.excess > 1 && err == nil; i++ {
		report.Report(float64(i+1) / (tried + 1))
		err = s.try(ctx, plans[i])
	}
	return err
}
