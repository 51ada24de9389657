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

const (
	// headroom, as a share of ln γ, lifts the roots of C off the circle where an NTF touches its peak.
	headroom = 1e-4
	// nearLimit is the ratio to the limit, 0.01 dB, within which an order that is padding may stay so.
	nearLimit = 1.0023
)

var following = effort{damping: 1e-3, tolerance: 1e-6, steps: 60}

// Follow moves a design for a slightly different weight or γ, with the same order and held zeros, to the
// nearest optimum of p. That is far quicker than [Search], which may find a better one.
// It fails if ctx ends or the design cannot be moved.
func Follow(ctx context.Context, p Problem, from model.NTF) (d Design, ok bool) {
	if from.Taps != nil || from.Validate() != nil {
		return Design{}, false
	}
	t, err := newTask(p, from.Order())
	if err != nil {
		return Design{}, false
	}
	core := unpadded(from)
	at := t.resume(core)
	if at == nil {
		return Design{}, false
	}
	t.descend(ctx, at, t.fine, following)
	if core.Order() < from.Order() && !(at.noise < nearLimit*t.grid.limit) {
		return Design{}, false
	}
	d, ok = t.export(*at)
	if !ok || ctx.Err() != nil {
		return Design{}, false
	}
	for d.NTF.Order() < from.Order() {
		d = t.pad(d)
	}
	return d, true
}

// unpadded returns an NTF without what [task.pad] has added.
func unpadded(n model.NTF) model.NTF {
	for n.Order() > 0 && (n.Zeros[0] == n.Poles[0] || n.Zeros[0] == 1 && n.Poles[0] == 1-notchWidth) {
		n = model.NTF{Zeros: n.Zeros[1:], Poles: n.Poles[1:]}
	}
	return n
}

// resume returns a balanced point that is like an NTF, or nil.
//
// C depends on the γ that the NTF is taken to be under. If γ held it back, its own peak
// serves best, so that its shape is kept. If not, the new γ does, so that the NTF is.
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
		if ok && p.balance(t.gamma, startTolerance) && p.clearOfCircle() {
			t.measure(&p)
			points = append(points, &p)
		}
	}
	points = valleys(points, 1)
	if len(points) == 0 {
		return nil
	}
	return points[0]
}

// pointOf returns the point of an NTF whose peak is under gamma. With A its denominator, R = γ²·|A|² − P.
func (t *task) pointOf(n model.NTF, gamma float64) (point, bool) {
	p := point{order: n.Order(), b: fromRoots(poly.Arrange(n.Zeros))}
	a := fromRoots(poly.Arrange(n.Poles))
	r := sum{b: &p.b, c: &a, scaleB: -p.b.scale(), scaleC: gamma * gamma * a.scale()}
	roots := make([]complex128, p.order)
	scatter(roots, n.Poles)
	if !r.refine(roots, make([]complex128, p.order), startTolerance) {
		return p, false
	}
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

	// κ is read where the noise weighs most, since there P is small and cancels nothing.
	i := floats.MaxIdx(t.grid.mass)
	x, y := complex(t.grid.nodes.x[i], 0), t.grid.nodes.y[i]
	minusP, _ := p.b.at(x, y, r.scaleB)
	ceiling, _ := a.at(x, y, r.scaleC)
	c, _ := p.c.at(x, y, p.c.scale())
	p.kappa = math.Log(real(ceiling+minusP) / real(c))
	t.constrain(&p.b)
	return p, true
}
