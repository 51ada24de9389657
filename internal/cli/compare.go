package cli

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/progress"
	"ntflab/internal/base/text"
	"ntflab/internal/method"
	"ntflab/internal/study"
	"ntflab/model"
	"ntflab/solver"
)

// compareJSON is the output of the compare command.
type compareJSON struct {
	Designs []comparedDesignJSON `json:"designs"`
	Skipped []skippedJSON        `json:"skipped"`
	Samples int                  `json:"samples"`
}

// comparedDesignJSON is one method's design, its run at the design's amplitude, and the peak of its curve of SINAD
// against amplitude.
type comparedDesignJSON struct {
	designJSON
	Simulated runJSON `json:"simulated"`
	*curveJSON
}

// skippedJSON is a method that cannot solve the problem.
type skippedJSON struct {
	Method string `json:"method"`
	Reason string `json:"reason"`
}

func (a *app) compareCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "compare DESIGN",
		Short: "Judge every method on this filter, predicted and simulated",
		Example: `  ntflab compare lp
  ntflab compare bp --classic-order 8 --amplitude 0.6 --json
  ntflab compare dsd64 --ntf mine.csv`,
	}
	familyOrders := addFamilyOrderFlags(c)
	var samples int
	addSamplesFlag(c, &samples)
	return a.runOnDesign(c, func(ctx context.Context, j job) error {
		var notYetSolved *study.Design
		solving := progress.With(ctx, a.progress.step("solving"))
		comparison, err := compareMethods(solving, j, familyOrders, notYetSolved)
		if err != nil {
			return err
		}
		if err := comparison.Simulate(ctx, samples, a.progress.step("simulating")); err != nil {
			return err
		}
		// A warning about the filter or the tones is the same for every method, and is printed for the first alone.
		printed := map[string]bool{}
		for _, e := range comparison.Entries {
			e.Design.Warnings = append(e.Design.Warnings, e.Design.RunWarnings(samples, *e.Run)...)
			for _, warning := range e.Design.Warnings {
				if !printed[warning] {
					a.warn(e.Design.Spec.Method + ": " + warning)
				}
				printed[warning] = true
			}
		}
		if a.json {
			return a.writeComparisonJSON(comparison, samples)
		}
		a.printComparison(j, comparison, samples)
		return a.printPerfectPinNote(ctx, j, comparison)
	})
}

// printPerfectPinNote says what a real pin would cost the job's own method, if the design has no [output].
func (a *app) printPerfectPinNote(ctx context.Context, j job, comparison *study.Comparison) error {
	isOwn := func(e study.Entry) bool { return e.Design.Spec.Method == j.Spec.Method }
	own := slices.IndexFunc(comparison.Entries, isOwn)
	if own < 0 {
		return nil
	}
	notes, err := perfectPinNotes(ctx, comparison.Entries[own].Design, *comparison.Entries[own].Run)
	for _, note := range notes {
		a.print(fmt.Sprintf("%s That is for %s; --skew compares them all on such a pin.\n", note, j.Spec.Method))
	}
	return err
}

// familyOrderFlags holds the flags, such as --classic-order, that set the order of a family of methods in a comparison.
// It maps each flag's name to its value, which is 0 if the flag was not given.
type familyOrderFlags map[string]*int

// familyOrderFlagName returns the name of the flag that sets a method's order in a comparison, or "" if none does.
func familyOrderFlagName(m method.Method) string {
	if m.Orders.Family == "" {
		return ""
	}
	return m.Orders.Family + "-order"
}

func addFamilyOrderFlags(c *cobra.Command) familyOrderFlags {
	defaultOrders := map[string]int{}
	for _, m := range method.All() {
		if name := familyOrderFlagName(m); name != "" {
			defaultOrders[name] = m.Orders.Default
		}
	}
	flags := familyOrderFlags{}
	for _, name := range slices.Sorted(maps.Keys(defaultOrders)) {
		members := method.Names(func(m method.Method) bool { return familyOrderFlagName(m) == name })
		usage := fmt.Sprintf("the `ORDER` of %s (default %d)", text.List(members, "and"), defaultOrders[name])
		flags[name] = new(int)
		addPositiveIntFlag(c, flags[name], name, usage)
	}
	return flags
}

// compareMethods designs the job by every method. If solved is not nil it is the job's own design, which is then not
// solved again.
//
// A comparison skips any method that refuses the problem. But a fault in something that the user gave, such as an order
// or an NTF, should be an error and not a missing row, so those are checked here first.
func compareMethods(
	ctx context.Context, j job, flags familyOrderFlags, solved *study.Design,
) (*study.Comparison, error) {
	orders := map[string]int{}
	original := j.origin.Spec
	for _, m := range method.All() {
		var err error
		flagName := familyOrderFlagName(m)
		switch order := flags[flagName]; {
		case order != nil && *order > 0:
			orders[m.Name] = *order
			err = invalid.Range(flagName, *order, 1, m.Orders.Max)
		case m.Name == j.Spec.Method:
			err = method.CheckOrder(j.Spec, j.Spec.Order)
		case j.Method().Uses(method.OwnNTF) && method.Of(original).SharesOrder(m):
			// --ntf replaced the design's order with the order of the user's NTF. This method keeps the original.
			orders[m.Name] = original.Order
		}
		if err != nil {
			return nil, err
		}
	}
	if given := method.ForOwnNTF(); given.Suits(j.Spec) || j.Spec.Method == given.Name {
		if err := solver.Check(given.ApplyTo(j.Spec), j.Weight); err != nil {
			return nil, err
		}
	}
	return j.Compare(ctx, orders, solved)
}

func (a *app) writeComparisonJSON(comparison *study.Comparison, samples int) error {
	out := compareJSON{Skipped: []skippedJSON{}, Samples: samples}
	for _, e := range comparison.Entries {
		design, err := a.newDesignJSON(e.Design)
		if err != nil {
			return err
		}
		out.Designs = append(out.Designs, comparedDesignJSON{
			designJSON: design,
			Simulated:  newRunJSON(*e.Run),
			curveJSON:  newCurveJSON(e.Curve),
		})
	}
	for _, s := range comparison.Skipped {
		out.Skipped = append(out.Skipped, skippedJSON(s))
	}
	return writeJSON(a, out)
}

// printComparison prints a row for each method. Under the table it says which methods use the band priority (extra
// weight on the noise in the signal bands), the zero at DC and the corners (other states of the filter), since the
// other methods' rows were designed without them.
func (a *app) printComparison(j job, comparison *study.Comparison, samples int) {
	headings := tableRow("method", "order", noiseHeading, peakGainHeading, predictedHeadings, sinadHeadings,
		peakSINADHeading, maxAmplitudeHeading, switchingHeading)
	if len(j.Spec.Corners) > 0 {
		headings = tableRow(headings, "worst corner")
	}
	rows := []string{headings}
	for _, e := range comparison.Entries {
		rows = append(rows, comparisonRow(e))
	}
	a.printTitle(j)
	if j.Stage.IsReal {
		a.print(outputLine(j.Problem) + "\n")
	}
	a.printTable(rows...)
	a.print(fmt.Sprintf("\nPredicted SNR and SINAD are at amplitude %g; each run is at least %d samples.\n"+
		"A loop can hold that long and run away later; simulate --stress estimates its lifetime.\n",
		j.Spec.Amplitude, samples))
	printUsers := func(sentenceStart string, uses func(model.Spec) bool) {
		var names []string
		for _, e := range comparison.Entries {
			if uses(e.Design.Spec) {
				names = append(names, e.Design.Spec.Method)
			}
		}
		if names != nil {
			a.print(sentenceStart + " heeded by " + text.List(names, "and") + ".\n")
		}
	}
	printUsers(fmt.Sprintf("The band priority of %g dB is", j.Spec.BandPriorityDB),
		func(s model.Spec) bool { return method.PriorityDB(s) > 0 })
	printUsers("The zero at DC is", method.HasDCZero)
	printUsers("The corners are", method.AveragesCorners)
	for _, s := range comparison.Skipped {
		a.print(fmt.Sprintf("skipped %s: %s\n", s.Method, s.Reason))
	}
}

// comparisonRow returns the table's row for a method that has been solved and simulated.
func comparisonRow(e study.Entry) string {
	const peakGainDecimals = 3 // enough to tell the smallest γ, 1.001, from 1
	d := e.Design
	row := tableRow(
		d.Spec.Method,
		fmt.Sprint(d.Spec.Order),
		d.Nominal().Noise().Overall.Text(reportDecimals),
		study.PeakGainFigure(d.PeakGain).Text(peakGainDecimals),
		figureCells(d.Nominal().SNR()),
		figureCells(study.SINAD(*e.Run)),
		e.Curve.PeakSINAD().Text(reportDecimals),
		study.MaxAmplitudeFigure(e.Curve.MaxAmplitude).Exact(),
		switchingCell(*e.Run))
	if d.Corners != nil {
		row = tableRow(row, d.WorstCorner().Noise().Overall.Text(reportDecimals))
	}
	return row
}
