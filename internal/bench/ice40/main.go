// Ice40 exports modulators with a 16-bit input, places each on an iCE40 HX8K with Yosys and nextpnr, and prints their
// size, clock and losses beside the project's limits. It exits with 1 if one is past a limit.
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
	err := run(ctx, os.Stdout, designs, *seed)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "ice40:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, out io.Writer, designs []design, seed int) error {
	rows := make([]row, len(designs))
	err := parallel.Each(ctx, len(designs), func(ctx context.Context, i int) (err error) {
		rows[i], err = designs[i].measure(ctx, seed)
		if err != nil {
			return fmt.Errorf("%s: %w", designs[i], err)
		}
		return nil
	})
	if err != nil {
		return err
	}
	printRows(out, rows)
	fmt.Fprintln(out)
	if !printLimits(out, rows) {
		return errors.New("a figure is past its limit")
	}
	return nil
}
