package compact

import (
	"cmp"
	"context"
	"slices"

	"ntflab/internal/numeric/csd"
)

// The first three constants are in units of [target.toleranceRatio].
const (
	// maxZerosRatio is how much of the tolerance the rounded zeros may use. The rest is left for rounding the feedback.
	maxZerosRatio = 0.8
	// minZerosAllowance is how much rounding may always add to the ratio of the unrounded chain, so that the zeros can
	// be rounded even where that chain has little tolerance left.
	minZerosAllowance = 0.3
	// firstRoundingReserve is how far under the limit the first, uniform rounding must stay, so that there is room to
	// remove digits from it.
	firstRoundingReserve = 0.2

	// minZeroDigits is the number of digits (non-zero signed digits: see doc.go) that the first rounding starts from. A
	// coefficient near ±1 needs one digit for the ±1, and one for its distance from there.
	minZeroDigits = 2
	// maxZeroDigits is where the first rounding gives up. Each digit takes an adder, so by then little is saved over a
	// multiplier.
	maxZeroDigits = 16
	// zeroFitIterations is the number of iterations in each of the many fits that rank the roundings. One is enough to
	// rank them, since it starts from the prototype's poles.
	zeroFitIterations = 1
	// maxShorterValues is how many of the nearest values with one digit fewer are tried for each coefficient.
	maxShorterValues = 2
	// maxCompensatedTrials is how many of the best failed trials are retried with a second coefficient moved.
	maxCompensatedTrials = 4
)

// compensationFactors are the factors by which a second coefficient is moved to make up for a shortened one. They go
// from 1% to a factor of about 1.6 either way, since a coefficient of many digits can move finely and one of few digits
// cannot.
var compensationFactors = []float64{0.6, 0.8, 0.9, 0.97, 0.99, 1.01, 1.03, 1.1, 1.25, 1.6}

// coefficientID identifies a coefficient that places zeros: the self gain or the resonator gain of one section.
type coefficientID struct {
	section         int
	isResonatorGain bool
}

func (c chain) coefficient(id coefficientID) float64 {
	if id.isResonatorGain {
		return c[id.section].resonatorGain
	}
	return c[id.section].selfGain
}

// withCoefficient returns a copy of the chain with one coefficient changed.
func (c chain) withCoefficient(id coefficientID, value float64) chain {
	c = slices.Clone(c)
	if id.isResonatorGain {
		c[id.section].resonatorGain = value
	} else {
		c[id.section].selfGain = value
	}
	return c
}

// freeCoefficients returns the coefficients that rounding may move: all but the self gain of the integrator that makes
// the mean exact.
func (t *target) freeCoefficients(c chain) (free []coefficientID) {
	keptIntegrator := -1
	if t.exactMean {
		keptIntegrator = slices.IndexFunc(c, section.isIntegrator)
	}
	for i, s := range c {
		if i != keptIntegrator {
			free = append(free, coefficientID{section: i})
		}
		if s.isResonator {
			free = append(free, coefficientID{section: i, isResonatorGain: true})
		}
	}
	return free
}

// zeroTrial is a chain in which one coefficient has lost a digit.
type zeroTrial struct {
	fittedChain
	shortened coefficientID
}

// roundZeros rounds the coefficients that place a chain's zeros to few digits, by a greedy search. It first gives all
// of them the same number of digits, the fewest that meet the tolerances. It then removes one digit at a time, always
// the digit whose loss costs least, until no removal stays within the tolerances.
//
// It returns the final chain, and then the first rounding as a fallback, if that differs. It returns nil if no rounding
// meets the tolerances.
func (t *target) roundZeros(ctx context.Context, exact chain) []chain {
	maxRatio := max(maxZerosRatio, t.fit(exact, zeroFitIterations).ratio+minZerosAllowance)
	free := t.freeCoefficients(exact)
	c := exact
	for digits := minZeroDigits; ; digits++ {
		for _, id := range free {
			c = c.withCoefficient(id, csd.Near(exact.coefficient(id), digits)[0])
		}
		if f := t.fit(c, zeroFitIterations); f.ratio <= maxRatio-firstRoundingReserve && t.isStable(c, f.a) {
			break
		}
		if digits == maxZeroDigits {
			return nil
		}
	}
	firstRounding := c
	for ctx.Err() == nil {
		trials := t.shortenedTrials(c, free)
		next := t.bestPassing(trials, maxRatio)
		if next == nil {
			next = t.bestPassing(t.compensatedTrials(trials, free), maxRatio)
		}
		if next == nil {
			break
		}
		c = next
	}
	return slices.CompactFunc([]chain{c, firstRounding}, slices.Equal)
}

// shortenedTrials returns fitted chains that differ from c in one free coefficient, which has one digit fewer.
func (t *target) shortenedTrials(c chain, free []coefficientID) (trials []zeroTrial) {
	for _, id := range free {
		if value := c.coefficient(id); value != 0 {
			shorterValues := csd.Near(value, csd.Count(value)-1)
			for _, shorter := range shorterValues[:min(maxShorterValues, len(shorterValues))] {
				fitted := t.fit(c.withCoefficient(id, shorter), zeroFitIterations)
				trials = append(trials, zeroTrial{fittedChain: fitted, shortened: id})
			}
		}
	}
	return trials
}

// compensatedTrials returns variants of the best trials, which must come first. In each variant one other coefficient
// has moved to a value of no more digits, which may make up for the digit that was lost.
func (t *target) compensatedTrials(trials []zeroTrial, free []coefficientID) (variants []zeroTrial) {
	for _, trial := range trials[:min(maxCompensatedTrials, len(trials))] {
		for _, id := range free {
			value := trial.chain.coefficient(id)
			// A self gain matters by its distance from the section's center, so that distance is scaled.
			origin := trial.chain[id.section].center
			if id.isResonatorGain {
				origin = 0
			}
			tried := []float64{value}
			for _, factor := range compensationFactors {
				moved := csd.Near(origin+factor*(value-origin), csd.Count(value))[0]
				if id != trial.shortened && !slices.Contains(tried, moved) {
					tried = append(tried, moved)
					fitted := t.fit(trial.chain.withCoefficient(id, moved), zeroFitIterations)
					variants = append(variants, zeroTrial{fittedChain: fitted})
				}
			}
		}
	}
	return variants
}

// bestPassing sorts the trials in place, the best first. It returns the chain of the best trial that is stable and
// within maxRatio, or nil if there is none.
func (t *target) bestPassing(trials []zeroTrial, maxRatio float64) chain {
	slices.SortStableFunc(trials, func(a, b zeroTrial) int { return cmp.Compare(a.ratio, b.ratio) })
	for _, trial := range trials {
		if trial.ratio <= maxRatio && t.isStable(trial.chain, trial.a) {
			return trial.chain
		}
	}
	return nil
}
