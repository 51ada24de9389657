package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/limits"
	"ntflab/internal/base/si"
	"ntflab/internal/simulation"
	"ntflab/internal/study"
)

// simulateFlags holds the flags that are particular to the simulate command.
type simulateFlags struct {
	// amplitudes is nil without --amplitudes, and dc is nil without --dc.
	amplitudes []float64
	dc         *float64
	samples    int
	stress     bool
}

// simulateResult is what the simulate command has measured.
type simulateResult struct {
	// curve holds the runs. Its peak figures are reported only with --amplitudes.
	curve *study.Curve
	// cornerRuns holds a run for each corner, which is a state of the filter such as another load. It is nil without
	// corners, and with --amplitudes or --dc.
	cornerRuns []simulation.Run
	// stress is nil without --stress, and lifetime is then empty.
	stress   *study.Stress
	lifetime simulation.Lifetime
	// safePeak is the peak that the text report of --stress advises, or 0.
	safePeak float64
	// warnings holds the warnings about the runs, but not the warnings about the design.
	warnings []string
	// notes say what a real pin would cost.
	notes []string
}

func (a *app) simulateCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "simulate DESIGN",
		Short: "Run the real modulator, and measure its SINAD after the filter",
		Example: `  ntflab simulate bp
  ntflab simulate lp --amplitudes -120dB:0dB:10dB
  ntflab simulate class-d --stress
  ntflab simulate class-d --dc 0.01 --dither 0.125
  ntflab simulate bp --amplitude 0.7 --samples 2^22 --json`,
	}
	var f simulateFlags
	addAmplitudesFlag(c, &f.amplitudes)
	addSamplesFlag(c, &f.samples)
	c.Flags().BoolVar(&f.stress, "stress", false,
		"also run the stress signals, and find the lifetime, the dead zone and the worst idle tone")
	c.Flags().Var(funcFlag{set: func(typed string) error {
		dc, err := si.Parse(typed, "")
		f.dc = &dc
		return cmp.Or(err, invalid.Range("", dc, -limits.MaxAmplitude, limits.MaxAmplitude))
	}}, "dc", "hold the input at `X`, in place of the tones; full scale is ±1")
	return a.runOnDesign(c, func(ctx context.Context, j job) error {
		if f.dc != nil && f.amplitudes != nil {
			return invalid.Key("dc", "a constant input has no tones for --amplitudes to scale; give one of the two")
		}
		// With --stress the amplitude does have an effect, since it sets the peak of the stress signals.
		if f.dc != nil && c.Flags().Changed("amplitude") && j.Spec.Amplitude != 0 && !f.stress {
			a.warn("--amplitude has no effect with --dc, which takes the place of the tones")
		}
		d, err := a.solve(ctx, j)
		if err != nil {
			return err
		}
		result, err := a.simulate(ctx, d, f)
		if err != nil {
			return err
		}
		if a.json {
			return writeJSON(a, newSimulateJSON(d, f, result))
		}
		a.printTitle(j)
		a.printRuns(d, result.curve, f.samples)
		if runs := result.curve.Runs; len(runs) == 1 && runs[0].Stable && runs[0].Real != nil {
			a.printBudget(d, runs[0])
		}
		for _, note := range result.notes {
			a.print("\n" + note + "\n")
		}
		if result.cornerRuns != nil {
			a.printCorners(d, result.cornerRuns)
		}
		if result.stress != nil {
			a.printStress(d, result)
		} else if runs := result.curve.Runs; len(runs) == 1 && runs[0].Stable {
			a.print(shortRunCaveat(d, runs[0]))
		}
		return nil
	})
}

// simulate makes the runs that the flags ask for, and prints their warnings.
func (a *app) simulate(ctx context.Context, d *study.Design, f simulateFlags) (result simulateResult, err error) {
	report := a.progress.step("simulating")
	switch {
	case f.dc != nil:
		test := simulation.Test{Constant: true, Amplitudes: []float64{*f.dc}, Samples: f.samples, Progress: report}
		result.curve = &study.Curve{}
		result.curve.Runs, err = d.Setup().Run(ctx, test)
	case f.amplitudes != nil:
		result.curve, err = d.Curve(ctx, f.amplitudes, f.samples, report)
	default:
		result.curve, err = d.CurveWithCodes(ctx, []float64{d.Spec.Amplitude}, f.samples, report)
		if err == nil && d.Corners != nil {
			result.cornerRuns, err = d.RunCorners(ctx, f.samples, a.progress.step("simulating the corners"))
		}
	}
	if err != nil {
		return result, err
	}
	result.warnings = d.RunWarnings(f.samples, result.curve.Runs...)
	a.warn(result.warnings...)
	if f.dc == nil {
		if result.notes, err = perfectPinNotes(ctx, d, result.curve.Runs[0]); err != nil {
			return result, err
		}
	}
	if !f.stress {
		return result, nil
	}
	var noEarlyVerdicts func(*study.Stress)
	result.stress, err = d.Stress(ctx, a.progress.step("stressing"), noEarlyVerdicts)
	if err == nil {
		result.lifetime, err = d.Lifetime(ctx, a.progress.step("estimating the lifetime"))
	}
	if err == nil && !a.json {
		result.safePeak, err = d.SafePeak(ctx, result.stress, result.lifetime, a.progress.step("finding a safe peak"))
	}
	return result, err
}

// reportedSamples returns the length of run to report. That is the length that was asked for, unless every run was
// lengthened to resolve the signal band. It is then the length of the shortest run.
func reportedSamples(askedSamples int, runs []simulation.Run) int {
	shortest := slices.MinFunc(runs, func(a, b simulation.Run) int { return cmp.Compare(a.Samples, b.Samples) })
	if study.Lengthened(shortest, askedSamples) {
		return shortest.Samples
	}
	return askedSamples
}

// printRuns prints a table of the runs, and under it either advice on instability or the peak of the curve.
func (a *app) printRuns(d *study.Design, curve *study.Curve, askedSamples int) {
	// The runs rise in amplitude, so if the last has no tones, then none has.
	first := curve.Runs[0]
	last := curve.Runs[len(curve.Runs)-1]
	samples := reportedSamples(askedSamples, curve.Runs)
	if last.Amplitude == 0 {
		a.print(fmt.Sprintf("%s; %d samples of a constant input\n%s\n", methodText(d), samples, outputLine(d.Problem)))
		a.printTable(constantRunRows(d, first)...)
	} else {
		a.print(fmt.Sprintf("%s; %d samples a run, at %s\n%s\n",
			methodText(d), samples, tonesText(first.TonesHz), outputLine(d.Problem)))
		a.printTable(toneRunRows(d, curve.Runs)...)
	}
	if !first.Stable {
		a.print("\nThe modulator is unstable; try " + study.Remedy(d.Spec) + ", or ntflab tune.\n")
	} else if len(curve.Runs) > 1 && curve.Holds {
		a.print(fmt.Sprintf("\nPeak SINAD %s; maximum amplitude %g, up to which the SINAD stays within %v dB of that."+
			"\nOther signals, and longer runs, may take less: see --stress.\n",
			curve.PeakSINAD().Text(reportDecimals), curve.MaxAmplitude, simulation.MaxFallDB))
	}
}

// peakInputHeading heads the column of [peakInputCell].
const peakInputHeading = "peak |y|"

// peakInputCell gives the peak magnitude of the quantizer's input y.
func peakInputCell(r simulation.Run) string {
	if r.RanAway {
		return "ran away"
	}
	return fmt.Sprintf("%.2f", r.PeakInput)
}

// switchingCell gives the on-off cycles a second of each pin.
func switchingCell(r simulation.Run) string { return study.SwitchingRate(r).Text(0) }

func yesOrNo(yes bool) string {
	if yes {
		return "yes"
	}
	return "no"
}

// toneRunRows returns the table of runs on tones, with its headings.
func toneRunRows(d *study.Design, runs []simulation.Run) []string {
	rows := []string{
		tableRow("amplitude", "dBFS", "stable", sinadHeadings, predictedHeadings, "gain", peakInputHeading,
			switchingHeading),
	}
	for _, r := range runs {
		level := "silence"
		if r.Amplitude > 0 {
			level = fmt.Sprintf("%.1f", si.AmplitudeDB(r.Amplitude))
		}
		gain := "none"
		if gainDB, ok := r.GainDB(); ok {
			gain = fmt.Sprintf("%+.3f dB", gainDB)
		}
		rows = append(rows, tableRow(fmt.Sprint(r.Amplitude), level, yesOrNo(r.Stable),
			figureCells(study.SINAD(r)), figureCells(d.PredictedSNR(r)), gain, peakInputCell(r), switchingCell(r)))
	}
	return rows
}

// constantRunRows returns the table of a run on a constant or on silence, with its headings. Such a run has no SINAD,
// so the table sets its noise beside the predicted noise.
func constantRunRows(d *study.Design, r simulation.Run) []string {
	noiseCell := func(power float64, exists bool) string {
		switch {
		case !exists:
			return "none"
		case power == 0:
			return "silent"
		}
		return powerDBText(power)
	}
	const predictionExists = true
	mean := "none"
	if !r.RanAway {
		mean = fmt.Sprintf("%.6g", r.Mean)
	}
	return []string{
		tableRow("input", "stable", "mean output", "noise", inBandHeading, predictedHeadings, peakInputHeading,
			switchingHeading),
		tableRow(fmt.Sprint(r.DC), yesOrNo(r.Stable), mean,
			noiseCell(r.NoisePower, !r.RanAway), noiseCell(r.BandNoisePower, r.InBand),
			noiseCell(d.NoisePower, predictionExists), noiseCell(d.BandNoisePower, predictionExists), peakInputCell(r),
			switchingCell(r)),
	}
}

// printStress prints the results of --stress: each stress signal's verdict, the lifetime, the dead zone and the worst
// idle tone.
func (a *app) printStress(d *study.Design, result simulateResult) {
	s := result.stress
	const maxPeakDecimals = 2 // near its highest peak a loop fails by chance, so a third decimal would mean nothing
	rows := []string{fmt.Sprintf("\nstress signal\tat peak %.4g\thighest peak", s.Peak)}
	for _, v := range s.Verdicts {
		row := fmt.Sprintf("%s\t%s\t%g", v.Signal, v.Word(), si.Floor(v.MaxPeak, maxPeakDecimals))
		if v.MaxPeak > 1 {
			row += ", though past 1 the output clips"
		}
		rows = append(rows, row)
	}
	a.printTable(rows...)
	if s.BreaksAtEveryPeak() {
		a.printTable("\n" + lifetimeRow(result.lifetime))
		a.print("\nNo peak holds, so there is no dead zone or idle tone to measure; try " +
			study.Remedy(d.Spec) + ".\n")
		return
	}
	a.printTable("\n"+lifetimeRow(result.lifetime), measuredDeadZoneRow(d, s), idleToneRow(s))
	if advice := stressAdvice(d, result); advice != nil {
		a.print("\n" + strings.Join(advice, "\n") + "\n")
	}
}

// measuredDeadZoneRow gives the measured dead zone, and beside it the estimate where the estimate is reliable.
func measuredDeadZoneRow(d *study.Design, s *study.Stress) string {
	measured := s.MeasuredDeadZone()
	if !measured.Exists {
		return tableRow(measured.Label, "none found")
	}
	row := fmt.Sprintf("%s\ta tone under %.2g (%s) is lost",
		measured.Label, s.DeadZone, measured.Text(deadZoneDecimals))
	if _, shown := d.EstimatedDeadZone(); shown {
		row += fmt.Sprintf("; the estimate is %.2g", d.DeadZoneEstimate)
	}
	return row
}

// idleToneRow gives the strongest spectral line that any constant input leaves in the signal bands.
func idleToneRow(s *study.Stress) string {
	const frequencyDigits = 3 // the frequency is known only to a bin of the spectrum
	const levelDecimals = 1
	level := s.IdleToneLevel()
	if s.IdleTone == nil {
		return tableRow(level.Label, "none stands out")
	}
	return fmt.Sprintf("%s\t%s at %s, with the input held at %.3g",
		level.Label, level.Text(levelDecimals), si.Hz(si.Round(s.IdleTone.Hz, frequencyDigits)), s.IdleTone.DC)
}
