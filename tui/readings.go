package tui

import (
	"fmt"
	"strings"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/x/ansi"

	"ntflab/internal/si"
	"ntflab/internal/study"
	"ntflab/model/modulator"
	"ntflab/solver"
)

var resultMeanings = [][2]string{
	{"σ_H", "the noise after the filter, in the linear model, against a power of 1"},
	{"SNR", "the tones after the filter, over that noise"},
	{"simulated", "the real loop's SNR over 2^18 samples; a longer run can still fail"},
	{"to limit", "how much less noise an NTF of any order could have at this γ"},
	{"gap", "the duality gap: the proof that no NTF of this order does better"},
	{"max amplitude", "the highest at which runs of 2^16 samples hold their SNR"},
	{"guaranteed", "the input peak that can never overload the quantizer"},
	{"~", "marks a value that belongs to an older design"},
}

// reading is one result. One that is stale shows dim, and marked.
type reading struct {
	label, value string
	style        lipgloss.Style
	stale        bool
}

func (w *workbench) painted(r reading) string {
	if r.stale && r.value != "…" {
		return w.paint(dim, "~"+r.value)
	}
	return w.paint(r.style, r.value)
}

func decibels(v float64, ok bool) string {
	if !ok {
		return "none"
	}
	return fmt.Sprintf("%.1f dB", v)
}

func simulated(run *modulator.Run) (string, lipgloss.Style) {
	if run == nil {
		return "…", dim
	} else if !run.Stable {
		return "unstable", alert
	}
	return decibels(run.SNRDB()), heading
}

func curveReadings(c *study.Curve) (peak, highest string) {
	if c == nil {
		return "…", "…"
	} else if !c.Holds {
		return "none", "none"
	}
	return decibels(c.PeakSNRDB, true), si.Exact(si.Round(c.MaxAmplitude, 3))
}

func (w *workbench) unstable() bool { return w.trace != nil && !w.trace.Run.Stable && w.fresh(running) }

// readings returns the page's results, the most needed first.
func (w *workbench) readings() []reading {
	d, stale := w.design, !w.current()
	if d == nil {
		return nil
	}
	run := reading{label: "simulated", stale: !w.fresh(running)}
	run.value, run.style = simulated(w.subjects()[0].Run)
	snr := reading{"SNR", decibels(d.SNRDB()), heading, stale}
	guaranteed := reading{"guaranteed", "none", normal, stale}
	if d.Guaranteed > 0 {
		guaranteed.value = si.Exact(si.Floor(d.Guaranteed, 3))
	}
	if w.page == verifyPage {
		peak, highest := curveReadings(w.curve)
		snr.label = "predicted"
		return []reading{snr, run, {"max amplitude", highest, heading, !w.fresh(curving)}, {"peak SNR", peak, normal, !w.fresh(curving)}, guaranteed}
	}
	return []reading{{"σ_H", decibels(si.DB(d.NoisePower), true), heading, stale}, snr, run,
		{"to limit", decibels(max(si.DB(d.NoisePower/d.NoiseLimit), 0), d.PeakGain <= d.Spec.Gamma*1.05), normal, stale},
		{"peak gain", fmt.Sprintf("%.4f", d.PeakGain), normal, stale}, guaranteed}
}

// pinRows says how the noise differs from each pin's.
func (w *workbench) pinRows() (rows []reading) {
	for _, p := range w.pins {
		if pinned := p.entry.Design; pinned != nil && w.design != nil {
			rows = append(rows, reading{"σ_H - " + p.name(), fmt.Sprintf("%+.2f dB", si.DB(w.design.NoisePower/pinned.NoisePower)), heading, !w.current()})
		}
	}
	return rows
}

// status returns how the solve ended, and the figures behind that.
func (w *workbench) status() (status, detail string) {
	d := w.design
	if !w.current() {
		return w.paint(dim, "… solving"), ""
	}
	took := fmt.Sprintf("%.1f ms", 1000*d.SolveTime.Seconds())
	if d.SolveTime.Seconds() >= 0.01 {
		took = fmt.Sprint(d.SolveTime.Milliseconds(), " ms")
	}
	gap := strings.Replace(fmt.Sprintf("gap %.0e, ", d.Gap), "e-0", "e-", 1)
	switch d.Status {
	case solver.Direct:
		return w.paint(good, "✓ direct"), took
	case solver.Optimal:
		return w.paint(good, "✓ optimal"), gap + took
	}
	return w.paint(alert, "! inaccurate"), gap + took
}

func (w *workbench) resultBlock() []string {
	lines := []string{" " + w.paint(heading, "Result")}
	for _, r := range append(w.readings(), w.pinRows()...) {
		lines = append(lines, w.spread("   "+w.spell(r.label), w.painted(r)+"   ", sidebarWidth))
	}
	status, detail := w.status()
	if w.current() && w.design.Iterations > 0 {
		status += w.paint(dim, fmt.Sprintf(" in %d steps", w.design.Iterations))
	}
	stability := ""
	if w.unstable() {
		stability = w.paint(alert, "✗ unstable")
	} else if w.fresh(running) {
		stability = w.paint(good, "✓ stable") + w.paint(dim, " over "+si.Count(study.DefaultSamples))
	}
	return append(lines, " "+status, "   "+w.paint(dim, detail), " "+stability)
}

// row lays out as many readings as fit in a line.
func (w *workbench) row(readings []reading) (line string) {
	for _, r := range readings {
		cell := w.paint(dim, r.label) + " " + w.painted(r)
		if r.label == "peak gain" && ansi.StringWidth(line+cell) >= w.width {
			cell = w.paint(dim, "peak") + " " + w.painted(r)
		}
		if ansi.StringWidth(line+cell) < w.width {
			line += cell + "  "
		}
	}
	return strings.TrimRight(line, " ")
}

func (w *workbench) resultRow() string { return " " + w.row(w.readings()) }
