package onenorm

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/testkit"
)

// lowPass returns a problem whose weight is a second-order Butterworth low-pass, sampled on an even grid.
func lowPass(order int, limit float64) Problem {
	const nodes = 200
	p := Problem{Order: order, Limit: limit}
	for i := range nodes {
		omega := math.Pi * (float64(i) + 0.5) / nodes
		p.Omega = append(p.Omega, omega)
		p.Mass = append(p.Mass, 1/(1+math.Pow(omega/0.2, 4)))
	}
	return p
}

// noiseAndGradient returns the objective and its gradient in the taps, straight from the definition.
func noiseAndGradient(p Problem, taps []float64) (noise float64, gradient []float64) {
	gradient = make([]float64, len(taps))
	for j, omega := range p.Omega {
		var response complex128
		for k, tap := range taps {
			response += cmplx.Rect(tap, -omega*float64(k))
		}
		noise += p.Mass[j] * real(response*cmplx.Conj(response))
		for k := range taps {
			gradient[k] += 2 * p.Mass[j] * real(response*cmplx.Rect(1, omega*float64(k)))
		}
	}
	return noise, gradient
}

// With g the gradient, a convex objective is nowhere in the feasible set lower than at a by more than
// g·a + c·max|g_k|, over k ≥ 1. That is the Frank-Wolfe gap, an independent proof of the optimum.
func TestSolutionsAreFeasibleAndOptimal(t *testing.T) {
	for _, order := range []int{1, 3, 12} {
		// The highest limit does not bind. The others step through the one-norm of the unconstrained taps.
		for _, limit := range []float64{0.3, 1, 2, 3, 4, 100} {
			p := lowPass(order, limit)
			r := testkit.Must(Solve(t.Context(), p))
			if norm := floats.Norm(r.Taps[1:], 1); r.Taps[0] != 1 || norm > limit*(1+1e-14) || r.Reason != "" {
				t.Errorf("order %d, limit %g: the taps are %v, and the reason is %q", order, limit, r.Taps, r.Reason)
			}
			noise, gradient := noiseAndGradient(p, r.Taps)
			gap := floats.Dot(gradient[1:], r.Taps[1:]) + limit*floats.Norm(gradient[1:], math.Inf(1))
			testkit.Near(t, "the Frank-Wolfe gap over the noise", gap/noise, 0, 1e-6)
			testkit.Near(t, "the value over the noise", r.Value/noise, 1, 1e-9)
			testkit.Near(t, "the bound over the noise", r.Bound/noise, 1, 1e-6)
		}
	}
}

func TestTheTapsKeepTheMarginAndTheBoundDoesNot(t *testing.T) {
	p := lowPass(6, 1)
	noMargin := testkit.Must(Solve(t.Context(), p))
	p.Margin = 0.1
	r := testkit.Must(Solve(t.Context(), p))
	testkit.Near(t, "the one-norm", floats.Norm(r.Taps[1:], 1), 0.9, 1e-12)
	if r.Bound > noMargin.Value {
		t.Errorf("the bound is %g, but taps within the limit reach %g", r.Bound, noMargin.Value)
	}
	if r.Reason == "" {
		t.Error("a margin this wide leaves a gap, and there is no reason for it")
	}
}
