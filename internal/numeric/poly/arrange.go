package poly

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Arrange returns the roots of a real polynomial with the real ones first, and then each of the upper half
// plane before its conjugate. Real roots come out exactly real, and pairs exactly conjugate.
//
// Each group is in Leja order: the next root is the one with the greatest product of distances to those before
// it. The partial products then stay small, so that multiplying out from first to last is accurate. In order
// of angle they grow exponentially with the degree, and cancel only at the end.
func Arrange(roots []complex128) []complex128 {
	reals, upper := pair(roots)
	arranged := make([]complex128, 0, len(roots))
	for _, group := range [][]complex128{reals, upper} {
		slices.SortFunc(group, func(a, b complex128) int {
			return cmp.Or(cmp.Compare(real(b), real(a)), cmp.Compare(imag(b), imag(a)))
		})
		logDistance := make([]float64, len(group))
		counted := 0
		for len(group) > 0 {
			for _, placed := range arranged[counted:] {
				for i, r := range group {
					// The floor keeps the sum finite, so that repeated roots take turns.
					logDistance[i] += math.Log(max(cmplx.Abs(r-placed), 1e-300))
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

// pair returns the real roots, and the upper root of each conjugate pair. A root's partner is the one nearest
// to its conjugate. If none is nearer to that than the real axis is, the root is real.
func pair(roots []complex128) (reals, upper []complex128) {
	rest := slices.Clone(roots)
	slices.SortFunc(rest, func(a, b complex128) int { return cmp.Compare(math.Abs(imag(b)), math.Abs(imag(a))) })
	for len(rest) > 0 {
		r := rest[0]
		rest = rest[1:]
		partner, nearest := -1, math.Abs(imag(r))
		for i, other := range rest {
			distance := cmplx.Abs(other - cmplx.Conj(r))
			if distance < nearest {
				partner, nearest = i, distance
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

// WithoutCancelled leaves out each pole that lies within a distance of a zero, and that zero.
// A real root cancels only a real one, and a complex one only one on its own side of the axis.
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

// Radius returns the size of the largest root, or 0 if there is none.
func Radius(roots []complex128) (radius float64) {
	for _, r := range roots {
		radius = max(radius, cmplx.Abs(r))
	}
	return radius
}
