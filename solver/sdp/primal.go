package sdp

import (
	"gonum.org/v1/gonum/floats"

	"ntflab/internal/numeric/poly"
)

// The symbols in this file's comments are defined in doc.go.

// peakMargin is the share of γ that a result leaves unused, so that its peak is under γ however a caller's evaluation
// of |A| is rounded. It is well over the rounding of a sum of a few hundred taps, and far under targetGap.
const peakMargin = 1e-12

// keepIfBest makes the present coefficients feasible, and keeps them in it.best if they beat the best so far.
// The coefficients that a dual point gives meet the limit γ only at the optimum, so they may need shrinking.
func (it *iterate) keepIfBest() {
	a := it.taps
	clear(a)
	for b := range it.halves {
		it.halves[b].join(a, it.halves[b].x)
	}
	a[0] = 1 - floats.Dot(a[1:], it.v[1:]) // removes the rounding error from v·a = 1
	peak := poly.Peak(a)
	limit := it.gamma * (1 - peakMargin)
	overLimit := peak > limit
	if overLimit {
		// A ← 1 + (A − 1)·(γ − 1)/(peak − 1) keeps v·a = 1, and by the triangle inequality fits under γ.
		floats.Scale((limit-1)/(peak-1), a[1:])
		a[0] = 1 - floats.Dot(a[1:], it.v[1:])
	}
	if value := it.primalValue(a); value < it.best.Value {
		if overLimit {
			peak = poly.Peak(a)
		}
		copy(it.best.Coefficients, a)
		it.best.Value = value
		it.best.Peak = peak
	}
}

// primalValue returns the objective at the coefficients a: Σ ‖R_b x_b‖², plus the largest |A|² at any min-max point.
func (it *iterate) primalValue(a []float64) float64 {
	var sumOfSquares, maxPower float64
	powers := it.scratch[:len(it.s)]
	clear(powers)
	for b := range it.halves {
		h := &it.halves[b]
		x := it.cosines[:h.size] // borrowed as scratch space
		h.split(x, a)
		for k := range x {
			r := floats.Dot(h.R.Row(k)[k:], x[k:])
			sumOfSquares += r * r
		}
		for j := range powers {
			amplitude := floats.Dot(h.points.Row(j), x)
			powers[j] += amplitude * amplitude
			maxPower = max(maxPower, powers[j])
		}
	}
	return sumOfSquares + maxPower
}
