package solver

import (
	"context"
	"slices"
	"sync"

	"ntflab/internal/method"
	"ntflab/model"
	"ntflab/solver/sdp"
)

// firOrders is the family of orders of the methods that design a plain FIR.
var firOrders = method.Orders{Label: "FIR order", Max: 512, Default: 12, MaxSwept: 64, Shared: true}

// fir is the method of Callegari and Bizzarri (2013): it minimises the noise after the filter, under Lee's criterion
// |NTF| ≤ γ.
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

// noiseObjective returns the noise gain, the mean of |NTF|²·W, as a function of the taps. Its cost is a QR
// factorization.
func noiseObjective(p method.Problem, order int) (*sdp.Objective, error) {
	omega, mass := quadratureOf(p, order, plainTaps)
	return sdp.SumOfSquares(order, omega, mass)
}

func designFIR(ctx context.Context, p method.Problem) (method.Solution, error) {
	return solveFIR(ctx, p, func() (*sdp.Objective, error) { return noiseObjective(p, p.Order) })
}

// sweepFIR designs every order with only two factorizations of the objective, since one factorization serves all the
// lower orders of the same parity. Each is made when it is first needed.
func sweepFIR(ctx context.Context, p method.Problem, orders []int, found method.Found) error {
	var objectives [2]func() (*sdp.Objective, error)
	maxOrder := slices.Max(orders)
	for _, order := range []int{maxOrder, maxOrder - 1} {
		objectives[order%2] = sync.OnceValues(func() (*sdp.Objective, error) { return noiseObjective(p, order) })
	}
	design := func(ctx context.Context, p method.Problem) (method.Solution, error) {
		return solveFIR(ctx, p, objectives[p.Order%2])
	}
	return designEach(ctx, p, orders, design, found)
}

// solveFIR checks and solves a problem. It calls getObjective, which is costly, only if the check passes.
func solveFIR(
	ctx context.Context, p method.Problem, getObjective func() (*sdp.Objective, error),
) (method.Solution, error) {
	if err := checkFIR(p); err != nil {
		return method.Solution{}, err
	}
	objective, err := getObjective()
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
	return makeDCZeroExact(ctx, p, found, solve)
}

// solveProgram solves a semidefinite program at the order and γ of p.
func solveProgram(ctx context.Context, p method.Problem, program sdp.Problem) (method.Solution, error) {
	program.Order = p.Order
	program.Gamma = p.Gamma
	solved, err := sdp.Solve(ctx, program)
	if err != nil {
		return method.Solution{}, err
	}
	// The program's Ratio is the first sample of an all-pass section, −λ. Negating a Ratio of 0 would give a warp of
	// −0.
	warp := 0 - program.Ratio
	return method.Solution{
		NTF:        model.NTF{Taps: solved.Coefficients, Warp: warp},
		PeakGain:   solved.Peak,
		Objective:  solved.Value,
		Bound:      solved.Bound,
		Gap:        solved.Gap(),
		Iterations: solved.Steps,
		Reason:     solved.Reason,
	}, nil
}
