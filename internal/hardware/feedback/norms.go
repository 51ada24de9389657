package feedback

import (
	"math"
	"slices"
)

// linearFilter is an error filter with its rounded coefficients, run in floating point so that no signal is rounded.
type linearFilter interface {
	// shape returns the number of states, and the number of sections. A filter of taps is one section.
	shape() (states, sections int)
	// step takes one error into the states, and sets each section's output. The last of those is NTF·e.
	step(states []float64, e float64, outs []float64)
	// poleRadius returns the distance from the origin of the slowest pole.
	poleRadius() float64
}

// norms has a bound on the size of each state of a filter, and of each section's output.
type norms struct{ states, outs []float64 }

// output returns the bound for the last section's output.
func (n norms) output() float64 { return n.outs[len(n.outs)-1] }

// errorNorms returns the one-norm Σ|h[n]| of the impulse response from the error to each of a filter's signals. That is
// the largest value which errors within ±1 can give the signal.
func errorNorms(f linearFilter) norms {
	stateCount, sections := f.shape()
	states := make([]float64, stateCount)
	outs := make([]float64, sections)
	f.step(states, 1, outs)
	total := additionNorms(f, states)
	for i, out := range outs {
		total.outs[i] += math.Abs(out)
	}
	return total
}

// additionNorms returns the largest value that each of a filter's signals can reach if, in every sample, any one of
// the given vectors is added to the states or subtracted from them.
func additionNorms(f linearFilter, additions ...[]float64) norms {
	const (
		// timeConstants is how long the response is followed. The slowest pole decays by e⁻⁴⁰, or 4e-18, in that time.
		timeConstants = 40
		// timeConstantsPerState is added for the time that a response takes to pass along a chain of states. An
		// all-pass section delays it by at most two time constants.
		timeConstantsPerState = 4
		// minSamples is added for a cascade of fast poles, whose response outlasts that of any one of them.
		minSamples = 1 << 8
		// maxSamples bounds the work for a pole that is very near the unit circle.
		maxSamples = 1 << 20
		// The part of the response that is not run is estimated from the last 1/tailDivisor of the run, which is long
		// enough to average over a slow oscillation.
		tailDivisor = 4
		// tailMargin doubles that estimate, since a sum of modes need not decay as fast as its slowest pole.
		tailMargin = 2
	)
	stateCount, sections := f.shape()
	newNorms := func() norms { return norms{states: make([]float64, stateCount), outs: make([]float64, sections)} }
	timeConstant := 1 / (1 - f.poleRadius())
	samples := min(minSamples+float64(timeConstants+timeConstantsPerState*stateCount)*timeConstant, maxSamples)
	var responses [][]float64
	for _, addition := range additions {
		responses = append(responses, slices.Clone(addition))
	}
	total := newNorms()
	largest := newNorms()
	outs := make([]float64, sections)
	for n := 0.0; n < samples; n++ {
		for _, states := range responses {
			raiseTo(largest.states, states)
			f.step(states, 0, outs)
			raiseTo(largest.outs, outs)
			flushToZero(states)
		}
		weight := 1.0
		if n >= samples-samples/tailDivisor {
			// An exponential decay sums to its present size times its time constant.
			weight += tailMargin * tailDivisor * timeConstant / samples
		}
		moveInto(total.states, weight, largest.states)
		moveInto(total.outs, weight, largest.outs)
	}
	return total
}

// raiseTo raises each bound to the size of its value.
func raiseTo(bounds, values []float64) {
	for k, value := range values {
		bounds[k] = max(bounds[k], math.Abs(value))
	}
}

// moveInto adds the weighted values to the sums, and sets the values to 0.
func moveInto(sums []float64, weight float64, values []float64) {
	for k, value := range values {
		sums[k] += weight * value
	}
	clear(values)
}

// flushToZero sets each negligible value to 0, before it can decay into the subnormal numbers, which are slow.
func flushToZero(values []float64) {
	const negligible = 1e-100
	for k, value := range values {
		if math.Abs(value) < negligible {
			values[k] = 0
		}
	}
}
