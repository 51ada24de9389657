package iir

import (
	"math"

	"ntflab/internal/numeric/dense"
)

// newton is the quadratic model of ln F − εκ along h = 0, in the variables of B and C.
type newton struct {
	evaluator
	noise, bode derivatives
	bodeRule    rule

	count int
	// gradient and hessian, of which the upper triangle is filled, are the model. damping is Λ.
	gradient, damping [mostVariables]float64
	hessian, factor   dense.Matrix
	// kappaSlope is how κ follows each variable.
	kappaSlope [mostVariables]float64
	step       [mostVariables]float64
	arena      dense.Arena
}

// expand builds the model at p, whose noise must be that on the rule. It reports whether the model is finite.
func (n *newton) expand(p *point, r *rule, barrier float64) bool {
	f, h := &n.noise, &n.bode
	n.ofNoise(f, p, r)
	p.bodeRule(&n.bodeRule)
	n.ofBode(h, p, &n.bodeRule)
	last := f.count
	if n.count != last {
		n.count = last
		n.arena.Reserve(2 * mostVariables * mostVariables)
		n.hessian = n.arena.Matrix(last, last)
		n.factor = n.arena.Matrix(last, last)
	}

	// ν makes the Lagrangian ln F − εκ + νh level in κ. Its Hessian is L = F″/F − ggᵀ + νh″, with g = F′/F.
	nu := (barrier - f.gradient[last]) / h.gradient[last]
	g := &f.gradient
	var withKappa [mostVariables]float64
	for i := range last + 1 {
		withKappa[i] = f.hessian[last][i] - g[last]*g[i] + nu*h.hessian[last][i]
		n.kappaSlope[i] = -h.gradient[i] / h.gradient[last]
	}
	// With k the slope of κ, the Hessian along h = 0 is L + k·vᵀ + v·kᵀ, where v = L_κ + k·L_κκ/2.
	k, v := &n.kappaSlope, &withKappa
	var size float64
	for i := range last {
		v[i] += k[i] * withKappa[last] / 2
		n.gradient[i] = g[i] + nu*h.gradient[i]
		n.damping[i] = f.damping[i] + math.Abs(nu)*h.damping[i]
		size += n.gradient[i] + n.damping[i]
	}
	for i := range last {
		row := n.hessian.Row(i)
		for j := i; j < len(row); j++ {
			row[j] = f.hessian[j][i] - g[i]*g[j] + nu*h.hessian[j][i] + k[i]*v[j] + v[i]*k[j]
		}
	}
	n.holdAtEnds(&p.b)
	return math.Abs(size) <= math.MaxFloat64
}

// holdAtEnds takes out of the model each pair on the circle that is at z = ±1 and would go further.
func (n *newton) holdAtEnds(b *polynomial) {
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

// solve sets the step for a damping μ, and returns the fall that the model predicts.
// It fails if the damped model has no minimum.
func (n *newton) solve(mu float64) (predicted float64, ok bool) {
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

// apply moves p by the step. It is then still to be balanced.
func (n *newton) apply(p *point) {
	step := n.step[:n.count]
	for i, z := range step {
		p.kappa += n.kappaSlope[i] * z
	}
	p.c.move(p.b.move(step))
}
