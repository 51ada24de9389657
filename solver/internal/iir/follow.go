package iir

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/numeric/poly"
	"ntflab/model"
)

// The symbols in this file's comments are defined in doc.go.

const (
	// headroom is the share by which the logarithm of an NTF's peak gain is raised, when that peak stands in for γ. At
	// the peak itself R would be 0, and C would have a root on the unit circle, where a descent cannot move it.
	headroom = 1e-4
	// nearLimitRatio is the ratio of the noise to the theoretical limit (0.01 dB) within which an NTF may keep the
	// cancelling zeros and poles of [task.padOrder]. Further from that limit, those spare orders might lower the noise,
	// and only a search can put them to use.
	nearLimitRatio = 1.0023
)

// followOptions starts with little damping, since the point is already near a minimum. It ends as exactly as the polish
// of a search, and allows more steps since no coarse descent goes before it.
var followOptions = descentOptions{mu: 1e-3, tolerance: fineTolerance, maxSteps: 60}

// Follow is a warm start. It takes an NTF that was designed for a slightly different weight or γ, with the same order
// and the same held zeros, and descends from it to the nearest local optimum of p. That is far quicker than [Search],
// which may find a better optimum. It fails if ctx ends or the NTF cannot be moved.
func Follow(ctx context.Context, p Problem, from model.NTF) (d Result, ok bool) {
	if from.Taps != nil || from.Validate() != nil {
		return Result{}, false
	}
	t, err := newTask(p, from.Order())
	if err != nil {
		return Result{}, false
	}
	core := unpadded(from)
	at := t.resume(core)
	if at == nil {
		return Result{}, false
	}
	t.descend(ctx, at, t.fine, followOptions)
	if core.Order() < from.Order() && !(at.noise < nearLimitRatio*t.grid.limit) {
		return Result{}, false
	}
	d, ok = t.resultAt(*at)
	if !ok || ctx.Err() != nil {
		return Result{}, false
	}
	for d.NTF.Order() < from.Order() {
		d = t.padOrder(d)
	}
	return d, true
}

// unpadded returns an NTF without the zeros and poles that [task.padOrder] added.
func unpadded(n model.NTF) model.NTF {
	for n.Order() > 0 && (n.Zeros[0] == n.Poles[0] || n.Zeros[0] == 1 && n.Poles[0] == 1-notchWidth) {
		n = model.NTF{Zeros: n.Zeros[1:], Poles: n.Poles[1:]}
	}
	return n
}

// resume returns a feasible point that resembles the NTF, or nil if it finds none.
//
// C depends on the γ that the NTF is taken to have been designed for. If the old γ was binding, the NTF's own peak is
// the best choice, since that keeps its shape as γ changes. If not, the new γ is best, since that keeps the NTF itself.
// resume tries both where it can, and returns the point with less noise.
func (t *task) resume(n model.NTF) *point {
	if n.Order() == 0 {
		return nil
	}
	gammas := []float64{math.Pow(n.PeakGain(), 1+headroom)}
	if t.gamma > gammas[0] {
		gammas = append(gammas, t.gamma)
	}
	var points []*point
	for _, gamma := range gammas {
		p, ok := t.pointOf(n, gamma)
		if ok && p.solveKappa(t.gamma, startTolerance) && p.clearOfCircle() {
			t.measure(&p)
			points = append(points, &p)
		}
	}
	const onlyBest = 1
	points = bestDistinct(points, onlyBest)
	if len(points) == 0 {
		return nil
	}
	return points[0]
}

// pointOf returns the point of an NTF whose peak is under gamma. With A the NTF's denominator, R = γ²·|A|² − P, and C
// is the spectral factor of R.
func (t *task) pointOf(n model.NTF, gamma float64) (point, bool) {
	p := point{order: n.Order(), b: fromRoots(poly.Arrange(n.Zeros))}
	a := fromRoots(poly.Arrange(n.Poles))
	r := powerSum{b: &p.b, c: &a, scaleB: -p.b.scale(), scaleC: gamma * gamma * a.scale()}
	roots := make([]complex128, p.order)
	guessRoots(roots, n.Poles)
	if !r.findRoots(roots, make([]complex128, p.order), startTolerance) {
		return p, false
	}
	// Turn the roots of R from t into z, and take the poles of the NTF as the roots of P + R.
	for i, root := range roots {
		roots[i] = bilinear(sqrt(-root))
		s := bilinear(n.Poles[i])
		p.t[i] = -s * s
	}
	if slices.ContainsFunc(roots, cmplx.IsNaN) {
		return p, false
	}
	p.c = fromRoots(poly.Arrange(roots))
	p.c.normalize()

	// e^κ = R/|C|² at any frequency. It is read at the node with the largest mass, where the NTF attenuates and P is
	// small, so that the subtraction in R loses no digits.
	i := floats.MaxIdx(t.grid.mass)
	x := complex(t.grid.nodes.x[i], 0)
	y := t.grid.nodes.y[i]
	minusP, _ := p.b.at(x, y, r.scaleB)
	gammaAPower, _ := a.at(x, y, r.scaleC)
	cPower, _ := p.c.at(x, y, p.c.scale())
	p.kappa = math.Log(real(gammaAPower+minusP) / real(cPower))
	t.constrain(&p.b)
	return p, true
}
