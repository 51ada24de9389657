package prototype

import (
	"math"
	"math/cmplx"
)

const (
	// negligibleModulus is where Landen's descent ends. It is under float64's precision, so cd is then a cosine.
	negligibleModulus = 1e-18
	// maxLandenSteps ends the descent from k = 1, which never shrinks. Any other modulus converges quadratically.
	maxLandenSteps = 40
	// minDirectModulus is the smallest k that is computed as √(1 − k′²), which has lost six digits by then.
	minDirectModulus = 1e-3
)

// landenSequence holds an elliptic modulus k, followed by the ever smaller moduli of the descending Landen
// transformation. At the last modulus the Jacobi elliptic functions equal the circular functions.
// In its methods, K is the complete elliptic integral of the first kind of k.
type landenSequence []float64

// newLandenSequence descends from k by k ← (k/(1 + k′))². It takes the complement k′ = √(1 − k²) too, because either
// modulus may be so near 1 that the other could not be computed from it.
func newLandenSequence(k, complement float64) landenSequence {
	m := landenSequence{k}
	for k > negligibleModulus && len(m) < maxLandenSteps {
		k = k * k / ((1 + complement) * (1 + complement))
		complement = 2 * math.Sqrt(complement) / (1 + complement)
		m = append(m, k)
	}
	return m
}

// cd returns the Jacobi elliptic function cd(u·K). It starts from cos(u·π/2), and ascends through the moduli.
func (m landenSequence) cd(u complex128) complex128 {
	w := cmplx.Cos(u * math.Pi / 2)
	for i := len(m) - 1; i > 0; i-- {
		k := complex(m[i], 0)
		w = (1 + k) * w / (1 + k*w*w)
	}
	return w
}

// inverseImaginarySN returns the v for which sn(jv·K) = jy. It descends through the moduli, until sn is a sine.
func (m landenSequence) inverseImaginarySN(y float64) float64 {
	for i := 1; i < len(m); i++ {
		y = 2 * y / ((1 + m[i]) * (1 + math.Hypot(1, y*m[i-1])))
	}
	return 2 / math.Pi * math.Asinh(y)
}

// Elliptic returns the elliptic (Cauer) low-pass of order n. Up to 1 rad/s its gain ripples between 1 and
// 1/√(1 + passEpsilon²), and in its stop band between 0 and 1/√(1 + stopEpsilon²).
//
// The discrimination is k₁ = passEpsilon/stopEpsilon. The degree equation gives the selectivity k from it, and the stop
// band starts at 1/k rad/s. With u = 1/n, 3/n, …, the zeros are ±j/(k·cd(u·K)) and the poles are j·cd((u − jv)·K) and
// their conjugates, where v is set by the pass-band ripple.
func Elliptic(n int, passEpsilon, stopEpsilon float64) Analog {
	k1 := passEpsilon / stopEpsilon
	k1Complement := math.Sqrt((1 - k1) * (1 + k1))
	discrimination := newLandenSequence(k1, k1Complement)
	complementary := newLandenSequence(k1Complement, k1)

	// The degree equation in product form is k′ = k₁′ⁿ·Π sn⁴(u·K₁′), with sn taken at the modulus k₁′.
	// It is computed as sn(u·K) = cd((1 − u)·K).
	kComplement := math.Pow(k1Complement, float64(n))
	for i := 1; i < n; i += 2 {
		kComplement *= math.Pow(real(complementary.cd(complex(1-float64(i)/float64(n), 0))), 4)
	}
	k := math.Sqrt((1 - kComplement) * (1 + kComplement))
	if k < minDirectModulus {
		// In terms of the nomes the degree equation is q = q₁^(1/n). For small moduli q₁ ≈ k₁²/16, and
		// k ≈ 4√q/(1 + 4q).
		k = 4 * math.Pow(k1/4, 1/float64(n))
		k /= 1 + k*k/4
	}
	selectivity := newLandenSequence(k, kComplement)

	v := discrimination.inverseImaginarySN(1/passEpsilon) / float64(n)
	a := Analog{DCGain: rippleAtDC(n, passEpsilon)}
	for i := 1; i <= n; i += 2 {
		u := float64(i) / float64(n)
		pole := 1i * selectivity.cd(complex(u, -v))
		if i == n {
			a.Poles = append(a.Poles, complex(real(pole), 0))
			break
		}
		zero := complex(0, 1/(k*real(selectivity.cd(complex(u, 0)))))
		a.Poles = append(a.Poles, pole, cmplx.Conj(pole))
		a.Zeros = append(a.Zeros, zero, -zero)
	}
	return a
}
