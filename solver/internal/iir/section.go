package iir

import (
	"math"
	"slices"

	"ntflab/internal/numeric/poly"
)

const (
	// leastDistance keeps a new pair off the unit circle, where the slope in b is 0 and it would stay.
	leastDistance = 1e-9
	// joinWithin is how near in m two real roots must be to form a pair, and so be able to turn complex.
	// Those further apart stay single, since b grows without bound as they near z = 1 and z = −1.
	joinWithin = 0.5
)

// section is a factor of B or C. It keeps c beside m since 1 − m has few digits left near ω = π.
type section struct {
	m, c, b float64
	order   int
	// free is how many of m and b a step may move: 0 for a root held at z = ±1, and 1 for a pair held on the circle.
	free int
}

// single returns the section whose root is s = m/c, for any scale of the two.
func single(m, c float64) section {
	return section{m: m / (m + c), c: c / (m + c), b: 1, order: 1, free: 1}
}

// pair returns the section c·s² − b·s + m, for any scale of the three.
func pair(m, c, b float64) section {
	return section{m: m / (m + c), c: c / (m + c), b: b / (m + c), order: 2, free: 2}
}

// singleAt returns the section whose corner is at omega.
func singleAt(omega float64) section { return single(math.Sincos(omega / 2)) }

// pairAt returns the section whose roots are e^(−distance ± j·omega).
func pairAt(omega, distance float64) section {
	distance = max(distance, leastDistance)
	sin, cos := math.Sincos(omega / 2)
	sinh := math.Sinh(distance / 2)
	return pair(sin*sin+sinh*sinh, cos*cos+sinh*sinh, math.Sinh(distance))
}

// shift adds to m. Of m and c the smaller keeps its digits.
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

// polynomial is B or C. It is a value, so that a trial step allocates nothing.
type polynomial struct {
	count int
	all   [MaxOrder]section
}

// fromRoots returns the polynomial of some roots in z, whose pairs must be exactly conjugate.
func fromRoots(roots []complex128) polynomial {
	var p polynomial
	for _, z := range roots {
		if imag(z) == 0 {
			p.add(single(1-real(z), 1+real(z)))
		} else if imag(z) > 0 {
			p.add(pair(poly.Power(1-z), poly.Power(1+z), 2*(1-poly.Power(z))))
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

// scale returns the factor that turns Π f into the power of a monic polynomial, less the 4^N that all share.
func (p *polynomial) scale() float64 {
	product := 1.0
	for _, s := range p.sections() {
		if s.order == 2 {
			product *= 1 + s.b
		}
	}
	return 1 / (product * product)
}

// move adds a step to the free numbers, and returns the rest of the step.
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

// normalize reflects the roots into the unit circle, which changes the power by a constant
// factor only, and pairs the real ones anew.
func (p *polynomial) normalize() {
	var room [MaxOrder]section
	reals := room[:0]
	sections := p.sections()
	p.count = 0
	for _, s := range sections {
		discriminant := s.b*s.b - 4*s.m*s.c
		switch {
		case s.free < s.order:
			// Past either end, a pair on the circle would leave it along the real axis.
			s.m = min(max(s.m, 0), 1)
			s.c = min(max(s.c, 0), 1)
			p.add(s)
		case s.order == 1:
			reals = append(reals, single(math.Abs(s.m), math.Abs(s.c)))
		case discriminant > 0:
			// The roots are m/q and q/c.
			q := (math.Abs(s.b) + math.Sqrt(discriminant)) / 2
			reals = append(reals, single(math.Abs(s.m), q), single(q, math.Abs(s.c)))
		default:
			s.b = math.Abs(s.b)
			p.add(s)
		}
	}
	p.addReals(reals)
}

// addReals adds singles, of which it joins the nearest into pairs.
func (p *polynomial) addReals(reals []section) {
	slices.SortFunc(reals, func(u, v section) int { return int(math.Copysign(1, u.m*v.c-v.m*u.c)) })
	for len(reals) > 1 {
		nearest := 0
		for i := range len(reals) - 1 {
			if reals[i+1].m-reals[i].m < reals[nearest+1].m-reals[nearest].m {
				nearest = i
			}
		}
		u, v := reals[nearest], reals[nearest+1]
		if v.m-u.m > joinWithin {
			break
		}
		p.add(pair(u.m*v.m, u.c*v.c, u.m*v.c+u.c*v.m))
		reals = slices.Delete(reals, nearest, nearest+2)
	}
	for _, s := range reals {
		p.add(s)
	}
}
