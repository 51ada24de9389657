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
	// A dropped SSH link sends SIGHUP, which must end the workbench in the same orderly way as q. If SIGHUP is ignored,
	// as under nohup, it is left ignored.
	quitSignals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) {
		quitSignals = append(quitSignals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), quitSignals...)
	code := cli.Run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(code)
}
