package solver

import (
	"context"
	"slices"
	"sync"

	"ntflab/internal/method"
	"ntflab/model"
	"ntflab/solver/sdp"
)

var firOrders = method.Orders{Label: "FIR order", Max: 512, Default: 12, Swept: 64, Shared: true}

// fir is the method of Callegari and Bizzarri (2013).
var fir = method.Method{
	Name:        "fir",
	Summary:     "the least noise after the filter, of any FIR",
	Keys:        []string{method.Gamma, method.BandPriority},
	Orders:      firOrders,
	ReadsWeight: true,
	Minimises:   method.Noise,
	Certified:   true,
	HasTaps:     true,
	Design:      designFIR,
	Sweep:       sweepFIR,
}

// noiseGain returns the noise gain as a function of the taps.
func noiseGain(w *model.Weight, order int) (*sdp.Objective, error) {
	omega, mass := w.Nodes(order, false)
	return sdp.SumOfSquares(order, omega, mass)
}

func designFIR(ctx context.Context, p method.Problem) (method.Solution, error) {
	objective, err := noiseGain(p.Weight, p.Order)
	if err != nil {
		return method.Solution{}, err
	}
	return solveProgram(ctx, p, sdp.Problem{Objective: objective})
}

// sweepFIR lets one factorization serve all the odd orders, and one all the even.
func sweepFIR(p method.Problem, orders []int) func(context.Context, method.Problem) (method.Solution, error) {
	var objectives [2]func() (*sdp.Objective, error)
	highest := slices.Max(orders)
	for _, order := range []int{highest, highest - 1} {
		objectives[order%2] = sync.OnceValues(func() (*sdp.Objective, error) { return noiseGain(p.Weight, order) })
	}
	return func(ctx context.Context, p method.Problem) (method.Solution, error) {
		objective, err := objectives[p.Order%2]()
		if err != nil {
			return method.Solution{}, err
		}
		return solveProgram(ctx, p, sdp.Problem{Objective: objective})
	}
}

// solveProgram solves a semidefinite program at the order and γ of p.
func solveProgram(ctx context.Context, p method.Problem, program sdp.Problem) (method.Solution, error) {
	program.Order = p.Order
	program.Gamma = p.Gamma
	solved, err := sdp.Solve(ctx, program)
	if err != nil {
		return method.Solution{}, err
	}
	return method.Solution{
		NTF:        model.NTF{Taps: solved.Coefficients, Warp: 0 - program.Ratio}, // never −0
		PeakGain:   solved.Peak,
		Objective:  solved.Value,
		Bound:      solved.Bound,
		Gap:        solved.Gap(),
		Iterations: solved.Steps,
	}, nil
}
