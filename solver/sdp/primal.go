package sdp

import (
	"gonum.org/v1/gonum/floats"

	"ntflab/internal/numeric/poly"
)

// peakMargin keeps the peak under γ however its evaluation is rounded.
const peakMargin = 1e-12

// keepIfBest makes the present coefficients feasible, and keeps them if none were better.
func (it *iterate) keepIfBest() {
	a := it.taps
	clear(a)
	for b := range it.halves {
		it.halves[b].join(a, it.halves[b].x)
	}
	a[0] = 1 - floats.Dot(a[1:], it.v[1:])
	peak := poly.Peak(a)
	limit := it.gamma * (1 - peakMargin)
	pulled := peak > limit
	if pulled {
		// A ← 1 + (A − 1)·(γ − 1)/(peak − 1) keeps v·a = 1, and by the triangle inequality fits under γ.
		floats.Scale((limit-1)/(peak-1), a[1:])
		a[0] = 1 - floats.Dot(a[1:], it.v[1:])
	}
	if value := it.value(a); value < it.best.Value {
		if pulled {
			peak = poly.Peak(a)
		}
		copy(it.best.Coefficients, a)
		it.best.Value, it.best.Peak = value, peak
	}
}

// value returns the objective at the coefficients a.
func (it *iterate) value(a []float64) float64 {
	var sum, largest float64
	atPoints := it.spare[:len(it.s)]
	clear(atPoints)
	for b := range it.halves {
		h := &it.halves[b]
		x := it.cosines[:h.size]
		h.split(x, a)
		for k := range x {
			r := floats.Dot(h.root.Row(k)[k:], x[k:])
			sum += r * r
		}
		for j := range atPoints {
			p := floats.Dot(h.points.Row(j), x)
			atPoints[j] += p * p
			largest = max(largest, atPoints[j])
		}
	}
	return sum + largest
}
