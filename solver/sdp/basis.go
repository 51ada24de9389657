package sdp

import (
	"math"

	"ntflab/internal/numeric/dense"
	"ntflab/internal/numeric/poly"
)

// basis is φ for one half: element k is √2·cos or √2·sin of (k + offset/2)·ω,
// except that a constant element is 1.
type basis struct {
	size   int
	offset int
	sign   float64 // +1 for the cosines, −1 for the sines
}

// bases returns the even and the odd half of a polynomial of the given order.
func bases(order int) [2]basis {
	if order%2 == 1 {
		return [2]basis{{size: (order + 1) / 2, offset: 1, sign: 1}, {size: (order + 1) / 2, offset: 1, sign: -1}}
	}
	return [2]basis{{size: order/2 + 1, offset: 0, sign: 1}, {size: order / 2, offset: 2, sign: -1}}
}

// sample writes scale·φ(ω) for both halves.
func sample(even, odd []float64, omega, scale float64) {
	phasor := poly.Unit(omega / 2)
	turn := phasor * phasor
	if len(even) > len(odd) {
		even[0], even, phasor = scale, even[1:], turn
	}
	phasor *= complex(math.Sqrt2*scale, 0)
	for k := range even {
		even[k], odd[k] = real(phasor), imag(phasor)
		phasor *= turn
	}
}

// taps returns the positions, among n coefficients, that element k joins, and its weight on each.
func (b basis) taps(k, n int) (early, late int, weight float64) {
	early = (n - 1 - 2*k - b.offset) / 2
	late = n - 1 - early
	if early == late {
		return early, late, 0.5
	}
	return early, late, 1 / math.Sqrt2
}

// split writes this half of the coefficients a to x.
func (b basis) split(x, a []float64) {
	for k := range x {
		early, late, weight := b.taps(k, len(a))
		x[k] = weight * (a[early] + b.sign*a[late])
	}
}

// join adds the half x to the coefficients a.
func (b basis) join(a, x []float64) {
	for k, value := range x {
		early, late, weight := b.taps(k, len(a))
		a[early] += weight * value
		a[late] += weight * b.sign * value
	}
}

// gram writes Bᵀ diag(z) B, given c[d] = Σ z_i·cos(d·ω_i). A product of two
// elements of φ is a sum of two cosines, so the matrix is Toeplitz plus Hankel.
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
	if b.offset == 0 {
		for k := range b.size {
			m.Row(0)[k] /= math.Sqrt2
			m.Row(k)[0] /= math.Sqrt2
		}
	}
}

// addCosines adds to c the coefficients of the cosine polynomial φᵀMφ, for a
// symmetric M. It is the adjoint of gram.
func (b basis) addCosines(c []float64, m *dense.Matrix) {
	for k := range b.size {
		row := m.Row(k)[k:]
		toeplitz := c[:len(row)]
		hankel := c[2*k+b.offset:][:len(row)]
		diagonal, twice := row[0], 2.0
		if k == 0 && b.offset == 0 {
			diagonal, twice = diagonal/2, math.Sqrt2
		}
		toeplitz[0] += diagonal
		hankel[0] += b.sign * diagonal
		for d := 1; d < len(row); d++ {
			x := twice * row[d]
			toeplitz[d] += x
			hankel[d] += b.sign * x
		}
	}
}
