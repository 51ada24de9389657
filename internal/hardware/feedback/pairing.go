package feedback

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"ntflab/internal/numeric/csd"
	"ntflab/model"
)

// section is num(δ)/den(δ), with δ = z − center. Both are monic, of degree 1 or 2, and listed from δ⁰ without their 1.
// Near the center their coefficients are small, so a few significant bits place a root however near the circle it is.
type section struct {
	center   float64
	num, den []float64
}

// groups returns roots in twos. At an odd count the real one that is nearest to z = 1 stays alone.
func groups(roots []complex128) (groups [][]complex128) {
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

func offCircle(r complex128) float64 { return math.Abs(1 - cmplx.Abs(r)) }

// pair gives each group of poles, the sharpest first, the nearest zeros that are left, which keeps each section's
// gain low. A zero at DC goes last, so that it takes out the mean of all the rounding before it.
func pair(ntf model.NTF) (cascade []section) {
	zeros := groups(ntf.Zeros)
	poles := groups(ntf.Poles)
	slices.SortStableFunc(poles, func(a, b []complex128) int { return cmp.Compare(offCircle(a[0]), offCircle(b[0])) })
	for _, own := range poles {
		nearest := -1
		for i, z := range zeros {
			if len(z) == len(own) && (nearest < 0 || cmplx.Abs(z[0]-own[0]) < cmplx.Abs(zeros[nearest][0]-own[0])) {
				nearest = i
			}
		}
		cascade = append(cascade, newSection(zeros[nearest], own))
		zeros = slices.Delete(zeros, nearest, nearest+1)
	}
	if at := slices.IndexFunc(cascade, section.blocksDC); at >= 0 {
		last := len(cascade) - 1
		cascade[at], cascade[last] = cascade[last], cascade[at]
	}
	return cascade
}

// newSection centers on −1, 0 or 1, by the root that is nearest to the circle.
func newSection(zeros, poles []complex128) section {
	sharpest := slices.MinFunc(slices.Concat(zeros, poles), func(a, b complex128) int {
		return cmp.Compare(offCircle(a), offCircle(b))
	})
	s := section{center: min(max(math.Round(real(sharpest)), -1), 1)}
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

func (s section) blocksDC() bool { return s.center == 1 && s.num[0] == 0 }

// rounded returns the section with coefficients of so many bits, the sign among them.
func (s section) rounded(bits int) section {
	r := section{center: s.center}
	for k := range s.num {
		r.num = append(r.num, csd.Significant(s.num[k], bits-1))
		r.den = append(r.den, csd.Significant(s.den[k], bits-1))
	}
	return r
}

// roots returns those of num or den.
func (s section) roots(p []float64) []complex128 {
	center := complex(s.center, 0)
	if len(p) == 1 {
		return []complex128{center - complex(p[0], 0)}
	}
	middle := complex(-p[1]/2, 0)
	apart := cmplx.Sqrt(middle*middle - complex(p[0], 0))
	return []complex128{center + (middle + apart), center + (middle - apart)}
}

// ntfOf returns the product of some sections.
func ntfOf(cascade []section) (ntf model.NTF) {
	for _, s := range cascade {
		ntf.Zeros = append(ntf.Zeros, s.roots(s.num)...)
		ntf.Poles = append(ntf.Poles, s.roots(s.den)...)
	}
	return ntf
}
