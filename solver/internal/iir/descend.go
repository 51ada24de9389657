package iir

import (
	"context"
	"math"
	"sync"
)

// The symbols in this file's comments are defined in doc.go.

const (
	// minDamping is the lowest μ. It leaves the step as good as Newton's, and can still be raised again in a few tries.
	minDamping = 1e-12
	// slightDamping is the μ under which a step is so near Newton's that its predicted decrease measures all that is
	// left to gain. A heavily damped step predicts little even far from a minimum.
	slightDamping = 1e-3
	// maxDamping is the μ at which a descent gives up, since such a step no longer moves anything.
	maxDamping = 1e6
	// minDecrease is the predicted decrease of ln F under which the prediction is only rounding error.
	minDecrease = 1e-13
	// maxDecrease is the predicted decrease of ln F (43 dB) from which a step is too long for the quadratic model to
	// hold.
	maxDecrease = 10
	// kappaToleranceDivisor is how much tighter the tolerance on κ is than the descent's. An error in κ changes ln F by
	// no more than its own size, and must not hide a decrease that counts.
	kappaToleranceDivisor = 100
	// minPoleDistance is the nearest that a pole may come to the unit circle. At that distance, rounding the pole to
	// float64 still leaves five digits of the gain beside it.
	minPoleDistance = 1e-10
	// maxAddedCells is the number of cells that a descent may add to its mesh before it builds the mesh again. Cells
	// around poles that have since moved only cost time, but so does a rebuild.
	maxAddedCells = 40
)

// These constants adapt the damping μ, as in the Levenberg-Marquardt method. The gain ratio is the decrease that a step
// achieves, divided by the decrease that the model predicted. The values are near the customary ones, and trade
// longer steps against more steps that fail.
const (
	// goodGainRatio is the ratio above which the model is trusted further.
	goodGainRatio = 0.6
	// goodStepDivisor then divides μ.
	goodStepDivisor = 5
	// poorGainRatio is the ratio under which a step is still taken, but the model is trusted less.
	poorGainRatio = 0.2
	// poorStepFactor then multiplies μ.
	poorStepFactor = 2
	// failedStepFactor multiplies μ before a step that failed is tried again.
	failedStepFactor = 4
)

// descentOptions says how a descent starts, and when it ends.
type descentOptions struct {
	// mu is the damping μ of the first step. A descent adapts its own copy as it goes.
	mu float64
	// barrier is ε.
	barrier float64
	// tolerance is the predicted decrease of ln F that is not worth a step.
	tolerance float64
	maxSteps  int
}

// descent is the state of one run of damped Newton steps.
type descent struct {
	newtonModel
	descentOptions
	task  *task
	mesh  mesh
	trial point
}

// descentPool saves allocating and clearing a large scratch space for each start. No result depends on what a descent
// from the pool still holds.
var descentPool = sync.Pool{New: func() any { return new(descent) }}

// descend moves a feasible point downhill, and sets its noise. It works on a copy of the base mesh, which it refines as
// the poles move.
func (t *task) descend(ctx context.Context, p *point, base *mesh, options descentOptions) {
	d := descentPool.Get().(*descent)
	defer descentPool.Put(d)
	d.descentOptions = options
	d.task = t
	freshCells := d.remesh(p, base)
	for range options.maxSteps {
		if len(d.mesh.cells) > freshCells+maxAddedCells {
			freshCells = d.remesh(p, base)
		}
		if ctx.Err() != nil || !d.buildModel(p, &d.mesh.rule, options.barrier) || !d.takeStep(p) {
			return
		}
	}
}

// remesh resets the descent's mesh to base, refines it for the poles of p, and sets the noise of p. It returns the
// number of cells.
func (d *descent) remesh(p *point, base *mesh) int {
	d.mesh.copyFrom(base)
	d.measure(p)
	if d.mesh.refine(d.task.grid, p) {
		d.measure(p)
	}
	return len(d.mesh.cells)
}

// measure sets the noise of p to F on the descent's mesh.
func (d *descent) measure(p *point) { p.noise = d.evaluator.noise(p, &d.mesh.rule) }

// takeStep moves p by one step. It raises the damping until it finds a step that lowers the objective, and reports
// whether the descent should go on.
func (d *descent) takeStep(p *point) bool {
	for ; d.mu < maxDamping; d.mu *= failedStepFactor {
		predicted, ok := d.solve(d.mu)
		if !ok || !(predicted < maxDecrease) {
			continue
		}
		if predicted < minDecrease || predicted < d.tolerance && d.mu < slightDamping {
			return false
		}
		d.trial = *p
		d.apply(&d.trial)
		if !d.trial.solveKappa(d.task.gamma, d.tolerance/kappaToleranceDivisor) || !d.trial.clearOfCircle() {
			continue
		}
		decrease := d.decrease(p)
		// A decrease counts only on a mesh that is refined for the new poles. Both points are measured on it.
		if decrease > 0 && d.mesh.refine(d.task.grid, &d.trial) {
			d.measure(p)
			decrease = d.decrease(p)
		}
		if !(decrease > 0) {
			continue
		}
		*p = d.trial
		if decrease > goodGainRatio*predicted {
			d.mu = max(d.mu/goodStepDivisor, minDamping)
		} else if decrease < poorGainRatio*predicted {
			d.mu *= poorStepFactor
		}
		return true
	}
	return false
}

// decrease measures the trial point, and returns how much lower ln F − εκ is there than at p.
func (d *descent) decrease(p *point) float64 {
	d.measure(&d.trial)
	return math.Log(p.noise/d.trial.noise) + d.barrier*(d.trial.kappa-p.kappa)
}

// clearOfCircle reports whether every pole is at least minPoleDistance inside the unit circle.
func (p *point) clearOfCircle() bool {
	for _, s := range p.s[:p.order] {
		if !(circleDistance(s) >= minPoleDistance) {
			return false
		}
	}
	return true
}

// measure sets the noise of p to F on the fine mesh, refined for its poles. It is a descent of no steps.
func (t *task) measure(p *point) { t.descend(context.Background(), p, t.fine, descentOptions{}) }
