package iir

import "math"

// dcZero is the section whose root is held at z = 1.
var dcZero = section{m: 0, c: 1, b: 1, order: 1}

// onCircle returns the section with its roots held on the unit circle, near where they were.
func (s section) onCircle() section {
	if s.order == 2 {
		return section{m: s.m, c: s.c, order: 2, free: 1}
	}
	m := math.Round(s.m)
	return section{m: m, c: 1 - m, b: 1, order: 1}
}

// constrain holds the zeros that the problem holds, and normalizes the rest.
func (t *task) constrain(b *polynomial) {
	if t.DCZero {
		b.holdDC()
	}
	if t.OnCircle {
		b.holdOnCircle(t.DCZero)
	}
	b.normalize()
}

// holdDC makes the first section dcZero, in place of the root that is nearest to it.
func (p *polynomial) holdDC() {
	if p.all[0] == dcZero {
		return
	}
	nearest := 0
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
		// The single that is left keeps the sum of the two roots.
		p.add(single(s.b, s.c))
	}
}

// holdOnCircle puts every root on the unit circle. Two singles at one end become a pair,
// which can leave it, but for a first section that is kept.
func (p *polynomial) holdOnCircle(keepFirst bool) {
	sections := p.sections()
	p.count = 0
	var waiting [2]bool
	for i, s := range sections {
		s = s.onCircle()
		if s.order == 2 || i == 0 && keepFirst {
			p.add(s)
			continue
		}
		end := int(s.m)
		if waiting[end] {
			p.add(pair(s.m, s.c, 0).onCircle())
		}
		waiting[end] = !waiting[end]
	}
	for end, left := range waiting {
		if left {
			p.add(single(float64(end), float64(1-end)).onCircle())
		}
	}
}
