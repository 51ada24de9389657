package cli

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/progress"
	"ntflab/internal/base/text"
	"ntflab/internal/method"
	"ntflab/internal/study"
	"ntflab/model"
	"ntflab/solver"
)

// orderFlags hold the orders of a comparison, under the name of each family's flag. One that was not given is 0.
type orderFlags map[string]*int

// orderFlag returns the name of the flag that sets a method's order in a comparison, or "" if there is none.
func orderFlag(m method.Method) string {
	if m.Orders.Family == "" {
		return ""
	}
	return m.Orders.Family + "-order"
}

func comparisonFlags(c *cobra.Command) orderFlags {
	families := map[string]method.Orders{}
	for _, m := range method.All() {
		if orderFlag(m) != "" {
			families[orderFlag(m)] = m.Orders
		}
	}
	flags := orderFlags{}
	for _, flag := range slices.Sorted(maps.Keys(families)) {
		members := method.Names(func(m method.Method) bool { return orderFlag(m) == flag })
		usage := fmt.Sprintf("the `ORDER` of %s (default %d)", text.List(members, "and"), families[flag].Default)
		flags[flag] = new(int)
		wholeFlag(c, flags[flag], flag, usage)
	}
	return flags
}

func (f orderFlags) compare(ctx context.Context, j job, own *study.Design) (*study.Comparison, error) {
	orders := map[string]int{}
	for _, m := range method.All() {
		var err error
		if order := f[orderFlag(m)]; order != nil && *order > 0 {
			orders[m.Name] = *order
			err = invalid.Range(orderFlag(m), *order, 1, m.Orders.Max)
		} else if m.Name == j.Spec.Method {
			err = method.CheckOrder(j.Spec, j.Spec.Order)
		} else if first := j.origin.Spec; j.Method().Uses(method.OwnNTF) && method.Of(first).SharesOrder(m) {
			orders[m.Name] = first.Order // that of the design which --ntf stands in for
		}
		if err != nil {
			return nil, err
		}
	}
	if mine := method.ForOwnNTF(); mine.Suits(j.Spec) || j.Spec.Method == mine.Name {
		// A fault in it is the user's to mend, and no reason to skip its row.
		if err := solver.Check(mine.ApplyTo(j.Spec), j.Weight); err != nil {
			return nil, err
		}
	}
	return j.Compare(ctx, orders, own)
}

func (a *app) compareCommand() *cobra.Command {
	c := &cobra.Command{
		Use: "compare DESIGN", Short: "Judge every method on this filter, predicted and simulated",
		Example: "  ntflab compare lp\n  ntflab compare bp --classic-order 8 --amplitude 0.6 --json\n" +
			"  ntflab compare dsd64 --ntf mine.csv",
	}
	flags := comparisonFlags(c)
	samples := samplesFlag(c)
	return a.onDesign(c, func(ctx context.Context, j job) error {
		all, err := flags.compare(progress.With(ctx, a.status.step("solving")), j, nil)
		if err != nil {
			return err
		}
		if err := all.Simulate(ctx, *samples, a.status.step("simulating")); err != nil {
			return err
		}
		warned := map[string]bool{}
		for _, e := range all.Entries {
			e.Design.Warnings = append(e.Design.Warnings, e.Design.RunWarnings(*samples, *e.Run)...)
			for _, w := range e.Design.Warnings {
				if !warned[w] {
					a.warn(e.Design.Spec.Method + ": " + w)
				}
				warned[w] = true
			}
		}
		if a.json {
			return a.writeComparison(all, *samples)
		}
		a.printComparison(j, all, *samples)
		return nil
	})
}

func (a *app) writeComparison(all *study.Comparison, samples int) error {
	out := compareJSON{Skipped: []skippedJSON{}, Samples: samples}
	for _, e := range all.Entries {
		design, err := a.designOf(e.Design)
		if err != nil {
			return err
		}
		out.Designs = append(out.Designs, entryJSON{
			designJSON: design,
			Simulated:  runOf(*e.Run),
			curveJSON:  curveOf(e.Curve),
		})
	}
	for _, s := range all.Skipped {
		out.Skipped = append(out.Skipped, skippedJSON(s))
	}
	return writeJSON(a, out)
}

func (a *app) printComparison(j job, all *study.Comparison, samples int) {
	rows := []string{"method\torder\tσ_H\tpeak gain\tpredicted\tin band\tSINAD\tin band\tpeak SINAD\tmax amplitude"}
	if len(j.Spec.Corners) > 0 {
		rows[0] += "\tworst corner"
	}
	for _, e := range all.Entries {
		d := e.Design
		row := strings.Join([]string{
			d.Spec.Method,
			fmt.Sprint(d.Spec.Order),
			d.Nominal().Noise().Overall.Text(reportDecimals),
			study.PeakGainFigure(d.PeakGain).Text(3),
			cells(d.Nominal().SNR()),
			cells(study.SINAD(*e.Run)),
			e.Curve.PeakSINAD().Text(reportDecimals),
			study.MaxAmplitudeFigure(e.Curve.MaxAmplitude).Significant(6),
		}, "\t")
		if d.Corners != nil {
			row += "\t" + d.WorstCorner().Noise().Overall.Text(reportDecimals)
		}
		rows = append(rows, row)
	}
	a.heading(j)
	a.table(rows...)
	a.say(fmt.Sprintf("\nPredicted SNR and SINAD are at amplitude %g; each run is at least %d samples.\n",
		j.Spec.Amplitude, samples))
	heeded := func(what string, inEffect func(model.Spec) bool) {
		var names []string
		for _, e := range all.Entries {
			if inEffect(e.Design.Spec) {
				names = append(names, e.Design.Spec.Method)
			}
		}
		if names != nil {
			a.say(what + " heeded by " + text.List(names, "and") + ".\n")
		}
	}
	heeded(fmt.Sprintf("The band priority of %g dB is", j.Spec.BandPriorityDB),
		func(s model.Spec) bool { return method.PriorityDB(s) > 0 })
	heeded("The zero at DC is", method.HasDCZero)
	heeded("The corners are", method.AveragesCorners)
	for _, s := range all.Skipped {
		a.say(fmt.Sprintf("skipped %s: %s\n", s.Method, s.Reason))
	}
}
