package tui

import (
	"fmt"

	"ntflab/internal/base/si"
	"ntflab/internal/simulation/measure"
)

// judged reports whether the verdicts on show are those of the knobs. They come before the rest of the stress test.
func (w *workbench) judged() bool {
	return w.stress != nil && (w.fresh(stressing) || w.followers[stressing].progress > 0)
}

// brokenBy returns the stress signals that are known to break the knobs' design.
func (w *workbench) brokenBy() []string {
	if !w.judged() {
		return nil
	}
	return w.stress.Broken()
}

// stressRow has each signal's verdict, and after it the highest peak that it holds at.
func (w *workbench) stressRow(width int) string {
	const roomy = 90
	if w.stress == nil {
		line := " stress:"
		for _, name := range measure.SignalNames {
			line += "  " + name + " " + pending
		}
		return w.paint(dim, line)
	}
	line := w.paint(dim, fmt.Sprintf(" stress at %g:", si.Round(w.stress.Peak, 3)))
	joint := " "
	if width >= roomy {
		joint = " to "
	}
	for _, v := range w.stress.Verdicts {
		r, mark, highest := reading{style: good, stale: !w.judged()}, "✓", pending
		if !v.Holds {
			r.style, mark = alert, "✗"
		}
		if w.stress.Complete {
			highest = fmt.Sprintf("%.2f", si.Floor(min(v.MaxPeak, 1), 2)) // past full scale the output clips
		}
		line += "  " + v.Signal + " " + w.painted(r, mark) + w.paint(dim, joint+fit(w.spell(highest), 4))
	}
	return line
}

// smallReadings returns the measured dead zone and the worst idle tone.
func (w *workbench) smallReadings() (deadZone, idleTone reading) {
	deadZone = reading{label: "dead zone", value: pending, stale: !w.fresh(stressing)}
	idleTone = reading{label: "idle tone", value: pending, stale: deadZone.stale}
	if w.stress == nil || !w.stress.Complete {
		return deadZone, idleTone
	}
	if w.stress.Hopeless() {
		deadZone.value, idleTone.value = "unknown", "unknown"
		return deadZone, idleTone
	}
	deadZone.value, idleTone.value = levelText(w.stress.DeadZone), "none"
	if tone := w.stress.IdleTone; tone != nil {
		idleTone.value = fmt.Sprintf("%.0f dBFS", tone.DBFS())
	}
	return deadZone, idleTone
}
