package study

import (
	"context"
	"slices"
	"time"

	"ntflab/internal/input/same"
	"ntflab/internal/method"
	"ntflab/model"
	"ntflab/solver"
)

// Follow returns a draft of the design that starts from an earlier one, where its method can and that
// is quicker. Else it is [Problem.SolveAfter].
func (p *Problem) Follow(ctx context.Context, earlier *Design) (*Design, error) {
	if earlier == nil || !sameKind(earlier.Spec, p.Spec) || !earlier.Draft && same.NTF(earlier.Spec, p.Spec) {
		return p.SolveAfter(ctx, earlier)
	}
	start := time.Now()
	r, ok := solver.Follow(ctx, p.Spec, p.Weight, earlier.NTF)
	if !ok {
		return p.Solve(ctx)
	}
	took := p.setUp + time.Since(start)
	// Only a whole search can tell, and a warning should not blink while a key is held.
	r.LowestOrder = earlier.LowestOrder
	d := p.designOf(r)
	d.SolveTime = took
	d.Draft = true
	d.assess()
	return d, nil
}

// sameKind reports whether two designs ask for NTFs of one form.
func sameKind(a, b model.Spec) bool {
	return a.Method == b.Method && a.Order == b.Order && a.ZeroPlacement == b.ZeroPlacement &&
		method.HasDCZero(a) == method.HasDCZero(b)
}

// FromSweeps returns the design if one of the sweeps has it, and else nil. A local search
// passes through every lower order, so its sweep has each to the last digit.
func (p *Problem) FromSweeps(sweeps []*Sweep) *Design {
	for _, s := range sweeps {
		at := slices.IndexFunc(s.Points, func(point Point) bool { return point.Order == p.Spec.Order })
		if at < 0 || !p.Method().Local || !same.Sweep(s.Spec, p.Spec) {
			continue
		}
		d := p.designOf(s.Points[at].Result)
		d.SolveTime = s.Points[at].reachedIn
		d.assess()
		return d
	}
	return nil
}
