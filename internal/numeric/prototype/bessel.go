package prototype

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"
)

// Bessel has a maximally flat group delay, and is 3 dB down at its edge.
func Bessel(n int) Analog {
	a := Analog{Poles: besselRoots(n), DCGain: 1}
	low, high := 0.0, float64(n+1)
	for range 60 {
		if middle := (low + high) / 2; cmplx.Abs(a.At(middle)) > 1/math.Sqrt2 {
			low = middle
		} else {
			high = middle
		}
	}
	for i := range a.Poles {
		a.Poles[i] /= complex(low, 0)
	}
	return a
}

// besselRoots returns the roots of the reverse Bessel polynomial. Its
// coefficients lose them from about order 20, so Newton's method solves the
// well-conditioned system that its differential equation gives instead:
//
//	Σ_{j≠i} 1/(x_i − x_j) = 1 + n/x_i
func besselRoots(n int) []complex128 {
	order := float64(n)
	x := make([]complex128, n)
	for i := range x {
		y := float64(2*i+1-n) / order
		x[i] = complex(-(0.6627*order+0.33)*math.Sqrt(1-y*y), 0.87*order*y*(1+0.13*y*y))
	}
	jacobian := mat.NewDense(2*n, 2*n, nil)
	residual := mat.NewVecDense(2*n, nil)
	set := func(i, j int, d complex128) {
		jacobian.Set(i, j, real(d))
		jacobian.Set(i, n+j, -imag(d))
		jacobian.Set(n+i, j, imag(d))
		jacobian.Set(n+i, n+j, real(d))
	}
	var step mat.VecDense
	for range 50 {
		for i, xi := range x {
			f := -1 - complex(order, 0)/xi
			diagonal := complex(order, 0) / (xi * xi)
			for j, xj := range x {
				if j != i {
					r := 1 / (xi - xj)
					f, diagonal = f+r, diagonal-r*r
					set(i, j, r*r)
				}
			}
			set(i, i, diagonal)
			residual.SetVec(i, real(f))
			residual.SetVec(n+i, imag(f))
		}
		if step.SolveVec(jacobian, residual) != nil {
			break
		}
		for i := range x {
			x[i] -= complex(step.AtVec(i), step.AtVec(n+i))
		}
		if step.Norm(2) < 1e-13*order {
			break
		}
	}
	for i := range (n + 1) / 2 {
		mean := (x[i] + cmplx.Conj(x[n-1-i])) / 2
		x[i], x[n-1-i] = mean, cmplx.Conj(mean)
	}
	return x
}
