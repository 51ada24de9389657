// Package poly works with real polynomials. It evaluates them, finds their peak on the unit circle, and converts
// between their coefficients and their roots.
package poly

import (
	"cmp"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Power returns |z|².
func Power(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// Unit returns e^jω, the point of the unit circle at the angle omega.
func Unit(omega float64) complex128 {
	sin, cos := math.Sincos(omega)
	return complex(cos, sin)
}

// At returns Σ a[k]·xᵏ, by Horner's rule.
func At(a []float64, x complex128) complex128 {
	var sum complex128
	for k := len(a) - 1; k >= 0; k-- {
		sum = sum*x + complex(a[k], 0)
	}
	return sum
}

// ZeroSum adjusts coefficients whose sum is nearly 0, in place, so that the sum is exactly 0 in whatever order they are
// added. It rounds them to a common grid, and takes what is left of the sum out of a[1]. A first coefficient of 1 is
// not changed.
func ZeroSum(a []float64) {
	// Every partial sum is a multiple of the grid and is no larger than about Σ|a[k]|, so a float64 holds it exactly.
	_, exponent := math.Frexp(floats.Norm(a, 1))
	const fractionBits = 52 // A float64 has this many bits after its leading 1.
	grid := math.Ldexp(1, exponent-fractionBits)
	for k := range a {
		a[k] = grid * math.Round(a[k]/grid)
	}
	a[1] -= floats.Sum(a)
}

// Multiply returns the product of two polynomials, which is the convolution of their coefficients.
func Multiply(a, b []float64) []float64 {
	c := make([]float64, len(a)+len(b)-1)
	for i, x := range a {
		for j, y := range b {
			c[i+j] += x * y
		}
	}
	return c
}

// Roots returns the roots of a[0]·xⁿ + … + a[n], as the eigenvalues of its companion matrix. Complex roots come in
// exactly conjugate pairs. Roots that lie exactly at 0, 1 or −1 are divided out first, so they are exact even when they
// are repeated.
func Roots(a []float64) ([]complex128, error) {
	for len(a) > 0 && a[0] == 0 {
		a = a[1:]
	}
	roots := []complex128{}
	for len(a) > 1 && a[len(a)-1] == 0 {
		a = a[:len(a)-1]
		roots = append(roots, 0)
	}
	for _, root := range []float64{1, -1} {
		for quotient, exact := divide(a, root); exact; quotient, exact = divide(a, root) {
			a = quotient
			roots = append(roots, complex(root, 0))
		}
	}
	n := len(a) - 1
	if n < 1 {
		return roots, nil
	}
	// maxRatio bounds the matrix's elements, and leaves the eigenvalue search some room under float64's 1.8e308.
	const maxRatio = 1e300
	companion := mat.NewDense(n, n, nil)
	for j := range n {
		ratio := -a[j+1] / a[0]
		if !(math.Abs(ratio) < maxRatio) {
			return nil, errors.New("the coefficients span too many orders of magnitude")
		}
		companion.Set(0, j, ratio)
		if j > 0 {
			companion.Set(j, j-1, 1)
		}
	}
	var eigen mat.Eigen
	if !eigen.Factorize(companion, mat.EigenNone) {
		return nil, errors.New("the search for roots did not converge")
	}
	return append(roots, eigen.Values(nil)...), nil
}

// divide divides the polynomial by x − root (synthetic division), and reports whether the remainder is exactly 0.
func divide(a []float64, root float64) (quotient []float64, exact bool) {
	if len(a) < 2 {
		return nil, false
	}
	quotient = slices.Clone(a)
	for k := 1; k < len(a); k++ {
		quotient[k] += root * quotient[k-1]
	}
	return quotient[:len(a)-1], quotient[len(a)-1] == 0
}

// FractionRoots returns the zeros and poles of num/den, whose coefficients are in rising powers of z⁻¹. The shorter
// list is padded with zeros, so the result includes the roots at z = 0.
func FractionRoots(num, den []float64) (zeros, poles []complex128, err error) {
	padded := func(a []float64) []float64 {
		return append(slices.Clone(a), make([]float64, max(len(num), len(den))-len(a))...)
	}
	zeros, err = Roots(padded(num))
	if err != nil {
		return nil, nil, err
	}
	poles, err = Roots(padded(den))
	return zeros, poles, err
}

// realTolerance is the largest |imag/real| of a root that counts as real. It allows for a few thousand rounding errors.
const realTolerance = 1e-12

func isReal(r complex128) bool { return math.Abs(imag(r)) <= realTolerance*math.Abs(real(r)) }

// Quadratics groups the roots of a real polynomial into factors 1 + c[0]·z⁻¹ + c[1]·z⁻². The complex pairs come first,
// in order of angle. Then the real roots are paired, the smallest with the largest. A real root that is left over comes
// last, with c[1] = 0.
func Quadratics(roots []complex128) [][2]float64 {
	var upper []complex128
	var reals []float64
	for _, r := range roots {
		if isReal(r) {
			reals = append(reals, real(r))
		} else if imag(r) > 0 {
			upper = append(upper, r)
		}
	}
	slices.SortFunc(upper, func(a, b complex128) int {
		return cmp.Compare(math.Atan2(imag(a), real(a)), math.Atan2(imag(b), real(b)))
	})
	slices.Sort(reals)
	var factors [][2]float64
	for _, r := range upper {
		factors = append(factors, [2]float64{-2 * real(r), Power(r)})
	}
	for ; len(reals) > 1; reals = reals[1 : len(reals)-1] {
		first := reals[0]
		last := reals[len(reals)-1]
		factors = append(factors, [2]float64{-first - last, first * last})
	}
	if len(reals) == 1 {
		factors = append(factors, [2]float64{-reals[0], 0})
	}
	return factors
}

// FromRoots returns the coefficients of Π (1 − root·z⁻¹), in rising powers of z⁻¹. It multiplies in the order that
// [Arrange] gives, so it is accurate at high degrees.
func FromRoots(roots []complex128) []float64 {
	a := []float64{1}
	for _, r := range Arrange(roots) {
		if imag(r) == 0 {
			a = Multiply(a, []float64{1, -real(r)})
		} else if imag(r) > 0 {
			a = Multiply(a, []float64{1, -2 * real(r), Power(r)})
		}
	}
	return a
}

// Unpaired returns a complex root whose conjugate is not among the roots, and reports whether there is such a root.
func Unpaired(roots []complex128) (complex128, bool) {
	// tolerance is relative to the root's magnitude. It accepts a pair that was written with ten or more digits.
	const tolerance = 1e-9
	rest := slices.DeleteFunc(slices.Clone(roots), isReal)
	for len(rest) > 0 {
		r := rest[0]
		rest = rest[1:]
		partner := -1
		nearest := tolerance * cmplx.Abs(r)
		for i, other := range rest {
			distance := cmplx.Abs(other - cmplx.Conj(r))
			if (imag(other) > 0) != (imag(r) > 0) && distance <= nearest {
				partner = i
				nearest = distance
			}
		}
		if partner < 0 {
			return r, true
		}
		rest = slices.Delete(rest, partner, partner+1)
	}
	return 0, false
}
