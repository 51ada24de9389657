package classic_test

import (
	"fmt"
	"math"

	"ntflab/solver/classic"
)

// The textbook second-order low-pass NTF at an oversampling ratio of 64.
func Example() {
	ntf, err := classic.MaxFlat(2, 1.5, [2]float64{0, math.Pi / 64}, "center")
	if err != nil {
		panic(err)
	}
	fmt.Printf("pole %.4f, peak gain %.3f\n", ntf.Poles[0], ntf.PeakGain())
	// Output:
	// pole (0.6126+0.2574i), peak gain 1.500
}
