package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"ntflab/internal/si"
	"ntflab/model/modulator"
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
