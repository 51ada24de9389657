package compact

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// heldResponse evaluates a chain's held gain for many choices of the input coefficients b. The held gain is the highest
// output of the STF for any input of held PCM samples with a peak of 1. It is the largest, over the clocks within one
// hold, of the one-norm of the response to one held sample, read once in each hold. An STF that is a plain delay has a
// held gain of 1, and an STF that overshoots or rings has more, and so drives the quantizer harder than its input.
//
// The first index is a clock within the hold, the second counts the holds, and the third is the state that the input is
// added to.
type heldResponse [][][]float64

// newHeldResponse simulates the linear model of a chain with the feedback coefficients a, on one sample that is held
// for that many clocks.
func newHeldResponse(c chain, a []float64, holdClocks int) heldResponse {
	const (
		// maxPhases is the number of clocks within a hold at which the response is read. The response is smooth, since
		// the loop is oversampled, and its peak need only be known to a few percent.
		maxPhases = 12
		// maxRingingClocks is how long the response is followed. A loop that rings for longer does so weakly.
		maxRingingClocks = 1024
		// negligibleShare is the share of its peak under which a response counts as over.
		negligibleShare = 0.003
	)
	rows := c.stateRows()
	n := len(rows)
	// steps[t][k] is the output at the clock t, after a step of 1 into state k.
	steps := make([][]float64, maxRingingClocks)
	for t := range steps {
		steps[t] = make([]float64, n)
	}
	settled := 1
	for into := range n {
		states := make([]float64, n+1)
		peak := 0.0
		for t := range steps {
			v := states[n-1]
			previous := 0.0
			for k, row := range rows {
				next := row.previous*previous + row.self*states[k] + row.following*states[k+1] - a[k]*v
				previous = states[k]
				states[k] = next
			}
			states[into]++
			steps[t][into] = states[n-1]
			peak = max(peak, math.Abs(states[n-1]))
		}
		for t := len(steps) - 1; t >= settled; t-- {
			if math.Abs(steps[t][into]-steps[len(steps)-1][into]) > negligibleShare*peak {
				settled = t + 1
			}
		}
	}
	span := min(holdClocks, settled)
	var response heldResponse
	for phase := 0; phase < span; phase += (span + maxPhases - 1) / maxPhases {
		var holds [][]float64
		for t := phase; t < settled+holdClocks; t += holdClocks {
			pulse := slices.Clone(steps[min(t, len(steps)-1)])
			if t >= holdClocks {
				floats.Sub(pulse, steps[t-holdClocks])
			}
			holds = append(holds, pulse)
		}
		response = append(response, holds)
	}
	return response
}

// gain returns the held gain with those input gains.
func (r heldResponse) gain(in inputGains) (maxNorm float64) {
	for _, holds := range r {
		norm := 0.0
		for _, pulse := range holds {
			norm += math.Abs(floats.Dot(in.coefficients, pulse))
		}
		maxNorm = max(maxNorm, norm)
	}
	return maxNorm * in.unit
}
