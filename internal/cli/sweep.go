package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/progress"
	"ntflab/internal/base/si"
	"ntflab/internal/method"
	"ntflab/internal/study"
)

// checkOrders refuses an order that the method cannot take, as the fault of --orders.
func checkOrders(j job, orders []int) error {
	for _, order := range orders {
		bad, ok := errors.AsType[*invalid.Error](j.CheckOrder(order))
		if ok && bad.Key == "ntf.order" {
			return invalid.Key("orders", "%s", bad.Problem)
		}
	}
	return nil
}

func (a *app) sweepCommand() *cobra.Command {
	c := &cobra.Command{
		Use: "sweep DESIGN", Short: "Print the noise against the NTF's order",
		Example: "  ntflab sweep bp\n" +
			"  ntflab sweep lp --orders 5,8,11 --json\n" +
			"  ntflab sweep bp --method warped --orders 2:16",
	}
	orders := ordersFlag(c,
		"the `LIST` of orders, such as 1:64 or 5,8,11 (default: all up to 64 that the method takes)")
	return a.onDesign(c, func(ctx context.Context, j job) (err error) {
		if *orders == nil {
			*orders, err = j.DefaultOrders(study.SweepTop(j.Spec))
			if err != nil {
				return err
			}
		} else if err := checkOrders(j, *orders); err != nil {
			return err
		}
		sweep, err := j.Sweep(progress.With(ctx, a.status.step("sweeping")), *orders, nil)
		if err != nil {
			return err
		}
		if a.json {
			return writeJSON(a, sweepOf(sweep))
		}
		a.heading(j)
		a.printSweep(sweep)
		return nil
	})
}

func sweepOf(s *study.Sweep) sweepJSON {
	out := sweepJSON{
		NoiseLimit:     s.NoiseLimit,
		BandPriority:   method.PriorityDB(s.Spec),
		SuggestedOrder: s.SuggestedOrder(),
	}
	for _, p := range s.Points {
		out.Points = append(out.Points, pointJSON{
			Order:      p.Order,
			NoisePower: p.NoisePower,
			Objective:  objectiveOf(p.Result, s.ObjectiveLimit),
			Status:     p.Status,
		})
	}
	return out
}

func (a *app) printSweep(s *study.Sweep) {
	heading, limit := "σ_H", "The limit"
	weighting := study.Weighting(s.Spec)
	if weighting != "" {
		heading += "\twith " + weighting
		limit = "With the " + weighting + ", the limit"
	}
	if priority := method.PriorityDB(s.Spec); priority > 0 && !method.AveragesCorners(s.Spec) {
		limit = fmt.Sprintf("With a band priority of %g dB, the limit", priority)
	}
	rows := []string{"order\t" + heading + "\tto limit\tstatus"}
	for _, p := range s.Points {
		noise := powerDB(p.NoisePower)
		if weighting != "" {
			noise += "\t" + powerDB(s.WeightedNoise(p))
		}
		rows = append(rows,
			fmt.Sprintf("%d\t%s\t%.2f dB\t%s", p.Order, noise, si.DB(s.WeightedNoise(p)/s.ObjectiveLimit), p.Status))
	}
	a.table(rows...)
	a.say(fmt.Sprintf("\n%s at any order is %.2f dB. Suggested order: %d, the lowest within 0.5 dB of the best here.\n",
		limit, si.DB(s.ObjectiveLimit), s.SuggestedOrder()))
}
