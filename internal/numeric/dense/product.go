package dense

import "gonum.org/v1/gonum/floats"

// Unlike BLAS, the products in this file multiply the destination by β even when β is 0.
// So the destination must hold no NaN or infinity.

// Mul computes m ← βm + αab.
func (m *Matrix) Mul(alpha float64, a, b *Matrix, beta float64) {
	blockKernel(padded(m.Rows), padded(m.Cols), b.Rows, alpha,
		a.data, a.stride, 1, b.data, b.stride, beta, m.data, m.stride)
}

// MulT computes m ← βm + αaᵀb. Columns of a and b beyond m's size are ignored.
func (m *Matrix) MulT(alpha float64, a, b *Matrix, beta float64) {
	blockKernel(padded(m.Rows), padded(m.Cols), b.Rows, alpha,
		a.data, 1, a.stride, b.data, b.stride, beta, m.data, m.stride)
}

// MulTUpper is MulT for a symmetric product. It computes only the upper triangle and the 4×4 blocks on the diagonal.
func (m *Matrix) MulTUpper(alpha float64, a, b *Matrix, beta float64) {
	n := padded(m.Cols)
	for i := 0; i < n; i += lanes {
		blockKernel(lanes, n-i, b.Rows, alpha, a.data[i:], 1, a.stride,
			b.data[i:], b.stride, beta, m.data[i*m.stride+i:], m.stride)
	}
}

// Combine computes y ← βy + mᵀx: it adds up m's first len(x) rows, weighted by x.
// The vector y must come from an [Arena].
func (m *Matrix) Combine(y, x []float64, beta float64) {
	rowKernel(padded(m.Cols), len(x), 1, x, 1, m.data, m.stride, beta, y)
}

// AddOuter computes m ← m + αxyᵀ. Both vectors must come from an [Arena].
func (m *Matrix) AddOuter(alpha float64, x, y []float64) {
	blockKernel(padded(m.Rows), padded(m.Cols), 1, alpha, x[:cap(x)], 1, 1, y[:cap(y)], 0, 1, m.data, m.stride)
}

// Add computes m ← βm + αa, for matrices of the same size.
func (m *Matrix) Add(alpha float64, a *Matrix, beta float64) {
	one := [1]float64{1}
	rowKernel(len(m.data), 1, alpha, one[:], 1, a.data, 0, beta, m.data)
}

// Inner returns the Frobenius inner product tr(mᵀa), for matrices of the same size.
func (m *Matrix) Inner(a *Matrix) float64 { return floats.Dot(m.data, a.data) }
