package quadrature

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Peak returns the maximum from 0 to π of a power of the given shape. It searches around each high point of a rule.
func Peak(power func(omega float64) float64, shape Shape) float64 {
	rule := New(power, shape, nil)
	grid := slices.Concat([]float64{0}, rule.Omega, []float64{math.Pi})
	values := slices.Concat([]float64{power(0)}, rule.Value, []float64{power(math.Pi)})
	peak := floats.Max(values)
	for i := 1; i < len(grid)-1; i++ {
		if values[i] < 0.9*peak || values[i] <= values[i-1] || values[i] < values[i+1] {
			continue
		}
		low, high := grid[i-1], grid[i+1]
		for range 40 {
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
