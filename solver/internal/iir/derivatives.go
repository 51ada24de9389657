package iir

import "math"

// The symbols in this file's comments are defined in doc.go.

// maxVariables is the room for the parameters of B and C and for κ, rounded up to a multiple of lanes for the kernels.
const maxVariables = 2*MaxOrder + lanes

// derivatives holds the gradient and the Hessian of a sum over a rule. The variables are the free parameters of B, then
// the free parameters of C, and last κ.
type derivatives struct {
	// count is the number of variables before κ, and so the index of κ.
	count    int
	gradient [maxVariables]float64
	// damping is the scale of each variable's curvature, from which Λ is made. It is the size of the part of the
	// Hessian's diagonal that comes from f″/f alone. Unlike the diagonal itself, it is never negative.
	damping [maxVariables]float64
	// hessian has only its lower triangle filled, with the diagonal.
	hessian [maxVariables][maxVariables]float64
}

// evaluator is the scratch space for sums over a rule.
type evaluator struct {
	p, r block // P and R at each node
	// These are the chain rule's coefficients at each node. The gradient of a node's term is coefB·ℓ′ in a parameter
	// of B, and coefC·ℓ′ in a parameter of C. Its Hessian is the same with ℓ″ for ℓ′, plus coefOuter·uuᵀ, where u is
	// the vector of every ℓ′, with the elements for C negated. κ counts as a parameter of C, with ℓ′ = 1 and ℓ″ = 0.
	coefB, coefC, coefOuter block
	// rows holds ℓ′ at each node, for each variable.
	rows [maxVariables]block
	// unused receives ℓ′ in b for a section whose b is not a variable.
	unused block
}

// sample sets e.p and e.r to P and R at the nodes of part, which must fit in one block.
func (e *evaluator) sample(q powerSum, part rule) {
	powers(&e.p, q.b.sections(), q.scaleB, part.x, part.y)
	powers(&e.r, q.c.sections(), q.scaleC, part.x, part.y)
}

// noise returns F, summed over the rule r.
func (e *evaluator) noise(p *point, r *rule) float64 {
	q := p.powerSum()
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

// noiseDerivatives sets d to the derivatives of F on the rule r, divided by p.noise. It uses dS/d(ln P) = S·T =
// −dS/d(ln R), and d²S/d(ln P)² = S·T·(T − S).
func (e *evaluator) noiseDerivatives(d *derivatives, p *point, r *rule) {
	q := p.powerSum()
	d.reset(p)
	scale := 1 / p.noise
	for first := 0; first < len(r.x); first += blockNodes {
		part := r.part(first, blockNodes)
		e.sample(q, part)
		var total float64
		for i, mass := range part.mass {
			perSum := 1 / (e.p[i] + e.r[i])
			s := e.p[i] * perSum
			t := e.r[i] * perSum
			k := scale * mass * s * t
			e.coefB[i] = k
			e.coefC[i] = -k
			e.coefOuter[i] = k * (t - s)
			total += k
		}
		e.accumulate(d, p, part, total, -total)
	}
}

// bodeDerivatives sets d to the derivatives of h. The rule r must be the Bode rule of p. The slopes of ln(P + R) in ln
// P and in ln R are S and T, and its curvature in either is S·T.
func (e *evaluator) bodeDerivatives(d *derivatives, p *point, r *rule) {
	d.reset(p)
	e.sample(p.powerSum(), *r)
	var totalB, totalC float64
	for i, mass := range r.mass {
		perSum := 1 / (e.p[i] + e.r[i])
		s := e.p[i] * perSum
		t := e.r[i] * perSum
		e.coefB[i] = mass * s
		e.coefC[i] = mass * t
		e.coefOuter[i] = mass * s * t
		totalB += mass * s
		totalC += mass * t
	}
	e.accumulate(d, p, *r, totalB, totalC)
}

// reset sets d to 0, for the variables of p.
func (d *derivatives) reset(p *point) {
	d.count = p.b.variables() + p.c.variables()
	clear(d.gradient[:])
	clear(d.damping[:])
	clear(d.hessian[:d.count+1])
}

// variables returns the number of free parameters.
func (p *polynomial) variables() int {
	count := 0
	for i := range p.count {
		count += p.all[i].free
	}
	return count
}

// accumulate adds to d the terms for the nodes of part, whose coefficients must be set. totalB and totalC are the sums
// of coefB and coefC over those nodes.
func (e *evaluator) accumulate(d *derivatives, p *point, part rule, totalB, totalC float64) {
	firstOfC := e.addSections(d, 0, &p.b, part, &e.coefB, totalB)
	e.addSections(d, firstOfC, &p.c, part, &e.coefC, totalC)
	d.gradient[d.count] += totalC
	for i := range part.x {
		e.rows[d.count][i] = 1
	}
	// Add coefOuter·uuᵀ. The rows hold ℓ′ without the minus sign that u has for C, so the product of a variable of B
	// and a variable of C comes out with the wrong sign. Negating those elements of the Hessian before and after has
	// the effect of subtracting the product.
	d.negateCrossTerms(firstOfC)
	for i := range d.count + 1 {
		columns := (i + lanes) &^ (lanes - 1) // i + 1, rounded up to a multiple of lanes
		products(d.hessian[i][:], e.rows[:columns], &e.rows[i], &e.coefOuter, len(part.x))
	}
	d.negateCrossTerms(firstOfC)
}

// negateCrossTerms negates the elements of the Hessian that pair a variable of B with a variable of C or with κ.
func (d *derivatives) negateCrossTerms(firstOfC int) {
	for i := firstOfC; i <= d.count; i++ {
		for j, h := range d.hessian[i][:firstOfC] {
			d.hessian[i][j] = -h
		}
	}
}

// addSections adds to d the terms coef·ℓ′ and coef·ℓ″ for each section of p, and stores ℓ′ in e.rows. The variables of
// p start at the index i, and it returns the index after their last. The argument total is the sum of coef.
// [sectionSums] defines the r, e and a of the formulas.
func (e *evaluator) addSections(d *derivatives, i int, p *polynomial, part rule, coef *block, total float64) int {
	for k := range p.count {
		s := &p.all[k]
		if s.free == 0 {
			continue
		}
		rowB := &e.unused
		if s.free == 2 {
			rowB = &e.rows[i+1]
		}
		// ℓ = ln f − 2 ln(1 + b), and offset is the slope of 2 ln(1 + b) in b.
		offset := 2 / (1 + s.b)
		sums := slopes(&e.rows[i], rowB, s, offset, part.x, part.y, coef)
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
