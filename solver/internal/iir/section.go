package iir

import (
	"math"
	"slices"

	"ntflab/internal/numeric/poly"
)

// The symbols in this file's comments are defined in doc.go.

const (
	// minZeroDistance is how far inside the unit circle the roots of a new second-order section must lie. On the circle
	// the slope in b is 0, so they could never leave it. Any tiny value serves.
	minZeroDistance = 1e-9
	// maxJoinGap is the largest difference in m at which two real roots are joined into a second-order section, which
	// lets them turn complex. It is half the range of m. Roots further apart stay in first-order sections, since b
	// grows without bound as one nears z = 1 and the other z = −1.
	maxJoinGap = 0.5
)

// section is a factor of B or C: c·s − m at order 1, where b is 1, and c·s² − b·s + m at order 2. It keeps c although c
// = 1 − m, since that difference has few digits left for a root near ω = π.
type section struct {
	m, c, b float64
	order   int
	// free is the number of parameters that a step may move, m first and then b. It equals the order, unless the roots
	// are held: it is then 0 for a root at z = ±1, and 1 for a pair on the unit circle.
	free int
}

// firstOrder returns the section whose root is s = m/c. It scales m and c so that they sum to 1.
func firstOrder(m, c float64) section {
	return section{m: m / (m + c), c: c / (m + c), b: 1, order: 1, free: 1}
}

// secondOrder returns the section c·s² − b·s + m. It scales all three so that m and c sum to 1.
func secondOrder(m, c, b float64) section {
	return section{m: m / (m + c), c: c / (m + c), b: b / (m + c), order: 2, free: 2}
}

// firstOrderAt returns the section whose corner frequency is omega.
func firstOrderAt(omega float64) section { return firstOrder(math.Sincos(omega / 2)) }

// secondOrderAt returns the section whose roots are z = e^(−distance ± j·omega).
func secondOrderAt(omega, distance float64) section {
	distance = max(distance, minZeroDistance)
	sin, cos := math.Sincos(omega / 2)
	sinh := math.Sinh(distance / 2)
	return secondOrder(sin*sin+sinh*sinh, cos*cos+sinh*sinh, math.Sinh(distance))
}

// shift adds to m and takes the same from c. The smaller of the two has the more significant digits, so the larger is
// then computed from it.
func (s *section) shift(by float64) {
	s.m += by
	s.c -= by
	if s.m < s.c {
		s.c = 1 - s.m
	} else {
		s.m = 1 - s.c
	}
}

// appendRoots appends the section's roots in z.
func (s section) appendRoots(roots []complex128) []complex128 {
	if s.order == 1 {
		return append(roots, complex(s.c-s.m, 0))
	}
	// z = (c − m ± √(b² − 4mc))/(1 + b)
	middle := complex((s.c-s.m)/(1+s.b), 0)
	half := sqrt(complex(s.b*s.b-4*s.m*s.c, 0)) * complex(1/(1+s.b), 0)
	return append(roots, middle+half, middle-half)
}

// polynomial is B or C, as a product of sections. It holds an array and not a slice, so that copying it for a trial
// step allocates nothing.
type polynomial struct {
	count int // how many elements of all are in use
	all   [MaxOrder]section
}

// fromRoots returns the polynomial with the given roots in z. Complex roots must come in exactly conjugate pairs.
func fromRoots(roots []complex128) polynomial {
	var p polynomial
	for _, z := range roots {
		if imag(z) == 0 {
			p.add(firstOrder(1-real(z), 1+real(z)))
		} else if imag(z) > 0 {
			p.add(secondOrder(poly.Power(1-z), poly.Power(1+z), 2*(1-poly.Power(z))))
		}
	}
	return p
}

func (p *polynomial) sections() []section { return p.all[:p.count] }

func (p *polynomial) add(s section) {
	p.all[p.count] = s
	p.count++
}

// roots returns the roots in z.
func (p *polynomial) roots() []complex128 {
	roots := make([]complex128, 0, MaxOrder)
	for _, s := range p.sections() {
		roots = s.appendRoots(roots)
	}
	return roots
}

// scale returns the factor that turns Π f into the power gain of the monic polynomial. It leaves out the factor 4^N,
// which B and C have in common.
func (p *polynomial) scale() float64 {
	product := 1.0
	for _, s := range p.sections() {
		if s.order == 2 {
			product *= 1 + s.b
		}
	}
	return 1 / (product * product)
}

// move adds the leading elements of step to the free parameters, and returns the elements that it did not use.
func (p *polynomial) move(step []float64) []float64 {
	for i := range p.count {
		s := &p.all[i]
		if s.free > 0 {
			s.shift(step[0])
		}
		if s.free > 1 {
			s.b += step[1]
		}
		step = step[s.free:]
	}
	p.normalize()
	return step
}

// normalize reflects any root outside the unit circle to the inside, which changes the power gain only by a constant
// factor. It also regroups the real roots into sections.
func (p *polynomial) normalize() {
	var room [MaxOrder]section
	reals := room[:0]
	sections := p.sections()
	p.count = 0
	for _, s := range sections {
		discriminant := s.b*s.b - 4*s.m*s.c
		switch {
		case s.free < s.order:
			// The roots are held on the circle. With m outside 0 to 1, they would leave it along the real axis.
			s.m = min(max(s.m, 0), 1)
			s.c = min(max(s.c, 0), 1)
			p.add(s)
		case s.order == 1:
			reals = append(reals, firstOrder(math.Abs(s.m), math.Abs(s.c)))
		case discriminant > 0:
			// The roots are real. Written as m/q and q/c, neither suffers cancellation.
			q := (math.Abs(s.b) + math.Sqrt(discriminant)) / 2
			reals = append(reals, firstOrder(math.Abs(s.m), q), firstOrder(q, math.Abs(s.c)))
		default:
			s.b = math.Abs(s.b)
			p.add(s)
		}
	}
	p.addReals(reals)
}

// addReals adds first-order sections. It joins the two whose roots are nearest into a second-order section, and repeats
// that until no two are within maxJoinGap.
func (p *polynomial) addReals(reals []section) {
	// The order is that of the roots m/c, compared without a division.
	slices.SortFunc(reals, func(u, v section) int { return int(math.Copysign(1, u.m*v.c-v.m*u.c)) })
	for len(reals) > 1 {
		nearest := 0
		for i := range len(reals) - 1 {
			if reals[i+1].m-reals[i].m < reals[nearest+1].m-reals[nearest].m {
				nearest = i
			}
		}
		u := reals[nearest]
		v := reals[nearest+1]
		if v.m-u.m > maxJoinGap {
			break
		}
		p.add(secondOrder(u.m*v.m, u.c*v.c, u.m*v.c+u.c*v.m))
		reals = slices.Delete(reals, nearest, nearest+2)
	}
	for _, s := range reals {
		p.add(s)
	}
}
