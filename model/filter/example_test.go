package filter_test

import (
	"fmt"
	"math"

	"ntflab/model/filter"
)

// A class-D amplifier's output stage, into a 4 Ω loudspeaker.
func Example() {
	f, err := filter.New([]filter.Stage{{Type: "lc", InductanceH: 22e-6, CapacitanceF: 680e-9, ResistanceOhm: 4}},
		3.072e6, true)
	if err != nil {
		panic(err)
	}
	for _, hz := range []float64{20e3, 200e3} {
		fmt.Printf("%.0f Hz: %.1f dB\n", hz, 10*math.Log10(f.Gain(hz)))
	}
	// Output:
	// 20000 Hz: -0.3 dB
	// 200000 Hz: -27.5 dB
}
