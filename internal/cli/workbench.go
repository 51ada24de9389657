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

const recalledGlyphs = "the last that g chose, or auto"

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
	glyphs := a.glyphsFlag(c, plot.Auto, recalledGlyphs)
	a.designFlags(c)
	c.RunE = func(c *cobra.Command, args []string) error {
		for _, command := range c.Commands() {
			if len(args) > 0 && len(args[0]) > 3 && len(args[0]) < 20 && !files.Exists(args[0]) &&
				levenshtein.ComputeDistance(args[0], command.Name()) <= 2 {
				return invalid.Input("%s is not a command, a preset or a file; did you mean %q?",
					text.Quote(args[0]), command.Name())
			}
		}
		return a.workbench(c, args, tui.Options{Glyphs: *glyphs})
	}
	return c
}

func (a *app) demoCommand() *cobra.Command {
	c := &cobra.Command{
		Use: "demo", Short: "Watch a tour of the workbench; any key takes over",
		Example: "  ntflab demo\n  ssh -t host ntflab demo", Args: cobra.NoArgs,
	}
	glyphs := a.glyphsFlag(c, plot.Auto, recalledGlyphs)
	c.RunE = func(c *cobra.Command, _ []string) error {
		return a.workbench(c, nil, tui.Options{Glyphs: *glyphs, Demo: true})
	}
	return c
}

func (a *app) workbench(c *cobra.Command, args []string, o tui.Options) (err error) {
	o.Design, err = designName(args)
	if err != nil {
		return err
	}
	for _, use := range a.overrides {
		o.Flags = append(o.Flags, [2]string{use.Flag, use.Value})
	}
	o.RecallGlyphs = !a.ascii && !c.Flags().Changed("glyphs")
	o.Resume, o.Input = a.resume, os.Stdin
	o.Output, _ = a.stdout.(*os.File)
	return tui.Run(c.Context(), o)
}
