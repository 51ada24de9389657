package prototype

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"
)

const (
	// bisections narrows the search for the −3 dB frequency to 2⁻⁶⁰ of its range, which is past float64's precision.
	bisections = 60
	// maxNewtonSteps is only a safeguard against a search that does not converge.
	maxNewtonSteps = 50
	// stepTolerance, times the order, is the length of step at which the roots have converged.
	// The roots grow in proportion to the order, so it stands for a few hundred rounding errors.
	stepTolerance = 1e-13
)

// Bessel returns the Bessel (Thomson) low-pass of order n. It has a maximally flat group delay, and is scaled in
// frequency to be 3 dB down at 1 rad/s.
func Bessel(n int) Analog {
	a := Analog{Poles: besselRoots(n), DCGain: 1}
	// The polynomial's own roots give a delay of 1 s. Their −3 dB frequency lies under n + 1 rad/s.
	low := 0.0
	high := float64(n + 1)
	for range bisections {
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

// besselRoots returns the roots x_i of the reverse Bessel polynomial of degree n. From about order 20, its coefficients
// no longer determine the roots in float64. So Newton's method solves a well-conditioned system instead, which follows
// from the polynomial's differential equation (the Stieltjes relations):
//
//	Σ_{j≠i} 1/(x_i − x_j) = 1 + n/x_i
func besselRoots(n int) []complex128 {
	order := float64(n)
	x := make([]complex128, n)
	// The first guess spreads the roots along a curve that approximates where they lie. It crosses the real axis at
	// −0.6627·(n + ½), the asymptote of the real root. The other two factors only shape the guess, not the result.
	for i := range x {
		y := float64(2*i+1-n) / order
		x[i] = complex(-(0.6627*order+0.33)*math.Sqrt(1-y*y), 0.87*order*y*(1+0.13*y*y))
	}
	// The n complex equations are solved as 2n real ones: the real parts first, and then the imaginary parts.
	jacobian := mat.NewDense(2*n, 2*n, nil)
	residual := mat.NewVecDense(2*n, nil)
	setDerivative := func(i, j int, d complex128) {
		jacobian.Set(i, j, real(d))
		jacobian.Set(i, n+j, -imag(d))
		jacobian.Set(n+i, j, imag(d))
		jacobian.Set(n+i, n+j, real(d))
	}
	var step mat.VecDense
	for range maxNewtonSteps {
		for i, xi := range x {
			f := -1 - complex(order, 0)/xi
			diagonal := complex(order, 0) / (xi * xi)
			for j, xj := range x {
				if j != i {
					r := 1 / (xi - xj)
					f += r
					diagonal -= r * r
					setDerivative(i, j, r*r)
				}
			}
			setDerivative(i, i, diagonal)
			residual.SetVec(i, real(f))
			residual.SetVec(n+i, imag(f))
		}
		if step.SolveVec(jacobian, residual) != nil {
			break
		}
		for i := range x {
			x[i] -= complex(step.AtVec(i), step.AtVec(n+i))
		}
		if step.Norm(2) < stepTolerance*order {
			break
		}
	}
	// Averaging makes the pairs exactly conjugate, and the middle root of an odd order exactly real.
	for i := range (n + 1) / 2 {
		mean := (x[i] + cmplx.Conj(x[n-1-i])) / 2
		x[i] = mean
		x[n-1-i] = cmplx.Conj(mean)
	}
	return x
}
