package cli

import (
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/progress"
	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/method"
	"ntflab/internal/study"
	"ntflab/solver"
)

// sweepJSON is the output of the sweep command.
type sweepJSON struct {
	Points         []sweepPointJSON `json:"points"`
	NoiseLimit     float64          `json:"noise_limit"`
	BandPriorityDB float64          `json:"band_priority"`
	SuggestedOrder int              `json:"suggested_order"`
}

// sweepPointJSON is the result at one order.
type sweepPointJSON struct {
	Order      int           `json:"order"`
	NoisePower float64       `json:"noise_power"`
	Objective  objectiveJSON `json:"objective"`
	Status     solver.Status `json:"status"`
}

func (a *app) sweepCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "sweep DESIGN",
		Short: "Print the noise against the NTF's order",
		Example: `  ntflab sweep bp
  ntflab sweep lp --orders 5,8,11 --json
  ntflab sweep bp --method warped --orders 2:16`,
	}
	var orders []int
	addOrdersFlag(c, &orders,
		"the `LIST` of orders, such as 1:64 or 5,8,11 (default: all up to 64 that the method takes)")
	return a.runOnDesign(c, func(ctx context.Context, j job) (err error) {
		if orders == nil {
			orders, err = j.DefaultOrders(study.SweepTop(j.Spec))
		} else {
			err = checkOrders(j, orders)
		}
		if err != nil {
			return err
		}
		var noPartialResults func(*study.Sweep)
		sweep, err := j.Sweep(progress.With(ctx, a.progress.step("sweeping")), orders, noPartialResults)
		if err != nil {
			return err
		}
		if a.json {
			a.warn(inaccuracyReasons(sweep.Points)...)
			return writeJSON(a, newSweepJSON(sweep))
		}
		a.printTitle(j)
		a.printSweep(sweep)
		return nil
	})
}

// checkOrders returns an error if the method cannot take one of the orders. The error names --orders, and not the
// design's own key ntf.order. A fault in any other key is left for the solve to report.
func checkOrders(j job, orders []int) error {
	for _, order := range orders {
		bad, ok := errors.AsType[*invalid.Error](j.CheckOrder(order))
		if ok && bad.Key == "ntf.order" {
			return invalid.Key("orders", "%s", bad.Problem)
		}
	}
	return nil
}

// inaccuracyReasons says why the solver stopped short of a proved optimum, at the points whose status is
// [solver.Inaccurate]. It returns one sentence for each distinct reason, with the orders that have that reason. The
// sentences rise by their lowest order.
func inaccuracyReasons(points []study.Point) (sentences []string) {
	var reasons []string
	ordersByReason := map[string][]string{}
	for _, p := range points {
		if p.Status != solver.Inaccurate {
			continue
		}
		if ordersByReason[p.Reason] == nil {
			reasons = append(reasons, p.Reason)
		}
		ordersByReason[p.Reason] = append(ordersByReason[p.Reason], strconv.Itoa(p.Order))
	}
	for _, reason := range reasons {
		orders := ordersByReason[reason]
		noun := "order"
		if len(orders) > 1 {
			noun = "orders"
		}
		sentences = append(sentences, fmt.Sprintf("inaccurate at %s %s: the solver stopped because %s",
			noun, text.List(orders, "and"), reason))
	}
	return sentences
}

func newSweepJSON(s *study.Sweep) sweepJSON {
	out := sweepJSON{
		NoiseLimit:     s.NoiseLimit,
		BandPriorityDB: method.PriorityDB(s.Spec),
		SuggestedOrder: s.SuggestedOrder(),
	}
	for _, p := range s.Points {
		out.Points = append(out.Points, sweepPointJSON{
			Order:      p.Order,
			NoisePower: p.NoisePower,
			Objective:  newObjectiveJSON(p.Result, s.ObjectiveLimit),
			Status:     p.Status,
		})
	}
	return out
}

// printSweep prints a row for each order, the reasons for any inaccurate rows, and the suggested order. With a band
// priority (extra weight in the signal bands) or corners (other states of the filter) the solver minimises a weighted
// noise, which then has a column beside the plain noise. The limit in the table and under it is the theoretical limit:
// the least weighted noise of any NTF with this bound on its gain, at any order.
func (a *app) printSweep(s *study.Sweep) {
	weighting := study.Weighting(s.Spec)
	noiseHeadings := noiseHeading
	if weighting != "" {
		noiseHeadings = tableRow(noiseHeadings, "with "+weighting)
	}
	rows := []string{tableRow("order", noiseHeadings, study.DistanceToLimit(0).Label, "status")}
	for _, p := range s.Points {
		noiseCells := powerDBText(p.NoisePower)
		if weighting != "" {
			noiseCells = tableRow(noiseCells, powerDBText(s.WeightedNoise(p)))
		}
		toLimit := study.DistanceToLimit(si.DB(s.WeightedNoise(p) / s.ObjectiveLimit)).Text(reportDecimals)
		rows = append(rows, tableRow(strconv.Itoa(p.Order), noiseCells, toLimit, string(p.Status)))
	}
	a.printTable(rows...)
	if reasons := inaccuracyReasons(s.Points); reasons != nil {
		a.print("\n")
		for _, reason := range reasons {
			a.print(reason + "\n")
		}
	}
	limitName := "The limit"
	if priorityDB := method.PriorityDB(s.Spec); priorityDB > 0 && !method.AveragesCorners(s.Spec) {
		limitName = fmt.Sprintf("With a band priority of %g dB, the limit", priorityDB)
	} else if weighting != "" {
		limitName = "With the " + weighting + ", the limit"
	}
	a.print(fmt.Sprintf(
		"\n%s at any order is %.2f dB. Suggested order: %d, the lowest within %g dB of the best here.\n",
		limitName, si.DB(s.ObjectiveLimit), s.SuggestedOrder(), study.SuggestedWithinDB))
}
