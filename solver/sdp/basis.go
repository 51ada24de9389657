package sdp

import (
	"math"

	"ntflab/internal/numeric/dense"
	"ntflab/internal/numeric/poly"
)

// The symbols in this file's comments are defined in doc.go.

// basis describes the row φ(ω) of one half. Element k is √2·cos or √2·sin of (k + offset/2)·ω, except that a constant
// element is 1. The elements are orthonormal over frequency.
type basis struct {
	size   int     // the number of elements
	offset int     // twice the frequency of element 0, in units of ω: 0, 1 or 2
	sign   float64 // +1 for the cosines, −1 for the sines
}

// bases returns the bases of the even and of the odd half of a polynomial of the given order.
func bases(order int) [2]basis {
	if order%2 == 1 {
		return [2]basis{{size: (order + 1) / 2, offset: 1, sign: 1}, {size: (order + 1) / 2, offset: 1, sign: -1}}
	}
	return [2]basis{{size: order/2 + 1, offset: 0, sign: 1}, {size: order / 2, offset: 2, sign: -1}}
}

// sampleBases writes scale·φ(ω) for both halves.
func sampleBases(even, odd []float64, omega, scale float64) {
	phasor := poly.Unit(omega / 2)
	turn := phasor * phasor
	if len(even) > len(odd) {
		// At an even order the cosines start with a constant, and the other elements start at ω.
		even[0] = scale
		even = even[1:]
		phasor = turn
	}
	phasor *= complex(math.Sqrt2*scale, 0)
	for k := range even {
		even[k] = real(phasor)
		odd[k] = imag(phasor)
		phasor *= turn
	}
}

// tapsOf returns the positions, among n coefficients, of the two that element k combines, and its weight on each. They
// lie symmetrically about the middle. The middle coefficient itself counts as both, at half the weight.
func (b basis) tapsOf(k, n int) (early, late int, weight float64) {
	early = (n - 1 - 2*k - b.offset) / 2
	late = n - 1 - early
	if early == late {
		return early, late, 0.5
	}
	return early, late, 1 / math.Sqrt2
}

// split sets x to the even or odd part of the coefficients a, in this basis.
func (b basis) split(x, a []float64) {
	for k := range x {
		early, late, weight := b.tapsOf(k, len(a))
		x[k] = weight * (a[early] + b.sign*a[late])
	}
}

// join adds to a the coefficients that x stands for. Joining both halves undoes split.
func (b basis) join(a, x []float64) {
	for k, value := range x {
		early, late, weight := b.tapsOf(k, len(a))
		a[early] += weight * value
		a[late] += weight * b.sign * value
	}
}

// gram sets m to the Gram matrix Bᵀ diag(z) B, given c[d] = Σ z_i·cos(d·ω_i). A product of two elements of φ is a sum
// of two cosines, so the matrix is Toeplitz plus Hankel.
func (b basis) gram(m *dense.Matrix, c []float64) {
	for k := range b.size {
		row := m.Row(k)
		hankel := c[k+b.offset:][:len(row)]
		for l := range k {
			row[l] = c[k-l] + b.sign*hankel[l]
		}
		for d, toeplitz := range c[:len(row)-k] {
			row[k+d] = toeplitz + b.sign*hankel[k+d]
		}
	}
	if b.offset == 0 { // the constant element has no factor of √2
		for k := range b.size {
			m.Row(0)[k] /= math.Sqrt2
			m.Row(k)[0] /= math.Sqrt2
		}
	}
}

// addCosines adds to c[d] the coefficient of cos(d·ω) in φᵀ·m·φ, for a symmetric m. It is the adjoint of gram.
func (b basis) addCosines(c []float64, m *dense.Matrix) {
	for k := range b.size {
		row := m.Row(k)[k:]
		toeplitz := c[:len(row)]
		hankel := c[2*k+b.offset:][:len(row)]
		diagonal := row[0]
		offDiagonalScale := 2.0 // an element above the diagonal also stands for its mirror image
		if k == 0 && b.offset == 0 {
			// The constant element has no factor of √2.
			diagonal /= 2
			offDiagonalScale = math.Sqrt2
		}
		toeplitz[0] += diagonal
		hankel[0] += b.sign * diagonal
		for d := 1; d < len(row); d++ {
			x := offDiagonalScale * row[d]
			toeplitz[d] += x
			hankel[d] += b.sign * x
		}
	}
}
