// Package prototype holds the classical analog low-pass prototypes, each with
// its edge at 1 rad/s, and their way into the z-plane.
package prototype

import (
	"math"
	"math/cmplx"
)

// Analog is H(s) = DCGain·Π(1 − s/zero)/Π(1 − s/pole).
type Analog struct {
	Zeros, Poles []complex128
	DCGain       float64
}

// At returns H(jx).
func (a Analog) At(x float64) complex128 {
	// Out here H has long reached its final value, and the products still fit a float64.
	far := math.Ldexp(1, min(60, 660/len(a.Poles)))
	s := complex(0, min(max(x, -far), far))
	num := complex(a.DCGain, 0)
	den := complex(1, 0)
	for _, z := range a.Zeros {
		num, den = num*(z-s), den*z
	}
	for _, p := range a.Poles {
		num, den = num*p, den*(p-s)
	}
	return num / den
}

// Epsilon returns ε for a gain of 1/√(1 + ε²) that is db decibels down.
func Epsilon(db float64) float64 { return math.Sqrt(math.Expm1(db * math.Ln10 / 10)) }

// ellipse returns n poles spaced evenly in angle on the left half of an ellipse.
func ellipse(n int, across, up float64) []complex128 {
	poles := make([]complex128, n)
	for k := range poles {
		sin, cos := math.Sincos(math.Pi * float64(2*k+1-n) / float64(2*n))
		poles[k] = complex(-across*cos, up*sin)
	}
	return poles
}

// Butterworth is maximally flat, and 3 dB down at its edge.
func Butterworth(n int) Analog { return Analog{Poles: ellipse(n, 1, 1), DCGain: 1} }

// Chebyshev1 ripples between 1 and 1/√(1 + ε²) up to its edge.
func Chebyshev1(n int, epsilon float64) Analog {
	mu := math.Asinh(1/epsilon) / float64(n)
	return Analog{Poles: ellipse(n, math.Sinh(mu), math.Cosh(mu)), DCGain: rippleAtDC(n, epsilon)}
}

func rippleAtDC(n int, epsilon float64) float64 {
	if n%2 == 1 {
		return 1
	}
	return 1 / math.Hypot(1, epsilon)
}

// Chebyshev2 ripples between 0 and 1/√(1 + ε²) from its edge on.
func Chebyshev2(n int, epsilon float64) Analog {
	a := Analog{DCGain: 1}
	for _, p := range Chebyshev1(n, 1/epsilon).Poles {
		a.Poles = append(a.Poles, 1/p)
	}
	for _, z := range ellipse(n, 0, 1) {
		if z != 0 {
			a.Zeros = append(a.Zeros, 1/z)
		}
	}
	return a
}

// Prewarp returns the analog frequency that [Bilinear] takes to ω.
func Prewarp(omega float64) float64 { return math.Tan(omega / 2) }

// Bilinear returns z = (1 + s)/(1 − s).
func Bilinear(s complex128) complex128 { return (1 + s) / (1 - s) }

// Split returns the two roots s of (s² + low·high)/(s·(high − low)) = root:
// where a low-pass root goes in the band-pass with those edges.
func Split(root complex128, low, high float64) (complex128, complex128) {
	half := root * complex((high-low)/2, 0)
	product := complex(low*high, 0)
	radical := cmplx.Sqrt(half*half - product)
	large := half + radical
	if cmplx.Abs(half-radical) > cmplx.Abs(large) {
		large = half - radical
	}
	return large, product / large
}
