package compact

import "ntflab/internal/numeric/dense"

// leastSquares solves overdetermined complex linear equations for real unknowns, in the least-squares sense. It reuses
// its memory from one problem to the next, since a search solves thousands of them.
type leastSquares struct {
	arena dense.Arena
	// augmented is the matrix [A b] of the problem A·x ≈ b. Each equation takes two rows, for its real part and its
	// imaginary part.
	augmented dense.Matrix
}

// reset begins a new problem of the given size.
func (l *leastSquares) reset(equations, unknowns int) {
	l.arena.Reserve(0)
	l.augmented = l.arena.Matrix(2*equations, unknowns+1)
}

// setEquation makes the equation with that index factor·Σ coefficients[k]·x[k] = rightSide.
func (l *leastSquares) setEquation(index int, factor complex128, coefficients []complex128, rightSide complex128) {
	re := l.augmented.Row(2 * index)
	im := l.augmented.Row(2*index + 1)
	for k, coefficient := range coefficients {
		value := factor * coefficient
		re[k] = real(value)
		im[k] = imag(value)
	}
	re[len(coefficients)] = real(rightSide)
	im[len(coefficients)] = imag(rightSide)
}

// solve writes the solution into x. It uses a QR factorization, because the columns of a long chain are too nearly
// dependent for the normal equations. The triangular factor of [A b] holds R, with Qᵀb as its last column, so back
// substitution solves R·x = Qᵀb.
func (l *leastSquares) solve(x []float64) {
	size := l.augmented.Cols
	triangular := l.arena.Matrix(size, size)
	triangular.UpdateQR(&l.augmented, dense.FullRows, l.arena.Vector(l.augmented.Rows+size+dense.QRScratchPadding))
	for i := range x {
		x[i] = triangular.At(i, len(x))
	}
	triangular.Rows = len(x)
	triangular.Cols = len(x)
	triangular.SolveVec(x)
}
