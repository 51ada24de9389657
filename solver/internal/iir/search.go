package iir

import (
	"cmp"
	"context"
	"math"
	"slices"

	"ntflab/internal/base/parallel"
	"ntflab/internal/base/progress"
)

const (
	// The coarse mesh of order n has leastCells + n·cellsAnOrder cells, before it is refined around the poles.
	leastCells   = 24
	cellsAnOrder = 3
	coarseReach  = 1
	// barrier is ε on the coarse mesh. It costs about as much in ln F, which the polish takes back.
	barrier = 2e-4
	// finalists is how many starts are followed to the end at each order, and
	// keptValleys how many of those the next orders grow from.
	finalists   = 6
	keptValleys = 2
	// Two starts whose noises are within sameValley of each other are taken to have met.
	sameValley = 1e-3
	// leastGain is the share of the noise that an order must save to be used at all.
	leastGain = 1e-7
)

// The stages of a search. All but the last are on the coarse mesh.
var (
	firstLook = effort{damping: 0.1, barrier: barrier, tolerance: 1e-4, steps: 4}
	fromAfar  = effort{damping: 0.1, barrier: barrier, tolerance: 1e-4, steps: 40}
	toTheEnd  = effort{damping: 0.01, barrier: barrier, tolerance: 1e-4, steps: 60}
	polish    = effort{damping: 1e-4, tolerance: 1e-6, steps: 20}
)

// Search returns the designs of orders 1 to order. Each is the same whatever order is asked for, and has no more
// noise than the one before, or a part in 10⁹ more if its zeros are on the circle.
// If found is not nil, it is called with each in turn on the caller's goroutine.
func Search(ctx context.Context, p Problem, order int, found func(Design)) ([]Design, error) {
	t, err := newTask(p, order)
	if err != nil {
		return nil, err
	}
	report := progress.From(ctx)
	kept := [][]*point{{new(unshaped(t.gamma))}}
	var designs []Design
	var last Design
	for n := 1; n <= order; n++ {
		ends, err := t.explore(ctx, kept)
		if err != nil {
			return nil, err
		}
		ends, last = t.choose(ctx, ends, kept[n-1], t.pad(last))
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		kept = append(kept, ends)
		designs = append(designs, last)
		if found != nil {
			found(last)
		}
		// An order takes a time about in proportion to itself.
		report.Report(math.Pow(float64(n)/float64(order), 2))
	}
	return designs, nil
}

// explore returns the ends of the most promising descents at the next order, the least noise on the fine mesh first.
func (t *task) explore(ctx context.Context, kept [][]*point) ([]*point, error) {
	coarse := t.mesh(leastCells+cellsAnOrder*len(kept), coarseReach)
	starts := t.starts(kept)
	waiting := make([]*point, len(starts))
	err := parallel.Each(ctx, len(starts), func(ctx context.Context, i int) error {
		p := &starts[i].point
		if p.balance(t.gamma, startTolerance) && p.clearOfCircle() {
			t.descend(ctx, p, coarse, starts[i].effort)
			waiting[i] = p
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	ends := valleys(waiting, finalists)
	err = parallel.Each(ctx, len(ends), func(ctx context.Context, i int) error {
		t.descend(ctx, ends[i], coarse, toTheEnd)
		t.measure(ends[i])
		return nil
	})
	return valleys(ends, finalists), err
}

// valleys returns at most so many points with the least noise, of which no two seem to have met.
func valleys(points []*point, most int) []*point {
	points = slices.DeleteFunc(points, func(p *point) bool { return p == nil || !(p.noise > 0) })
	slices.SortStableFunc(points, func(a, b *point) int { return cmp.Compare(a.noise, b.noise) })
	var apart []*point
	for _, p := range points {
		if len(apart) == 0 || len(apart) < most && p.noise > apart[len(apart)-1].noise*(1+sameValley) {
			apart = append(apart, p)
		}
	}
	return apart
}

// choose returns the points that higher orders grow from, and the design of this order:
// the best of the ends, or else the order below, padded.
func (t *task) choose(ctx context.Context, ends, below []*point, padded Design) ([]*point, Design) {
	for i, p := range ends {
		t.descend(ctx, p, t.fine, polish)
		d, ok := t.export(*p)
		if !ok {
			continue
		}
		ends = ends[i:min(i+keptValleys, len(ends))]
		if d.NoiseGain < padded.NoiseGain*(1-leastGain) {
			return ends, d
		}
		// Where padding is a notch it is no point to grow from.
		if padded.NTF.Zeros[0] != 0 {
			return ends, padded
		}
		break
	}
	if len(below) == 0 {
		return nil, padded
	}
	// Each order cancels at a place of its own, since repeated roots are slow to find.
	m := 0.5 + 0.01*float64(below[0].order+1)
	return []*point{new(t.grow(below[0], single(m, 1-m)))}, padded
}
