package cli

import (
	"os"

	"github.com/agnivade/levenshtein"
	"github.com/spf13/cobra"

	"ntflab/internal/base/files"
	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/plot"
	"ntflab/tui"
)

// These decide whether an argument is a mistyped command, and not a design.
const (
	// maxTypoEdits is the largest Levenshtein distance from a command. Two swapped letters, as in "desgin", cost 2.
	maxTypoEdits = 2
	// minTypoBytes excludes words so short that one letter in common would put them within two edits of "new".
	minTypoBytes = 4
	// maxTypoBytes saves computing the distance for an argument that is far longer than any command.
	maxTypoBytes = 19
)

// workbenchCommand returns the root command, which opens the workbench.
func (a *app) workbenchCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "ntflab [DESIGN]",
		Short: "Design the noise shaping of a delta-sigma modulator for the filter that follows it",
		Long: `ntflab finds the best noise transfer function (NTF) of a ΔΣ modulator for the filter that follows it.

With no command it opens the workbench. DESIGN is a preset's name, or the path of a design file.`,
		Example: `  ntflab                          open the workbench on the band-pass preset
  ntflab demo                     watch a tour of it
  ntflab new -o mine.toml         write a design file to start from; in the workbench, press n
  ntflab lp --gamma 2             open the low-pass preset, with a change
  ntflab design bp --json         solve, for a script
  ntflab export bp -o dsm.v       write the modulator as Verilog`,
		Args: cobra.ArbitraryArgs,
	}
	var o tui.Options
	a.addWorkbenchGlyphsFlag(c, &o)
	a.addDesignFlags(c)
	c.RunE = func(c *cobra.Command, args []string) error {
		if len(args) > 0 {
			if err := checkNotMistypedCommand(c, args[0]); err != nil {
				return err
			}
		}
		return a.openWorkbench(c, args, o)
	}
	return c
}

// checkNotMistypedCommand returns an error if word names no file, and is nearly the name of a command.
func checkNotMistypedCommand(root *cobra.Command, word string) error {
	if len(word) < minTypoBytes || len(word) > maxTypoBytes || files.Exists(word) {
		return nil
	}
	for _, command := range root.Commands() {
		if levenshtein.ComputeDistance(word, command.Name()) <= maxTypoEdits {
			return invalid.Input("%s is not a command, a preset or a file; did you mean %q?",
				text.Quote(word), command.Name())
		}
	}
	return nil
}

func (a *app) demoCommand() *cobra.Command {
	c := &cobra.Command{
		Use:     "demo",
		Short:   "Watch a tour of the workbench; any key takes over",
		Example: "  ntflab demo\n  ssh -t host ntflab demo",
		Args:    cobra.NoArgs,
	}
	o := tui.Options{Demo: true}
	a.addWorkbenchGlyphsFlag(c, &o)
	c.RunE = func(c *cobra.Command, noArgs []string) error { return a.openWorkbench(c, noArgs, o) }
	return c
}

// addWorkbenchGlyphsFlag adds --glyphs. Without the flag, the workbench recalls the choice last made with its key g.
func (a *app) addWorkbenchGlyphsFlag(c *cobra.Command, o *tui.Options) {
	o.Glyphs = plot.Auto
	a.addGlyphsFlag(c, &o.Glyphs, "the last that g chose, or auto")
}

// openWorkbench completes the options from the command line, and runs the workbench until the user quits.
func (a *app) openWorkbench(c *cobra.Command, args []string, o tui.Options) (err error) {
	o.Design, err = designName(args)
	if err != nil {
		return err
	}
	for _, override := range a.overrides {
		o.Flags = append(o.Flags, [2]string{override.Flag, override.Value})
	}
	o.RecallGlyphs = !a.ascii && !c.Flags().Changed("glyphs")
	o.Resume = a.resume
	o.Input = os.Stdin
	o.Output, _ = a.stdout.(*os.File) // the workbench refuses a nil Output, as it does any that is no terminal
	return tui.Run(c.Context(), o)
}
