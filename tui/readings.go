package tui

import (
	"fmt"
	"strings"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/x/ansi"

	"ntflab/internal/base/si"
	"ntflab/internal/simulation/measure"
	"ntflab/internal/study"
	"ntflab/solver"
)

var resultMeanings = [][2]string{
	{"σ_H", "the noise after the filter, in the linear model, against a power of 1"},
	{"SNR", "predicted: the tones after the filter, over that noise"},
	{"SINAD", "simulated over 2^18 samples: the output's tones over all the rest of it"},
	{"in band", "the same figure, counting only the noise in the signal bands"},
	{"to limit", "how much less noise an NTF of any order could have at this γ"},
	{"gap", "the duality gap: the proof that no NTF of this order does better"},
	{"dead zone", "the amplitude under which a tone is lost; measured on the verify page"},
	{"max amplitude", "the highest at which runs of 2^18 samples hold their SINAD"},
	{"stress", "whether four hard signals break the loop, and the highest peak of each"},
	{"idle tone", "the strongest line that a constant input leaves in band"},
	{"guaranteed", "the input peak that can never overload the quantizer"},
	{"~", "marks a value that belongs to an older design"},
}

// reading is one result. One that is stale shows dim, and marked.
type reading struct {
	label, value string
	// inBand is set for a value in dB that has a twin in the signal bands.
	inBand string
	style  lipgloss.Style
	stale  bool
}

// pending stands for a value that is on its way.
const pending = "…"

// painted returns a value of the reading in its style.
func (w *workbench) painted(r reading, value string) string {
	if r.stale && value != pending {
		return w.paint(dim, "~"+value)
	}
	return w.paint(r.style, value)
}

func decibels(v float64, ok bool) string {
	if !ok {
		return "none"
	}
	return fmt.Sprintf("%.1f dB", v)
}

func withoutUnit(value string) string { return strings.TrimSuffix(value, " dB") }

func noiseReading(d *study.Design, stale bool) reading {
	return reading{
		label:  "σ_H",
		value:  decibels(si.DB(d.NoisePower), true),
		inBand: decibels(si.DB(d.BandNoisePower), d.BandNoisePower > 0),
		style:  heading,
		stale:  stale,
	}
}

func snrReading(d *study.Design, stale bool) reading {
	return reading{label: "SNR", value: decibels(d.SNRDB()), inBand: decibels(d.BandSNRDB()), style: heading, stale: stale}
}

func sinadReading(run *measure.Run, stale bool) reading {
	r := reading{label: "SINAD", style: heading, stale: stale}
	switch {
	case run == nil:
		r.value, r.inBand, r.style = pending, pending, dim
	case run.Failure() != "":
		r.value, r.style = run.Failure(), alert
	default:
		r.value, r.inBand = decibels(run.SINADDB()), decibels(run.BandSINADDB())
	}
	return r
}

func curveReadings(c *study.Curve, stale bool) (peak, highest reading) {
	peak = reading{label: "peak SINAD", value: pending, stale: stale}
	highest = reading{label: "max amplitude", value: pending, stale: stale}
	if c != nil {
		peak.value, highest.value = decibels(c.PeakSINADDB, c.Holds), "none"
	}
	if c != nil && c.Holds {
		highest.value = si.Exact(si.Round(c.MaxAmplitude, 3))
	}
	return peak, highest
}

// levelText writes a small amplitude against full scale.
func levelText(amplitude float64) string {
	if amplitude == 0 {
		return "none"
	}
	return fmt.Sprintf("%.0f dBFS", 2*si.DB(amplitude))
}

// freshRun returns the run of the knobs' design, or nil while there is none.
func (w *workbench) freshRun() *measure.Run {
	if w.trace == nil || !w.fresh(running) {
		return nil
	}
	return &w.trace.Run
}

// readings returns the page's results, the most needed first.
func (w *workbench) readings() []reading {
	d, stale := w.design, !w.current()
	if d == nil {
		return nil
	}
	snr, sinad := snrReading(d, stale), sinadReading(w.subjects()[0].Run, !w.fresh(running))
	guaranteed := reading{label: "guaranteed", value: "none", stale: stale}
	if d.Guaranteed > 0 {
		guaranteed.value = si.Exact(si.Floor(d.Guaranteed, 3))
	}
	if w.page == verifyPage {
		peak, highest := curveReadings(w.curve, !w.fresh(curving))
		deadZone, idleTone := w.smallReadings()
		return []reading{snr, sinad, highest, peak, deadZone, idleTone, guaranteed}
	}
	toLimit := decibels(max(si.DB(d.WeightedNoise()/d.ObjectiveLimit), 0), d.PeakGain <= d.Spec.Gamma*1.05)
	return []reading{
		noiseReading(d, stale), snr, sinad,
		{label: "to limit", value: toLimit, stale: stale},
		{label: "peak gain", value: fmt.Sprintf("%.4f", d.PeakGain), stale: stale},
		{label: "dead zone", value: levelText(d.DeadZone), stale: stale},
		guaranteed,
	}
}

// pinRows says how the noise differs from each pin's.
func (w *workbench) pinRows() (rows []reading) {
	for _, p := range w.pins {
		if pinned := p.entry.Design; pinned != nil && w.design != nil {
			difference := fmt.Sprintf("%+.2f dB", si.DB(w.design.NoisePower/pinned.NoisePower))
			rows = append(rows, reading{label: "σ_H - " + p.name(), value: difference, style: heading, stale: !w.current()})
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

// stability says in a few words what the runs have shown.
func (w *workbench) stability() string {
	switch run := w.freshRun(); {
	case run == nil:
		return ""
	case run.Failure() != "":
		return w.paint(alert, "✗ "+run.Failure())
	case w.brokenBy() != nil:
		return w.paint(alert, "✗ breaks under stress")
	case w.fresh(stressing):
		return w.paint(good, "✓ stable") + w.paint(dim, " under stress")
	}
	return w.paint(good, "✓ stable") + w.paint(dim, " on its tones")
}

func (w *workbench) resultBlock() []string {
	const margin, bandWidth = "   ", 9
	line := func(left, right string) string {
		spare := sidebarWidth - ansi.StringWidth(left+" "+right)
		return w.spread(left, right+margin[:min(max(spare, 1), len(margin))], sidebarWidth)
	}
	lines := []string{line(" "+w.paint(heading, "Result"), w.paint(dim, "overall  in band"))}
	for _, r := range append(w.readings(), w.pinRows()...) {
		value := w.painted(r, r.value)
		if r.inBand != "" {
			// One mark of staleness serves both.
			twin := w.paint(r.style, r.inBand)
			if r.stale {
				twin = w.paint(dim, r.inBand)
			}
			value = w.painted(r, withoutUnit(r.value)) + padLeft(twin, bandWidth)
		}
		lines = append(lines, line(margin+w.spell(r.label), value))
	}
	status, detail := w.status()
	if w.current() && w.design.Iterations > 0 {
		status += w.paint(dim, fmt.Sprintf(" in %d steps", w.design.Iterations))
	}
	return append(lines, " "+status, margin+w.paint(dim, detail), " "+w.stability())
}

// rows lays out as many readings as fit in so many lines.
func (w *workbench) rows(readings []reading, count int) []string {
	lines := make([]string, count)
	for _, r := range readings {
		cell := " " + w.paint(dim, r.label) + " " + w.painted(r, r.value)
		// A noise in band says nothing that the SNR in band does not, so it gives way.
		if r.inBand != "" && r.label != "σ_H" {
			cell += w.paint(dim, ", in band ") + w.painted(r, withoutUnit(r.inBand))
		}
		for i, line := range lines {
			if ansi.StringWidth(line+cell) <= w.width {
				lines[i] += cell + " "
				break
			}
		}
	}
	return lines
}

func (w *workbench) resultRow() string { return w.rows(w.readings(), 1)[0] }
