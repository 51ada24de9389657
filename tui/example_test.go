package tui_test

import (
	"context"
	"fmt"
	"os"

	"ntflab/tui"
)

// Run checks the design before it takes over the terminal, so it returns an error for this γ. With a valid γ, such as
// 2, the same call would open the workbench.
func Example() {
	err := tui.Run(context.Background(), tui.Options{
		Design: "lp",
		Flags:  [][2]string{{"gamma", "0.5"}},
		Input:  os.Stdin,
		Output: os.Stdout,
	})
	fmt.Println(err)
	// Output:
	// --gamma: ntf.gamma: 0.5 is out of range; use 1.001 to 1000
}
