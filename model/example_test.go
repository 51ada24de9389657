package model_test

import (
	"fmt"
	"math"

	"ntflab/model"
	"ntflab/model/filter"
)

// This example compares the noise that a first-order NTF leaves after a filter with the theoretical limit for any NTF
// of the same peak gain.
func Example() {
	s := model.NewSpec()
	s.SampleRateHz = 1e6
	s.Filter = []filter.Stage{{Type: "butterworth", Order: 2, CutoffHz: 10e3}}
	w, err := model.NewWeight(s)
	if err != nil {
		panic(err)
	}
	firstOrder := model.NTF{Taps: []float64{1, -1}}
	fmt.Printf("noise %.1f dB\n", 10*math.Log10(s.QuantizerNoise()*w.NoiseGain(firstOrder)))
	fmt.Printf("limit %.1f dB\n", 10*math.Log10(s.QuantizerNoise()*w.Limit(firstOrder.PeakGain())))
	// Output:
	// noise -45.6 dB
	// limit -53.8 dB
}
