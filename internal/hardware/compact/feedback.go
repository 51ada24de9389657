package compact

import (
	"math"
	"slices"

	"ntflab/internal/base/si"
	"ntflab/internal/numeric/csd"
	"ntflab/internal/numeric/poly"
)

const (
	// maxConstantBits is the most significant bits that a feedback constant gets. It takes that many only where no
	// rounding meets the tolerances, and more would then just push its state past 32 bits.
	maxConstantBits = 22
	// maxFirstFeedbackDigits limits the digits of a[0] where the input is multiplied by it. Each digit takes an adder
	// of the input's full width.
	maxFirstFeedbackDigits = 8
	// minFeedbackAllowance is how much rounding may always add to the [target.toleranceRatio] of the unrounded
	// feedback, so that the feedback can be rounded even where the zeros have used up the tolerance.
	minFeedbackAllowance = 0.15
	// minGainAllowanceDB is how much rounding may always add to the error of the signal's gain in band.
	minGainAllowanceDB = 0.01
	// refitIterations is the number of iterations in the fit after one coefficient is rounded. The second iteration is
	// the first whose weight includes the rounded value.
	refitIterations = 2
)

// feedbackRounder rounds the feedback coefficients of the target's current chain, from the first to the last. After
// rounding each it refits the later coefficients, so that they make up for its error. The symbols, and the word
// "digit", are defined in doc.go.
type feedbackRounder struct {
	*target
	chain chain
	a     []float64
	// maxRatio is the highest [target.toleranceRatio] that a rounding may have.
	maxRatio float64
}

func (t *target) newFeedbackRounder(f fittedChain) *feedbackRounder {
	return &feedbackRounder{target: t, chain: f.chain, a: f.a, maxRatio: max(1, f.ratio+minFeedbackAllowance)}
}

// acceptAny is the test for [feedbackRounder.tryValue] that asks for nothing more.
func acceptAny([]float64) bool { return true }

// tryValue sets a[k] to a value, and refits the later coefficients. It keeps the result, and returns true, if the NTF
// is stable and within the tolerances and the caller's own test accepts the coefficients.
func (r *feedbackRounder) tryValue(k int, value float64, accepts func(a []float64) bool) bool {
	a := slices.Clone(r.a)
	a[k] = value
	r.fitFeedback(a, k+1, refitIterations)
	if !(r.toleranceRatio(a) <= r.maxRatio && accepts(a) && r.isStable(r.chain, a)) {
		return false
	}
	r.a = a
	return true
}

// roundFirstToDigits gives a[0] the fewest digits that meet the tolerances, and reports whether it could. A multilevel
// loop with an exact mean needs this, because it multiplies the input by b[0] = a[0] with shifts and adders.
func (r *feedbackRounder) roundFirstToDigits() bool {
	for digits := 1; digits <= maxFirstFeedbackDigits; digits++ {
		if r.tryValue(0, csd.Near(r.a[0], digits)[0], acceptAny) {
			return true
		}
	}
	return false
}

// roundConstants rounds a, and returns it as the feedback constants: see [candidate.constants]. Each constant gets the
// fewest significant bits that keep the NTF within the tolerances and the STF flat. Bits count here and digits do not,
// because a constant is added whole, by an adder that starts at its lowest set bit.
func (r *feedbackRounder) roundConstants(in inputGains) []float64 {
	// With more than two levels both the states and the levels are counted in quantizer steps, so the units cancel.
	unit := 1.0
	if r.Levels == 2 {
		unit = in.unit
	}
	allowedDB := max(maxGainErrorDB, r.gainErrorDB(r.a, in)+minGainAllowanceDB)
	isFlat := func(a []float64) bool { return r.gainErrorDB(a, in) <= allowedDB }
	first := 0
	if r.exactMean {
		first = 1 // a[0] must stay equal to b[0].
	}
	return r.roundConstantsFrom(first, unit, isFlat)
}

// roundConstantsFrom is [feedbackRounder.roundConstants] for the coefficients from the index first on, with the
// constants counted in the given unit, and with the caller's own test of the coefficients.
func (r *feedbackRounder) roundConstantsFrom(first int, unit float64, accepts func(a []float64) bool) []float64 {
	constants := make([]float64, len(r.a))
	for k := range constants {
		exact := r.a[k] / unit
		constants[k] = exact
		if k < first {
			continue
		}
		roundings := []float64{0}
		for bits := 1; bits <= maxConstantBits; bits++ {
			roundings = append(roundings, csd.Significant(exact, bits))
		}
		// If no rounding passes, the finest stays.
		for _, rounded := range slices.Compact(roundings) {
			constants[k] = rounded
			if r.tryValue(k, rounded*unit, accepts) {
				break
			}
		}
		r.a[k] = constants[k] * unit
	}
	return constants
}

// gainErrorDB returns the largest deviation of |STF| from 0 dB at the grid's signal points.
func (t *target) gainErrorDB(a []float64, in inputGains) (errorDB float64) {
	for _, point := range t.signalPoints {
		gains := t.pathGainsAt(point, len(a))
		stf := complex(in.unit, 0) * dot(in.coefficients, gains) * reciprocal(1+dot(a, gains))
		errorDB = max(errorDB, math.Abs(si.DB(poly.Power(stf))))
	}
	return errorDB
}
