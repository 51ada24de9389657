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
	// targetGap is the relative duality gap at which the iteration stops.
	targetGap = 1e-7
	// nearEnd is the relative complementarity under which the search for the
	// true peak, which costs as much as a step, may end the iteration.
	nearEnd = 2e-6
	// maxSteps is about three times the most that a solvable problem has needed.
	maxSteps = 80
)

// The values of [Result.Reason].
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
	Order     int
	// Gamma is the limit on |A|, above 1.
	Gamma float64
	// Ratio sets the equality constraint Σ Ratioᵏ·a_k = 1. Zero gives a_0 = 1.
	Ratio float64
	// Abandon, if above 0, ends the solve once the optimum is proved to lie above it.
	Abandon float64
}

// Result is the best feasible point found, with the proof of how good it is.
// The problem is never infeasible, since A = 1 always fits.
type Result struct {
	Coefficients []float64
	// Value is the objective at Coefficients; no feasible point is under Bound.
	Value, Bound float64
	// Peak is the maximum of |A|, which is at most Gamma.
	Peak  float64
	Steps int
	// Reason says why the iteration stopped short of its target gap, as a clause that can follow "because".
	// It is empty if the iteration reached that gap.
	Reason string
}

// Gap returns the relative duality gap.
func (r Result) Gap() float64 { return 1 - r.Bound/r.Value }

var arenas = sync.Pool{New: func() any { return new(dense.Arena) }}

// borrow returns an empty arena with about the room that a solve of this order takes. Put it back in arenas.
func borrow(order int) *dense.Arena {
	arena := arenas.Get().(*dense.Arena)
	arena.Reserve(15 * (order + 5) * (order + 5))
	return arena
}

// Solve runs a primal-dual interior-point method with a predictor and a
// corrector. If the arithmetic breaks down first, the result's gap says so;
// an error means a malformed problem or a cancelled context.
func Solve(ctx context.Context, p Problem) (Result, error) {
	switch {
	case p.Objective == nil || p.Order < 1 || p.Order > p.Objective.order || (p.Objective.order-p.Order)%2 != 0:
		return Result{}, fmt.Errorf("sdp: the objective does not serve order %d", p.Order)
	case !(p.Gamma > 1) || math.IsInf(p.Gamma, 0):
		return Result{}, fmt.Errorf("sdp: gamma is %g; it must be finite and above 1", p.Gamma)
	case !(math.Abs(p.Ratio) < 1):
		return Result{}, fmt.Errorf("sdp: ratio is %g; it must lie between -1 and 1", p.Ratio)
	}
	arena := borrow(p.Order)
	defer arenas.Put(arena)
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

func (it *iterate) run(ctx context.Context, abandon float64) error {
	report := progress.From(ctx)
	var firstMu float64
	if !it.start() {
		it.giveUp(reasonNoStart)
		return nil
	}
	for {
		if err := ctx.Err(); err != nil {
			return err
		}
		it.best.Bound = max(it.best.Bound, it.dualValue())
		if abandon > 0 && it.best.Bound > abandon {
			it.best.Reason = reasonAbandoned
			return nil
		}
		it.measure()
		if report != nil {
			// The complementarity falls by about the same factor at each step.
			firstMu = max(firstMu, it.mu)
			lastMu := targetGap * it.best.Bound / float64(len(it.y))
			if lastMu > 0 && lastMu < it.mu {
				report(math.Log(firstMu/it.mu) / math.Log(firstMu/lastMu))
			}
		}
		if it.mu*float64(len(it.y)) < nearEnd*it.best.Bound || it.best.Steps >= maxSteps/4 {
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

// giveUp ends an iteration that cannot go on. The last point may still be the best, and may even reach the target.
func (it *iterate) giveUp(reason string) {
	it.keepIfBest()
	if !(it.best.Gap() < targetGap) {
		it.best.Reason = reason
	}
}
