package compact

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/si"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/numeric/poly"
)

// The tolerances: how far the rounding of all the coefficients together may move the NTF, by the linear model.
const (
	// noiseToleranceDB is for the noise after the filter. It is a fifth of [verify.MaxLossDB], which leaves the rest
	// for truncation and for the scatter of a simulation.
	noiseToleranceDB = 0.1
	// bandToleranceDB is for the noise in the signal bands. It is a fifth of [verify.MaxBandLossDB].
	bandToleranceDB = 0.3
	// peakGainTolerance is the relative rise of the NTF's peak gain. It is small because the stable input range shrinks
	// as that gain rises (Lee's criterion).
	peakGainTolerance = 0.015
	// builtInGainPeakShare is added to that for a loop with a built-in gain, whose input range is known and is tested.
	// It lets the poles be damped more, so that the signal needs fewer input terms.
	builtInGainPeakShare = 0.25
)

// A fit could otherwise push a pole up to the unit circle, to cancel a zero that rounding has put there, and such a
// loop settles slowly. So the poles must stay min(d, maxPoleMargin)/poleMarginDivisor inside the circle, where d is the
// distance of the prototype's outermost pole from it.
const (
	// maxPoleMargin is a distance from the unit circle. With the divisor, it allows any pole up to the radius 0.99.
	maxPoleMargin = 0.08
	// poleMarginDivisor lets the loop settle this many times more slowly than the prototype.
	poleMarginDivisor = 8
)

// target is a [prototype] NTF sampled on a grid, with the limits that a chain fitted to it must meet. It also holds the
// working memory of the fit, so it is not safe for concurrent use: see [target.fork].
type target struct {
	*verify.Reference
	*grid
	// toleranceScale multiplies the tolerances, and the allowances for truncation noise.
	toleranceScale float64
	// response holds the prototype's NTF at each grid point, and inverseDenominator holds 1/Π(z − pole).
	response, inverseDenominator []complex128
	// baseNoises holds, for each row of the noise weights, the noise power from which the tolerance is counted. It is
	// the noise of the prototype, of the input's rounding and of the stage, raised by the prototype's margin.
	baseNoises []float64
	// inputNoises holds, for each row of the noise weights, the noise power from rounding the input to its word.
	inputNoises []float64
	// stageNoises is the result of [lossMeter.stageNoises], for the first rows of the noise weights.
	stageNoises []float64
	// extraPeakGainShare is how much further than peakGainTolerance the NTF's peak gain may rise.
	extraPeakGainShare float64
	// peakGain is the prototype's highest |NTF| on the grid.
	peakGain float64
	// peakQuantizerInput is the prototype's highest quantizer input on steady tones, with full scale as 1.
	peakQuantizerInput float64
	// maxPoleRadius is the radius within which all of a chain's poles must lie.
	maxPoleRadius float64
	// exactMean is set if the mean output must equal a constant input exactly. The chain then starts with an integrator
	// that has b[0] = a[0], and so accumulates u − v.
	exactMean bool

	solver leastSquares
	// pathGains holds the path gains G (see doc.go) for the chain last given to setChain: all the states at the first
	// point, then at the second, and so on.
	pathGains []complex128
	// ntfPowers holds |NTF|² at each point, for the NTF that was last evaluated.
	ntfPowers []float64
}

func (s *search) newTarget(p prototype, toleranceScale float64) *target {
	r := s.Reference
	t := &target{
		Reference:          r,
		grid:               newGrid(r, p.ntf.Poles),
		toleranceScale:     toleranceScale,
		stageNoises:        s.lossMeter.stageNoises(r),
		peakQuantizerInput: p.peakQuantizerInput,
		maxPoleRadius:      1 - min(maxPoleMargin, 1-poly.Radius(p.ntf.Poles))/poleMarginDivisor,
		exactMean:          slices.Contains(p.ntf.Zeros, 1) && (r.DCZero || r.PassesDC()),
	}
	if s.gains != nil {
		t.extraPeakGainShare = builtInGainPeakShare
	}
	for _, z := range t.z {
		numerator := complex(1, 0)
		inverseDenominator := complex(1, 0)
		for i, pole := range p.ntf.Poles {
			numerator *= z - p.ntf.Zeros[i]
			inverseDenominator /= z - pole
		}
		t.response = append(t.response, numerator*inverseDenominator)
		t.inverseDenominator = append(t.inverseDenominator, inverseDenominator)
		t.ntfPowers = append(t.ntfPowers, poly.Power(numerator*inverseDenominator))
	}
	t.peakGain = math.Sqrt(slices.Max(t.ntfPowers))
	for row, weights := range t.noiseWeights {
		marginDB := p.marginDB
		if row == bandNoiseRow {
			marginDB = p.bandMarginDB
		}
		t.inputNoises = append(t.inputNoises, r.InputNoise()*floats.Sum(weights))
		t.baseNoises = append(t.baseNoises, t.noise(row)*math.Pow(10, marginDB/10))
	}
	return t
}

// fork returns a copy of the target with its own working memory, for another goroutine.
func (t *target) fork() *target {
	forked := *t
	forked.solver = leastSquares{}
	forked.pathGains = nil
	forked.ntfPowers = slices.Clone(t.ntfPowers)
	return &forked
}

// noise returns the noise power under one row of the noise weights, for the NTF whose gains are in ntfPowers.
func (t *target) noise(row int) float64 {
	noise := t.QuantizerNoise*floats.Dot(t.noiseWeights[row], t.ntfPowers) + t.inputNoises[row]
	if row < len(t.stageNoises) {
		noise += t.stageNoises[row]
	}
	return noise
}

// setChain computes a chain's path gains on the grid. The methods that take feedback coefficients but no chain work on
// the chain that was last set.
func (t *target) setChain(c chain) {
	n := c.order()
	t.pathGains = slices.Grow(t.pathGains[:0], n*len(t.z))[:n*len(t.z)]
	for i, z := range t.z {
		c.pathGains(t.pathGainsAt(i, n), z)
	}
}

// pathGainsAt returns the path gains of all the states at one grid point, for the current chain of that order.
func (t *target) pathGainsAt(point, order int) []complex128 { return t.pathGains[point*order:][:order] }

// fitFeedback overwrites a[fixed:] so that the chain's NTF approximates the prototype's response H, by minimising the
// mean of |H − NTF|² over frequency. It uses the Sanathanan–Koerner iteration. The error is
//
//	H − NTF = NTF·(H·(1 + Σ a·G) − 1)
//
// which becomes linear in a when the leading factor NTF is taken from the previous iteration. The first iteration
// takes for that factor the chain's zeros over the prototype's poles.
func (t *target) fitFeedback(a []float64, fixed, iterations int) {
	n := len(a)
	for iteration := 0; iteration < iterations && fixed < n; iteration++ {
		t.solver.reset(len(t.z), n-fixed)
		for i, h := range t.response {
			gains := t.pathGainsAt(i, n)
			weight := t.inverseDenominator[i] * reciprocal(gains[0]) // G[0] is 1/Π(z − zero).
			if iteration > 0 {
				weight = reciprocal(1 + dot(a, gains))
			}
			weight *= complex(math.Sqrt(t.trapezoid[i]), 0)
			t.solver.setEquation(i, weight*h, gains[fixed:], weight*(1-h*(1+dot(a[:fixed], gains))))
		}
		t.solver.solve(a[fixed:])
	}
}

// toleranceRatio returns the largest share of its tolerance that a noise figure or the peak gain uses, with the
// feedback coefficients a. It is negative if all of them beat the prototype. It does not check stability.
func (t *target) toleranceRatio(a []float64) float64 {
	const (
		// tieBreakWeight is the weight with which the sum of all the shares is added. It is small, so that it only
		// ranks chains whose largest shares are about equal.
		tieBreakWeight = 0.01
		// minTieBreakShare keeps a figure that is far better than it need be from dominating that sum.
		minTieBreakShare = -2
	)
	for i := range t.ntfPowers {
		t.ntfPowers[i] = 1 / poly.Power(1+dot(a, t.pathGainsAt(i, len(a))))
	}
	maxShare := (math.Sqrt(slices.Max(t.ntfPowers))/t.peakGain - 1) / (peakGainTolerance + t.extraPeakGainShare)
	sum := max(maxShare, minTieBreakShare)
	for row, baseNoise := range t.baseNoises {
		share := si.DB(t.noise(row)/baseNoise) / noiseToleranceDB
		if row == bandNoiseRow {
			share *= noiseToleranceDB / bandToleranceDB
		}
		maxShare = max(maxShare, share)
		sum += max(share, minTieBreakShare)
	}
	if math.IsNaN(sum) {
		return math.Inf(1)
	}
	return (maxShare + tieBreakWeight*sum) / t.toleranceScale
}

// isStable reports whether all the poles of a chain with the feedback coefficients a lie within maxPoleRadius.
func (t *target) isStable(c chain, a []float64) bool {
	poles := c.ntf(a).Poles
	return poles != nil && poly.Radius(poles) < t.maxPoleRadius
}

// fittedChain is a chain with its least-squares feedback coefficients.
type fittedChain struct {
	chain chain
	a     []float64
	// ratio is the fit's [target.toleranceRatio].
	ratio float64
}

// fit makes c the current chain, and fits all of its feedback coefficients.
func (t *target) fit(c chain, iterations int) fittedChain {
	f := fittedChain{chain: c, a: make([]float64, c.order())}
	t.setChain(c)
	t.fitFeedback(f.a, 0, iterations)
	f.ratio = t.toleranceRatio(f.a)
	return f
}
