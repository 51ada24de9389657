// Package cli implements ntflab's commands: their flags, their text reports and their JSON.
//
// Most commands have a file of their own, and are built by [app.runOnDesign], which loads the design that the command
// line names. The results come from package study, so this package only parses and prints. docs/architecture.md defines
// the project's own words, such as corner, band priority and theoretical limit.
//
// Scripts rely on the field names of every type whose name ends in JSON. A field may be added, but never renamed or
// removed. docs/commands.md describes the fields.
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

// The program's exit codes.
const (
	exitSuccess  = 0
	exitFailure  = 1
	exitBadInput = 2
)

// app holds the state of one run of the program.
type app struct {
	stdout, stderr io.Writer
	// ascii is set if the locale is not UTF-8. Text for people is then transliterated to ASCII.
	ascii bool
	// writeErr is the first error in writing to stdout. Run reports it, so the commands need not check each write.
	writeErr error
	// started is set once cobra has parsed the command line. An error before that is an error of usage.
	started  bool
	progress progressLine

	// json and resume hold the flags --json and --resume.
	json, resume bool
	// overrides holds the flags that change the design, in the order in which they were given.
	overrides []source.Override
}

// Run runs a command line, and returns the exit code: 0 on success, 2 on bad input, and 1 on any other failure.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	a := &app{stdout: stdout, stderr: stderr, ascii: text.NeedsASCII(os.Getenv)}
	root := a.rootCommand()
	root.SetArgs(append([]string{}, args...)) // given nil, cobra would read os.Args
	err := parallel.Guard(func() error { return root.ExecuteContext(ctx) })
	if err == nil && a.writeErr != nil {
		err = fmt.Errorf("cannot write the results: %w", a.writeErr)
	}
	if err == nil {
		return exitSuccess
	}
	message := text.Clean(err.Error())
	_, panicked := errors.AsType[*parallel.Panic](err)
	if panicked {
		message = err.Error() // text.Clean would spoil the lines of the stack trace
	} else if ctx.Err() != nil && !invalid.Is(err) {
		message = "interrupted"
	}
	fmt.Fprintln(stderr, a.forLocale("ntflab: "+message))
	badUsage := !a.started && !panicked
	if invalid.Is(err) || badUsage {
		return exitBadInput
	}
	return exitFailure
}

// Commands returns the tree of commands, from which a release makes its manual pages and completion scripts.
func Commands() *cobra.Command { return (&app{stdout: io.Discard, stderr: io.Discard}).rootCommand() }

// rootCommand returns the command that opens the workbench, with all the other commands under it.
func (a *app) rootCommand() *cobra.Command {
	// By default cobra refuses to run after a double click on Windows. Here a double click opens the workbench.
	cobra.MousetrapHelpText = ""
	root := a.workbenchCommand()
	// Cobra adds --version only if Version is not empty. The template finds the real version, and only when asked.
	root.Version = "see the template"
	root.SetVersionTemplate("ntflab {{commit}}\n")
	root.SilenceErrors = true
	root.SilenceUsage = true
	root.SetOut(helpWriter{a})
	root.SetErr(a.stderr)
	root.PersistentPreRun = func(*cobra.Command, []string) { a.started = true }
	root.SetFlagErrorFunc(explainFlagError)
	root.AddCommand(a.newCommand(), a.presetsCommand(), a.designCommand(), a.sweepCommand(), a.simulateCommand(),
		a.compareCommand(), a.tuneCommand(), a.exportCommand(), a.plotCommand(), a.demoCommand())
	return root
}

// explainFlagError marks an error in a flag as bad input, and points to the help. For an unknown flag of more than one
// letter it also suggests the flag with the nearest name.
func explainFlagError(c *cobra.Command, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if ok && len(unknown.GetSpecifiedName()) > 1 {
		var names []string
		c.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
		return invalid.Input("%v; did you mean --%s? See %s --help",
			err, text.Nearest(unknown.GetSpecifiedName(), names), c.CommandPath())
	}
	return invalid.Input("%v; see %s --help", err, c.CommandPath())
}
