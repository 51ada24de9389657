package iir

import "math"

// mostVariables is the room for those of B and C and for κ, as the kernels pad them.
const mostVariables = 2*MaxOrder + lanes

// derivatives are those of a sum over a rule, in the free numbers of B, then in those of C, and last in κ.
type derivatives struct {
	// count is the number of variables before κ.
	count    int
	gradient [mostVariables]float64
	// damping is the part of the Hessian's diagonal that would be there if no section had a slope. It is positive.
	damping [mostVariables]float64
	// hessian is filled up to its diagonal.
	hessian [mostVariables][mostVariables]float64
}

// evaluator is the scratch space for sums over a rule.
type evaluator struct {
	p, r block
	// A term's gradient is inB·ℓ′ over B's sections and inC·ℓ′ over C's. Its Hessian is the
	// same in ℓ″, plus outer·uuᵀ, where u is every ℓ′, with C's negated. To κ, ℓ′ is 1 and ℓ″ is 0.
	inB, inC, outer block
	// rows holds ℓ′ for each variable, and unused takes it for what is held.
	rows   [mostVariables]block
	unused block
}

// sample sets e.p and e.r to P and R on a part of a rule.
func (e *evaluator) sample(q sum, part rule) {
	powers(&e.p, q.b.sections(), q.scaleB, part.x, part.y)
	powers(&e.r, q.c.sections(), q.scaleC, part.x, part.y)
}

// noise returns F.
func (e *evaluator) noise(p *point, r *rule) float64 {
	q := p.sum()
	var noise float64
	for first := 0; first < len(r.x); first += blockNodes {
		part := r.part(first, blockNodes)
		e.sample(q, part)
		for i, mass := range part.mass {
			noise += mass * (e.p[i] / (e.p[i] + e.r[i]))
		}
	}
	return noise
}

// ofNoise sets d to the derivatives of F on a rule, divided by p.noise.
func (e *evaluator) ofNoise(d *derivatives, p *point, r *rule) {
	q := p.sum()
	d.reset(p)
	scale := 1 / p.noise
	for first := 0; first < len(r.x); first += blockNodes {
		part := r.part(first, blockNodes)
		e.sample(q, part)
		var total float64
		for i, mass := range part.mass {
			share := 1 / (e.p[i] + e.r[i])
			s, t := e.p[i]*share, e.r[i]*share
			k := scale * mass * s * t
			e.inB[i] = k
			e.inC[i] = -k
			e.outer[i] = k * (t - s)
			total += k
		}
		e.accumulate(d, p, part, total, -total)
	}
}

// ofBode sets d to the derivatives of h, from the Bode rule of p.
func (e *evaluator) ofBode(d *derivatives, p *point, r *rule) {
	d.reset(p)
	e.sample(p.sum(), *r)
	var totalB, totalC float64
	for i, mass := range r.mass {
		share := 1 / (e.p[i] + e.r[i])
		s, t := e.p[i]*share, e.r[i]*share
		e.inB[i] = mass * s
		e.inC[i] = mass * t
		e.outer[i] = mass * s * t
		totalB += mass * s
		totalC += mass * t
	}
	e.accumulate(d, p, *r, totalB, totalC)
}

func (d *derivatives) reset(p *point) {
	d.count = p.b.variables() + p.c.variables()
	clear(d.gradient[:])
	clear(d.damping[:])
	clear(d.hessian[:d.count+1])
}

func (p *polynomial) variables() int {
	count := 0
	for i := range p.count {
		count += p.all[i].free
	}
	return count
}

// accumulate adds the terms of a part of a rule. The totals are the sums of inB and inC.
func (e *evaluator) accumulate(d *derivatives, p *point, part rule, totalB, totalC float64) {
	firstOfC := e.addSections(d, 0, &p.b, part, &e.inB, totalB)
	e.addSections(d, firstOfC, &p.c, part, &e.inC, totalC)
	d.gradient[d.count] += totalC
	for i := range part.x {
		e.rows[d.count][i] = 1
	}
	// Where one variable is of B and the other is not, u has one negated factor. No other term reaches
	// there, so the sums are turned over, added to, and turned back.
	d.negate(firstOfC)
	for i := range d.count + 1 {
		products(d.hessian[i][:], e.rows[:(i+lanes)&^(lanes-1)], &e.rows[i], &e.outer, len(part.x))
	}
	d.negate(firstOfC)
}

func (d *derivatives) negate(firstOfC int) {
	for i := firstOfC; i <= d.count; i++ {
		for j, h := range d.hessian[i][:firstOfC] {
			d.hessian[i][j] = -h
		}
	}
}

// addSections adds the terms in ℓ′ and ℓ″ of a polynomial whose variables start at i, and returns where they end.
func (e *evaluator) addSections(d *derivatives, i int, p *polynomial, part rule, in *block, total float64) int {
	for k := range p.count {
		s := &p.all[k]
		if s.free == 0 {
			continue
		}
		rowB := &e.unused
		if s.free == 2 {
			rowB = &e.rows[i+1]
		}
		// ℓ = ln f − 2 ln(1 + b)
		offset := 2 / (1 + s.b)
		sums := slopes(&e.rows[i], rowB, s, offset, part.x, part.y, in)
		// ℓ_m = e,  ℓ_mm = r − e²
		d.gradient[i] += sums.e
		d.hessian[i][i] += sums.r - sums.ee
		d.damping[i] += math.Abs(sums.r)
		if s.free == 2 {
			// ℓ_b = a − offset,  ℓ_mb = −e·a,  ℓ_bb = r·x·y − a² + offset²/2
			d.gradient[i+1] += sums.a - total*offset
			d.hessian[i+1][i] -= sums.ea
			d.hessian[i+1][i+1] += sums.rxy - sums.aa + total*offset*offset/2
			d.damping[i+1] += math.Abs(sums.rxy)
		}
		i += s.free
	}
	return i
}
