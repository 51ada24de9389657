// Package prototype holds the classical analog low-pass prototypes, each with its edge at 1 rad/s. It also has the
// band-pass and bilinear transforms that make digital filters of them.
package prototype

import (
	"math"
	"math/cmplx"
)

// Analog is the transfer function H(s) = DCGain·Π(1 − s/zero)/Π(1 − s/pole). Zeros at infinity are not listed.
type Analog struct {
	Zeros, Poles []complex128
	DCGain       float64
}

// At returns the frequency response H(jx), for x in rad/s. The frequency may be infinite.
func (a Analog) At(x float64) complex128 {
	// The frequency is clamped at a power of two where H has long reached its final value.
	const (
		// maxExponent puts the clamp so far out that adding a root near 1 no longer changes a float64.
		maxExponent = 60
		// maxProductExponent keeps xⁿ under 2⁶⁶⁰, which leaves the roots' own sizes room under float64's 2¹⁰²⁴.
		maxProductExponent = 660
	)
	maxX := math.Ldexp(1, min(maxExponent, maxProductExponent/len(a.Poles)))
	s := complex(0, min(max(x, -maxX), maxX))
	num := complex(a.DCGain, 0)
	den := complex(1, 0)
	for _, z := range a.Zeros {
		num *= z - s
		den *= z
	}
	for _, p := range a.Poles {
		num *= p
		den *= p - s
	}
	return num / den
}

// Epsilon returns the ripple factor ε = √(10^(db/10) − 1), for which the gain 1/√(1 + ε²) is db decibels down.
func Epsilon(db float64) float64 { return math.Sqrt(math.Expm1(db * math.Ln10 / 10)) }

// ellipse returns n points spaced evenly in angle on the left half of an ellipse with the given semi-axes.
func ellipse(n int, realAxis, imagAxis float64) []complex128 {
	poles := make([]complex128, n)
	for k := range poles {
		sin, cos := math.Sincos(math.Pi * float64(2*k+1-n) / float64(2*n))
		poles[k] = complex(-realAxis*cos, imagAxis*sin)
	}
	return poles
}

// Butterworth returns the Butterworth low-pass of order n. It is maximally flat, and 3 dB down at 1 rad/s.
func Butterworth(n int) Analog { return Analog{Poles: ellipse(n, 1, 1), DCGain: 1} }

// Chebyshev1 returns the Chebyshev type I low-pass of order n. Up to 1 rad/s its gain ripples between 1 and
// 1/√(1 + ε²).
func Chebyshev1(n int, epsilon float64) Analog {
	mu := math.Asinh(1/epsilon) / float64(n)
	return Analog{Poles: ellipse(n, math.Sinh(mu), math.Cosh(mu)), DCGain: rippleAtDC(n, epsilon)}
}

// rippleAtDC returns the DC gain of an equiripple pass band. An odd order starts at a crest, and an even order in a
// trough.
func rippleAtDC(n int, epsilon float64) float64 {
	if n%2 == 1 {
		return 1
	}
	return 1 / math.Hypot(1, epsilon)
}

// Chebyshev2 returns the Chebyshev type II (inverse Chebyshev) low-pass of order n. Its stop band starts at 1 rad/s,
// and there its gain ripples between 0 and 1/√(1 + ε²).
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

// Prewarp returns tan(ω/2), the analog frequency that [Bilinear] maps to the digital frequency ω.
func Prewarp(omega float64) float64 { return math.Tan(omega / 2) }

// Bilinear maps a point of the s-plane to the z-plane by the bilinear transform, z = (1 + s)/(1 − s).
func Bilinear(s complex128) complex128 { return (1 + s) / (1 - s) }

// BandPassRoots applies the low-pass to band-pass transform to one root, for a band with the edges low and high. It
// returns the two solutions s of (s² + low·high)/(s·(high − low)) = root.
func BandPassRoots(root complex128, low, high float64) (complex128, complex128) {
	half := root * complex((high-low)/2, 0)
	product := complex(low*high, 0)
	radical := cmplx.Sqrt(half*half - product)
	// The larger solution suffers no cancellation, and the smaller one follows from their product.
	large := half + radical
	if cmplx.Abs(half-radical) > cmplx.Abs(large) {
		large = half - radical
	}
	return large, product / large
}
