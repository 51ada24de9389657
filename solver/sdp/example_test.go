package sdp_test

import (
	"context"
	"fmt"

	"ntflab/solver/sdp"
)

// This finds the first-order polynomial with the lowest gain at ω = 0, among those whose gain never exceeds 1.5.
func Example() {
	objective, err := sdp.SumOfSquares(1, []float64{0}, []float64{1})
	if err != nil {
		panic(err)
	}
	r, err := sdp.Solve(context.Background(), sdp.Problem{Objective: objective, Order: 1, Gamma: 1.5})
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.4f gives %.4f, and nothing gives under %.4f\n", r.Coefficients, r.Value, r.Bound)
	// Output:
	// [1.0000 -0.5000] gives 0.2500, and nothing gives under 0.2500
}
