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
	// A descent ends once the guard has refused mostRefusals steps, if its sharpness is over nearGuard.
	mostRefusals = 4
	nearGuard    = 0.8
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
	task      *task
	rule      *rule
	sharpness float64
	refusals  int
	trial     point
}

// descents saves clearing a large scratch space for each start. No result depends on what one holds.
var descents = sync.Pool{New: func() any { return new(descent) }}

// descend moves a balanced point downhill on a rule, and sets its noise to that on the rule.
func (t *task) descend(ctx context.Context, p *point, r *rule, e effort) {
	d := descents.Get().(*descent)
	defer descents.Put(d)
	d.effort = e
	d.task = t
	d.rule = r
	d.sharpness = t.grid.sharpness(p)
	d.refusals = 0
	p.noise = d.evaluator.noise(p, r)
	for range e.steps {
		if ctx.Err() != nil || !d.expand(p, r, e.barrier) || !d.advance(p) {
			return
		}
	}
}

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
		if !d.trial.balance(d.task.gamma, d.tolerance/100) {
			continue
		}
		sharpness := d.task.grid.sharpness(&d.trial)
		if !(sharpness <= max(1, d.sharpness)) {
			d.refusals++
			if d.refusals >= mostRefusals && d.sharpness > nearGuard {
				return false
			}
			continue
		}
		d.trial.noise = d.evaluator.noise(&d.trial, d.rule)
		fall := math.Log(p.noise/d.trial.noise) + d.barrier*(d.trial.kappa-p.kappa)
		if !(fall > 0) {
			continue
		}
		*p = d.trial
		d.sharpness = sharpness
		if fall > 0.6*predicted {
			*mu = max(*mu/5, leastDamping)
		} else if fall < 0.2*predicted {
			*mu *= 2
		}
		return true
	}
	return false
}

// measure sets the noise of p to that on the fine rule.
func (t *task) measure(p *point) {
	var e evaluator
	p.noise = e.noise(p, t.grid.fine)
}
