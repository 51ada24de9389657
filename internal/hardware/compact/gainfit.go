package compact

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"

	"ntflab/internal/base/si"
	"ntflab/internal/numeric/csd"
)

// This file finds the coefficients of one chain for a loop that has its gain built in: see gain.go.

// candidatesWithGain completes one chain with a built-in gain. For each of a few choices of a[0] and b[0] it adds
// digits to the other input coefficients, which lowers the overshoot, and returns the first few candidates that take
// the loud signals in floating point.
func (s *search) candidatesWithGain(t *target, c chain) (found []*candidate) {
	// maxPerFit is the cheapest and one sturdier candidate, since the longer test in integers may yet reject the first.
	const maxPerFit = 2
	fitted := t.fit(c, finalFitIterations)
	if !t.isStable(c, fitted.a) {
		return nil
	}
	for _, first := range cheapestFirstCoefficients(*t.newFeedbackRounder(fitted), *s.gains) {
		for _, fit := range first.withRoundedFeedback() {
			kept := 0
			for in := range fit.inputGains() {
				if next := fit.completed(fit.a, in, s.stimuli); next != nil {
					found = append(found, next)
					kept++
				}
				if kept == maxPerFit {
					break
				}
			}
		}
	}
	return found
}

// gainFit is the feedback of the target's current chain, with a first input coefficient. It finds the other input
// coefficients.
type gainFit struct {
	feedbackRounder
	gains gainRange
	// first is the first input coefficient, and gainOfFirst is about the gain that it gives.
	first, gainOfFirst float64
	// basis and response are set by [gainFit.measured].
	basis    stfBasis
	response heldResponse
}

// measured returns the fit with the basis and the response of its present feedback.
func (f gainFit) measured() gainFit {
	f.basis = f.newSTFBasis(f.a)
	f.response = newHeldResponse(f.chain, f.a, f.HoldClocks())
	return f
}

// neighbours returns the numbers of that many significant bits that lie within a share of x, the nearest first.
func neighbours(x float64, bits int, share float64) (values []float64) {
	if x == 0 || math.IsInf(x, 0) || math.IsNaN(x) {
		return nil
	}
	step := math.Ldexp(1, math.Ilogb(x)+1-bits)
	reach := share * math.Abs(x)
	for k := math.Ceil((x - reach) / step); k*step <= x+reach; k++ {
		values = append(values, k*step)
	}
	slices.SortStableFunc(values, func(a, b float64) int { return cmp.Compare(math.Abs(a-x), math.Abs(b-x)) })
	return values
}

// cheapestFirstCoefficients returns fits with a few pairs of a[0] and b[0] whose gain is in its range. It moves a[0]
// as far as the tolerances allow, since that often spares b[0] a digit. The last fit is the sturdiest: it has about
// the lowest gain, and leaves a[0] about as it is.
func cheapestFirstCoefficients(r feedbackRounder, gains gainRange) (cheapest []gainFit) {
	const (
		// significantBits gives steps of 1.5 to 3% between the values of either coefficient.
		significantBits = 6
		// fineBits is for the value of a[0] that serves where the tolerances allow none of those.
		fineBits = 11
		// maxMoveShare is further than the tolerances let a[0] move, as a rule. It changes the noise by about 2 dB.
		maxMoveShare = 0.25
		// flatShare is how far a loop may miss its gain. That is half of maxRippleDB, unless the mean is exact.
		flatShare = 0.005
		// maxCheapest is how many pairs are kept for their price alone.
		maxCheapest = 2
		// nearShare is how far the last fit may be from the lowest gain, and from the fitted a[0]. It is one such step.
		nearShare = 0.03
	)
	var fits []gainFit
	values := append(neighbours(r.a[0], significantBits, maxMoveShare), csd.Significant(r.a[0], fineBits))
	for _, value := range values {
		moved := r
		if !moved.tryValue(0, value, acceptAny) {
			continue
		}
		// The later input coefficients add a little to the gain. They are taken to be about half of b = a.
		shape := floats.ScaleTo(make([]float64, len(r.a)), 0.5/value, moved.a)
		shape[0] = 1
		atDC := r.pathGainsAt(0, len(r.a))
		gainPerCoefficient := r.Quantizer().Step() * real(dot(shape, atDC)*reciprocal(1+dot(moved.a, atDC)))
		widthShare := (gains.highest-gains.lowest)/(gains.highest+gains.lowest) + flatShare
		middle := (gains.highest + gains.lowest) / 2 / gainPerCoefficient
		for _, first := range neighbours(middle, significantBits, widthShare) {
			fit := gainFit{feedbackRounder: moved, gains: gains, first: first, gainOfFirst: first * gainPerCoefficient}
			if !r.exactMean || gains.holds(fit.exactGain()) {
				fits = append(fits, fit)
			}
		}
	}
	slices.SortStableFunc(fits, func(a, b gainFit) int { return cmp.Compare(a.roughPrice(), b.roughPrice()) })
	cheapest = slices.Clone(fits[:min(len(fits), maxCheapest)])
	low := slices.IndexFunc(fits, func(f gainFit) bool {
		return f.gainOfFirst <= (1+nearShare)*gains.lowest && math.Abs(f.a[0]/r.a[0]-1) <= nearShare
	})
	if low >= maxCheapest {
		cheapest = append(cheapest, fits[low])
	}
	return cheapest
}

// roughPrice returns the part of a candidate's price that a[0] and b[0] decide.
func (f gainFit) roughPrice() float64 {
	const (
		// typicalCells is the size of a loop of order 3, on which the surcharge for a low gain is counted.
		typicalCells = 200
		// cellsPerTableBit is a lookup table and an adder's bit.
		cellsPerTableBit = 2
		// cellsPerStateBit is for the two or more adders of the first state.
		cellsPerStateBit = 2
	)
	cells := csd.Count(f.first)*f.Bits.Input + cellsPerStateBit*csd.FractionBits(f.first)
	if f.a[0] != 0 {
		cells += cellsPerTableBit * csd.FractionBits(f.a[0])
	}
	return float64(cells) - typicalCells*surchargePerGainDB*si.AmplitudeDB(f.gainOfFirst)
}

// withRoundedFeedback returns the fit with the rest of its feedback rounded in two ways. The first only shortens it.
// The second is the best for an input that goes to the first state alone, and so may need no further input terms.
func (f gainFit) withRoundedFeedback() []gainFit {
	const (
		// significantBits and maxMoveShare give each coefficient about twelve values.
		significantBits = 5
		maxMoveShare    = 0.25
		// maxRoundingShare keeps the first rounding near the design, whose loop takes the loudest input as a rule.
		maxRoundingShare = 0.03
	)
	shortest := f
	shortest.a = slices.Clone(f.a)
	shortest.roundConstantsFrom(1, 1, func(a []float64) bool {
		return floats.EqualFunc(a, f.a, func(rounded, exact float64) bool {
			return math.Abs(rounded-exact) <= maxRoundingShare*max(math.Abs(exact), math.Abs(f.a[0]))
		})
	})
	flattest := f
	for k := 1; k < len(f.a); k++ {
		before := flattest
		bestScore := math.Inf(1)
		for _, value := range neighbours(before.a[k], significantBits, maxMoveShare) {
			if trial := before; trial.tryValue(k, value, acceptAny) {
				if score := trial.measured().firstAlone().score(); score < bestScore {
					flattest = trial
					bestScore = score
				}
			}
		}
		if math.IsInf(bestScore, 1) {
			return []gainFit{shortest.measured()}
		}
	}
	fits := []gainFit{shortest.measured(), flattest.measured()}
	return slices.CompactFunc(fits, func(a, b gainFit) bool { return slices.Equal(a.a, b.a) })
}

// firstAlone returns the entry whose input goes to the first state alone.
func (f gainFit) firstAlone() gainEntry {
	coefficients := make([]float64, len(f.a))
	coefficients[0] = f.first
	return f.entry(coefficients)
}

// inputGains yields sets of input coefficients that have a gain in the range and are flat, each with clearly less
// overshoot than the one before.
func (f gainFit) inputGains() iter.Seq[inputGains] {
	// minGainReduction is the share by which a set must lower the held gain to be worth a simulation.
	const minGainReduction = 0.02
	return func(yield func(inputGains) bool) {
		maxHeldGain := math.Inf(1)
		for _, source := range []func() []gainEntry{f.searchedEntries, f.fittedEntries} {
			for _, e := range source() {
				if !(e.rippleDB <= maxRippleDB && e.heldGain < maxHeldGain) {
					continue
				}
				maxHeldGain = (1 - minGainReduction) * e.heldGain
				e.peakDB = f.basis.peakDB(e.inputGains)
				e.loudLevel = f.gains.loudLevel(e.gain)
				if !yield(e.inputGains) {
					return
				}
			}
		}
	}
}

// searchedEntries returns the best set with each small number of digits, by a beam search for a low held gain.
func (f gainFit) searchedEntries() []gainEntry {
	// maxDigits is for all but the first coefficient together. With more, rounding a fit does as well and is quicker.
	const maxDigits = 3
	beam := []gainEntry{f.firstAlone()}
	best := slices.Clone(beam)
	for digits := 0; digits < maxDigits && len(f.a) > 1; digits++ {
		beam = f.withOneMoreDigit(beam)
		if at := slices.IndexFunc(beam, func(e gainEntry) bool { return e.rippleDB <= maxRippleDB }); at >= 0 {
			best = append(best, beam[at])
		}
	}
	return best
}

// fittedEntries fits the input coefficients for a low held gain, and rounds them with each of the heldGainSlacks.
func (f gainFit) fittedEntries() (entries []gainEntry) {
	fit := overshootFit{target: f.target, basis: f.basis, response: f.response}
	exact := inputGains{coefficients: slices.Clone(f.a), unit: 1}
	fit.refit(exact, 0, overshootIterations)
	floats.Scale(f.first/exact.coefficients[0], exact.coefficients)
	exact.coefficients[0] = f.first
	exact = f.entry(exact.coefficients).inputGains
	fit.refit(exact, 1, overshootIterations)
	if !(f.basis.rippleDB(&exact) <= maxRippleDB) {
		return nil
	}
	for _, slack := range heldGainSlacks {
		entries = append(entries, f.entry(fit.rounded(exact, 1, slack).coefficients))
	}
	return entries
}

// gainEntry is a set of input coefficients in the beam search of a gainFit.
type gainEntry struct {
	inputGains
	rippleDB, heldGain float64
}

// score is what the beam search minimises.
func (e gainEntry) score() float64 {
	// heldGainPerDB makes a ripple of 0.1 dB over its limit count as much as 30% of overshoot.
	const heldGainPerDB = 3
	return e.heldGain + heldGainPerDB*max(e.rippleDB-maxRippleDB, 0)
}

// exactGain returns b[0]/a[0], which is the gain at DC if the mean is exact.
func (f gainFit) exactGain() float64 { return f.first / (f.a[0] * f.Quantizer().StepsPerUnit()) }

// entry measures a set of input coefficients. Unless the mean is exact, its gain is the one in the range that leaves
// the least ripple, to three decimals.
func (f gainFit) entry(coefficients []float64) gainEntry {
	const decimals = 3
	step := f.Quantizer().Step()
	e := gainEntry{inputGains: inputGains{coefficients: coefficients, gain: f.exactGain()}}
	if !f.exactMean {
		f.basis.rippleDB(&e.inputGains) // This sets the unit.
		e.gain = min(max(scalar.Round(step/e.unit, decimals), f.gains.lowest), f.gains.highest)
	}
	e.unit = step / e.gain
	e.rippleDB = f.basis.rippleDB(&e.inputGains)
	e.heldGain = f.response.gain(e.inputGains)
	return e
}

// withOneMoreDigit returns the best entries that add one digit to any but the first coefficient of an entry, the best
// first. The digits lie around the sizes of b = a, whose STF is 1 − NTF.
func (f gainFit) withOneMoreDigit(parents []gainEntry) (beam []gainEntry) {
	// octavesDown is how far under the first coefficient the smallest digit lies.
	const octavesDown = 3
	maxFeedback := max(slices.Max(f.a), -slices.Min(f.a))
	maxExponent := math.Ilogb(max(maxFeedback*f.Quantizer().StepsPerUnit(), math.Abs(f.first))) + 1
	minExponent := math.Ilogb(f.first) - octavesDown
	for _, parent := range parents {
		for k := 1; k < len(f.a); k++ {
			for exponent := minExponent; exponent <= maxExponent; exponent++ {
				for _, sign := range []float64{1, -1} {
					coefficients := slices.Clone(parent.coefficients)
					coefficients[k] += math.Ldexp(sign, exponent)
					beam = append(beam, f.entry(coefficients))
				}
			}
		}
	}
	slices.SortStableFunc(beam, func(a, b gainEntry) int { return cmp.Compare(a.score(), b.score()) })
	beam = slices.CompactFunc(beam, func(a, b gainEntry) bool { return slices.Equal(a.coefficients, b.coefficients) })
	return beam[:min(len(beam), beamWidth)]
}
