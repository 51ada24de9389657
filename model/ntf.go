package model

import (
	"math"
	"math/cmplx"
	"slices"

	"ntflab/internal/numeric/poly"
	"ntflab/internal/numeric/quadrature"
)

// NTF is a noise transfer function. Its impulse response starts with 1, as it must in a loop that has a delay. It is
// given either by Taps and Warp, or by Zeros and Poles. [NTF.Validate] checks one.
type NTF struct {
	// Taps and Warp give NTF(z) = Σ Taps[k]·Aᵏ, with the all-pass A = (z⁻¹ − Warp)/(1 − Warp·z⁻¹). If Warp is 0 this is
	// a plain FIR filter, and otherwise a frequency-warped FIR filter.
	Taps []float64
	Warp float64
	// Zeros and Poles, which are equal in number, give NTF(z) = Π(z − zero)/Π(z − pole).
	Zeros, Poles []complex128
}

// Order returns the NTF's order: one less than the number of taps, or the number of poles.
func (n NTF) Order() int { return max(len(n.Taps)-1, len(n.Poles)) }

// Power returns |NTF|² at omega.
func (n NTF) Power(omega float64) float64 {
	// The taps' formula is in z⁻¹, but z serves as well: it gives the conjugate, which has the same magnitude.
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

// Roots returns the zeros and the poles in the z-plane. For taps it solves an eigenvalue problem, in O(order³) time.
func (n NTF) Roots() (zeros, poles []complex128, err error) {
	if n.Taps == nil {
		return n.Zeros, n.Poles, nil
	}
	zeros, err = poly.Roots(n.Taps)
	warp := complex(n.Warp, 0)
	// Each root q is a value of 1/A, which the inverse all-pass maps back to z.
	for i, q := range zeros {
		zeros[i] = (q + warp) / (1 + warp*q)
	}
	// Each leading tap of 0 is a factor A, whose zero is at 1/Warp.
	for err == nil && len(zeros) < n.Order() {
		zeros = append(zeros, 1/warp)
	}
	return zeros, slices.Repeat([]complex128{warp}, n.Order()), err
}

// PeakGain returns the maximum of |NTF| over all frequencies. This is the H∞ norm, which Lee's criterion bounds by γ.
func (n NTF) PeakGain() float64 {
	if n.Taps != nil {
		return poly.Peak(n.Taps) // Warping changes the peak's frequency, but not its height.
	}
	return math.Sqrt(quadrature.Peak(n.Power, n.shape()))
}

// shape describes |NTF|² for the quadrature, which takes a pole r·e^jθ as complex(θ, −ln r), and needs only one of
// each conjugate pair.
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
