package sdp

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"ntflab/internal/base/progress"
	"ntflab/internal/numeric/dense"
)

const (
	// targetGap is the relative duality gap at which the iteration stops. It is a tenth of the gap that package
	// solver calls optimal, so a solve that rounding stops a step early is still optimal.
	targetGap = 1e-7
	// checkGapBelow is the total complementarity, as a share of the lower bound, under which each step computes the
	// true gap. That takes a search for the peak of |A|, which is too costly to do at every step. The complementarity
	// estimates the gap, so the search is put off until the estimate is within 20 times targetGap.
	checkGapBelow = 2e-6
	// maxSteps is about three times the number of steps that the slowest well-conditioned problems need.
	maxSteps = 80
	// checkGapFromStep is the step from which the true gap is computed whatever the complementarity. A solve that
	// lasts this long may never converge, so from here on the best point that it passes is kept.
	checkGapFromStep = maxSteps / 4
)

// These are the values of [Result.Reason], one for each way in which the iteration can stop short of targetGap.
const (
	reasonNoStart   = "it found no feasible starting point"
	reasonAbandoned = "its lower bound passed the value at which it was told to give up"
	reasonStepLimit = "it reached its limit on steps"
	reasonSingular  = "its Newton system could not be factored"
	reasonStalled   = "its line search made no progress"
)

// Problem is one semidefinite program.
type Problem struct {
	Objective *Objective
	// Order is the degree of A, P in the package comment. It is the objective's order, or is lower than that by an even
	// number.
	Order int
	// Gamma is the limit γ on |A|, above 1.
	Gamma float64
	// Ratio, between −1 and 1, sets the equality constraint to Σ Ratioᵏ·a_k = 1. Zero gives a_0 = 1.
	Ratio float64
	// Abandon, if above 0, ends the solve as soon as the lower bound exceeds it. A search over many problems sets it
	// to the best value so far, and so spends only a step or two on a problem that cannot win.
	Abandon float64
}

// Result is the best feasible point found, with the proof of how good it is.
// The problem is never infeasible, since A = 1 always meets the constraints.
type Result struct {
	Coefficients []float64
	// Value is the objective at Coefficients. No feasible point has an objective under Bound.
	Value, Bound float64
	// Peak is the maximum of |A|, which is at most Gamma.
	Peak float64
	// Steps is the number of interior-point steps, counting a last one that failed.
	Steps int
	// Reason says why the iteration stopped short of its target gap of 1e-7, as a clause that can follow "because".
	// It is empty if the iteration reached that gap.
	Reason string
}

// Gap returns the relative duality gap, 1 − Bound/Value.
func (r Result) Gap() float64 { return 1 - r.Bound/r.Value }

// arenaPool lets a solve reuse the memory of an earlier one.
var arenaPool = sync.Pool{New: func() any { return new(dense.Arena) }}

// borrowArena returns an empty arena with about the room that a solve of this order takes.
// The caller puts it back in arenaPool.
func borrowArena(order int) *dense.Arena {
	const (
		// fullMatrices is the size of an [iterate] with no min-max points, rounded up, in matrices of n × n.
		fullMatrices = 15
		// sideOverOrder allows for n = order + 1, and for rows that are padded to whole vector registers.
		sideOverOrder = 5
	)
	side := order + sideOverOrder
	arena := arenaPool.Get().(*dense.Arena)
	arena.Reserve(fullMatrices * side * side)
	return arena
}

// Solve runs a primal-dual interior-point method with Mehrotra's predictor-corrector. If it stops short of the
// optimum, the result is still feasible, its gap says how far off it may be, and its Reason says why.
// An error means a malformed problem or a cancelled context.
func Solve(ctx context.Context, p Problem) (Result, error) {
	switch {
	case p.Objective == nil || p.Order < 1 || p.Order > p.Objective.order || (p.Objective.order-p.Order)%2 != 0:
		return Result{}, fmt.Errorf("sdp: the objective does not serve order %d", p.Order)
	case !(p.Gamma > 1) || math.IsInf(p.Gamma, 0):
		return Result{}, fmt.Errorf("sdp: gamma is %g; it must be finite and above 1", p.Gamma)
	case !(math.Abs(p.Ratio) < 1):
		return Result{}, fmt.Errorf("sdp: ratio is %g; it must lie between -1 and 1", p.Ratio)
	}
	arena := borrowArena(p.Order)
	defer arenaPool.Put(arena)
	it := newIterate(p, arena)
	if err := it.run(ctx, p.Abandon/p.Objective.scale); err != nil {
		return Result{}, err
	}
	r := it.best
	r.Coefficients = slices.Clone(r.Coefficients)
	r.Value *= p.Objective.scale
	r.Bound *= p.Objective.scale
	return r, nil
}

// run iterates until the gap reaches targetGap or the iteration cannot go on, and leaves the outcome in it.best.
// Like it.best, abandonAbove is in units of the objective's scale. The only error is that of a cancelled context.
func (it *iterate) run(ctx context.Context, abandonAbove float64) error {
	report := progress.From(ctx)
	var maxMu float64
	if !it.start() {
		it.giveUp(reasonNoStart)
		return nil
	}
	for {
		if err := ctx.Err(); err != nil {
			return err
		}
		it.best.Bound = max(it.best.Bound, it.dualValue(it.y))
		if abandonAbove > 0 && it.best.Bound > abandonAbove {
			it.best.Reason = reasonAbandoned
			return nil
		}
		it.updateGradientAndMu()
		if report != nil {
			// μ falls by about the same factor at each step, so its logarithm measures progress.
			maxMu = max(maxMu, it.mu)
			finalMu := targetGap * it.best.Bound / float64(len(it.y))
			if finalMu > 0 && finalMu < it.mu {
				report(math.Log(maxMu/it.mu) / math.Log(maxMu/finalMu))
			}
		}
		if it.mu*float64(len(it.y)) < checkGapBelow*it.best.Bound || it.best.Steps >= checkGapFromStep {
			it.keepIfBest()
			if it.best.Gap() < targetGap {
				return nil
			}
			if it.best.Steps == maxSteps {
				it.best.Reason = reasonStepLimit
				return nil
			}
		}
		it.best.Steps++
		if !it.factorNewton() {
			it.giveUp(reasonSingular)
			return nil
		}
		sigma, fraction := it.predict()
		slope := it.correct(sigma)
		if !it.step(sigma, fraction, slope) {
			it.giveUp(reasonStalled)
			return nil
		}
	}
}

// giveUp ends an iteration that cannot go on. The last point may still be the best, and may even reach targetGap.
func (it *iterate) giveUp(reason string) {
	it.keepIfBest()
	if !(it.best.Gap() < targetGap) {
		it.best.Reason = reason
	}
}
