// Package dense holds the small dense linear algebra of the solver's inner loop.
//
// The matrices there are some 25 to 50 on a side, where a general BLAS spends
// more time on calls than on arithmetic. Everything here is built on two
// multiply-add kernels instead, which use AVX2 where the processor has it and
// gonum's vector routines elsewhere. Nothing here allocates but [Arena].
package dense

// lanes is the number of float64 values in a vector register. Rows and columns
// are padded to a multiple of it, so that the kernels need no scalar tails.
const lanes = 4

func padded(n int) int { return (n + lanes - 1) &^ (lanes - 1) }

// Matrix is a row-major matrix whose storage is padded in both directions.
type Matrix struct {
	Rows, Cols int
	stride     int
	data       []float64
}

// Row returns row i, which shares the matrix's storage.
func (m *Matrix) Row(i int) []float64 { return m.data[i*m.stride : i*m.stride+m.Cols] }

// At returns the element in row i and column j.
func (m *Matrix) At(i, j int) float64 { return m.data[i*m.stride+j] }

// Zero clears m.
func (m *Matrix) Zero() { clear(m.data) }

// CopyFrom copies the leading block that m and a have in common.
func (m *Matrix) CopyFrom(a *Matrix) {
	if m.Rows == a.Rows && m.Cols == a.Cols {
		copy(m.data, a.data)
		return
	}
	for i := range min(m.Rows, a.Rows) {
		copy(m.Row(i), a.Row(i))
	}
}

// SetDiagonal makes the square matrix m equal to d times the identity.
func (m *Matrix) SetDiagonal(d float64) {
	m.Zero()
	for i := range m.Rows {
		m.data[i*m.stride+i] = d
	}
}

// Symmetrize replaces the square matrix m with (m + mᵀ)/2.
func (m *Matrix) Symmetrize() {
	for i := range m.Rows {
		row := m.Row(i)
		for j, below := i+1, (i+1)*m.stride+i; j < len(row); j, below = j+1, below+m.stride {
			mean := (row[j] + m.data[below]) / 2
			row[j], m.data[below] = mean, mean
		}
	}
}

// Arena hands out zeroed vectors and matrices, and takes them all back at once.
// The zero value is ready to use. What does not fit in its reserve comes from the heap.
type Arena struct {
	block []float64
	used  int
}

// Reserve makes room for at least so many values, or for all that were handed out last time. It takes those back.
func (a *Arena) Reserve(values int) {
	values = max(values, a.used)
	if values > len(a.block) {
		a.block = make([]float64, max(values, len(a.block)*3/2)) // a sweep asks for more at each order
		populate(a.block[:values])
	} else {
		clear(a.block[:a.used])
	}
	a.used = 0
}

// Vector returns n zeros, with the spare capacity that the kernels need.
func (a *Arena) Vector(n int) []float64 {
	from := a.used
	a.used += padded(n)
	if a.used > len(a.block) {
		return make([]float64, n, padded(n))
	}
	return a.block[from : from+n : a.used]
}

// Matrix returns a matrix of zeros.
func (a *Arena) Matrix(rows, cols int) Matrix {
	stride := padded(cols)
	if stride%128 == 0 {
		stride += 2 * lanes // or a whole column lands in a few cache sets
	}
	return Matrix{Rows: rows, Cols: cols, stride: stride, data: a.Vector(padded(rows) * stride)}
}
