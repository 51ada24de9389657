package cli

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/input/designfile"
	"ntflab/internal/output/export"
	"ntflab/internal/study"
)

var objectives = []string{"overall", "band"}

func (a *app) tuneCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "tune DESIGN --stable-at A",
		Short: "Search γ, and λ, for the best SINAD that the stress signals cannot break",
		Example: `  ntflab tune bp --method warped --order 12 --stable-at 0.65
  ntflab tune lp --stable-at 0.8 -o tuned.toml
  ntflab tune class-d --band-priority 40 --objective band --stable-at 0.7`,
	}
	var goal study.Goal
	c.Flags().Var(parsed{take: func(typed string) (err error) {
		goal.Amplitude, err = si.ParseRatio(typed)
		return err
	}}, "stable-at", "the amplitude `A` that the modulator must survive")
	c.Flags().Var(parsed{shown: objectives[0], take: func(typed string) error {
		name, err := text.Choose(typed, objectives)
		goal.InBand = name == "band"
		return err
	}}, "objective", "judge by the SINAD of `PART`: overall, or band for the signal bands alone")
	complete(c, "objective", objectives)
	path := c.Flags().StringP("output", "o", "", "save the tuned design as `FILE`; - prints it in place of the report")
	return a.onDesign(c, func(ctx context.Context, j job) error {
		if !c.Flags().Changed("stable-at") {
			return invalid.Key("stable-at", "missing; give the amplitude that the modulator must survive, "+
				"such as --stable-at %g", cmp.Or(j.Spec.Amplitude, 0.5))
		}
		hasItsExtension := func(f export.Format) bool { return f.Extension == filepath.Ext(*path) }
		if slices.ContainsFunc(export.Formats(), hasItsExtension) {
			return invalid.Key("output", "tune saves a design file, such as tuned.toml; "+
				"ntflab export then writes %s from that", text.Quote(*path))
		}
		toOutput := *path == standardOutput
		if err := j.origin.CheckSave(j.Spec, *path); err != nil && !toOutput {
			return invalid.Under("output", err)
		}
		goal.BandSNRDB = j.bandSNRDB
		t, err := j.Tune(ctx, goal, a.status.step("tuning"))
		if err != nil {
			return err
		}
		if t.Kept != "" {
			a.note(t.Kept)
		}
		if err := a.printTuning(ctx, j, t, toOutput); err != nil {
			return err
		}
		if !t.Holds {
			return errors.New(t.Verdict())
		}
		if *path == "" || toOutput {
			return nil
		}
		if err := designfile.Save(t.Design.Spec, *path); err != nil {
			return err
		}
		a.note("saved " + text.Clean(*path))
		return nil
	})
}

// printTuning prints a design that holds. The JSON also has the nearest to that, where none does.
// With asFile, its design file takes the report's place, or a field of the JSON.
func (a *app) printTuning(ctx context.Context, j job, t *study.Tuning, asFile bool) error {
	if t.Holds {
		t.Design.Warnings = append(t.Design.Warnings, t.Warnings...)
		a.warn(t.Design.Warnings...)
	}
	sinad := study.SINAD(t.Run)
	if t.Holds && !a.json && asFile {
		a.note(sinad.Overall.Label + " " + sinad.Text(reportDecimals) + "; " + t.Verdict())
		a.write(designfile.Format(t.Design.Spec, ""))
		return nil
	}
	if t.Holds && !a.json {
		return a.report(ctx, j, t.Design, figureRow(sinad), "stability\t"+t.Verdict())
	}
	if t.Design == nil || !a.json {
		return nil
	}
	design, err := a.designOf(t.Design)
	if err != nil {
		return err
	}
	out := tuneJSON{
		designJSON: design,
		Simulated:  runOf(t.Run),
		Samples:    study.TuneSamples,
		Holds:      t.Holds,
		JudgedBy:   "sinad_db",
	}
	if t.InBand {
		out.JudgedBy = "band_sinad_db"
	}
	if t.Holds && asFile {
		out.File = designfile.Format(t.Design.Spec, "")
	}
	return writeJSON(a, out)
}
