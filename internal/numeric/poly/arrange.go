package poly

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Arrange returns the roots of a real polynomial in an order in which they can be multiplied out accurately. The real
// roots come first. Then come the complex pairs, each with the root in the upper half-plane before its conjugate. Real
// roots come out exactly real, and pairs exactly conjugate. The argument is not changed.
//
// Each of the two groups is in Leja order: the next root is the one with the greatest product of distances to the roots
// before it. The coefficients of the partial products then stay small. With roots in order of angle, those coefficients
// would grow exponentially with the degree, and cancel only at the end.
func Arrange(roots []complex128) []complex128 {
	// minDistance keeps the logarithm finite for a repeated root, so that the repeats are spread through the order.
	const minDistance = 1e-300
	reals, upper := splitConjugates(roots)
	arranged := make([]complex128, 0, len(roots))
	for _, group := range [][]complex128{reals, upper} {
		slices.SortFunc(group, func(a, b complex128) int {
			return cmp.Or(cmp.Compare(real(b), real(a)), cmp.Compare(imag(b), imag(a)))
		})
		// logDistance[i] is the logarithm of the product of the distances from group[i] to arranged[:counted].
		logDistance := make([]float64, len(group))
		counted := 0
		for len(group) > 0 {
			for _, placed := range arranged[counted:] {
				for i, r := range group {
					logDistance[i] += math.Log(max(cmplx.Abs(r-placed), minDistance))
				}
			}
			counted = len(arranged)
			next := floats.MaxIdx(logDistance)
			arranged = append(arranged, group[next])
			if imag(group[next]) != 0 {
				arranged = append(arranged, cmplx.Conj(group[next]))
			}
			group = slices.Delete(group, next, next+1)
			logDistance = slices.Delete(logDistance, next, next+1)
		}
	}
	return arranged
}

// splitConjugates returns the real roots, and the upper root of each conjugate pair. The partner of a root r is the
// root nearest to r's conjugate, and the pair is replaced by their mean. If every other root is further from r's
// conjugate than the real axis is, then r is taken as real.
func splitConjugates(roots []complex128) (reals, upper []complex128) {
	rest := slices.Clone(roots)
	slices.SortFunc(rest, func(a, b complex128) int { return cmp.Compare(math.Abs(imag(b)), math.Abs(imag(a))) })
	for len(rest) > 0 {
		r := rest[0]
		rest = rest[1:]
		partner := -1
		nearest := math.Abs(imag(r))
		for i, other := range rest {
			distance := cmplx.Abs(other - cmplx.Conj(r))
			if distance < nearest {
				partner = i
				nearest = distance
			}
		}
		if partner < 0 || isReal(r) {
			reals = append(reals, complex(real(r), 0))
			continue
		}
		mean := (r + cmplx.Conj(rest[partner])) / 2
		upper = append(upper, complex(real(mean), math.Abs(imag(mean))))
		rest = slices.Delete(rest, partner, partner+1)
	}
	return reals, upper
}

// WithoutCancelled removes the pole-zero pairs that cancel: each pole within the given distance of a zero, and that
// zero. A real pole cancels only a real zero, and a complex pole only a zero on the same side of the real axis.
func WithoutCancelled(zeros, poles []complex128, distance float64) (keptZeros, keptPoles []complex128) {
	keptZeros = slices.Clone(zeros)
	for _, p := range poles {
		at := slices.IndexFunc(keptZeros, func(z complex128) bool {
			return cmplx.Abs(z-p) <= distance && cmp.Compare(imag(z), 0) == cmp.Compare(imag(p), 0)
		})
		if at < 0 {
			keptPoles = append(keptPoles, p)
		} else {
			keptZeros = slices.Delete(keptZeros, at, at+1)
		}
	}
	return keptZeros, keptPoles
}

// Radius returns the largest magnitude among the roots, or 0 if there are no roots.
func Radius(roots []complex128) (radius float64) {
	for _, r := range roots {
		radius = max(radius, cmplx.Abs(r))
	}
	return radius
}
