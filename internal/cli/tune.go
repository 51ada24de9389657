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

// tuneJSON is the output of the tune command.
type tuneJSON struct {
	designJSON
	Simulated runJSON `json:"simulated"`
	Samples   int     `json:"samples"`
	// Holds is true if the design is stable, and lasts, at the amplitude of --stable-at. If it is false, the design is
	// the candidate that did so at the highest amplitude.
	Holds    bool         `json:"holds"`
	Lifetime lifetimeJSON `json:"lifetime"`
	// JudgedBy names the field of Simulated that the search maximised.
	JudgedBy string `json:"judged_by"`
	// DesignFile is the text of the tuned design's file. It appears only with -o -.
	DesignFile string `json:"design_file,omitempty"`
}

func (a *app) tuneCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "tune DESIGN --stable-at A",
		Short: "Search γ, and λ, for the best SINAD of a loop that holds and lasts",
		Example: `  ntflab tune bp --method warped --order 12 --stable-at 0.65
  ntflab tune lp --stable-at 0.8 -o tuned.toml
  ntflab tune dsd64 --stable-at 0.5 --lifetime 30days
  ntflab tune class-d --band-priority 40 --objective band --stable-at 0.7`,
	}
	var goal study.Goal
	c.Flags().Var(funcFlag{set: func(typed string) (err error) {
		goal.Amplitude, err = si.ParseRatio(typed)
		return err
	}}, "stable-at", "the amplitude `A` that the modulator must survive")
	c.Flags().Var(funcFlag{defaultText: "2^36 samples", set: func(typed string) (err error) {
		goal.LifetimeSeconds, err = parseLifetime(typed)
		return err
	}}, "lifetime", "the least mean `TIME` to a runaway, such as 90s, 30min, 1h, 2days or 1y")
	objectives := []string{"overall", "band"}
	c.Flags().Var(funcFlag{defaultText: "overall, but band for rz and PWM", set: func(typed string) error {
		name, err := text.Choose(typed, objectives)
		goal.InBand = name == "band"
		goal.InsistsOnOverall = !goal.InBand
		return err
	}}, "objective", "judge by the SINAD of `PART`: overall, or band for the signal bands alone")
	setCompletions(c, "objective", objectives)
	path := c.Flags().StringP("output", "o", "", "save the tuned design as `FILE`; - prints it in place of the report")
	return a.runOnDesign(c, func(ctx context.Context, j job) error {
		if !c.Flags().Changed("stable-at") {
			const exampleAmplitude = 0.5 // for a design whose own amplitude is 0
			return invalid.Key("stable-at", "missing; give the amplitude that the modulator must survive, "+
				"such as --stable-at %g", cmp.Or(j.Spec.Amplitude, exampleAmplitude))
		}
		if err := checkTuneOutput(j, *path); err != nil {
			return err
		}
		goal.BandSNRDB = j.bandSNRDB
		return a.tune(ctx, j, goal, *path)
	})
}

// checkTuneOutput checks the path of -o before the slow search starts. It refuses a path that cannot be saved to, and a
// path such as dsm.v, which shows that the user expects an export.
func checkTuneOutput(j job, path string) error {
	if path == stdoutPath {
		return nil
	}
	hasSameExtension := func(f export.Format) bool { return f.Extension == filepath.Ext(path) }
	if slices.ContainsFunc(export.Formats(), hasSameExtension) {
		return invalid.Key("output", "tune saves a design file, such as tuned.toml; "+
			"ntflab export then writes %s from that", text.Quote(path))
	}
	return invalid.Under("output", j.origin.CheckSave(j.Spec, path))
}

// tune runs the search, prints its result, and saves the design if path names a file. If no design is stable at the
// goal's amplitude, it returns an error and saves nothing.
func (a *app) tune(ctx context.Context, j job, goal study.Goal, path string) error {
	t, err := j.Tune(ctx, goal, a.progress.step("tuning"))
	if err != nil {
		return err
	}
	if t.Kept != "" { // it names the settings that the search was not free to change
		a.note(t.Kept)
	}
	if t.Holds {
		t.Design.Warnings = append(t.Design.Warnings, t.Warnings...)
		a.warn(t.Design.Warnings...)
	}
	switch {
	case a.json && t.Design != nil:
		err = a.writeTuningJSON(t, path == stdoutPath)
	case t.Holds:
		err = a.printTuning(ctx, j, t, path == stdoutPath)
	}
	if err != nil {
		return err
	}
	if !t.Holds {
		return errors.New(t.Verdict())
	}
	if path == "" || path == stdoutPath {
		return nil
	}
	if err := designfile.Save(t.Design.Spec, path); err != nil {
		return err
	}
	a.note("saved " + text.Clean(path))
	return nil
}

// printTuning prints the report of a design that met the goal. With asDesignFile it prints the design file instead, and
// only a line of summary on standard error.
func (a *app) printTuning(ctx context.Context, j job, t *study.Tuning, asDesignFile bool) error {
	if !asDesignFile {
		rows := append(measuredRows(t.Design, t.Run), "stability\t"+t.Verdict(), lifetimeRow(t.Lifetime))
		return a.printDesign(ctx, j, t.Design, rows...)
	}
	sinad := study.SINAD(t.Run)
	a.note(sinad.Overall.Label + " " + sinad.Text(reportDecimals) + "; " + t.Verdict())
	a.note(study.LifetimeSentence(t.Lifetime))
	a.write(designfile.Format(t.Design.Spec, designfile.KeepPaths))
	return nil
}

// writeTuningJSON writes the search's best design, whether or not it met the goal of being stable at the amplitude of
// --stable-at.
func (a *app) writeTuningJSON(t *study.Tuning, withDesignFile bool) error {
	design, err := a.newDesignJSON(t.Design)
	if err != nil {
		return err
	}
	out := tuneJSON{
		designJSON: design,
		Simulated:  newRunJSON(t.Run),
		Samples:    study.TuneSamples,
		Holds:      t.Holds,
		Lifetime:   newLifetimeJSON(t.Lifetime),
		JudgedBy:   "sinad_db",
	}
	if t.InBand {
		out.JudgedBy = "band_sinad_db"
	}
	if t.Holds && withDesignFile {
		out.DesignFile = designfile.Format(t.Design.Spec, designfile.KeepPaths)
	}
	return writeJSON(a, out)
}
