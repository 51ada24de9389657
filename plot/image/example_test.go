package image_test

import (
	"fmt"

	"ntflab/plot"
	"ntflab/plot/image"
)

func Example() {
	file, err := image.Sheet("pdf", "A low-pass filter", plot.Chart{
		X:      plot.Axis{Label: "Frequency", Unit: "Hz", Min: 10, Max: 1e4, Log: true},
		Y:      plot.Axis{Label: "Gain", Unit: "dB", Min: -40, Max: 0},
		Series: []plot.Series{{Name: "asymptote", X: []float64{10, 100, 1e4}, Y: []float64{0, 0, -40}}},
	})
	if err != nil {
		panic(err)
	}
	fmt.Printf("%s\n", file[:4])
	// Output:
	// %PDF
}
