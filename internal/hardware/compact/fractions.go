package compact

import (
	"math"
	"slices"

	"ntflab/internal/numeric/csd"
	"ntflab/internal/numeric/poly"
)

// The shares of the noise that flooring the terms may add, at a slack of 1.
const (
	overallShare   = 0.03
	bandShare      = 0.08
	quantizerShare = 0.01
)

// flooring is the noise that each state's floored terms add to the output, as shares of what is allowed.
type flooring struct {
	*plan
	// gains has a row for each noise, which gives it for a variance of 1 at each state.
	gains [][]float64
	// toMean is each state's gain to the output's mean, and meanGains has that mean's weight in each noise.
	toMean, meanGains []float64
}

// flooring must follow [target.take].
func (t *target) flooring(p *plan, slack float64) *flooring {
	n := len(p.a)
	f := &flooring{plan: p}
	addRow := func(masses []float64, atDC, allowed float64) {
		gains := make([]float64, n)
		for i, mass := range masses {
			g := t.pathsAt(i, n)
			mass *= p.unit * p.unit / poly.Power(1+weighted(p.a, g)) / allowed
			for k := range gains {
				gains[k] += mass * poly.Power(g[k])
			}
		}
		f.gains = append(f.gains, gains)
		f.meanGains = append(f.meanGains, atDC/allowed)
	}
	for k, masses := range t.masses {
		share, atDC := overallShare, t.Weight.Filter().Weight(0)
		if k == inBand {
			share = bandShare
		}
		if k == inBand && !t.PassesDC() {
			atDC = 0
		}
		addRow(masses, atDC, slack*share*t.noises[k])
	}
	addRow(t.widths, 1, slack*quantizerShare*t.QuantizerNoise)
	atDC := t.pathsAt(0, n)
	for _, g := range atDC {
		f.toMean = append(f.toMean, p.unit*real(g*reciprocal(1+weighted(p.a, atDC))))
	}
	return f
}

// excess is at most 1 if the states' fractions are enough. A term that drops its low bits adds noise of about a last
// bit squared over 12, and a mean of minus half a last bit. The means of the states' terms add up, and may cancel;
// those of the input's are counted apart, as they vanish with the input.
func (f *flooring) excess(fractions []int) (worst float64) {
	variances := make([]float64, len(fractions))
	var mean, inputMean float64
	for _, term := range f.terms {
		dropped := f.fractionOf(fractions, term.from) - term.Exponent - fractions[term.to]
		if dropped <= 0 {
			continue
		}
		last := math.Ldexp(1, -fractions[term.to])
		finest := math.Ldexp(last, -dropped)
		variances[term.to] += (last*last - finest*finest) / 12
		offset := float64(term.Sign) * (last - finest) / 2 * f.toMean[term.to]
		if term.from == fromInput {
			inputMean += offset
		} else {
			mean += offset
		}
	}
	mean = max(math.Abs(mean), math.Abs(mean+inputMean))
	for row, gains := range f.gains {
		sum := f.meanGains[row] * mean * mean
		for k, gain := range gains {
			sum += gain * variances[k]
		}
		worst = max(worst, sum)
	}
	return worst
}

// leastFractions returns those that hold the constants, the quantizer's thresholds, and every bit of the input.
func (p *plan) leastFractions() []int {
	const leastBits = 2
	least := make([]int, len(p.a))
	for k, constant := range p.constants {
		least[k] = leastBits - 1 - p.wholeBits[k]
		if constant != 0 {
			least[k] = max(least[k], csd.FractionBits(constant*p.finestLevel()))
		}
	}
	if last := len(least) - 1; p.Levels > 2 {
		least[last] = max(least[last], 1)
	}
	first := slices.IndexFunc(p.terms, func(t term) bool { return t.from == fromInput })
	for i, t := range p.terms {
		if t.from == fromInput && (i == first || p.exactMean && t.to == 0) {
			least[t.to] = max(least[t.to], p.Bits.Input-1-t.Exponent)
		}
	}
	return least
}

// fewest starts from ample fractions, and drops the bit that is missed least until none can go.
func (f *flooring) fewest() []int {
	const mostSpare = 24
	least := f.leastFractions()
	fractions := slices.Clone(least)
	for k := range fractions {
		for _, gains := range f.gains {
			fractions[k] = max(fractions[k], int(math.Ceil(math.Log2(gains[k]*float64(len(least))+1e-300)/2)))
		}
	}
	for spare := 0; spare < mostSpare && f.excess(fractions) > 0.1; spare++ {
		for k := range fractions {
			fractions[k]++
		}
	}
	for {
		best, bestExcess := -1, 1.0
		for k := range fractions {
			fractions[k]--
			if excess := f.excess(fractions); fractions[k] >= least[k] && excess <= bestExcess {
				best, bestExcess = k, excess
			}
			fractions[k]++
		}
		if best < 0 {
			return fractions
		}
		fractions[best]--
	}
}
