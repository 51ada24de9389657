package solver

import (
	"context"
	"math"

	"ntflab/model"
	"ntflab/solver/sdp"
)

func fir(ctx context.Context, s model.Spec, w *model.Weight) (Result, error) {
	omega, mass := prioritized(s, w).Nodes(s.Order, false)
	objective, err := sdp.SumOfSquares(s.Order, omega, mass)
	if err != nil {
		return Result{}, err
	}
	return leastNoise(ctx, s, sdp.Problem{Objective: objective})
}

// prioritized returns the weight under the band priority of s.
func prioritized(s model.Spec, w *model.Weight) *model.Weight {
	if s.BandPriorityDB == 0 {
		return w
	}
	bandsHz, _ := w.Signal(s)
	return w.Scaled(bandsHz, math.Pow(10, s.BandPriorityDB/10), 1)
}

// leastNoise solves p, whose objective is the noise gain under the band priority, at the order and γ of s.
func leastNoise(ctx context.Context, s model.Spec, p sdp.Problem) (Result, error) {
	p.Order, p.Gamma = s.Order, s.Gamma
	solved, err := sdp.Solve(ctx, p)
	if err != nil {
		return Result{}, err
	}
	r := certified(solved, 0-p.Ratio)
	r.Objective = s.QuantizerNoise() * solved.Value
	r.ObjectiveBound = s.QuantizerNoise() * solved.Bound
	if s.BandPriorityDB == 0 {
		r.NoisePower, r.NoiseBound = r.Objective, r.ObjectiveBound
	}
	return r, nil
}
