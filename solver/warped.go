package solver

import (
	"context"
	"math"
	"sync"

	"ntflab/internal/base/parallel"
	"ntflab/internal/base/progress"
	"ntflab/internal/method"
	"ntflab/model"
	"ntflab/solver/sdp"
)

// warpedOrders has a shorter default sweep than firOrders, since each of its orders takes a search over λ.
var warpedOrders = method.Orders{
	Label:    "NTF order",
	Max:      64,
	Default:  12,
	MaxSwept: 32,
	Family:   "warped",
}

// warped is the method fir with each delay replaced by the all-pass section (z⁻¹ − λ)/(1 − λz⁻¹). For a fixed λ that is
// the same semidefinite program on a warped frequency axis. If the Spec sets no λ, it is searched.
var warped = method.Method{
	Name:        "warped",
	Summary:     "the same over all-pass sections, for a far lower order",
	Keys:        []string{method.Gamma, method.Warp, method.BandPriority, method.DCZero},
	Orders:      warpedOrders,
	ReadsWeight: true,
	Minimises:   method.Noise,
	Certified:   true,
	HasTaps:     true,
	Baseline:    unwarped,
	Design:      designWarped,
	Check:       checkWarped,
	Fix:         func(s *model.Spec, found model.NTF) { s.Warp = new(found.Warp) },
}

// unwarped returns the design that a warped one is compared with: the plain FIR.
func unwarped(s model.Spec) model.Spec {
	s.Method = fir.Name
	return s
}

// The search counts λ in whole thousandths, so that the values that it tries are exact decimals.
const (
	// maxWarpMilli is the largest |λ| that is searched, 0.99. That already stretches one end of the axis 199 times.
	maxWarpMilli = 990
	// scanStepMilli is the step of the scan over the whole range, 0.01. A finer step would take more solves, and a
	// coarser step could miss a narrow minimum.
	scanStepMilli = 10
	// sparseStepMilli is the step of the values that the scan tries first, 0.09. It divides maxWarpMilli, so they
	// include 0 and both ends.
	sparseStepMilli = 9 * scanStepMilli
	// maxTries counts the solves of the scan, and of the refinement on both sides of its best λ. It scales the
	// progress.
	maxTries = 2*maxWarpMilli/scanStepMilli + 1 + 2*(scanStepMilli-1)
)

// warpOf returns the λ that is a number of thousandths.
func warpOf(milli int) float64 { return float64(milli) / 1000 }

// warpSearch solves one problem at many values of λ, and keeps the best design.
type warpSearch struct {
	problem     method.Problem
	omega, mass []float64 // the rule of [model.Weight.Nodes], before any warping
	report      progress.Func

	mutex sync.Mutex      // guards best and tried
	best  method.Solution // has an Objective of 0 until the first solve ends
	tried int
}

// designWarped solves at the Spec's λ, or searches for the best λ if the Spec has none.
func designWarped(ctx context.Context, p method.Problem) (found method.Solution, err error) {
	if err := checkWarped(p); err != nil {
		return found, err
	}
	search := &warpSearch{problem: p}
	search.omega, search.mass = quadratureOf(p, p.Order, warpedTaps)
	if p.Warp != nil {
		found, err = search.solve(ctx, p, *p.Warp, neverAbandon)
	} else {
		found, err = search.scan(ctx)
	}
	if err != nil {
		return found, err
	}
	return makeDCZeroExact(ctx, p, found, func(ctx context.Context, p method.Problem) (method.Solution, error) {
		return search.solve(ctx, p, found.NTF.Warp, neverAbandon)
	})
}

// scan tries the whole range of λ, since the noise has several local minima in it, and then every thousandth around the
// best. That is cheaper than it sounds, since a solve is abandoned once its lower bound exceeds the best noise so far,
// which often takes only a step or two.
func (w *warpSearch) scan(ctx context.Context) (method.Solution, error) {
	// The search reports its own progress, in place of each solve's.
	w.report = progress.From(ctx)
	ctx = progress.Muted(ctx)
	// A sparse pass goes first, so that the rest have a good design to beat. Each pass runs from high λ to low.
	var sparse, rest, near []int
	for milli := -maxWarpMilli; milli <= maxWarpMilli; milli += scanStepMilli {
		if milli%sparseStepMilli == 0 {
			sparse = append(sparse, -milli)
		} else {
			rest = append(rest, -milli)
		}
	}
	if err := w.tryAll(ctx, append(sparse, rest...)); err != nil {
		return method.Solution{}, err
	}
	bestMilli := int(math.Round(w.best.NTF.Warp * 1000))
	for step := 1; step < scanStepMilli; step++ {
		for _, milli := range []int{bestMilli - step, bestMilli + step} {
			if milli >= -maxWarpMilli && milli <= maxWarpMilli {
				near = append(near, milli)
			}
		}
	}
	err := w.tryAll(ctx, near)
	return w.best, err
}

// tryAll solves at each λ, in parallel, and updates w.best. The winner does not depend on the order in which the solves
// finish: a solve is abandoned only once it is proved worse than another, and a tie goes to the higher λ.
func (w *warpSearch) tryAll(ctx context.Context, warpsMilli []int) error {
	return parallel.Each(ctx, len(warpsMilli), func(ctx context.Context, i int) error {
		w.mutex.Lock()
		abandonAbove := w.best.Objective * (1 + optimalGap) // It is neverAbandon until the first solve ends.
		w.mutex.Unlock()
		r, err := w.solve(ctx, w.problem, warpOf(warpsMilli[i]), abandonAbove)
		if err != nil {
			return err
		}
		w.mutex.Lock()
		defer w.mutex.Unlock()
		w.tried++
		w.report.Report(float64(w.tried) / maxTries)
		best := w.best.Objective
		winsTie := r.Objective == best && r.NTF.Warp > w.best.NTF.Warp
		if best == 0 || r.Objective < best || winsTie {
			w.best = r
		}
		return nil
	})
}

// neverAbandon is the abandonAbove with which a solve always runs to its end.
const neverAbandon = 0

// solve solves p at one λ. It gives up once the objective is proved to exceed abandonAbove.
func (w *warpSearch) solve(
	ctx context.Context, p method.Problem, warp, abandonAbove float64,
) (method.Solution, error) {
	// The all-pass turns ω into θ, with tan(θ/2) = tan(ω/2)·(1 + λ)/(1 − λ).
	theta := make([]float64, len(w.omega))
	for i, omega := range w.omega {
		theta[i] = 2 * math.Atan(math.Tan(omega/2)*(1+warp)/(1-warp))
	}
	objective, err := sdp.SumOfSquares(p.Order, theta, w.mass)
	if err != nil {
		return method.Solution{}, err
	}
	// The first sample of each section is −λ, so the first sample of the NTF is Σ (−λ)ᵏ·a_k, which must be 1.
	return solveProgram(ctx, p, sdp.Problem{Objective: objective, Ratio: -warp, Abandon: abandonAbove})
}
