package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"ntflab/internal/invalid"
	"ntflab/internal/si"
	"ntflab/internal/study"
	"ntflab/solver"
)

// comparison holds the flags that set the other methods' orders.
type comparison struct{ classicOrder, warpedOrder int }

func comparisonFlags(c *cobra.Command) *comparison {
	f := &comparison{}
	wholeFlag(c, &f.classicOrder, "classic-order", "the `ORDER` of maxflat, chebyshev and differentiator (default 4)")
	wholeFlag(c, &f.warpedOrder, "warped-order", "the `ORDER` of warped (default 12)")
	return f
}

func (f *comparison) compare(ctx context.Context, j job, own *study.Design) (*study.Comparison, error) {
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
	return j.Compare(ctx, orders, own)
}

func (a *app) compareCommand() *cobra.Command {
	c := &cobra.Command{
		Use: "compare DESIGN", Short: "Judge every method on this filter, predicted and simulated",
		Example: "  ntflab compare lp\n  ntflab compare bp --classic-order 8 --amplitude 0.6 --json",
	}
	flags, samples := comparisonFlags(c), samplesFlag(c)
	return a.onDesign(c, func(ctx context.Context, j job) error {
		all, err := flags.compare(ctx, j, nil)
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
			if !a.json {
				continue // only the JSON has the roots, which are slow to find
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
