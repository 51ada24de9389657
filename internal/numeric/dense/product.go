package dense

import "gonum.org/v1/gonum/floats"

// Unlike BLAS, the products in this file multiply the destination by β even when β is 0.
// So the destination must hold no NaN or infinity.

// Mul computes m ← βm + αab.
func (m *Matrix) Mul(alpha float64, a, b *Matrix, beta float64) {
	blockKernel(padded(m.Rows), padded(m.Cols), b.Rows, alpha,
		a.data, a.stride, adjacent, b.data, b.stride, beta, m.data, m.stride)
}

// MulT computes m ← βm + αaᵀb. Columns of a and b beyond m's size are ignored.
func (m *Matrix) MulT(alpha float64, a, b *Matrix, beta float64) {
	blockKernel(padded(m.Rows), padded(m.Cols), b.Rows, alpha,
		a.data, adjacent, a.stride, b.data, b.stride, beta, m.data, m.stride)
}

// MulTUpper is MulT for a symmetric product. It computes only the upper triangle and the 4×4 blocks on the diagonal.
func (m *Matrix) MulTUpper(alpha float64, a, b *Matrix, beta float64) {
	n := padded(m.Cols)
	for i := 0; i < n; i += lanes {
		blockKernel(lanes, n-i, b.Rows, alpha, a.data[i:], adjacent, a.stride,
			b.data[i:], b.stride, beta, m.data[i*m.stride+i:], m.stride)
	}
}

// Combine computes y ← βy + mᵀx: it adds up m's first len(x) rows, weighted by x.
// The vector y must come from an [Arena].
func (m *Matrix) Combine(y, x []float64, beta float64) {
	const alpha = 1
	rowKernel(padded(m.Cols), len(x), alpha, x, adjacent, m.data, m.stride, beta, y)
}

// AddOuter computes m ← m + αxyᵀ. Both vectors must come from an [Arena].
func (m *Matrix) AddOuter(alpha float64, x, y []float64) {
	blockKernel(padded(m.Rows), padded(m.Cols), rankOne, alpha,
		x[:cap(x)], adjacent, noStride, y[:cap(y)], noStride, keep, m.data, m.stride)
}

// Add computes m ← βm + αa, for matrices of the same size.
func (m *Matrix) Add(alpha float64, a *Matrix, beta float64) {
	one := [1]float64{1}
	// Each matrix's whole storage is treated as one long row.
	rowKernel(len(m.data), rankOne, alpha, one[:], noStride, a.data, noStride, beta, m.data)
}

// Inner returns the Frobenius inner product tr(mᵀa), for matrices of the same size. It sums over the padding
// too, which must be 0 in at least one of them.
func (m *Matrix) Inner(a *Matrix) float64 { return floats.Dot(m.data, a.data) }
