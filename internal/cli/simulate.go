package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/simulation"
	"ntflab/internal/study"
)

// simulateFlags are the simulate command's own.
type simulateFlags struct {
	amplitudes *[]float64
	samples    *int
	dc         *float64
	stress     bool
}

// simulated is what the command found. The curve's peak counts only if several amplitudes were asked for.
type simulated struct {
	*study.Curve
	// corners are the one run as each corner's filter sees it.
	corners  []simulation.Run
	stress   *study.Stress
	warnings []string
}

func (a *app) simulateCommand() *cobra.Command {
	c := &cobra.Command{
		Use: "simulate DESIGN", Short: "Run the real modulator, and measure its SINAD after the filter",
		Example: `  ntflab simulate bp
  ntflab simulate lp --amplitudes -120dB:0dB:10dB
  ntflab simulate class-d --stress
  ntflab simulate class-d --dc 0.01 --dither 0.125
  ntflab simulate bp --amplitude 0.7 --samples 2^22 --json`,
	}
	f := &simulateFlags{amplitudes: amplitudesFlag(c), samples: samplesFlag(c)}
	c.Flags().BoolVar(&f.stress, "stress", false,
		"also run the stress signals, and find the dead zone and the worst idle tone")
	c.Flags().Var(parsed{take: func(typed string) error {
		dc, err := si.Parse(typed, "")
		f.dc = &dc
		return cmp.Or(err, invalid.Range("", dc, -10, 10))
	}}, "dc", "hold the input at `X`, in place of the tones; full scale is ±1")
	return a.onDesign(c, func(ctx context.Context, j job) error {
		if f.dc != nil && *f.amplitudes != nil {
			return invalid.Key("dc", "a constant input has no tones for --amplitudes to scale; give one of the two")
		}
		if f.dc != nil && c.Flags().Changed("amplitude") && j.Spec.Amplitude != 0 && !f.stress {
			a.warn("--amplitude has no effect with --dc, which takes the place of the tones")
		}
		d, err := a.solve(ctx, j)
		if err != nil {
			return err
		}
		found, err := a.simulate(ctx, d, f)
		if err != nil {
			return err
		}
		if a.json {
			return writeJSON(a, simulationOf(d, f, found))
		}
		a.heading(j)
		a.printRuns(d, f, found.Curve)
		if found.corners != nil {
			a.printCorners(d, found.corners)
		}
		if found.stress != nil {
			a.printStress(d, found.stress)
		}
		return nil
	})
}

func (a *app) simulate(ctx context.Context, d *study.Design, f *simulateFlags) (found simulated, err error) {
	report := a.status.step("simulating")
	switch {
	case f.dc != nil:
		test := simulation.Test{Constant: true, Amplitudes: []float64{*f.dc}, Samples: *f.samples, Progress: report}
		found.Curve = &study.Curve{}
		found.Runs, err = d.Setup().Run(ctx, test)
	case *f.amplitudes != nil:
		found.Curve, err = d.Curve(ctx, *f.amplitudes, *f.samples, report)
	default:
		found.Curve, err = d.Curve(ctx, []float64{d.Spec.Amplitude}, *f.samples, report)
		if err == nil && d.Corners != nil {
			found.corners, err = d.RunCorners(ctx, *f.samples, a.status.step("simulating the corners"))
		}
	}
	if err != nil {
		return found, err
	}
	found.warnings = d.RunWarnings(*f.samples, found.Runs...)
	a.warn(found.warnings...)
	if f.stress {
		found.stress, err = d.Stress(ctx, a.status.step("stressing"), nil)
	}
	return found, err
}

// runLength returns the length that was asked for, unless every run had to be longer. It is then that of the shortest.
func runLength(asked int, runs []simulation.Run) int {
	shortest := slices.MinFunc(runs, func(a, b simulation.Run) int { return cmp.Compare(a.Samples, b.Samples) })
	if study.Lengthened(shortest, asked) {
		return shortest.Samples
	}
	return asked
}

func simulationOf(d *study.Design, f *simulateFlags, found simulated) simulateJSON {
	out := simulateJSON{
		Samples:  runLength(*f.samples, found.Runs),
		Corners:  cornerRunsOf(d, found.corners),
		Warnings: append([]string{}, slices.Concat(d.Warnings, found.warnings)...),
	}
	for _, r := range found.Runs {
		out.Runs = append(out.Runs, runOf(r))
	}
	if *f.amplitudes != nil {
		out.curveJSON = curveOf(found.Curve)
	}
	if found.stress != nil {
		out.stressJSON = stressOf(found.stress)
	}
	return out
}

func yesOrNo(yes bool) string {
	if yes {
		return "yes"
	}
	return "no"
}

func peakCell(r simulation.Run) string {
	if r.RanAway {
		return "ran away"
	}
	return fmt.Sprintf("%.2f", r.PeakInput)
}

func toneRows(d *study.Design, runs []simulation.Run) []string {
	rows := []string{"amplitude\tdBFS\tstable\tSINAD\tin band\tpredicted\tin band\tgain\tpeak |y|"}
	for _, r := range runs {
		dbfs, gain := "silence", "none"
		if r.Amplitude > 0 {
			dbfs = fmt.Sprintf("%.1f", 2*si.DB(r.Amplitude))
		}
		if db, ok := r.GainDB(); ok {
			gain = fmt.Sprintf("%+.3f dB", db)
		}
		rows = append(rows, fmt.Sprintf("%g\t%s\t%s\t%s\t%s\t%s\t%s", r.Amplitude, dbfs, yesOrNo(r.Stable),
			cells(study.SINAD(r)), cells(d.PredictedSNR(r)), gain, peakCell(r)))
	}
	return rows
}

// constantRows are for a run with no tones, which has a noise and no SINAD.
func constantRows(d *study.Design, r simulation.Run) []string {
	noise := func(power float64, measured bool) string {
		switch {
		case !measured:
			return "none"
		case power == 0:
			return "silent"
		}
		return powerDB(power)
	}
	mean := "none"
	if !r.RanAway {
		mean = fmt.Sprintf("%.6g", r.Mean)
	}
	return []string{
		"input\tstable\tmean output\tnoise\tin band\tpredicted\tin band\tpeak |y|",
		fmt.Sprintf("%g\t%s\t%s\t%s\t%s\t%s\t%s\t%s", r.DC, yesOrNo(r.Stable), mean,
			noise(r.NoisePower, !r.RanAway), noise(r.BandNoisePower, r.InBand),
			noise(d.NoisePower, true), noise(d.BandNoisePower, true), peakCell(r)),
	}
}

func (a *app) printRuns(d *study.Design, f *simulateFlags, curve *study.Curve) {
	first := curve.Runs[0]
	last := curve.Runs[len(curve.Runs)-1]
	samples := runLength(*f.samples, curve.Runs)
	if last.Amplitude == 0 {
		a.say(fmt.Sprintf("%s; %d samples of a constant input\n\n", methodLine(d), samples))
		a.table(constantRows(d, first)...)
	} else {
		a.say(fmt.Sprintf("%s; %d samples a run, at %s\n\n", methodLine(d), samples, tonesLine(first.TonesHz)))
		a.table(toneRows(d, curve.Runs)...)
	}
	if !first.Stable {
		a.say("\nThe modulator is unstable; try " + study.Remedy(d.Spec) + ", or ntflab tune.\n")
	} else if len(curve.Runs) > 1 && curve.Holds {
		a.say(fmt.Sprintf("\nPeak SINAD %s; maximum amplitude %g, "+
			"up to which the SINAD stays within 6 dB of that.\nOther signals may take less: see --stress.\n",
			curve.PeakSINAD().Text(reportDecimals), curve.MaxAmplitude))
	}
}

func (a *app) printStress(d *study.Design, s *study.Stress) {
	rows := []string{fmt.Sprintf("\nstress signal\tat peak %.4g\thighest peak", s.Peak)}
	for _, v := range s.Verdicts {
		row := fmt.Sprintf("%s\t%s\t%g", v.Signal, v.Word(), si.Floor(v.MaxPeak, 2))
		if v.MaxPeak > 1 {
			row += ", though past 1 the output clips"
		}
		rows = append(rows, row)
	}
	a.table(rows...)
	if s.BreaksAtEveryPeak() {
		a.say("\nNo peak holds, so there is no dead zone or idle tone to measure; try " + study.Remedy(d.Spec) + ".\n")
		return
	}
	deadZone := "none found"
	idleTone := "none stands out"
	if measured := s.MeasuredDeadZone(); measured.Exists {
		deadZone = fmt.Sprintf("a tone under %.2g (%s) is lost", s.DeadZone, measured.Text(0))
		if _, shown := d.EstimatedDeadZone(); shown {
			deadZone += fmt.Sprintf("; the estimate is %.2g", d.DeadZoneEstimate)
		}
	}
	if tone := s.IdleTone; tone != nil {
		idleTone = fmt.Sprintf("%s at %s, with the input held at %.3g",
			s.IdleToneLevel().Text(1), si.Hz(si.Round(tone.Hz, 3)), tone.DC)
	}
	a.table("\ndead zone\t"+deadZone, "idle tone\t"+idleTone)
	if broken := s.Broken(); broken != nil {
		a.say(fmt.Sprintf("\nAt this peak the loop is broken by %s; try ntflab tune --stable-at %g.",
			text.List(broken, "and"), d.Spec.Amplitude))
	}
	a.say(fmt.Sprintf("\nNear its highest peak a loop fails by chance, so keep this one to %g.\n", s.SafePeak()))
}
