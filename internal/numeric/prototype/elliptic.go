package prototype

import (
	"math"
	"math/cmplx"
)

// modulus is an elliptic modulus k, then the moduli that Landen's transformation
// descends through until the elliptic functions are circular ones.
type modulus []float64

// newModulus takes k′ = √(1 − k²) too, since either may be too near 1 to give the other.
func newModulus(k, complement float64) modulus {
	m := modulus{k}
	for k > 1e-18 && len(m) < 40 {
		k = k * k / ((1 + complement) * (1 + complement))
		complement = 2 * math.Sqrt(complement) / (1 + complement)
		m = append(m, k)
	}
	return m
}

// cd returns the Jacobi function cd(u·K).
func (m modulus) cd(u complex128) complex128 {
	w := cmplx.Cos(u * math.Pi / 2)
	for i := len(m) - 1; i > 0; i-- {
		k := complex(m[i], 0)
		w = (1 + k) * w / (1 + k*w*w)
	}
	return w
}

// inverseImaginarySN returns the v for which sn(jv·K) = jy.
func (m modulus) inverseImaginarySN(y float64) float64 {
	for i := 1; i < len(m); i++ {
		y = 2 * y / ((1 + m[i]) * (1 + math.Hypot(1, y*m[i-1])))
	}
	return 2 / math.Pi * math.Asinh(y)
}

// Elliptic ripples down to 1/√(1 + pass²) up to its edge, and up to 1/√(1 + stop²) in its stop band.
func Elliptic(n int, pass, stop float64) Analog {
	k1 := pass / stop
	k1c := math.Sqrt((1 - k1) * (1 + k1))
	discrimination := newModulus(k1, k1c)
	complementary := newModulus(k1c, k1)

	// The degree equation, in the two forms that give k and k′ without a subtraction.
	kc, k := math.Pow(k1c, float64(n)), 0.0
	for i := 1; i < n; i += 2 {
		kc *= math.Pow(real(complementary.cd(complex(1-float64(i)/float64(n), 0))), 4)
	}
	k = math.Sqrt((1 - kc) * (1 + kc))
	if k < 1e-3 {
		k = 4 * math.Pow(k1/4, 1/float64(n))
		k /= 1 + k*k/4
	}
	selectivity := newModulus(k, kc)

	v := discrimination.inverseImaginarySN(1/pass) / float64(n)
	a := Analog{DCGain: rippleAtDC(n, pass)}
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
