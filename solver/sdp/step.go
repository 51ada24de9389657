package sdp

import (
	"sort"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/numeric/dense"
)

const (
	// sufficientRise is the share of the rise that its slope promises which a step must deliver.
	sufficientRise = 1e-4
	// meritRounding times t is allowed for rounding in the merit function.
	meritRounding = 1e-11
	maxHalvings   = 30
)

// stepShares holds the step lengths that are tried, as shares of the longest. A few
// trial Cholesky factorizations cost far less than an eigenvalue, and the
// iteration needs the distance to the boundary only roughly.
var stepShares = [...]float64{0.995, 0.985, 0.97, 0.94, 0.9, 0.85, 0.79, 0.72, 0.64, 0.55, 0.46, 0.37, 0.28, 0.2, 0.13}

// step moves X and y along the direction, and reports whether y could move.
func (it *iterate) step(sigma, fraction, slope float64) bool {
	primal, dual := it.feasibleSteps(1 / fraction)
	primal = fraction * primal
	dual = fraction * dual
	for b := range it.halves {
		h := &it.halves[b]
		h.X.Add(primal, &h.dX, 1)
	}
	floats.AddScaled(it.s, primal, it.ds)

	aim, trial := sigma*it.mu, it.spare
	merit := it.dualValue() + aim*it.logDet - meritRounding*it.t
	for range maxHalvings {
		floats.AddScaledTo(trial, it.y, dual, it.dy)
		if nu := trial[it.n:]; len(nu) > 0 {
			floats.Scale(1/floats.Sum(nu), nu) // the bound holds only if Σν is 1
		}
		if it.evaluate(trial) && it.dualAt(trial)+aim*it.logDet >= merit+sufficientRise*dual*slope {
			copy(it.y, trial)
			return true
		}
		dual /= 2
	}
	it.evaluate(it.y)
	return false
}

// feasibleSteps returns how far, up to longest, the primal and the dual side can go and stay feasible.
func (it *iterate) feasibleSteps(longest float64) (primal, dual float64) {
	primal = reachPositive(it.s, it.ds, longest)
	dual = reachPositive(it.y[it.n:], it.dy[it.n:], longest)
	for b := range it.halves {
		h := &it.halves[b]
		primal = reachDefinite(&h.X, &h.dX, &it.square[b], primal)
		dual = reachDefinite(&h.T, &h.dT, &it.square[b], dual)
	}
	return primal, dual
}

func reachPositive(x, dx []float64, longest float64) float64 {
	for j, d := range dx {
		if x[j]+longest*d < 0 {
			longest = -x[j] / d
		}
	}
	return longest
}

func reachDefinite(m, dm, scratch *dense.Matrix, longest float64) float64 {
	definite := func(alpha float64) bool {
		scratch.CopyFrom(m)
		scratch.Add(alpha, dm, 1)
		return scratch.Cholesky()
	}
	if definite(longest) {
		return longest
	}
	for ; longest > 1e-12; longest *= stepShares[len(stepShares)-1] {
		first := sort.Search(len(stepShares), func(i int) bool { return definite(longest * stepShares[i]) })
		if first < len(stepShares) {
			return longest * stepShares[first]
		}
	}
	return 0
}
