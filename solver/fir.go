package solver

import (
	"context"

	"ntflab/model"
	"ntflab/solver/sdp"
)

func fir(ctx context.Context, s model.Spec, w *model.Weight) (Result, error) {
	omega, mass := w.Nodes(s.Order, false)
	objective, err := sdp.SumOfSquares(s.Order, omega, mass)
	if err != nil {
		return Result{}, err
	}
	return leastNoise(ctx, s, sdp.Problem{Objective: objective})
}

// leastNoise solves p, whose objective is the noise gain, at the order and γ of s.
func leastNoise(ctx context.Context, s model.Spec, p sdp.Problem) (Result, error) {
	p.Order, p.Gamma = s.Order, s.Gamma
	solved, err := sdp.Solve(ctx, p)
	if err != nil {
		return Result{}, err
	}
	r := certified(solved, 0-p.Ratio)
	r.NoisePower, r.NoiseBound = s.QuantizerNoise()*solved.Value, s.QuantizerNoise()*solved.Bound
	return r, nil
}
