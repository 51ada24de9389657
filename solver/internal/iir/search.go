package iir

import (
	"cmp"
	"context"
	"math"
	"slices"

	"ntflab/internal/base/parallel"
	"ntflab/internal/base/progress"
)

// The symbols in this file's comments are defined in doc.go.

const (
	// coarseBaseCells is the number of cells in the coarse mesh before any are added for the order. That mesh only has
	// to rank the starts, and most of the time of a search is spent on it, so it is small.
	coarseBaseCells = 24
	// coarseCellsPerOrder is added for each order, since every root adds detail to the NTF.
	coarseCellsPerOrder = 3
	// coarseWidthRatio is the coarse mesh's [mesh.maxWidthRatio]. It allows 16 times the error of the fine mesh.
	coarseWidthRatio = 1
	// coarseBarrier is ε on the coarse mesh. It costs about that much in ln F (0.001 dB), which the polish wins back.
	coarseBarrier = 2e-4
	// coarseTolerance is the fall in ln F (0.0004 dB) that is not worth a step on the coarse mesh. That mesh's own
	// error is about as large.
	coarseTolerance = 1e-4
	// finalists is the number of starts at each order that are followed until they converge. More would miss the best
	// minimum less often, and take longer.
	finalists = 6
	// keptMinima is the number of finalists that the next two orders grow from. The best design of one order does not
	// always lead to the best of the next, but each one that is kept adds a whole set of starts.
	keptMinima = 2
	// sameMinimumShare is the relative difference in noise (0.004 dB) under which two points are taken to be in the
	// same local minimum. It is ten times the tolerance of a coarse descent.
	sameMinimumShare = 1e-3
	// minImprovement is the share of the noise that an order must save, or else the design of the order below is used.
	// A smaller saving is lost in the tolerance of the polish.
	minImprovement = 1e-7
	// cancelSpacing is the spacing in m of the sections that only cancel, as successive orders add them. It keeps them
	// near z = 0 and yet apart, since repeated roots are slow to find.
	cancelSpacing = 0.01
)

// These are the stages of a search. Each later stage starts nearer to a minimum, and so with less damping.
// The limits on steps trade time against the chance of dropping a start that would have won.
var (
	// screenGrown ranks the starts that are grown from a lower order. They begin near a minimum, so a few steps
	// show which of them are promising.
	screenGrown = descentOptions{mu: 0.1, barrier: coarseBarrier, tolerance: coarseTolerance, maxSteps: 4}
	// screenFresh gives the one start that owes nothing to a lower order enough steps to catch up with them.
	screenFresh = descentOptions{mu: 0.1, barrier: coarseBarrier, tolerance: coarseTolerance, maxSteps: 40}
	// converge takes the finalists to their minima, still on the coarse mesh.
	converge = descentOptions{mu: 0.01, barrier: coarseBarrier, tolerance: coarseTolerance, maxSteps: 60}
	// polish finishes the winner on the fine mesh, with no barrier.
	polish = descentOptions{mu: 1e-4, tolerance: fineTolerance, maxSteps: 20}
)

// Search returns a design for each order from 1 to the given order. A design is the same whatever the highest order is.
// It has no more noise than the design before it, or a part in 10⁹ more if its zeros are held on the circle. If found
// is not nil, it is called with each design in turn, on the caller's goroutine.
func Search(ctx context.Context, p Problem, order int, found func(Result)) ([]Result, error) {
	t, err := newTask(p, order)
	if err != nil {
		return nil, err
	}
	report := progress.From(ctx)
	// kept[n] holds the points of order n that higher orders grow from, the best first.
	kept := [][]*point{{new(unshaped(t.gamma))}}
	var designs []Result
	var last Result
	for n := 1; n <= order; n++ {
		minima, err := t.explore(ctx, kept)
		if err != nil {
			return nil, err
		}
		minima, last = t.choose(ctx, minima, kept[n-1], t.padOrder(last))
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		kept = append(kept, minima)
		designs = append(designs, last)
		if found != nil {
			found(last)
		}
		// The time for one order is about in proportion to that order, so the total so far grows as its square.
		report.Report(math.Pow(float64(n)/float64(order), 2))
	}
	return designs, nil
}

// explore screens every start of the next order, and takes the most promising to convergence. It returns the local
// minima that they reach, in rising order of their noise on the fine mesh.
func (t *task) explore(ctx context.Context, kept [][]*point) ([]*point, error) {
	coarse := t.newMesh(coarseBaseCells+coarseCellsPerOrder*len(kept), coarseWidthRatio)
	starts := t.starts(kept)
	screened := make([]*point, len(starts))
	err := parallel.Each(ctx, len(starts), func(ctx context.Context, i int) error {
		p := &starts[i].point
		if p.solveKappa(t.gamma, startTolerance) && p.clearOfCircle() {
			t.descend(ctx, p, coarse, starts[i].options)
			screened[i] = p
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	minima := bestDistinct(screened, finalists)
	err = parallel.Each(ctx, len(minima), func(ctx context.Context, i int) error {
		t.descend(ctx, minima[i], coarse, converge)
		t.measure(minima[i])
		return nil
	})
	return bestDistinct(minima, finalists), err
}

// bestDistinct returns up to maxCount of the points, the lowest noise first, leaving out any that seems to be in the
// same local minimum as the one before. It ignores nil points, and reorders the slice.
func bestDistinct(points []*point, maxCount int) []*point {
	points = slices.DeleteFunc(points, func(p *point) bool { return p == nil || !(p.noise > 0) })
	slices.SortStableFunc(points, func(a, b *point) int { return cmp.Compare(a.noise, b.noise) })
	var distinct []*point
	for _, p := range points {
		count := len(distinct)
		if count == 0 || count < maxCount && p.noise > distinct[count-1].noise*(1+sameMinimumShare) {
			distinct = append(distinct, p)
		}
	}
	return distinct
}

// choose returns the points that higher orders are to grow from, and the design of this order. The design is the best
// of the minima that gives a valid NTF, once it is polished. If that is no better than padded, which is the design of
// the order below with a zero and a pole that cancel, the design is padded. The argument below holds the points that
// were kept from the order below.
func (t *task) choose(ctx context.Context, minima, below []*point, padded Result) ([]*point, Result) {
	for i, p := range minima {
		t.descend(ctx, p, t.fine, polish)
		d, ok := t.resultAt(*p)
		if !ok {
			continue
		}
		minima = minima[i:min(i+keptMinima, len(minima))]
		if d.NoiseGain < padded.NoiseGain*(1-minImprovement) {
			return minima, d
		}
		// The zero that padOrder adds comes first, and lies at 0 unless it makes a notch at z = 1. Such a notch has a
		// pole too near the circle to descend from, so the minima are kept.
		if paddedWithNotch := padded.NTF.Zeros[0] != 0; paddedWithNotch {
			return minima, padded
		}
		break
	}
	if len(below) == 0 {
		return nil, padded
	}
	// Higher orders grow from the best point of the order below, with a section that cancels. m = ½ is z = 0.
	m := 0.5 + cancelSpacing*float64(below[0].order+1)
	return []*point{new(t.grow(below[0], firstOrder(m, 1-m)))}, padded
}
