package readings

import (
	"fmt"

	"ntflab/internal/base/si"
	"ntflab/internal/simulation/signal"
	"ntflab/internal/study"
	"ntflab/tui/internal/results"
	"ntflab/tui/internal/style"
)

// stressRow has each signal's verdict, and after it the highest peak that it holds at.
func (m *Model) stressRow(width int) string {
	const roomy = 90
	stress := m.Results.Stress
	if stress == nil {
		line := " stress:"
		for _, name := range signal.StressNames {
			line += "  " + name + " " + pending
		}
		return m.Theme.Paint(style.Dim, line)
	}
	line := m.Theme.Paint(style.Dim, fmt.Sprintf(" stress at %g:", si.Round(stress.Peak, 3)))
	joint := " "
	if width >= roomy {
		joint = " to "
	}
	for _, v := range stress.Verdicts {
		verdict := reading{value: "✓", style: style.Good, stale: !m.Results.Judged()}
		if !v.Holds {
			verdict.value = "✗"
			verdict.style = style.Alert
		}
		highest := pending
		if stress.Complete {
			highest = fmt.Sprintf("%.2f", si.Floor(min(v.MaxPeak, 1), 2)) // past full scale the output clips
		}
		line += "  " + v.Signal + " " + m.painted(verdict, verdict.value)
		line += m.Theme.Paint(style.Dim, joint+style.Fit(m.Theme.Spell(highest), 4))
	}
	return line
}

// smallSignalReadings returns the measured dead zone and the worst idle tone.
func (m *Model) smallSignalReadings() (deadZone, idleTone reading) {
	var stress study.Stress
	if m.Results.Stress != nil {
		stress = *m.Results.Stress
	}
	stale := !m.Results.Fresh(results.Stress)
	deadZone = readingOf(stress.MeasuredDeadZone(), 0, stale)
	idleTone = readingOf(stress.IdleToneLevel(), 0, stale)
	if !stress.Complete {
		deadZone.value = pending
		idleTone.value = pending
	}
	return deadZone, idleTone
}
