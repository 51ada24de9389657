// Ice40 measures exported modulators on an FPGA. It exports each design as Verilog with a 16-bit input, and takes it
// through synthesis, placement and routing for an iCE40 HX8K, with Yosys and nextpnr. It prints the two Markdown tables
// of docs/export.md: each design's size, clock rate and loss of SINAD, and the worst of each figure beside the
// project's limit on it. It exits with 1 if any figure is past its limit.
//
//	go run ./internal/bench/ice40 [-seed N]
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"

	"ntflab/internal/base/parallel"
)

func main() {
	seed := flag.Int("seed", 1, "the placer's seed")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Stdout, benchmarkCases, *seed)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "ice40:", err)
		os.Exit(1)
	}
}

// run measures the cases in parallel, and prints both tables.
func run(ctx context.Context, out io.Writer, cases []benchmarkCase, seed int) error {
	measurements := make([]measurement, len(cases))
	err := parallel.Each(ctx, len(cases), func(ctx context.Context, i int) (err error) {
		measurements[i], err = cases[i].measure(ctx, seed)
		if err != nil {
			return fmt.Errorf("%s: %w", cases[i], err)
		}
		return nil
	})
	if err != nil {
		return err
	}
	printMeasurements(out, measurements)
	fmt.Fprintln(out)
	if !printLimits(out, measurements) {
		return errors.New("a figure is past its limit")
	}
	return nil
}
