package compact

import (
	"math"
	"slices"

	"ntflab/internal/base/si"
	"ntflab/internal/numeric/csd"
	"ntflab/internal/numeric/poly"
)

// mostConstantBits is the most significant bits in a constant of the feedback.
const mostConstantBits = 30

// rounding rounds the feedback of the chain that the target has taken.
type rounding struct {
	*target
	fitted
	limit float64
}

func (t *target) newRounding(f fitted) *rounding {
	return &rounding{target: t, fitted: f, limit: max(1, f.score+0.15)}
}

// try sets one of a, and refits those after it. It keeps the result if that passes, and if also does.
func (r *rounding) try(k int, value float64, also func(a []float64) bool) bool {
	a := slices.Clone(r.a)
	a[k] = value
	r.refit(a, k+1, 2)
	if !(r.target.score(a) <= r.limit && also(a) && r.isStable(r.chain, a)) {
		return false
	}
	r.a = a
	return true
}

// roundFirst gives a[0] the fewest digits, since the input is multiplied by it where the mean must be exact.
func (r *rounding) roundFirst() bool {
	const mostDigits = 8
	for digits := 1; digits <= mostDigits; digits++ {
		if r.try(0, csd.Near(r.a[0], digits)[0], func([]float64) bool { return true }) {
			return true
		}
	}
	return false
}

// constants returns what a level's share of each state is in whole units: a/unit for two levels, and a for more,
// whose steps are the unit. In turn each gets the fewest significant bits, as its adder starts at the lowest of them.
func (r *rounding) constants(in inputs) []float64 {
	unit := 1.0
	if r.Levels == 2 {
		unit = in.unit
	}
	allowedDB := max(mostGainDB, r.gainErrorDB(r.a, in)+0.01)
	isFlat := func(a []float64) bool { return r.gainErrorDB(a, in) <= allowedDB }
	constants := make([]float64, len(r.a))
	for k := range constants {
		exact := r.a[k] / unit
		constants[k] = exact
		if k == 0 && r.exactMean {
			continue
		}
		values := []float64{0}
		for bits := 1; bits <= mostConstantBits; bits++ {
			values = append(values, csd.Significant(exact, bits))
		}
		for _, constants[k] = range slices.Compact(values) {
			if r.try(k, constants[k]*unit, isFlat) {
				break
			}
		}
		r.a[k] = constants[k] * unit
	}
	return constants
}

// gainAt returns the signal's at a point.
func (t *target) gainAt(point int, a []float64, in inputs) complex128 {
	g := t.pathsAt(point, len(a))
	return complex(in.unit, 0) * weighted(in.digits, g) * reciprocal(1+weighted(a, g))
}

// gainErrorDB returns how far the signal's gain in band is from 1.
func (t *target) gainErrorDB(a []float64, in inputs) (db float64) {
	for _, i := range t.signal {
		db = max(db, math.Abs(si.DB(poly.Power(t.gainAt(i, a, in)))))
	}
	return db
}
