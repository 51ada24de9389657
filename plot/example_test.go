package plot_test

import (
	"fmt"

	"ntflab/plot"
)

func Example() {
	c := plot.Chart{
		Title:  "gain",
		X:      plot.Axis{Unit: "Hz", Min: 10, Max: 1e4, Log: true},
		Y:      plot.Axis{Unit: "dB", Min: -40, Max: 0},
		Series: []plot.Series{{X: []float64{10, 100, 1e4}, Y: []float64{0, 0, -40}}},
	}
	for _, line := range c.Text(36, 9, plot.Style{Frame: true}) {
		fmt.Println(line)
	}
	// Output:
	// ╭ gain dB ─────────────────────────╮
	// │   0┤───────────╮                 │
	// │    │           ╰────╮            │
	// │ -20┤                ╰────╮       │
	// │    │                     ╰───╮   │
	// │ -40┤                         ╰── │
	// │    └┬────────┬────────┬────────┬ │
	// │ Hz  10      100       1k      10k│
	// ╰──────────────────────────────────╯
}
