package model

import (
	"math"
	"math/cmplx"
	"slices"

	"ntflab/internal/numeric/poly"
	"ntflab/internal/numeric/quadrature"
)

// NTF is a noise transfer function whose impulse response starts with 1.
// It has either Taps or Zeros and Poles.
type NTF struct {
	// Taps give Σ Taps[k]·Aᵏ, with the all-pass A = (z⁻¹ − Warp)/(1 − Warp·z⁻¹).
	// With no Warp that is a plain FIR.
	Taps []float64
	Warp float64
	// Zeros and Poles, as many of one as of the other, give Π(z − zero)/Π(z − pole).
	Zeros, Poles []complex128
}

// Order returns the number of delays.
func (n NTF) Order() int { return max(len(n.Taps)-1, len(n.Poles)) }

// Power returns |NTF|² at omega.
func (n NTF) Power(omega float64) float64 {
	z := poly.Unit(omega)
	if n.Taps != nil {
		if warp := complex(n.Warp, 0); warp != 0 {
			z = (z - warp) / (1 - warp*z)
		}
		return poly.Power(poly.At(n.Taps, z))
	}
	power := 1.0
	for i, pole := range n.Poles {
		power *= poly.Power(z-n.Zeros[i]) / poly.Power(z-pole)
	}
	return power
}

// Roots returns the zeros and the poles. For taps it takes O(order³) time.
func (n NTF) Roots() (zeros, poles []complex128, err error) {
	if n.Taps == nil {
		return n.Zeros, n.Poles, nil
	}
	zeros, err = poly.Roots(n.Taps)
	warp := complex(n.Warp, 0)
	for i, q := range zeros {
		zeros[i] = (q + warp) / (1 + warp*q)
	}
	for err == nil && len(zeros) < n.Order() { // a first tap of 0 puts a zero where the all-pass has its own
		zeros = append(zeros, 1/warp)
	}
	return zeros, slices.Repeat([]complex128{warp}, n.Order()), err
}

// PeakGain returns the maximum of |NTF| over all frequencies.
func (n NTF) PeakGain() float64 {
	if n.Taps != nil {
		return poly.Peak(n.Taps) // warping only moves the peak
	}
	return math.Sqrt(quadrature.Peak(n.Power, n.shape()))
}

// shape describes |NTF|² for the quadrature.
func (n NTF) shape() quadrature.Shape {
	if n.Warp != 0 {
		return quadrature.Shape{WarpedDegree: n.Order()}
	}
	shape := quadrature.Shape{Degree: n.Order()}
	for _, p := range n.Poles {
		if p != 0 && imag(p) >= 0 {
			shape.Poles = append(shape.Poles, complex(math.Abs(cmplx.Phase(p)), -math.Log(cmplx.Abs(p))))
		}
	}
	return shape
}
