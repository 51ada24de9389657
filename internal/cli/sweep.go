package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"ntflab/internal/invalid"
	"ntflab/internal/si"
	"ntflab/internal/study"
	"ntflab/solver"
)

// checkOrders refuses an order that the method cannot take, as the fault of --orders.
func checkOrders(j job, orders []int) error {
	for _, order := range orders {
		s := j.Spec
		s.Order = order
		if bad, ok := errors.AsType[*invalid.Error](solver.Check(s, j.Weight)); ok && bad.Key == "ntf.order" {
			return invalid.Key("orders", "%s", bad.Problem)
		}
	}
	return nil
}

func (a *app) sweepCommand() *cobra.Command {
	c := &cobra.Command{
		Use: "sweep DESIGN", Short: "Print the noise against the NTF's order",
		Example: "  ntflab sweep bp\n  ntflab sweep lp --orders 5,8,11 --json\n  ntflab sweep bp --method warped --orders 2:16",
	}
	orders := ordersFlag(c, "the `LIST` of orders, such as 1:64 or 5,8,11 (default: all up to 64 that the method takes)")
	return a.onDesign(c, func(ctx context.Context, j job) (err error) {
		if *orders == nil {
			if *orders, err = j.DefaultOrders(study.SweepTop(j.Spec)); err != nil {
				return err
			}
		} else if err := checkOrders(j, *orders); err != nil {
			return err
		}
		var partial func(*study.Sweep)
		progress, finish := a.progress("sweeping")
		if progress != nil {
			partial = func(s *study.Sweep) { progress(float64(len(s.Points)) / float64(s.Total)) }
		}
		sweep, err := j.Sweep(ctx, *orders, partial)
		if finish(); err != nil {
			return err
		}
		out := sweepJSON{NoiseLimit: sweep.NoiseLimit, SuggestedOrder: sweep.SuggestedOrder()}
		rows := []string{"order\tσ_H\tto limit\tstatus"}
		for _, p := range sweep.Points {
			out.Points = append(out.Points, pointJSON{p.Order, p.NoisePower, p.Status})
			rows = append(rows, fmt.Sprintf("%d\t%.2f dB\t%.2f dB\t%s", p.Order, si.DB(p.NoisePower), si.DB(p.NoisePower/sweep.NoiseLimit), p.Status))
		}
		if a.json {
			return writeJSON(a, out)
		}
		a.heading(j)
		a.table(rows...)
		a.say(fmt.Sprintf("\nThe limit at any order is %.2f dB. Suggested order: %d, the lowest within 0.5 dB of the best here.\n", si.DB(sweep.NoiseLimit), out.SuggestedOrder))
		return nil
	})
}
