package quadrature

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"
)

// Lump compresses a discrete measure: many masses at rising frequencies. A mass is a node's quadrature weight times the
// fixed part of the integrand there. Lump returns fewer masses that give the same sum Σ mass·f(omega) for any f of the
// given shape. In each panel they are the Gauss rule of the masses that lie there, which keeps their first 2·[Points]
// moments however irregular the masses are.
func Lump(omega, mass []float64, shape Shape) (lumpedOmega, lumpedMass []float64) {
	shape.walk(0, math.Pi, func(_, high float64) {
		n := sort.Search(len(omega), func(i int) bool { return omega[i] > high })
		x, w := Gauss(omega[:n], mass[:n], Points)
		lumpedOmega = append(lumpedOmega, x...)
		lumpedMass = append(lumpedMass, w...)
		omega = omega[n:]
		mass = mass[n:]
	})
	return lumpedOmega, lumpedMass
}

// Gauss returns the n-point Gauss rule of the discrete measure with the positive masses w at the rising points x. The
// rule gives the same sum as the measure for every polynomial of degree under 2n. Its nodes are the roots of the monic
// polynomial p of degree n with the smallest Σ w·p(x)².
//
// Gauss returns x and w themselves if there are no more than n points, if all the points coincide, or if the eigenvalue
// search fails.
func Gauss(x, w []float64, n int) (nodes, weights []float64) {
	if len(x) <= n || x[len(x)-1] == x[0] {
		return x, w
	}
	// The first step builds the Jacobi matrix of the measure's orthogonal polynomials, with the points scaled to [0, 1]
	// and the masses to a sum of 1. The points enter one at a time, and Givens rotations restore the tridiagonal form:
	// the RKPW algorithm (Gragg and Harrod 1984). The leading n×n block never depends on the rest, so only it is kept.
	// alpha is the diagonal, and beta[1:] holds the squares of the off-diagonal.
	origin := x[0]
	span := x[len(x)-1] - x[0]
	alpha := make([]float64, n)
	beta := make([]float64, n)
	var total float64
	for _, mass := range w {
		total += mass
	}
	for i := range x {
		point := (x[i] - origin) / span
		if i < n {
			alpha[i] = point
		}
		// The rotations work on squares. cos2 and sin2 are the current rotation's cos² and sin², and pending
		// is the square of the element that the next rotation eliminates.
		pending := w[i] / total
		cos2 := 1.0
		sin2 := 0.0
		shift := 0.0
		for k := range min(i+1, n) {
			rho := beta[k] + pending
			nextBeta := cos2 * rho
			previousSin2 := sin2
			cos2 = 1
			sin2 = 0
			if rho > 0 {
				cos2 = beta[k] / rho
				sin2 = pending / rho
			}
			nextShift := sin2*(alpha[k]-point) - cos2*shift
			alpha[k] -= nextShift - shift
			shift = nextShift
			if sin2 > 0 {
				pending = shift * shift / sin2
			} else {
				pending = previousSin2 * beta[k]
			}
			beta[k] = nextBeta
		}
	}
	// The second step is the Golub-Welsch algorithm. The nodes are the matrix's eigenvalues, and the weights are the
	// squared first components of its eigenvectors. They overwrite alpha and beta.
	for k := range beta {
		beta[k] = math.Sqrt(beta[k])
	}
	vectors := make([]float64, n*n)
	if !(gonum.Implementation{}).Dsteqr(lapack.EVTridiag, n, alpha, beta[1:], vectors, n, make([]float64, 2*n)) {
		return x, w
	}
	for k := range alpha {
		alpha[k] = origin + span*alpha[k]
		beta[k] = total * vectors[k] * vectors[k]
	}
	return alpha, beta
}
