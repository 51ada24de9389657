package dense

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Cholesky replaces the symmetric matrix m with its Cholesky factor: the upper triangular U for which UᵀU = m. It reads
// only m's upper triangle, and reports whether m was positive definite. The elements below the diagonal are left
// undefined; see [Matrix.ClearLower].
func (m *Matrix) Cholesky() bool {
	n := padded(m.Cols)
	s := m.stride
	u := m.data
	// The factor is built in bands of four rows. One block product subtracts the share of all the rows above a band,
	// and then the band's rows are finished one at a time.
	for top := 0; top < m.Rows; top += lanes {
		band := u[top*s+top:]
		if top > 0 {
			blockKernel(lanes, n-top, top, -1, u[top:], adjacent, s, u[top:], s, keep, band, s)
		}
		for i := range min(lanes, m.Rows-top) {
			pivot := band[i*s+i]
			for k := range i {
				pivot -= band[k*s+i] * band[k*s+i]
			}
			if !(pivot > 0) {
				return false
			}
			d := math.Sqrt(pivot)
			// Row i ← (row i − Σ_{k<i} U[k][i]·row k)/d, with i and k counted within the band.
			rowKernel(n-top, i, -1/d, band[i:], s, band, s, 1/d, band[i*s:])
			band[i*s+i] = d
		}
	}
	return true
}

// ClearLower sets the elements below the diagonal to 0.
func (m *Matrix) ClearLower() {
	for i := range m.Rows {
		clear(m.Row(i)[:i])
	}
}

// SolveT replaces b with U⁻ᵀb, where U is m's upper triangle. It uses forward substitution, in bands of four rows.
func (m *Matrix) SolveT(b *Matrix) {
	n := padded(b.Cols)
	s := m.stride
	ldb := b.stride
	for top := 0; top < m.Rows; top += lanes {
		band := b.data[top*ldb:]
		u := m.data[top*s+top:]
		if top > 0 {
			blockKernel(lanes, n, top, -1, m.data[top:], adjacent, s, b.data, ldb, keep, band, ldb)
		}
		for i := range min(lanes, m.Rows-top) {
			r := 1 / u[i*s+i]
			rowKernel(n, i, -r, u[i:], s, band, ldb, r, band[i*ldb:])
		}
	}
}

// SolveTVec replaces x with U⁻ᵀx by forward substitution, where U is m's upper triangle.
func (m *Matrix) SolveTVec(x []float64) {
	for i := range m.Rows {
		row := m.Row(i)
		x[i] /= row[i]
		floats.AddScaled(x[i+1:], -x[i], row[i+1:])
	}
}

// SolveVec replaces x with U⁻¹x by back substitution, where U is m's upper triangle.
func (m *Matrix) SolveVec(x []float64) {
	for i := m.Rows - 1; i >= 0; i-- {
		row := m.Row(i)
		x[i] = (x[i] - floats.Dot(row[i+1:], x[i+1:])) / row[i]
	}
}

// These are the values of the argument triangular of [Matrix.UpdateQR].
const (
	FullRows       = false
	TriangularRows = true
)

// QRScratchPadding is the room, in values, that [Matrix.UpdateQR] needs in its scratch vector beyond the number of rows
// and columns.
const QRScratchPadding = 8

// UpdateQR updates a QR factorisation with more rows. It replaces the upper triangular m with the factor R of the
// matrix that has m stacked on a, using one Householder reflection for each column. So mᵀm grows by aᵀa, but neither
// product is formed, which would square the condition number.
//
// UpdateQR overwrites a. Set triangular if a is upper triangular too, to skip its zeros. The scratch vector needs room
// for a.Rows + m.Cols + [QRScratchPadding] values.
func (m *Matrix) UpdateQR(a *Matrix, triangular bool, scratch []float64) {
	n := padded(m.Cols)
	w := scratch[:n]
	v := scratch[n : n+padded(a.Rows)]
	clear(v)
	one := [1]float64{1}
	for j := range m.Cols {
		rows := a.Rows
		if triangular {
			rows = j + 1
		}
		var squaresBelow float64
		for i := range v[:rows] {
			x := a.data[i*a.stride+j]
			v[i] = x
			squaresBelow += x * x
		}
		if squaresBelow == 0 {
			continue
		}
		// The kernels start on a whole vector, so row j of m is taken from the multiple of lanes at or before column j.
		left := j &^ (lanes - 1)
		top := m.data[j*m.stride:][left:n]
		diagonal := top[j-left]
		// With v the column j of a, the reflection I − τ·u·uᵀ with u = (1, v/head) takes (diagonal, v) to (norm, 0).
		// The sign of norm is opposite to the diagonal's, so that head suffers no cancellation.
		norm := -math.Copysign(math.Sqrt(diagonal*diagonal+squaresBelow), diagonal)
		head := diagonal - norm
		tau := -head / norm
		// First w = uᵀ·[top; a], and then [top; a] ← [top; a] − τ·u·w.
		copy(w, top)
		rowKernel(len(top), rows, 1/head, v, adjacent, a.data[left:], a.stride, keep, w)
		rowKernel(len(top), rankOne, -tau, one[:], noStride, w, noStride, keep, top)
		blockKernel(padded(rows), len(top), rankOne, -tau/head,
			v, adjacent, noStride, w, noStride, keep, a.data[left:], a.stride)
		for i := range j - left {
			top[i] = 0
		}
		top[j-left] = norm
	}
}
