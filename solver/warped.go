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

var warpedOrders = method.Orders{
	Label:   "NTF order",
	Max:     64,
	Default: 12,
	Swept:   32, // each point is a search
	Family:  "warped",
}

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

func unwarped(s model.Spec) model.Spec {
	s.Method = fir.Name
	return s
}

// The search counts λ in thousandths.
const (
	widestSearch = 990
	scanStep     = 10
	mostTries    = 2*widestSearch/scanStep + 1 + 2*(scanStep-1)
)

// warpSearch keeps the best design over the values of λ tried so far.
type warpSearch struct {
	problem     method.Problem
	omega, mass []float64
	mutex       sync.Mutex
	best        method.Solution
	tried       int
	report      progress.Func
}

// designWarped solves the FIR's program over a chain of all-pass sections.
func designWarped(ctx context.Context, p method.Problem) (found method.Solution, err error) {
	if err := checkWarped(p); err != nil {
		return found, err
	}
	search := &warpSearch{problem: p}
	search.omega, search.mass = nodesOf(p, p.Order, true)
	if p.Warp != nil {
		found, err = search.solve(ctx, p, *p.Warp, 0)
	} else {
		found, err = search.scan(ctx)
	}
	if err != nil {
		return found, err
	}
	return exactAtDC(ctx, p, found, func(ctx context.Context, p method.Problem) (method.Solution, error) {
		return search.solve(ctx, p, found.NTF.Warp, 0)
	})
}

// scan tries all of λ's range, as the noise has several valleys in it. That is cheap
// because most solves end after a step or two, once their lower bound passes the best noise so far.
func (w *warpSearch) scan(ctx context.Context) (method.Solution, error) {
	// The search reports its own progress, in place of each solve's.
	w.report = progress.From(ctx)
	ctx = progress.With(ctx, nil)
	// A sparse pass goes first, to set a low bar for the rest.
	var sparse, rest, near []int
	for at := -widestSearch; at <= widestSearch; at += scanStep {
		if at%(9*scanStep) == 0 {
			sparse = append(sparse, -at)
		} else {
			rest = append(rest, -at)
		}
	}
	if err := w.try(ctx, append(sparse, rest...)); err != nil {
		return method.Solution{}, err
	}
	valley := int(math.Round(w.best.NTF.Warp * 1000))
	for step := 1; step < scanStep; step++ {
		for _, at := range []int{valley - step, valley + step} {
			if at >= -widestSearch && at <= widestSearch {
				near = append(near, at)
			}
		}
	}
	err := w.try(ctx, near)
	return w.best, err
}

// try solves at each λ. The winner does not depend on the order in which they
// finish: only a solve that is proved worse than another is ever abandoned.
func (w *warpSearch) try(ctx context.Context, thousandths []int) error {
	return parallel.Each(ctx, len(thousandths), func(ctx context.Context, i int) error {
		w.mutex.Lock()
		bar := w.best.Objective * (1 + optimalGap)
		w.mutex.Unlock()
		r, err := w.solve(ctx, w.problem, float64(thousandths[i])/1000, bar)
		if err != nil {
			return err
		}
		w.mutex.Lock()
		defer w.mutex.Unlock()
		w.tried++
		w.report.Report(float64(w.tried) / mostTries)
		best := w.best.Objective
		winsTie := r.Objective == best && r.NTF.Warp > w.best.NTF.Warp
		if best == 0 || r.Objective < best || winsTie {
			w.best = r
		}
		return nil
	})
}

func (w *warpSearch) solve(ctx context.Context, p method.Problem, warp, abandon float64) (method.Solution, error) {
	// The all-pass turns ω into θ, with tan(θ/2) = tan(ω/2)·(1 + λ)/(1 − λ).
	theta := make([]float64, len(w.omega))
	for i, omega := range w.omega {
		theta[i] = 2 * math.Atan(math.Tan(omega/2)*(1+warp)/(1-warp))
	}
	objective, err := sdp.SumOfSquares(p.Order, theta, w.mass)
	if err != nil {
		return method.Solution{}, err
	}
	// Each section's first sample is −λ, so the NTF's is Σ (−λ)ᵏ·c_k.
	return solveProgram(ctx, p, sdp.Problem{Objective: objective, Ratio: -warp, Abandon: abandon})
}
