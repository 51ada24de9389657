package modulator_test

import (
	"fmt"
	"slices"

	"ntflab/model"
	"ntflab/model/modulator"
)

// A first-order loop of two levels writes a half as three highs to each low.
func Example() {
	u := slices.Repeat([]float64{0.5}, 8)
	v := make([]float64, 8)
	modulator.New(model.NTF{Taps: []float64{1, -1}}, 2).Run(v, u)
	fmt.Println(v)
	// Output:
	// [1 1 -1 1 1 1 -1 1]
}
