package quadrature

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"
)

// Lump replaces many masses at rising frequencies with few that integrate
// anything of the given shape just as well: in each panel, the Gauss rule of
// the masses themselves. However ragged they are, their first 32 moments are kept.
func Lump(omega, mass []float64, shape Shape) (fewOmega, fewMass []float64) {
	shape.walk(0, math.Pi, func(_, high float64) {
		n := sort.Search(len(omega), func(i int) bool { return omega[i] > high })
		x, w := Gauss(omega[:n], mass[:n], Points)
		fewOmega = append(fewOmega, x...)
		fewMass = append(fewMass, w...)
		omega, mass = omega[n:], mass[n:]
	})
	return fewOmega, fewMass
}

// Gauss returns the n-point Gauss rule of the positive masses w at the rising
// points x. Its nodes are the roots of the monic polynomial p of degree n with the least Σ w·p(x)².
func Gauss(x, w []float64, n int) (nodes, weights []float64) {
	if len(x) <= n || x[len(x)-1] == x[0] {
		return x, w
	}
	// The points enter the Jacobi matrix one at a time by plane rotations (Gragg
	// and Harrod 1984). Its leading n×n block never needs the rest.
	origin, span := x[0], x[len(x)-1]-x[0]
	alpha := make([]float64, n)
	beta := make([]float64, n)
	var total float64
	for _, mass := range w {
		total += mass
	}
	for i := range x {
		at := (x[i] - origin) / span
		if i < n {
			alpha[i] = at
		}
		pending := w[i] / total
		cos2 := 1.0
		sin2 := 0.0
		shift := 0.0
		for k := range min(i+1, n) {
			rho := beta[k] + pending
			next, before := cos2*rho, sin2
			cos2, sin2 = 1, 0
			if rho > 0 {
				cos2, sin2 = beta[k]/rho, pending/rho
			}
			moved := sin2*(alpha[k]-at) - cos2*shift
			alpha[k] -= moved - shift
			shift = moved
			if sin2 > 0 {
				pending = shift * shift / sin2
			} else {
				pending = before * beta[k]
			}
			beta[k] = next
		}
	}
	// The nodes are the eigenvalues, and the weights the squared first components (Golub and Welsch).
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
