package iir

import "math"

// The symbols in this file's comments are defined in doc.go.

// dcZero is the section whose root is held at z = 1.
var dcZero = section{m: 0, c: 1, b: 1, order: 1}

// onCircle returns the section with its roots held on the unit circle, near where they were. A real root goes to z = 1
// (m = 0) or to z = −1 (m = 1).
func (s section) onCircle() section {
	if s.order == 2 {
		return section{m: s.m, c: s.c, order: 2, free: 1}
	}
	m := math.Round(s.m)
	return section{m: m, c: 1 - m, b: 1, order: 1}
}

// constrain holds the zeros of B where the problem's DCZero and OnCircle ask for them, and normalizes B.
func (t *task) constrain(b *polynomial) {
	if t.DCZero {
		b.holdDC()
	}
	if t.OnCircle {
		b.holdOnCircle(t.DCZero)
	}
	b.normalize()
}

// holdDC makes dcZero the first section. It takes the place of the root that is nearest to z = 1.
func (p *polynomial) holdDC() {
	if p.all[0] == dcZero {
		return
	}
	nearest := 0
	// corner is tan(ω/2) at the corner frequency of a section.
	corner := func(s section) float64 { return math.Pow(s.m/s.c, 1/float64(s.order)) }
	for i, s := range p.sections() {
		if corner(s) < corner(p.all[nearest]) {
			nearest = i
		}
	}
	s := p.all[nearest]
	p.all[nearest] = p.all[0]
	p.all[0] = dcZero
	if s.order == 2 {
		// The section's other root becomes a first-order section at s = b/c, which keeps the sum of the two roots.
		p.add(firstOrder(s.b, s.c))
	}
}

// holdOnCircle puts every root on the unit circle. Two real roots at z = 1, or two at z = −1, are joined into a
// second-order section, which can then move along the circle. If keepFirst is set, the first section is the zero at DC,
// and is never joined.
func (p *polynomial) holdOnCircle(keepFirst bool) {
	sections := p.sections()
	p.count = 0
	var unpaired [2]bool // whether a real root is waiting for a partner at z = 1, and at z = −1
	for i, s := range sections {
		s = s.onCircle()
		if s.order == 2 || i == 0 && keepFirst {
			p.add(s)
			continue
		}
		end := int(s.m) // It is 0 for a root at z = 1, and 1 for a root at z = −1.
		if unpaired[end] {
			const onCircleB = 0 // A pair of roots lies on the circle when b is 0.
			p.add(secondOrder(s.m, s.c, onCircleB).onCircle())
		}
		unpaired[end] = !unpaired[end]
	}
	for end, isLeftOver := range unpaired {
		if isLeftOver {
			p.add(firstOrder(float64(end), float64(1-end)).onCircle())
		}
	}
}
