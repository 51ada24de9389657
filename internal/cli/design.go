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
	"ntflab/internal/simulation"
	"ntflab/internal/study"
	"ntflab/model"
	"ntflab/solver"
)

// typedDigits is the number of significant digits to which a computed value is rounded so that it looks typed. It keeps
// all that anyone types, and drops the rounding error that turns 0.3 into 0.30000000000000004.
const typedDigits = 12

func (a *app) designCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "design DESIGN",
		Short: "Find the best NTF, and print a report with its taps",
		Example: `  ntflab design bp
  ntflab design lp --order 24 --gamma 2 --cutoff 3k --json
  ntflab design bp --method iir --order 8
  ntflab design class-d --response speaker.txt
  ntflab design class-d --corner filter.1.r=8 --dc-zero
  ntflab design lp --ntf mine.csv`,
	}
	return a.runOnDesign(c, func(ctx context.Context, j job) error {
		d, err := a.solve(ctx, j)
		if err != nil {
			return err
		}
		if !a.json {
			rows, err := realOutputRows(ctx, d)
			if err != nil {
				return err
			}
			return a.printDesign(ctx, j, d, rows...)
		}
		out, err := a.newDesignJSON(d)
		if err != nil {
			return err
		}
		return writeJSON(a, out)
	})
}

// printDesign prints the text report of a design. The extra rows go after the results, in the same table.
func (a *app) printDesign(ctx context.Context, j job, d *study.Design, extraRows ...string) error {
	rows := slices.Concat(problemRows(d), resultRows(d), extraRows)
	// A band priority weights the noise in the signal bands more, and so trades overall SNR for SNR in band. With
	// --band-snr the user has already chosen that trade-off, and needs no advice.
	if j.bandSNRDB == nil {
		a.progress.step("weighing the band priority")
		advice, err := d.AdvisePriority(ctx)
		if err != nil {
			return err
		}
		if advice != nil {
			rows = append(rows, "trade-off\t"+adviceText(*advice))
		}
	}
	a.printTitle(j)
	a.printTable(rows...)
	var noRuns []simulation.Run
	a.printCorners(d, noRuns)
	if hasTaps := d.NTF.Taps != nil; hasTaps {
		a.printTaps(d.NTF)
	} else {
		a.printZerosAndPoles(d.NTF)
	}
	return nil
}

// printTitle prints the first line of a report, which has the design's name and its description.
func (a *app) printTitle(j job) {
	if j.Spec.Description == "" {
		a.print(j.title + "\n\n")
	} else {
		a.print(j.title + ": " + text.Clean(j.Spec.Description) + "\n\n")
	}
}

// problemRows returns the rows of the report that say what was asked for.
func problemRows(d *study.Design) []string {
	rows := []string{"method\t" + methodText(d), "modulator\t" + modulatorText(d)}
	if d.Stage.IsReal {
		rows = append(rows, tableRow("output", d.OutputText()), tableRow("edges", d.FlawsText()))
	}
	rows = append(rows, fileRows(d.Problem)...)
	var bands []string
	for _, band := range d.BandsHz {
		bands = append(bands, bandText(band[0], band[1]))
	}
	if len(d.Spec.BandsHz) == 0 {
		bands[len(bands)-1] += " (from the filter)"
	}
	return append(rows,
		"signal band\t"+strings.Join(bands, ", "),
		fmt.Sprintf("tones\t%s, at amplitude %g", tonesText(d.TonesHz), d.Spec.Amplitude))
}

// methodText names the method and each setting that it uses, such as "fir, order 12, γ = 1.5". γ is the limit on the
// NTF's gain, and λ is the pole of the all-pass that replaces each delay of a warped FIR.
func methodText(d *study.Design) string {
	line := fmt.Sprintf("%s, order %d", d.Spec.Method, d.Spec.Order)
	if d.Method().HasGamma() {
		line += fmt.Sprintf(", γ = %g", d.Spec.Gamma)
	}
	if peak, promised := d.PromisedPeak(); promised {
		line += fmt.Sprintf(", for a peak of %g", si.Round(peak, typedDigits))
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
	if priorityDB := method.PriorityDB(d.Spec); priorityDB > 0 {
		line += fmt.Sprintf(", band priority %g dB", priorityDB)
	}
	return line
}

// modulatorText gives the clock, the levels, the oversampling ratio, and any dither in quantizer steps Δ.
func modulatorText(d *study.Design) string {
	s := d.Spec
	osr := si.Round(study.OSR(s, d.BandsHz), study.OSRDigits)
	line := fmt.Sprintf("%s, %d levels, OSR %g", si.Hz(s.SampleRateHz), s.Levels, osr)
	if s.Dither > 0 {
		line += fmt.Sprintf(", dither %g·Δ", s.Dither)
	}
	return line
}

// bandText gives a band's edges, or its width if the band is so narrow that the two edges would print alike.
func bandText(lowHz, highHz float64) string {
	if si.Hz(lowHz) == si.Hz(highHz) {
		return si.Hz(highHz-lowHz) + " wide at " + si.Hz(lowHz)
	}
	return si.Hz(lowHz) + " to " + si.Hz(highHz)
}

func tonesText(tonesHz []float64) string {
	var tones []string
	for _, hz := range tonesHz {
		tones = append(tones, si.Hz(hz))
	}
	return strings.Join(tones, ", ")
}

// resultRows returns the rows of the report that say how the solve ended, and what the linear model predicts.
func resultRows(d *study.Design) []string {
	const peakGainDecimals = 4 // enough to show whether the gain reaches γ
	noise := d.Nominal().Noise()
	peakGain := study.PeakGainFigure(d.PeakGain)
	rows := []string{
		fmt.Sprintf("status\t%s, %.1f ms", statusText(d), 1000*d.SolveTime.Seconds()),
		fmt.Sprintf("%s\t%s (power %.6g); %s %s", noise.Overall.Label, noise.Overall.Text(reportDecimals),
			d.NoisePower, noise.InBand.Text(reportDecimals), noise.InBand.Label),
	}
	if weighting := study.Weighting(d.Spec); weighting != "" {
		rows = append(rows,
			fmt.Sprintf("with %s\t%s, which is what was minimised", weighting, powerDBText(d.WeightedNoise())))
	}
	rows = append(rows,
		"limit\t"+limitText(d),
		figureRow(d.Nominal().SNR()),
		tableRow(peakGain.Label, peakGain.Text(peakGainDecimals)))
	if d.BandPeak > 0 { // only the minmax method sets it
		rows = append(rows, "peak in band\t"+powerDBText(d.BandPeak))
	}
	return append(rows, deadZoneRow(d), guaranteeRow(d))
}

// statusText says how near the optimum the design is proved to be. The reason for an inaccurate status is not here,
// because it is among the design's warnings.
func statusText(d *study.Design) string {
	switch d.Status {
	case solver.Direct:
		return "direct: no semidefinite program"
	case solver.Local:
		distanceDB := max(d.DistanceToLimitDB(), 0)
		return fmt.Sprintf("local: no nearby NTF is better, and no other by over %.2f dB", distanceDB)
	}
	return fmt.Sprintf("%s: duality gap %.1e after %d steps", d.Status, d.Gap, d.Iterations)
}

// limitText gives the theoretical limit, and the design's distance from it. That limit is the least noise of any NTF
// with this bound on its gain, at any order. Both figures are for the noise as any band priority and corners weight it.
func limitText(d *study.Design) string {
	condition := ""
	if !d.Method().HasGamma() {
		condition = fmt.Sprintf(" with a peak gain up to %.4g", d.Ceiling())
	}
	return fmt.Sprintf("%s at any order%s; %.2f dB to go",
		powerDBText(d.ObjectiveLimit), condition, d.DistanceToLimitDB())
}

// deadZoneRow gives the estimate of the dead zone where the estimate is reliable, and otherwise says how to measure it.
// The dead zone is the amplitude under which a tone is lost.
func deadZoneRow(d *study.Design) string {
	estimate, shown := d.EstimatedDeadZone()
	switch {
	case !shown:
		return estimate.Label + "\tnot predicted for an even number of levels; simulate --stress measures it"
	case !estimate.Exists:
		return estimate.Label + "\tnone expected"
	}
	return fmt.Sprintf("%s\tabout %.2g (%s); a smaller tone may be lost",
		estimate.Label, d.DeadZoneEstimate, estimate.Text(deadZoneDecimals))
}

// guaranteeRow gives the input peak that provably cannot overload the quantizer.
func guaranteeRow(d *study.Design) string {
	const decimals = 4
	peak := d.Guaranteed(decimals)
	if !peak.Exists {
		return tableRow(peak.Label, "none; simulate --stress finds which peaks hold, and for how long")
	}
	return tableRow(peak.Label, "no overload up to an input peak of "+peak.Exact())
}

// adviceText returns the advice, and the flags with which the user can take it. If the advised band priority makes the
// loop unstable, it suggests the tune command, which searches for a stable design at that priority.
func adviceText(advice study.PriorityAdvice) string {
	if advice.Breaks {
		return fmt.Sprintf("%s: try tune --band-priority %g --objective band", advice, advice.PriorityDB)
	}
	return fmt.Sprintf("%s: try --band-priority %g", advice, advice.PriorityDB)
}

func (a *app) printZerosAndPoles(ntf model.NTF) {
	rows := []string{"\nzeros\t\tpoles"}
	for i, zero := range ntf.Zeros {
		pole := ntf.Poles[i]
		rows = append(rows, fmt.Sprintf("% .9f %+.9fj\t\t% .9f %+.9fj  radius %.6f",
			real(zero), imag(zero), real(pole), imag(pole), cmplx.Abs(pole)))
	}
	a.printTable(rows...)
}

// printTaps prints the taps in rows, each of which starts with the index of its first tap.
func (a *app) printTaps(ntf model.NTF) {
	const tapsPerRow = 5 // the most that fit in 80 columns
	if ntf.Warp == 0 {
		a.print("\ntaps, in powers of z^-1\n")
	} else {
		a.print("\ntaps, in powers of the all-pass (z^-1 - λ)/(1 - λ z^-1)\n")
	}
	first := 0
	for taps := range slices.Chunk(ntf.Taps, tapsPerRow) {
		line := fmt.Sprintf("%3d", first)
		for _, tap := range taps {
			line += fmt.Sprintf(" % 14.10f", tap)
		}
		a.print(line + "\n")
		first += len(taps)
	}
}
