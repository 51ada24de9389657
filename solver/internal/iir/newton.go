package iir

import (
	"math"

	"ntflab/internal/numeric/dense"
)

// The symbols in this file's comments are defined in doc.go.

// newtonModel is the quadratic model of ln F − εκ on the surface h = 0. Its variables are the free parameters of B and
// then of C. κ is not a variable, since it follows from h = 0. So the Hessian is the Lagrangian's reduced Hessian.
type newtonModel struct {
	evaluator
	noise, bode derivatives // of F, and of h
	bodeRule    rule

	count    int // the number of variables
	gradient [maxVariables]float64
	hessian  dense.Matrix          // only its upper triangle is filled
	damping  [maxVariables]float64 // the diagonal of Λ
	factor   dense.Matrix          // the Cholesky factor of hessian + μΛ
	// kappaSlope is the derivative of κ in each variable, along h = 0.
	kappaSlope [maxVariables]float64
	step       [maxVariables]float64
	arena      dense.Arena
}

// buildModel builds the model at p. The noise of p must have been measured on the rule r. It reports whether the model
// is finite.
func (n *newtonModel) buildModel(p *point, r *rule, barrier float64) bool {
	f := &n.noise
	h := &n.bode
	n.noiseDerivatives(f, p, r)
	p.bodeRule(&n.bodeRule)
	n.bodeDerivatives(h, p, &n.bodeRule)
	last := f.count // the index of κ in f and h, and so the number of variables
	if n.count != last {
		n.count = last
		n.arena.Reserve(2 * maxVariables * maxVariables)
		n.hessian = n.arena.Matrix(last, last)
		n.factor = n.arena.Matrix(last, last)
	}

	// ν is chosen so that the Lagrangian ln F − εκ + νh has no slope in κ. The Hessian of the Lagrangian is L = F″/F −
	// ggᵀ + νh″, with g = F′/F. withKappa is its row for κ, L_κ.
	nu := (barrier - f.gradient[last]) / h.gradient[last]
	g := &f.gradient
	var withKappa [maxVariables]float64
	for i := range last + 1 {
		withKappa[i] = f.hessian[last][i] - g[last]*g[i] + nu*h.hessian[last][i]
		n.kappaSlope[i] = -h.gradient[i] / h.gradient[last]
	}
	// With k = kappaSlope, the Hessian along h = 0 is L + k·vᵀ + v·kᵀ, where v = L_κ + k·L_κκ/2.
	k := &n.kappaSlope
	v := &withKappa
	var checksum float64 // is NaN or infinite if any of its terms is
	for i := range last {
		v[i] += k[i] * withKappa[last] / 2
		n.gradient[i] = g[i] + nu*h.gradient[i]
		n.damping[i] = f.damping[i] + math.Abs(nu)*h.damping[i]
		checksum += n.gradient[i] + n.damping[i]
	}
	for i := range last {
		row := n.hessian.Row(i)
		for j := i; j < len(row); j++ {
			row[j] = f.hessian[j][i] - g[i]*g[j] + nu*h.hessian[j][i] + k[i]*v[j] + v[i]*k[j]
		}
	}
	n.holdAtEnds(&p.b)
	return math.Abs(checksum) <= math.MaxFloat64
}

// holdAtEnds deals with the bounds 0 ≤ m ≤ 1 on a pair of zeros that is held on the circle. If the pair is at z = ±1
// and a descent would push it past that bound, its variable is taken out of the model, as in an active-set method.
func (n *newtonModel) holdAtEnds(b *polynomial) {
	i := 0
	for _, s := range b.sections() {
		if s.order == 2 && s.free == 1 && (s.m == 0 && n.gradient[i] > 0 || s.c == 0 && n.gradient[i] < 0) {
			for j := range i {
				n.hessian.Row(j)[i] = 0
			}
			clear(n.hessian.Row(i))
			n.hessian.Row(i)[i] = n.damping[i]
			n.gradient[i] = 0
		}
		i += s.free
	}
}

// solve sets the step to the solution of (hessian + μΛ)·step = −gradient, and returns the decrease that the model
// predicts for it. It fails if that matrix is not positive definite.
func (n *newtonModel) solve(mu float64) (predicted float64, ok bool) {
	step := n.step[:n.count]
	n.factor.CopyFrom(&n.hessian)
	for i := range step {
		n.factor.Row(i)[i] += mu * n.damping[i]
		step[i] = -n.gradient[i]
	}
	if !n.factor.Cholesky() {
		return 0, false
	}
	n.factor.SolveTVec(step)
	n.factor.SolveVec(step)
	for i, z := range step {
		predicted += z * (mu*n.damping[i]*z - n.gradient[i]) / 2
	}
	return predicted, true
}

// apply moves p by the step. It moves κ only to first order, so [point.solveKappa] must follow.
func (n *newtonModel) apply(p *point) {
	step := n.step[:n.count]
	for i, z := range step {
		p.kappa += n.kappaSlope[i] * z
	}
	p.c.move(p.b.move(step))
}
