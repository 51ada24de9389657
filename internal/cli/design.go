package cli

import (
	"context"
	"fmt"
	"math/cmplx"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/method"
	"ntflab/internal/study"
	"ntflab/solver"
)

func (a *app) designCommand() *cobra.Command {
	c := &cobra.Command{
		Use: "design DESIGN", Short: "Find the best NTF, and print a report with its taps",
		Example: "  ntflab design bp\n" +
			"  ntflab design lp --order 24 --gamma 2 --cutoff 3k --json\n" +
			"  ntflab design bp --method iir --order 8\n" +
			"  ntflab design class-d --response speaker.txt\n" +
			"  ntflab design class-d --corner filter.1.r=8 --dc-zero\n" +
			"  ntflab design lp --ntf mine.csv",
	}
	return a.onDesign(c, func(ctx context.Context, j job) error {
		d, err := a.solve(ctx, j)
		if err != nil {
			return err
		}
		if !a.json {
			return a.report(ctx, j, d)
		}
		out, err := a.designOf(d)
		if err != nil {
			return err
		}
		return writeJSON(a, out)
	})
}

func (a *app) heading(j job) {
	if j.Spec.Description == "" {
		a.say(j.title + "\n\n")
	} else {
		a.say(j.title + ": " + text.Clean(j.Spec.Description) + "\n\n")
	}
}

func methodLine(d *study.Design) string {
	line := fmt.Sprintf("%s, order %d", d.Spec.Method, d.Spec.Order)
	if d.Method().Ceiling == nil {
		line += fmt.Sprintf(", γ = %g", d.Spec.Gamma)
	}
	if peak, promised := d.PromisedPeak(); promised {
		line += fmt.Sprintf(", for a peak of %g", si.Round(peak, 12))
	}
	if d.Method().Uses(method.OwnNTF) && d.Spec.Given.File != "" {
		line += ", from " + text.Clean(filepath.Base(d.Spec.Given.File))
	}
	if method.HasDCZero(d.Spec) {
		line += ", a zero at DC"
	}
	if d.Method().Uses(method.Warp) || d.NTF.Warp != 0 {
		line += fmt.Sprintf(", λ = %g", d.NTF.Warp)
	}
	if priority := method.PriorityDB(d.Spec); priority > 0 {
		line += fmt.Sprintf(", band priority %g dB", priority)
	}
	return line
}

func modulatorLine(d *study.Design) string {
	s := d.Spec
	line := fmt.Sprintf("%s, %d levels, OSR %g", si.Hz(s.SampleRateHz), s.Levels, si.Round(study.OSR(s, d.BandsHz), 4))
	if s.Dither > 0 {
		line += fmt.Sprintf(", dither %g·Δ", s.Dither)
	}
	return line
}

func tonesLine(tonesHz []float64) string {
	var tones []string
	for _, hz := range tonesHz {
		tones = append(tones, si.Hz(hz))
	}
	return strings.Join(tones, ", ")
}

// problemRows say what was designed for.
func problemRows(d *study.Design) []string {
	rows := []string{"method\t" + methodLine(d), "modulator\t" + modulatorLine(d)}
	rows = append(rows, fileRows(d.Problem)...)
	var bands []string
	for _, b := range d.BandsHz {
		bands = append(bands, bandText(b))
	}
	if len(d.Spec.BandsHz) == 0 {
		bands[len(bands)-1] += " (from the filter)"
	}
	return append(rows, "signal band\t"+strings.Join(bands, ", "),
		fmt.Sprintf("tones\t%s, at amplitude %g", tonesLine(d.TonesHz), d.Spec.Amplitude))
}

func statusLine(d *study.Design) string {
	switch d.Status {
	case solver.Direct:
		return "direct: no semidefinite program"
	case solver.Local:
		return fmt.Sprintf("local: no nearby NTF is better, and no other by over %.2f dB", max(d.DistanceToLimitDB(), 0))
	}
	return fmt.Sprintf("%s: duality gap %.1e after %d steps", d.Status, d.Gap, d.Iterations)
}

func limitLine(d *study.Design) string {
	under := ""
	if d.Method().Ceiling != nil {
		under = fmt.Sprintf(" with a peak gain up to %.4g", d.Ceiling())
	}
	return fmt.Sprintf("%.2f dB at any order%s; %.2f dB to go", si.DB(d.ObjectiveLimit), under, d.DistanceToLimitDB())
}

// resultRows say what the design is predicted to do.
func resultRows(d *study.Design) []string {
	noise := d.Nominal().Noise()
	peakGain := study.PeakGainFigure(d.PeakGain)
	rows := []string{
		fmt.Sprintf("status\t%s, %.1f ms", statusLine(d), 1000*d.SolveTime.Seconds()),
		fmt.Sprintf("%s\t%s (power %.6g); %s %s", noise.Overall.Label, noise.Overall.Text(reportDecimals),
			d.NoisePower, noise.InBand.Text(reportDecimals), noise.InBand.Label),
	}
	if weighting := study.Weighting(d.Spec); weighting != "" {
		rows = append(rows,
			fmt.Sprintf("with %s\t%.2f dB, which is what was minimised", weighting, si.DB(d.WeightedNoise())))
	}
	rows = append(rows,
		"limit\t"+limitLine(d),
		figureRow(d.Nominal().SNR()),
		peakGain.Label+"\t"+peakGain.Text(4))
	if d.BandPeak > 0 {
		rows = append(rows, "peak in band\t"+powerDB(d.BandPeak))
	}
	rows = append(rows, deadZoneRow(d))
	if d.GuaranteedPeak > 0 {
		return append(rows, fmt.Sprintf("guaranteed\tno overload up to an input peak of %g", si.Floor(d.GuaranteedPeak, 4)))
	}
	return append(rows, "guaranteed\tnone; simulate --stress finds which peaks hold")
}

// deadZoneRow gives the dead zone's estimate where that is close, and otherwise says how to measure it.
func deadZoneRow(d *study.Design) string {
	estimate, shown := d.EstimatedDeadZone()
	switch {
	case !shown:
		return estimate.Label + "\tnot predicted for an even number of levels; simulate --stress measures it"
	case !estimate.Exists:
		return estimate.Label + "\tnone expected"
	}
	return fmt.Sprintf("%s\tabout %.2g (%s); a smaller tone may be lost",
		estimate.Label, d.DeadZoneEstimate, estimate.Text(0))
}

func adviceLine(b study.PriorityAdvice) string {
	if b.Breaks {
		return fmt.Sprintf("%s: try tune --band-priority %g --objective band", b, b.PriorityDB)
	}
	return fmt.Sprintf("%s: try --band-priority %g", b, b.PriorityDB)
}

func bandText(b [2]float64) string {
	if si.Hz(b[0]) == si.Hz(b[1]) {
		return si.Hz(b[1]-b[0]) + " wide at " + si.Hz(b[0])
	}
	return si.Hz(b[0]) + " to " + si.Hz(b[1])
}

// report prints a design for people. More rows go after its own.
func (a *app) report(ctx context.Context, j job, d *study.Design, more ...string) error {
	rows := slices.Concat(problemRows(d), resultRows(d), more)
	if j.bandSNRDB == nil {
		a.status.step("weighing the band priority")
		advice, err := d.AdvisePriority(ctx)
		if err != nil {
			return err
		}
		if advice != nil {
			rows = append(rows, "trade-off\t"+adviceLine(*advice))
		}
	}
	a.heading(j)
	a.table(rows...)
	a.printCorners(d, nil)
	a.coefficients(d)
	return nil
}

func (a *app) coefficients(d *study.Design) {
	if d.NTF.Taps == nil {
		rows := []string{"\nzeros\t\tpoles"}
		for i, z := range d.NTF.Zeros {
			p := d.NTF.Poles[i]
			rows = append(rows, fmt.Sprintf("% .9f %+.9fj\t\t% .9f %+.9fj  radius %.6f",
				real(z), imag(z), real(p), imag(p), cmplx.Abs(p)))
		}
		a.table(rows...)
		return
	}
	if d.NTF.Warp == 0 {
		a.say("\ntaps, in powers of z^-1\n")
	} else {
		a.say("\ntaps, in powers of the all-pass (z^-1 - λ)/(1 - λ z^-1)\n")
	}
	at := 0
	for taps := range slices.Chunk(d.NTF.Taps, 5) {
		line := fmt.Sprintf("%3d", at)
		for _, tap := range taps {
			line += fmt.Sprintf(" % 14.10f", tap)
		}
		at += len(taps)
		a.say(line + "\n")
	}
}
