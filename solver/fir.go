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
	Keys:        []string{method.Gamma, method.BandPriority, method.DCZero},
	Orders:      firOrders,
	ReadsWeight: true,
	Minimises:   method.Noise,
	Certified:   true,
	HasTaps:     true,
	Design:      designFIR,
	Check:       checkFIR,
	Sweep:       sweepFIR,
}

// noiseGain returns the noise gain as a function of the taps.
func noiseGain(p method.Problem, order int) (*sdp.Objective, error) {
	omega, mass := nodesOf(p, order, false)
	return sdp.SumOfSquares(order, omega, mass)
}

func designFIR(ctx context.Context, p method.Problem) (method.Solution, error) {
	return solveFIR(ctx, p, func() (*sdp.Objective, error) { return noiseGain(p, p.Order) })
}

// sweepFIR lets one factorization serve all the odd orders, and one all the even.
func sweepFIR(ctx context.Context, p method.Problem, orders []int, found method.Found) error {
	var objectives [2]func() (*sdp.Objective, error)
	highest := slices.Max(orders)
	for _, order := range []int{highest, highest - 1} {
		objectives[order%2] = sync.OnceValues(func() (*sdp.Objective, error) { return noiseGain(p, order) })
	}
	design := func(ctx context.Context, p method.Problem) (method.Solution, error) {
		return solveFIR(ctx, p, objectives[p.Order%2])
	}
	return designEach(ctx, p, orders, design, found)
}

func solveFIR(ctx context.Context, p method.Problem, factor func() (*sdp.Objective, error)) (method.Solution, error) {
	if err := checkFIR(p); err != nil {
		return method.Solution{}, err
	}
	objective, err := factor()
	if err != nil {
		return method.Solution{}, err
	}
	solve := func(ctx context.Context, p method.Problem) (method.Solution, error) {
		return solveProgram(ctx, p, sdp.Problem{Objective: objective})
	}
	found, err := solve(ctx, p)
	if err != nil {
		return found, err
	}
	return exactAtDC(ctx, p, found, solve)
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
		Reason:     solved.Reason,
	}, nil
}
