package feedback

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"ntflab/internal/numeric/csd"
	"ntflab/model"
)

// section is a first- or second-order factor of the NTF in delta-operator form: num(δ)/den(δ), with δ = z − center.
// Roots near the center give small coefficients, so a few significant bits place such a root accurately, however near
// it is to the unit circle.
type section struct {
	// center is −1, 0 or 1, which takes no multiplier.
	center float64
	// num and den are monic and of the same degree. They list their coefficients from δ⁰ up, without the leading 1.
	num, den []float64
}

// groupRoots groups roots into conjugate pairs and pairs of real roots. If the count is odd, the real root that is
// nearest to z = 1 is a group by itself.
func groupRoots(roots []complex128) (groups [][]complex128) {
	var reals []complex128
	for _, r := range roots {
		if imag(r) == 0 {
			reals = append(reals, r)
		} else if imag(r) > 0 {
			groups = append(groups, []complex128{r, cmplx.Conj(r)})
		}
	}
	slices.SortFunc(reals, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(a-1), cmplx.Abs(b-1)) })
	odd := len(reals) % 2
	if odd == 1 {
		groups = append(groups, reals[:1])
	}
	return slices.AppendSeq(groups, slices.Chunk(reals[odd:], 2))
}

// byDistanceToCircle orders roots by their distance from the unit circle, the nearest first.
func byDistanceToCircle(a, b complex128) int {
	return cmp.Compare(math.Abs(1-cmplx.Abs(a)), math.Abs(1-cmplx.Abs(b)))
}

// pairIntoSections factors an NTF into a cascade of sections by the usual rule of pole-zero pairing. Starting with the
// poles nearest to the unit circle, each group of poles takes the nearest group of zeros that is left, which keeps each
// section's gain low. A section with a zero at DC goes last, where it removes the bias of every rounding before it.
func pairIntoSections(ntf model.NTF) (cascade []section) {
	zeros := groupRoots(ntf.Zeros)
	poles := groupRoots(ntf.Poles)
	slices.SortStableFunc(poles, func(a, b []complex128) int { return byDistanceToCircle(a[0], b[0]) })
	for _, p := range poles {
		nearest := -1
		for i, z := range zeros {
			if len(z) == len(p) && (nearest < 0 || cmplx.Abs(z[0]-p[0]) < cmplx.Abs(zeros[nearest][0]-p[0])) {
				nearest = i
			}
		}
		cascade = append(cascade, newSection(zeros[nearest], p))
		zeros = slices.Delete(zeros, nearest, nearest+1)
	}
	if at := slices.IndexFunc(cascade, section.blocksDC); at >= 0 {
		last := len(cascade) - 1
		cascade[at], cascade[last] = cascade[last], cascade[at]
	}
	return cascade
}

// newSection returns the section with these zeros and poles. The root nearest to the unit circle is the most sensitive
// to rounding, so the center is chosen close to that root.
func newSection(zeros, poles []complex128) section {
	nearestToCircle := slices.MinFunc(slices.Concat(zeros, poles), byDistanceToCircle)
	s := section{center: min(max(math.Round(real(nearestToCircle)), -1), 1)}
	// Each root r gives the factor z − r = δ + (center − r).
	expand := func(roots []complex128) []float64 {
		first := complex(s.center, 0) - roots[0]
		if len(roots) == 1 {
			return []float64{real(first)}
		}
		second := complex(s.center, 0) - roots[1]
		return []float64{real(first * second), real(first + second)}
	}
	s.num = expand(zeros)
	s.den = expand(poles)
	return s
}

// blocksDC reports whether the section has a zero exactly at z = 1.
func (s section) blocksDC() bool { return s.center == 1 && s.num[0] == 0 }

// rounded returns the section with each coefficient rounded to a mantissa of that many bits, including the sign.
// Each coefficient keeps its own exponent, which costs only a shift.
func (s section) rounded(bits int) section {
	r := section{center: s.center}
	for k := range s.num {
		r.num = append(r.num, csd.Significant(s.num[k], bits-1))
		r.den = append(r.den, csd.Significant(s.den[k], bits-1))
	}
	return r
}

// roots returns the roots in z of p, which is the section's num or den.
func (s section) roots(p []float64) []complex128 {
	center := complex(s.center, 0)
	if len(p) == 1 {
		return []complex128{center - complex(p[0], 0)}
	}
	middle := complex(-p[1]/2, 0)
	offset := cmplx.Sqrt(middle*middle - complex(p[0], 0))
	return []complex128{center + (middle + offset), center + (middle - offset)}
}

// ntfOf returns the transfer function of sections in cascade, as zeros and poles.
func ntfOf(cascade []section) (ntf model.NTF) {
	for _, s := range cascade {
		ntf.Zeros = append(ntf.Zeros, s.roots(s.num)...)
		ntf.Poles = append(ntf.Poles, s.roots(s.den)...)
	}
	return ntf
}
