// Package dense holds the small dense linear algebra of the solver's inner loop.
//
// The matrices there are some 25 to 50 on a side, where a general BLAS spends
// more time on calls than on arithmetic. Everything here is built on two
// multiply-add kernels instead, which use AVX2 where the processor has it and
// gonum's vector routines elsewhere. Only [Arena] allocates memory.
package dense

// lanes is the number of float64 values in a vector register. Rows and columns
// are padded to a multiple of it, so that the kernels need no scalar tails.
const lanes = 4

// padded rounds n up to a multiple of lanes.
func padded(n int) int { return (n + lanes - 1) &^ (lanes - 1) }

// Matrix is a row-major matrix. Its storage is padded to a multiple of lanes in both directions. [Arena.Matrix] makes
// one.
type Matrix struct {
	Rows, Cols int
	// stride is the distance in data from one row to the next.
	stride int
	data   []float64
}

// Row returns row i, which shares the matrix's storage.
func (m *Matrix) Row(i int) []float64 { return m.data[i*m.stride : i*m.stride+m.Cols] }

// At returns the element in row i and column j.
func (m *Matrix) At(i, j int) float64 { return m.data[i*m.stride+j] }

// Zero sets every element of m to 0.
func (m *Matrix) Zero() { clear(m.data) }

// CopyFrom copies a into m. If their sizes differ, it copies only the top-left block that both have.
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
			row[j] = mean
			m.data[below] = mean
		}
	}
}

// Arena is a bump allocator: it hands out zeroed vectors and matrices from one block, and [Arena.Reserve] takes them
// all back at once. A request that does not fit in the block is served from the heap. The zero value is ready to use.
type Arena struct {
	block []float64
	// used counts the values handed out since the last Reserve, including any that came from the heap.
	used int
}

// Reserve invalidates every vector and matrix that the arena has handed out. It then makes room for the given number of
// float64 values, or for as many as were handed out since the last Reserve, whichever is more.
func (a *Arena) Reserve(values int) {
	values = max(values, a.used)
	if values > len(a.block) {
		// The block grows by at least half, because a sweep of orders asks for a little more at each order.
		a.block = make([]float64, max(values, len(a.block)*3/2))
		populate(a.block[:values])
	} else {
		clear(a.block[:a.used])
	}
	a.used = 0
}

// Vector returns n zeros. Its capacity is padded to a multiple of lanes, as the kernels need.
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
	// If rows were a multiple of 1 KiB apart, all the elements of a column would compete for a few cache sets.
	const (
		conflictStride  = 128 // This many values take 1 KiB.
		cacheLineValues = 8   // This many values fill a cache line of 64 bytes.
	)
	stride := padded(cols)
	if stride%conflictStride == 0 {
		stride += cacheLineValues
	}
	return Matrix{Rows: rows, Cols: cols, stride: stride, data: a.Vector(padded(rows) * stride)}
}
