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

// Follow is a quick solve for use while a knob is held. Where the method can, it moves an earlier design's NTF toward
// the new optimum, and marks the result as a Draft. Otherwise it is [Problem.SolveAfter].
func (p *Problem) Follow(ctx context.Context, earlier *Design) (*Design, error) {
	if earlier == nil || !sameNTFShape(earlier.Spec, p.Spec) || !earlier.Draft && same.NTF(earlier.Spec, p.Spec) {
		return p.SolveAfter(ctx, earlier)
	}
	start := time.Now()
	r, ok := solver.Follow(ctx, p.Spec, p.Weight, earlier.NTF)
	if !ok {
		return p.Solve(ctx)
	}
	took := p.weightTime + time.Since(start)
	// Only a full search finds LowestOrder. The old value is kept, so that its warning does not blink under a held key.
	r.LowestOrder = earlier.LowestOrder
	d := p.designOf(r)
	d.SolveTime = took
	d.Draft = true
	d.addAssessment()
	return d, nil
}

// sameNTFShape reports whether two specifications ask for NTFs of the same method, order and kind of zeros.
func sameNTFShape(a, b model.Spec) bool {
	return a.Method == b.Method && a.Order == b.Order && a.ZeroPlacement == b.ZeroPlacement &&
		method.HasDCZero(a) == method.HasDCZero(b)
}

// FromSweeps returns the problem's design if one of the sweeps already holds it, and otherwise nil. Only a method with
// a local search qualifies. Such a method reaches each order through all the lower orders, so a point of its sweep
// equals the design at that order to the last digit.
func (p *Problem) FromSweeps(sweeps []*Sweep) *Design {
	for _, s := range sweeps {
		at := slices.IndexFunc(s.Points, func(point Point) bool { return point.Order == p.Spec.Order })
		if at < 0 || !p.Method().Local || !same.Sweep(s.Spec, p.Spec) {
			continue
		}
		d := p.designOf(s.Points[at].Result)
		d.SolveTime = s.Points[at].reachedIn
		d.addAssessment()
		return d
	}
	return nil
}
