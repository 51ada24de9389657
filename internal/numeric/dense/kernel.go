package dense

import "gonum.org/v1/gonum/floats"

// These name the kernels' arguments that would otherwise be a bare 0 or 1.
const (
	// adjacent is the stride of elements that follow each other in memory.
	adjacent = 1
	// noStride is the stride of an operand that has only one row or column, and so never uses its stride.
	noStride = 0
	// keep is the β that adds the product to what the destination holds.
	keep = 1
	// rankOne is the inner dimension k of an outer product, or of a multiple of one row.
	rankOne = 1
)

// blockKernel computes C ← βC + αAB, where C is m×n, A is m×k and B is k×n. Both m and n are positive multiples of
// lanes. B and C are row-major with the row strides ldb and ldc, as in BLAS. Element (i, l) of A is a[i·ai + l·ak], so
// swapping the strides ai and ak transposes A.
func blockKernel(
	m, n, k int, alpha float64, a []float64, ai, ak int, b []float64, ldb int, beta float64, c []float64, ldc int,
) {
	if !useAVX2 || k == 0 {
		for i := range m {
			rowKernel(n, k, alpha, a[i*ai:], ak, b, ldb, beta, c[i*ldc:])
		}
		return
	}
	// The assembly checks no bounds, so the last element of each operand is checked here.
	_, _, _ = a[(m-1)*ai+(k-1)*ak], b[(k-1)*ldb+n-1], c[(m-1)*ldc+n-1]
	blockAVX2(m, n, k, alpha, &a[0], ai, ak, &b[0], ldb, beta, &c[0], ldc)
}

// rowKernel is blockKernel for a single row: c ← βc + α·Σ_l a[l·ak]·(row l of B), for l from 0 to k − 1.
func rowKernel(n, k int, alpha float64, a []float64, ak int, b []float64, ldb int, beta float64, c []float64) {
	c = c[:n]
	if useAVX2 && k > 0 {
		_, _ = a[(k-1)*ak], b[(k-1)*ldb+n-1]
		rowAVX2(n, k, alpha, &a[0], ak, &b[0], ldb, beta, &c[0])
		return
	}
	if beta != 1 {
		floats.Scale(beta, c)
	}
	for l := range k {
		floats.AddScaled(c, alpha*a[l*ak], b[l*ldb:l*ldb+n])
	}
}
