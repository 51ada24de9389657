// Ntflab designs the noise shaping of ΔΣ modulators for the filter that is really there.
//
// With no arguments it opens the workbench; "ntflab --help" lists the commands.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"ntflab/internal/cli"
)

func main() {
	// A dropped link sends SIGHUP, which must end the workbench as gently as q does.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	code := cli.Run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(code)
}
