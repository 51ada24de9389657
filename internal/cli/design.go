package cli

import (
	"context"
	"fmt"
	"math/cmplx"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"ntflab/internal/si"
	"ntflab/internal/study"
	"ntflab/internal/text"
	"ntflab/solver"
)

func (a *app) designCommand() *cobra.Command {
	c := &cobra.Command{
		Use: "design DESIGN", Short: "Find the best NTF, and print a report with its taps",
		Example: "  ntflab design bp\n  ntflab design lp --order 24 --gamma 2 --cutoff 3k --json\n  ntflab design class-d --response speaker.txt",
	}
	return a.onDesign(c, func(ctx context.Context, j job) error {
		d, err := j.Solve(ctx)
		if err != nil {
			return err
		}
		a.warn(d.Warnings...)
		if a.json {
			out, err := designOf(d)
			if err != nil {
				return err
			}
			return writeJSON(a, out)
		}
		a.report(j, d)
		return nil
	})
}

func decibels(v float64, ok bool) string {
	if !ok {
		return "none"
	}
	return fmt.Sprintf("%.2f dB", v)
}

func (a *app) heading(j job) {
	if j.Spec.Description == "" {
		a.say(j.title + "\n\n")
	} else {
		a.say(j.title + ": " + text.Clean(j.Spec.Description) + "\n\n")
	}
}

func methodLine(d *study.Design) string {
	line := fmt.Sprintf("%s, order %d, γ = %g", d.Spec.Method, d.Spec.Order, d.Spec.Gamma)
	if d.Spec.Method == "warped" {
		line += fmt.Sprintf(", λ = %g", d.NTF.Warp)
	}
	return line
}

// report prints a design for people. More rows go after its own.
func (a *app) report(j job, d *study.Design, more ...string) {
	s := d.Spec
	var bands, tones []string
	for _, b := range d.BandsHz {
		bands = append(bands, si.Hz(b[0])+" to "+si.Hz(b[1]))
	}
	for _, hz := range d.TonesHz {
		tones = append(tones, si.Hz(hz))
	}
	if len(s.BandsHz) == 0 {
		bands[len(bands)-1] += " (from the filter)"
	}
	rows := []string{"method\t" + methodLine(d), fmt.Sprintf("modulator\t%s, %d levels, OSR %g", si.Hz(s.SampleRateHz), s.Levels, si.Round(study.OSR(s, d.BandsHz), 4))}
	for _, r := range responses(d.Problem) {
		rows = append(rows, fmt.Sprintf("response\t%s: %s, %d points, %s to %s", text.Clean(filepath.Base(r.File)), text.Clean(r.Column), r.Points, si.Hz(r.First[0]), si.Hz(r.Last[0])))
	}
	status := fmt.Sprintf("%s: duality gap %.1e after %d steps", d.Status, d.Gap, d.Iterations)
	if d.Status == solver.Direct {
		status = "direct: no semidefinite program"
	}
	rows = append(rows, "signal band\t"+strings.Join(bands, ", "),
		fmt.Sprintf("tones\t%s, at amplitude %g", strings.Join(tones, ", "), s.Amplitude),
		fmt.Sprintf("status\t%s, %.1f ms", status, 1000*d.SolveTime.Seconds()),
		fmt.Sprintf("noise σ_H\t%.2f dB (power %.6g)", si.DB(d.NoisePower), d.NoisePower),
		fmt.Sprintf("limit\t%.2f dB at any order; %.2f dB to go", si.DB(d.NoiseLimit), si.DB(d.NoisePower/d.NoiseLimit)),
		"predicted SNR\t"+decibels(d.SNRDB()), fmt.Sprintf("peak gain\t%.4f", d.PeakGain))
	if d.BandPeak > 0 {
		rows = append(rows, "peak in band\t"+decibels(si.DB(d.BandPeak), true))
	}
	if d.Guaranteed > 0 {
		rows = append(rows, fmt.Sprintf("guaranteed\tno overload up to an input peak of %g", si.Floor(d.Guaranteed, 4)))
	} else {
		rows = append(rows, "guaranteed\tnone; simulate to see which amplitudes hold")
	}
	a.heading(j)
	a.table(append(rows, more...)...)
	a.coefficients(d)
}

func (a *app) coefficients(d *study.Design) {
	if d.NTF.Taps == nil {
		rows := []string{"\nzeros\t\tpoles"}
		for i, z := range d.NTF.Zeros {
			p := d.NTF.Poles[i]
			rows = append(rows, fmt.Sprintf("% .9f %+.9fj\t\t% .9f %+.9fj  radius %.6f", real(z), imag(z), real(p), imag(p), cmplx.Abs(p)))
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
	for row := range slices.Chunk(d.NTF.Taps, 5) {
		line := fmt.Sprintf("%3d", at)
		for _, tap := range row {
			line += fmt.Sprintf(" % 14.10f", tap)
		}
		at += len(row)
		a.say(line + "\n")
	}
}
