package solver_test

import (
	"context"
	"fmt"
	"math"

	"ntflab/model"
	"ntflab/presets"
	"ntflab/solver"
)

// This designs the band-pass case of Callegari and Bizzarri (2013).
func Example() {
	s, err := presets.Load("bp")
	if err != nil {
		panic(err)
	}
	w, err := model.NewWeight(s)
	if err != nil {
		panic(err)
	}
	r, err := solver.Design(context.Background(), s, w)
	if err != nil {
		panic(err)
	}
	fmt.Printf("%s: %.2f dB, with taps %.3f ...\n", r.Status, 10*math.Log10(r.NoisePower), r.NTF.Taps[:3])
	// Output:
	// optimal: -75.35 dB, with taps [1.000 -0.801 -0.451] ...
}
