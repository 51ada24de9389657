package specfile_test

import (
	"context"
	"fmt"

	"ntflab/model"
	"ntflab/model/filter"
	"ntflab/model/specfile"
	"ntflab/solver"
)

// This example designs an NTF for a measured response that is followed by an FIR filter.
func ExampleReadFiles() {
	s := model.NewSpec()
	s.SampleRateHz = 1e6
	s.Order = 4
	s.Filter = []filter.Stage{
		{Type: "response", File: "testdata/response.csv"},
		{Type: "digital", File: "testdata/taps.txt"},
	}
	s, err := specfile.ReadFiles(s)
	if err != nil {
		panic(err)
	}
	fmt.Println("response:", len(s.Filter[0].Table.FrequencyHz), "points")
	fmt.Println("taps:", s.Filter[1].Coefficients.B, "normalized:", s.Filter[1].Normalized())

	w, err := model.NewWeight(s)
	if err != nil {
		panic(err)
	}
	result, err := solver.Design(context.Background(), s, w)
	if err != nil {
		panic(err)
	}
	fmt.Printf("peak gain of the NTF: %.2f\n", result.NTF.PeakGain())
	// Output:
	// response: 5 points
	// taps: [1 4 6 4 1] normalized: true
	// peak gain of the NTF: 1.50
}
