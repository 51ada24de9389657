package cli

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"ntflab/internal/designfile"
	"ntflab/internal/export"
	"ntflab/internal/invalid"
	"ntflab/internal/si"
	"ntflab/internal/study"
	"ntflab/internal/text"
	"ntflab/model/modulator"
	"ntflab/solver"
)

func simulatedSNR(r modulator.Run) string {
	if !r.Stable {
		return "unstable"
	}
	return decibels(r.SNRDB())
}

func (a *app) simulateCommand() *cobra.Command {
	c := &cobra.Command{
		Use: "simulate DESIGN", Short: "Run the real modulator, and measure it after the filter",
		Example: "  ntflab simulate bp\n  ntflab simulate lp --amplitudes 0.1:1.1:0.1\n  ntflab simulate bp --amplitude 0.7 --samples 2^22 --json",
	}
	amplitudes, samples := amplitudesFlag(c), samplesFlag(c)
	return a.onDesign(c, func(ctx context.Context, j job) error {
		d, err := j.Solve(ctx)
		if err != nil {
			return err
		}
		a.warn(d.Warnings...)
		several := *amplitudes != nil
		if !several {
			*amplitudes = []float64{j.Spec.Amplitude}
		}
		progress, finish := a.progress("simulating")
		curve, err := d.Curve(ctx, *amplitudes, *samples, progress)
		if finish(); err != nil {
			return err
		}
		out := simulateJSON{Samples: *samples}
		rows := []string{"amplitude\tstable\tnoise\tSNR\tpredicted\tpeak |y|"}
		for _, r := range curve.Runs {
			out.Runs = append(out.Runs, runOf(r))
			rows = append(rows, fmt.Sprintf("%g\t%s\t%s\t%s\t%s\t%s", r.Amplitude, map[bool]string{true: "yes", false: "no"}[r.Stable],
				decibels(si.DB(r.NoisePower), r.NoisePower > 0), simulatedSNR(r), decibels(si.DB(r.SignalPower/d.NoisePower), r.SignalPower > 0),
				map[bool]string{true: fmt.Sprintf("%.2f", r.PeakInput), false: "ran away"}[r.NoisePower > 0]))
		}
		if several {
			out.curveJSON = curveOf(curve)
		}
		if a.json {
			return writeJSON(a, out)
		}
		a.heading(j)
		a.say(fmt.Sprintf("%s; %d samples a run\n\n", methodLine(d), *samples))
		a.table(rows...)
		if !curve.Runs[0].Stable {
			a.say("\nThe modulator is unstable; try a lower γ or amplitude, or ntflab tune.\n")
		} else if several && curve.Holds {
			a.say(fmt.Sprintf("\nPeak SNR %.2f dB; maximum amplitude %g. A loop near its edge can still fail in a longer run.\n", curve.PeakSNRDB, curve.MaxAmplitude))
		}
		return nil
	})
}

// comparison holds the flags that set the other methods' orders.
type comparison struct{ classicOrder, warpedOrder int }

func comparisonFlags(c *cobra.Command) *comparison {
	f := &comparison{}
	wholeFlag(c, &f.classicOrder, "classic-order", "the `ORDER` of maxflat, chebyshev and differentiator (default 4)")
	wholeFlag(c, &f.warpedOrder, "warped-order", "the `ORDER` of warped (default 12)")
	return f
}

func (f *comparison) compare(ctx context.Context, j job) (*study.Comparison, error) {
	orders := map[string]int{}
	for _, m := range solver.Methods() {
		flag, order := "classic-order", f.classicOrder
		if m.Name == "warped" {
			flag, order = "warped-order", f.warpedOrder
		} else if m.HasTaps {
			order = 0
		}
		if order > m.MaxOrder {
			return nil, invalid.Range(flag, order, 1, m.MaxOrder)
		} else if order > 0 {
			orders[m.Name] = order
		} else if m.Name == j.Spec.Method {
			if err := invalid.Range("ntf.order", j.Spec.Order, 1, m.MaxOrder); err != nil {
				return nil, err
			}
		}
	}
	return j.Compare(ctx, orders)
}

func (a *app) compareCommand() *cobra.Command {
	c := &cobra.Command{
		Use: "compare DESIGN", Short: "Judge every method on this filter, predicted and simulated",
		Example: "  ntflab compare lp\n  ntflab compare bp --classic-order 8 --amplitude 0.6 --json",
	}
	flags, samples := comparisonFlags(c), samplesFlag(c)
	return a.onDesign(c, func(ctx context.Context, j job) error {
		all, err := flags.compare(ctx, j)
		if err != nil {
			return err
		}
		progress, finish := a.progress("simulating")
		err = all.Simulate(ctx, *samples, progress)
		if finish(); err != nil {
			return err
		}
		out := compareJSON{Skipped: []skippedJSON{}, Samples: *samples}
		rows := []string{"method\torder\tσ_H\tpeak gain\tpredicted\tsimulated\tpeak SNR\tmax amplitude"}
		warned := map[string]bool{}
		for _, e := range all.Entries {
			d, highest := e.Design, "none"
			if e.Curve.Holds {
				highest = si.Exact(e.Curve.MaxAmplitude)
			}
			rows = append(rows, fmt.Sprintf("%s\t%d\t%.2f dB\t%.3f\t%s\t%s\t%s\t%s", d.Spec.Method, d.Spec.Order, si.DB(d.NoisePower), d.PeakGain,
				decibels(d.SNRDB()), simulatedSNR(*e.Run), decibels(e.Curve.PeakSNRDB, e.Curve.Holds), highest))
			for _, w := range d.Warnings {
				if !warned[w] {
					a.warn(d.Spec.Method + ": " + w)
				}
				warned[w] = true
			}
			design, err := designOf(d)
			if err != nil {
				return err
			}
			out.Designs = append(out.Designs, entryJSON{design, runOf(*e.Run), curveOf(e.Curve)})
		}
		notes := fmt.Sprintf("\nSNRs are at amplitude %g; each run is %d samples.\n", j.Spec.Amplitude, *samples)
		for _, s := range all.Skipped {
			out.Skipped = append(out.Skipped, skippedJSON(s))
			notes += fmt.Sprintf("skipped %s: %s\n", s.Method, s.Reason)
		}
		if a.json {
			return writeJSON(a, out)
		}
		a.heading(j)
		a.table(rows...)
		a.say(notes)
		return nil
	})
}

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
