// Package cli is the commands: their flags, their reports for people, and their JSON.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/parallel"
	"ntflab/internal/base/text"
	"ntflab/internal/input/source"
)

// app is one run of the program.
type app struct {
	stdout, stderr io.Writer
	ascii          bool
	// failed holds the first error in writing the results.
	failed error
	// started tells that the command line was understood, and a command has begun.
	started bool
	status  status

	json, resume bool
	overrides    []source.Override
}

// Run runs a command line, and returns the exit code: 0 on success, 2 on bad input, and else 1.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	a := &app{stdout: stdout, stderr: stderr, ascii: text.NeedsASCII(os.Getenv)}
	root := a.root()
	root.SetArgs(append([]string{}, args...))
	err := parallel.Guard(func() error { return root.ExecuteContext(ctx) })
	if err == nil && a.failed != nil {
		err = fmt.Errorf("cannot write the results: %w", a.failed)
	}
	if err == nil {
		return 0
	}
	message := text.Clean(err.Error())
	if _, crashed := errors.AsType[*parallel.Panic](err); crashed {
		message, a.started = err.Error(), true
	} else if ctx.Err() != nil && !invalid.Is(err) {
		message = "interrupted"
	}
	fmt.Fprintln(stderr, a.spell("ntflab: "+message))
	if invalid.Is(err) || !a.started {
		return 2
	}
	return 1
}

// Commands returns them all, for manual pages and completion scripts to be made from.
func Commands() *cobra.Command { return (&app{stdout: io.Discard, stderr: io.Discard}).root() }

func (a *app) root() *cobra.Command {
	cobra.MousetrapHelpText = "" // a double click on Windows opens the workbench
	root := a.workbenchCommand()
	root.Version = "see the template"
	root.SilenceErrors = true
	root.SilenceUsage = true
	root.SetVersionTemplate("ntflab {{commit}}\n")
	root.SetOut(speller{a})
	root.SetErr(a.stderr)
	root.PersistentPreRun = func(*cobra.Command, []string) { a.started = true }
	root.SetFlagErrorFunc(func(c *cobra.Command, err error) error {
		unknown, ok := errors.AsType[*pflag.NotExistError](err)
		if ok && len(unknown.GetSpecifiedName()) > 1 {
			var names []string
			c.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
			return invalid.Input("%v; did you mean --%s? See %s --help",
				err, text.Nearest(unknown.GetSpecifiedName(), names), c.CommandPath())
		}
		return invalid.Input("%v; see %s --help", err, c.CommandPath())
	})
	root.AddCommand(a.newCommand(), a.presetsCommand(), a.designCommand(), a.sweepCommand(), a.simulateCommand(),
		a.compareCommand(), a.tuneCommand(), a.exportCommand(), a.plotCommand(), a.demoCommand())
	return root
}
