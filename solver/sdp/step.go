package sdp

import (
	"sort"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/numeric/dense"
)

// The symbols in this file's comments are defined in doc.go.

const (
	// armijoShare is the constant of the Armijo condition: a step must raise the merit function by this share of
	// the rise that its slope promises. It has the customary value, which rejects only steps that gain next to nothing.
	armijoShare = 1e-4
	// meritRounding is the rounding error that is allowed for in the merit function, as a share of t. Without it
	// the line search would reject good steps near the optimum. It is far under targetGap, so it hides no real loss.
	meritRounding = 1e-11
	// maxHalvings ends the line search. By then the step is 1e-9 of its first length, and would gain nothing.
	maxHalvings = 30
	// minStepLength, as a share of the full Newton step, ends the search for a feasible length. A matrix that a
	// shorter step still makes indefinite is on the boundary of its cone, to within rounding.
	minStepLength = 1e-12
)

// stepShares holds the step lengths that are tried, as shares of a length that is known to be too long. A few trial
// Cholesky factorizations cost far less than the eigenvalue that would give the exact distance to the boundary.
// A bisection of these 15 takes four trials. They crowd near 1, where the last steps of a solve fall.
var stepShares = [...]float64{0.995, 0.985, 0.97, 0.94, 0.9, 0.85, 0.79, 0.72, 0.64, 0.55, 0.46, 0.37, 0.28, 0.2, 0.13}

// step moves along the search direction, and reports whether y could move. The primal and the dual variables each go
// the given fraction of the way to the boundary of their cone, and at most the full Newton step. The dual step is
// then halved until it meets the Armijo condition for the merit function, which is the dual objective plus σμ times
// the barrier. The argument slope is the slope of the merit function along the direction.
func (it *iterate) step(sigma, fraction, slope float64) bool {
	primal, dual := it.feasibleSteps(1 / fraction)
	primal = fraction * primal
	dual = fraction * dual
	for b := range it.halves {
		h := &it.halves[b]
		h.X.Add(primal, &h.dX, accumulate)
	}
	floats.AddScaled(it.s, primal, it.ds)

	targetMu := sigma * it.mu
	merit := it.dualValue(it.y) + targetMu*it.barrier - meritRounding*it.t
	trial := it.scratch
	for range maxHalvings {
		floats.AddScaledTo(trial, it.y, dual, it.dy)
		if nu := trial[it.n:]; len(nu) > 0 {
			floats.Scale(1/floats.Sum(nu), nu) // the lower bound holds only if Σν is 1
		}
		if it.evaluate(trial) && it.dualValue(trial)+targetMu*it.barrier >= merit+armijoShare*dual*slope {
			copy(it.y, trial)
			return true
		}
		dual /= 2
	}
	it.evaluate(it.y) // the trials overwrote the state that belongs to y
	return false
}

// feasibleSteps returns the step lengths, up to maxLength, that keep the primal and the dual variables feasible.
func (it *iterate) feasibleSteps(maxLength float64) (primal, dual float64) {
	primal = nonNegativeStep(it.s, it.ds, maxLength)
	dual = nonNegativeStep(it.y[it.n:], it.dy[it.n:], maxLength)
	for b := range it.halves {
		h := &it.halves[b]
		primal = definiteStep(&h.X, &h.dX, &it.square[b], primal)
		dual = definiteStep(&h.T, &h.dT, &it.square[b], dual)
	}
	return primal, dual
}

// nonNegativeStep returns the largest α, up to maxLength, for which no element of x + α·dx is negative.
func nonNegativeStep(x, dx []float64, maxLength float64) float64 {
	length := maxLength
	for j, d := range dx {
		if x[j]+length*d < 0 {
			length = -x[j] / d
		}
	}
	return length
}

// definiteStep returns roughly the largest α, up to maxLength, for which m + α·dm is positive definite.
// It errs on the short side, and returns 0 if it finds no such α.
func definiteStep(m, dm, scratch *dense.Matrix, maxLength float64) float64 {
	isDefinite := func(alpha float64) bool {
		scratch.CopyFrom(m)
		scratch.Add(alpha, dm, accumulate)
		return scratch.Cholesky()
	}
	if isDefinite(maxLength) {
		return maxLength
	}
	for tooLong := maxLength; tooLong > minStepLength; tooLong *= stepShares[len(stepShares)-1] {
		first := sort.Search(len(stepShares), func(i int) bool { return isDefinite(tooLong * stepShares[i]) })
		if first < len(stepShares) {
			return tooLong * stepShares[first]
		}
	}
	return 0
}
