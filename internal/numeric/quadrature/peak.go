package quadrature

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// minCandidateShare is how high a node must be, as a fraction of the highest value so far, to be searched around.
	// A rule has several nodes on each lobe, so a lobe whose top node is lower than this is taken not to hold the peak.
	minCandidateShare = 0.9
	// ternarySteps narrows a bracket to (2/3)⁴⁰ ≈ 1e-7 of its width. The error in the value is about the square of
	// that.
	ternarySteps = 40
)

// Peak returns the maximum over 0 ≤ ω ≤ π of a non-negative function with the given shape. It samples the function at
// the nodes of a rule, and refines each high local maximum by ternary search between the neighbouring nodes.
func Peak(power func(omega float64) float64, shape Shape) float64 {
	var noBreaks []float64
	rule := New(power, shape, noBreaks)
	grid := slices.Concat([]float64{0}, rule.Omega, []float64{math.Pi})
	values := slices.Concat([]float64{power(0)}, rule.Value, []float64{power(math.Pi)})
	peak := floats.Max(values)
	for i := 1; i < len(grid)-1; i++ {
		if values[i] < minCandidateShare*peak || values[i] <= values[i-1] || values[i] < values[i+1] {
			continue
		}
		low := grid[i-1]
		high := grid[i+1]
		for range ternarySteps {
			third := (high - low) / 3
			if power(low+third) < power(high-third) {
				low += third
			} else {
				high -= third
			}
		}
		peak = max(peak, power(low))
	}
	return peak
}
