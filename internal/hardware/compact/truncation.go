package compact

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/numeric/poly"
)

// The noise that truncation may add, as shares of a noise power. One more bit in every state cuts that noise to a
// quarter, so small shares are cheap.
const (
	// truncationShare is of the noise after the filter. It costs 0.13 dB, about as much as noiseToleranceDB.
	truncationShare = 0.03
	// bandTruncationShare is of the noise in the signal bands. It costs 0.33 dB, about as much as bandToleranceDB.
	bandTruncationShare = 0.08
	// unfilteredTruncationShare is of the quantizer's own noise, and limits the truncation noise at all frequencies
	// with no filter. Noise that the filter would remove still drives the quantizer towards overload.
	unfilteredTruncationShare = 0.01
)

// truncationModel predicts the output noise from the right shifts in a candidate's adders, which drop low bits. Each
// such term is taken as a source of white noise with a constant bias, added at its state. So is a rounded table.
type truncationModel struct {
	*candidate
	limits []truncationLimit
	// dcGains holds the gain at DC from each state's adder to the output.
	dcGains []float64
	// toneGains holds the gain from the variance of a sawtooth at each state to the strongest idle tone that it can
	// make, over the tone that is allowed. It is nil if no such tone counts.
	toneGains []float64
}

// truncationLimit weighs the truncation errors for one noise figure. Its gains are divided by the noise that is
// allowed.
type truncationLimit struct {
	// varianceGains holds the gain from the variance of the error at each state. inputVarianceGains is the same for the
	// error of a term that takes the input, which is not white if the input is held.
	varianceGains, inputVarianceGains []float64
	// biasGain is the gain from the square of the output's bias.
	biasGain float64
}

// newTruncationModel returns the candidate's model. It makes the candidate's chain the target's current chain.
func (c *candidate) newTruncationModel() *truncationModel {
	c.setChain(c.chain)
	n := len(c.a)
	unit := c.stateUnit()
	m := &truncationModel{candidate: c}
	gainsUnder := func(weights []float64, allowedNoise float64) []float64 {
		varianceGains := make([]float64, n)
		for point, weight := range weights {
			gains := c.pathGainsAt(point, n)
			weight *= unit * unit / poly.Power(1+dot(c.a, gains)) / allowedNoise
			for state := range varianceGains {
				varianceGains[state] += weight * poly.Power(gains[state])
			}
		}
		return varianceGains
	}
	addLimit := func(weights, inputWeights []float64, dcWeight, allowedNoise float64) {
		m.limits = append(m.limits, truncationLimit{
			varianceGains:      gainsUnder(weights, allowedNoise),
			inputVarianceGains: gainsUnder(inputWeights, allowedNoise),
			biasGain:           dcWeight / allowedNoise,
		})
	}
	scale := c.truncationScale * c.toleranceScale
	for row, weights := range c.noiseWeights {
		share := truncationShare
		dcWeight := c.Weight.Filter().Weight(0)
		if row == bandNoiseRow {
			share = bandTruncationShare
			if !c.PassesDC() {
				dcWeight = 0
			}
		}
		if c.Stage.IsReal && c.Pulse.Shape.IsPWM() {
			dcWeight = 0 // The real output has an offset of its own, which is no part of its noise.
		}
		addLimit(weights, weights, dcWeight, scale*share*c.baseNoises[row])
		if row == bandNoiseRow {
			// Holding the input gathers its own rounding noise into the band too, which raises the allowance.
			held := c.heldWeights(weights)
			heldNoise := c.baseNoises[row] + max(c.InputNoise()*floats.Sum(held)-c.inputNoises[row], 0)
			addLimit(weights, held, dcWeight, scale*share*heldNoise)
		}
	}
	addLimit(c.trapezoid, c.trapezoid, 1, scale*unfilteredTruncationShare*c.QuantizerNoise)
	if c.Dither > 0 && c.chain.stateRows()[0].following == 0 {
		m.toneGains = c.idleToneGains()
	}
	gainsAtDC := c.pathGainsAt(0, n)
	for _, gain := range gainsAtDC {
		m.dcGains = append(m.dcGains, unit*real(gain*reciprocal(1+dot(c.a, gainsAtDC))))
	}
	return m
}

// idleToneGains returns a truncationModel's toneGains, for the current chain.
//
// Dither reaches the first state only through the feedback, which leaves its low bits alone. On a constant input those
// bits are therefore a ramp, and dropping them makes a sawtooth: a tone with most of the error's power, where the
// other limits expect white noise. A loop with no dither has idle tones of its own, and is not held to this limit.
func (c *candidate) idleToneGains() []float64 {
	const (
		// fundamentalShare is the share of a sawtooth's power that its fundamental has.
		fundamentalShare = 6 / (math.Pi * math.Pi)
		// toneBandwidth allows the tone the power that the noise has in this share of the axis, where it is densest in
		// band. That is two bins of a spectrum of 2^18 samples with a Hann window, in which the tone then hides among
		// the noise.
		toneBandwidth = 3.0 / (1 << 17)
	)
	toneGains := make([]float64, len(c.a))
	var maxDensity float64
	for _, point := range c.signalPoints {
		gains := c.pathGainsAt(point, len(c.a))
		ntfPower := 1 / poly.Power(1+dot(c.a, gains))
		maxDensity = max(maxDensity, c.QuantizerNoise*ntfPower+c.InputNoise()*float64(c.HoldClocks()))
		for state, gain := range gains {
			toneGains[state] = max(toneGains[state], c.stateUnit()*c.stateUnit()*ntfPower*poly.Power(gain))
		}
	}
	floats.Scale(fundamentalShare/(c.truncationScale*toneBandwidth*maxDensity), toneGains)
	return toneGains
}

// heldWeights returns the weights times the spectrum of a white noise whose samples are each held for H clocks, which
// is sin²(ωH/2)/(H·sin²(ω/2)) for a power of 1.
func (t *target) heldWeights(weights []float64) []float64 {
	clocks := float64(t.HoldClocks())
	held := make([]float64, len(weights))
	for point, omega := range t.omega {
		ratio := math.Sin(omega*clocks/2) / math.Sin(omega/2) // No point of the grid is at 0.
		held[point] = weights[point] * ratio * ratio / clocks
	}
	return held
}

// noiseRatio returns the largest ratio of truncation noise to its allowance, if the states have the given fraction
// bits. Those of any rounded tables follow the states' in the same slice.
//
// Truncating a term from the resolution q₀ to the state's resolution q gives an error with the variance (q² − q₀²)/12
// and a bias of the size (q − q₀)/2. The biases add with their signs, and may cancel. The input's terms have no bias
// while the input is 0, so the worse of the sums with and without them counts.
func (m *truncationModel) noiseRatio(fractionBits []int) (maxRatio float64) {
	variances := make([]float64, len(fractionBits))
	inputVariances := make([]float64, len(fractionBits))
	var stateBias, inputBias float64
	for _, t := range m.terms {
		droppedBits := m.sourceFractionBits(fractionBits, t.source) - t.Exponent - fractionBits[t.state]
		if droppedBits <= 0 {
			continue
		}
		q := math.Ldexp(1, -fractionBits[t.state])
		q0 := math.Ldexp(q, -droppedBits)
		variance := (q*q - q0*q0) / 12
		if t.source == 0 && m.toneGains != nil {
			maxRatio = max(maxRatio, m.toneGains[t.state]*variance)
		}
		bias := float64(t.Sign) * (q - q0) / 2 * m.dcGains[t.state]
		if t.source == inputSource {
			inputVariances[t.state] += variance
			inputBias += bias
		} else {
			variances[t.state] += variance
			stateBias += bias
		}
	}
	for state := range m.tables {
		// smoothShare is about how much of a table's error follows the signal, and so stays in band as distortion. The
		// rest is spread, since the loop's noise picks at random among some four neighbouring levels.
		const smoothShare = 0.25
		mean, variance := m.tableError(state, min(fractionBits[len(m.a)+state], fractionBits[state]))
		variances[state] += (1 - smoothShare) * variance
		inputVariances[state] += smoothShare * variance
		stateBias -= mean * m.dcGains[state]
	}
	bias := max(math.Abs(stateBias), math.Abs(stateBias+inputBias))
	for _, limit := range m.limits {
		ratio := limit.biasGain * bias * bias
		for state, gain := range limit.varianceGains {
			ratio += gain*variances[state] + limit.inputVarianceGains[state]*inputVariances[state]
		}
		maxRatio = max(maxRatio, ratio)
	}
	return maxRatio
}

// minFractionBits returns the fraction bits that each state needs whatever the noise: enough to hold any feedback
// that must be exact, to resolve the quantizer's thresholds, and to let every bit of the input into the loop.
func (c *candidate) minFractionBits() []int {
	// minStateBits is a sign and one more bit, which are the two bits that the test for an overload compares.
	const minStateBits = 2
	minBits := make([]int, len(c.a))
	for state, constant := range c.constants {
		minBits[state] = minStateBits - 1 - c.integerBits[state]
		if constant != 0 && (c.tables == nil || c.exactMean && state == 0) {
			minBits[state] = max(minBits[state], c.feedbackFractionBits(state))
		}
	}
	if last := c.lastState(); c.Levels > 2 {
		minBits[last] = max(minBits[last], 1)
	}
	// The input's first term is never truncated. For an exact mean, none of its terms into the first integrator is.
	firstInputTerm := slices.IndexFunc(c.terms, func(t term) bool { return t.source == inputSource })
	for i, t := range c.terms {
		if t.source == inputSource && (i == firstInputTerm || c.exactMean && t.state == 0) {
			minBits[t.state] = max(minBits[t.state], c.Bits.Input-1-t.Exponent)
		}
	}
	return minBits
}

// minTableFractionBits returns the fraction bits that each rounded table needs whatever the noise. The first table must
// be exact if the mean is.
func (c *candidate) minTableFractionBits() (minBits []int) {
	for state := range c.tables {
		minBits = append(minBits, -c.integerBits[state])
	}
	if minBits != nil && c.exactMean {
		minBits[0] = c.feedbackFractionBits(0)
	}
	return minBits
}

// chooseFractionBits minimises the fraction bits of the states and of any rounded tables by greedy descent. It starts
// from ample bits, and repeatedly removes the one bit whose loss leaves the least noise, until no bit can go without
// passing the allowance.
func (m *truncationModel) chooseFractionBits() (stateBits, tableBits []int) {
	minBits := m.minFractionBits()
	bits := m.ampleFractionBits(minBits)
	minBits = append(minBits, m.minTableFractionBits()...)
	for {
		bestWord := -1
		bestRatio := 1.0
		for word := range bits {
			bits[word]--
			if ratio := m.noiseRatio(bits); bits[word] >= minBits[word] && ratio <= bestRatio {
				bestWord = word
				bestRatio = ratio
			}
			bits[word]++
		}
		if bestWord < 0 {
			break
		}
		bits[bestWord]--
	}
	for state := range m.tables {
		tableBits = append(tableBits, min(bits[len(m.a)+state], bits[state]))
	}
	return bits[:len(m.a)], tableBits
}

// ampleFractionBits returns at least minBits for each state, and more bits than the noise requires. As many bits
// for each rounded table follow.
func (m *truncationModel) ampleFractionBits(minBits []int) []int {
	const (
		// ampleRatio is the noise ratio to get under. It leaves the descent room to choose which states lose bits.
		ampleRatio = 0.1
		// maxExtraBits ends the loop in case more bits do not help.
		maxExtraBits = 24
		// minGain keeps the logarithm finite for a state whose gain is 0.
		minGain = 1e-300
	)
	// The first estimate gives each of the n states a resolution q with gain·q² ≤ 1/n.
	n := float64(len(minBits))
	bits := slices.Clone(minBits)
	for state := range bits {
		for _, limit := range m.limits {
			bits[state] = max(bits[state], int(math.Ceil(math.Log2(limit.varianceGains[state]*n+minGain)/2)))
		}
	}
	bits = append(bits, bits[:len(m.tables)]...)
	for extraBits := 0; extraBits < maxExtraBits && m.noiseRatio(bits) > ampleRatio; extraBits++ {
		for word := range bits {
			bits[word]++
		}
	}
	return bits
}
