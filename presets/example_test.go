package presets_test

import (
	"fmt"

	"ntflab/presets"
)

// This example loads the three cases of the paper.
func Example() {
	for _, name := range presets.Names()[:3] {
		s, err := presets.Load(name)
		if err != nil {
			panic(err)
		}
		fmt.Printf("%s: order %d at %.0f Hz\n", s.Name, s.Order, s.SampleRateHz)
	}
	// Output:
	// lp: order 12 at 2048000 Hz
	// bp: order 49 at 51200 Hz
	// multiband: order 50 at 563200 Hz
}
