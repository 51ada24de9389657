package cli

import (
	"context"
	"errors"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"ntflab/internal/designfile"
	"ntflab/internal/export"
	"ntflab/internal/invalid"
	"ntflab/internal/si"
	"ntflab/internal/study"
	"ntflab/internal/text"
)

func (a *app) tuneCommand() *cobra.Command {
	c := &cobra.Command{
		Use: "tune DESIGN --stable-at A", Short: "Search γ, and λ, for the best simulated SNR that holds at an amplitude",
		Example: "  ntflab tune bp --method warped --order 12 --stable-at 0.65\n  ntflab tune lp --stable-at 0.8 -o tuned.toml",
	}
	var amplitude float64
	c.Flags().Var(parsed{take: func(typed string) (err error) {
		amplitude, err = si.Parse(typed, "")
		return err
	}}, "stable-at", "the amplitude `A` that the modulator must survive")
	path := c.Flags().StringP("output", "o", "", "save the tuned design as `FILE`")
	return a.onDesign(c, func(ctx context.Context, j job) error {
		if !c.Flags().Changed("stable-at") {
			return invalid.Key("stable-at", "missing; give the amplitude that the modulator must survive, such as --stable-at %g", j.Spec.Amplitude)
		}
		if slices.ContainsFunc(export.Formats(), func(f export.Format) bool { return f.Extension == filepath.Ext(*path) }) {
			return invalid.Key("output", "tune saves a design file, such as tuned.toml; ntflab export then writes %s from that", text.Quote(*path))
		}
		progress, finish := a.progress("tuning")
		t, err := j.Tune(ctx, amplitude, progress)
		if finish(); err != nil {
			return err
		}
		if t.Design != nil && a.json {
			design, err := designOf(t.Design)
			if err != nil {
				return err
			} else if err := writeJSON(a, tuneJSON{design, runOf(t.Run), study.TuneSamples, t.Holds}); err != nil {
				return err
			}
		}
		if !t.Holds {
			return errors.New(t.Verdict(amplitude))
		}
		if a.warn(t.Design.Warnings...); !a.json {
			a.report(j, t.Design, "simulated SNR\t"+simulatedSNR(t.Run), "stability\t"+t.Verdict(amplitude))
		}
		if *path == "" {
			return nil
		} else if err := designfile.Save(t.Design.Spec, *path); err != nil {
			return err
		}
		a.note("saved " + text.Clean(*path))
		return nil
	})
}
