package iir

import (
	"context"
	"math"
	"sync"
)

const (
	// The damping stays between leastDamping and mostDamping, where a step no longer moves anything.
	// Under slightDamping a step is near enough to Newton's for its prediction to measure what is left.
	leastDamping  = 1e-12
	slightDamping = 1e-3
	mostDamping   = 1e6
	// A predicted fall under leastFall is rounding, and one over mostFall, in nepers, is not to be believed.
	leastFall = 1e-13
	mostFall  = 10
	// The damping is eased after a step that gives goodShare of its prediction, and raised after one under poorShare.
	goodShare = 0.6
	poorShare = 0.2
	// nearestPole is the distance from the unit circle at which rounding z still leaves five digits of the gain.
	nearestPole = 1e-10
	// spareCells is how many cells a descent may add to its mesh before it starts that afresh.
	spareCells = 40
)

// effort says how far a descent goes.
type effort struct {
	// damping is the first μ, and barrier is ε.
	damping, barrier float64
	// tolerance is the fall in ln F that is not worth a step.
	tolerance float64
	steps     int
}

// descent is the state of one run of damped Newton steps.
type descent struct {
	newton
	effort
	task  *task
	mesh  mesh
	trial point
}

// descents saves clearing a large scratch space for each start. No result depends on what one holds.
var descents = sync.Pool{New: func() any { return new(descent) }}

// descend moves a balanced point downhill, and sets its noise. It refines a copy of the mesh as the poles move.
func (t *task) descend(ctx context.Context, p *point, base *mesh, e effort) {
	d := descents.Get().(*descent)
	defer descents.Put(d)
	d.effort = e
	d.task = t
	fresh := d.remesh(p, base)
	for range e.steps {
		if len(d.mesh.cells) > fresh+spareCells {
			fresh = d.remesh(p, base)
		}
		if ctx.Err() != nil || !d.expand(p, &d.mesh.rule, e.barrier) || !d.advance(p) {
			return
		}
	}
}

// remesh starts again from a mesh, and returns how many cells p needs.
func (d *descent) remesh(p *point, base *mesh) int {
	d.mesh.copyFrom(base)
	d.measure(p)
	if d.mesh.resolve(d.task.grid, p) {
		d.measure(p)
	}
	return len(d.mesh.cells)
}

func (d *descent) measure(p *point) { p.noise = d.evaluator.noise(p, &d.mesh.rule) }

// advance takes one step, with as much damping as it needs. It reports whether the descent should go on.
func (d *descent) advance(p *point) bool {
	mu := &d.effort.damping
	for ; *mu < mostDamping; *mu *= 4 {
		predicted, ok := d.solve(*mu)
		if !ok || !(predicted < mostFall) {
			continue
		}
		if predicted < leastFall || predicted < d.tolerance && *mu < slightDamping {
			return false
		}
		d.trial = *p
		d.apply(&d.trial)
		// κ moves ln F by no more than its own error, which must not hide a fall.
		if !d.trial.balance(d.task.gamma, d.tolerance/100) || !d.trial.clearOfCircle() {
			continue
		}
		fall := d.fall(p)
		// A fall is believed only on a mesh that resolves the new poles.
		if fall > 0 && d.mesh.resolve(d.task.grid, &d.trial) {
			d.measure(p)
			fall = d.fall(p)
		}
		if !(fall > 0) {
			continue
		}
		*p = d.trial
		if fall > goodShare*predicted {
			*mu = max(*mu/5, leastDamping)
		} else if fall < poorShare*predicted {
			*mu *= 2
		}
		return true
	}
	return false
}

// fall returns how much lower ln F − εκ is at the trial than at p.
func (d *descent) fall(p *point) float64 {
	d.measure(&d.trial)
	return math.Log(p.noise/d.trial.noise) + d.barrier*(d.trial.kappa-p.kappa)
}

// clearOfCircle reports whether no pole is too near the unit circle.
func (p *point) clearOfCircle() bool {
	for _, s := range p.s[:p.order] {
		if !(distance(s) >= nearestPole) {
			return false
		}
	}
	return true
}

// measure sets the noise of p to that on the fine mesh.
func (t *task) measure(p *point) { t.descend(context.Background(), p, t.fine, effort{}) }
