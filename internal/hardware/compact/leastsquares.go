package compact

import "ntflab/internal/numeric/dense"

// leastSquares fits real unknowns to complex equations. It keeps its memory from one problem to the next.
type leastSquares struct {
	arena     dense.Arena
	equations dense.Matrix
}

// start begins a problem.
func (l *leastSquares) start(equations, unknowns int) {
	l.arena.Reserve(0)
	l.equations = l.arena.Matrix(2*equations, unknowns+1)
}

// set gives one equation: factor·Σ x·columns = right.
func (l *leastSquares) set(equation int, factor complex128, columns []complex128, right complex128) {
	re := l.equations.Row(2 * equation)
	im := l.equations.Row(2*equation + 1)
	for k, column := range columns {
		value := factor * column
		re[k], im[k] = real(value), imag(value)
	}
	re[len(columns)], im[len(columns)] = real(right), imag(right)
}

// solve writes the unknowns. It goes by QR, since the columns of a long chain are too alike for normal equations.
func (l *leastSquares) solve(x []float64) {
	const spare = 8
	size := l.equations.Cols
	factor := l.arena.Matrix(size, size)
	factor.Absorb(&l.equations, false, l.arena.Vector(l.equations.Rows+size+spare))
	for i := range x {
		x[i] = factor.At(i, len(x))
	}
	factor.Rows, factor.Cols = len(x), len(x)
	factor.SolveVec(x)
}
