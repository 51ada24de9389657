package readings

import (
	"fmt"

	"github.com/charmbracelet/x/ansi"

	"ntflab/internal/base/si"
	"ntflab/internal/simulation/signal"
	"ntflab/internal/study"
	"ntflab/tui/internal/results"
	"ntflab/tui/internal/style"
)

// The stress signals are inputs that are harder on a loop than its tones: see [signal.StressNames].

const (
	// minRoomyStressWidth is the width from which the row of stress signals has room for "✓ to 0.72" and not "✓ 0.72".
	minRoomyStressWidth = 90
	// maxPeakDecimals is how many decimals are shown of the highest peak at which the loop is stable. Near that peak a
	// loop fails by chance, so a third decimal would mean nothing.
	maxPeakDecimals = 2
	// maxPeakWidth keeps the row still when a highest peak replaces the mark for a pending one.
	maxPeakWidth = len("0.00")
)

// stressRow returns one line that says, for each stress signal, whether the loop is stable at the design's peak, and
// the highest peak at which it is. The verdicts arrive first, and the highest peaks later.
func (m *Model) stressRow(width int) string {
	stress := m.Results.Stress
	if stress == nil {
		line := " stress:"
		for _, name := range signal.StressNames {
			line += "  " + name + " " + pending
		}
		return m.Theme.Paint(style.Dim, line)
	}
	line := m.Theme.Paint(style.Dim, fmt.Sprintf(" stress at %g:", si.Round(stress.Peak, amplitudeDigits)))
	beforePeak := " "
	if width >= minRoomyStressWidth {
		beforePeak = " to "
	}
	for _, v := range stress.Verdicts {
		verdict := reading{value: "✓", style: style.Good, stale: !m.Results.HasFreshVerdicts()}
		if !v.Holds {
			verdict.value = "✗"
			verdict.style = style.Alert
		}
		maxPeak := pending
		if stress.Complete {
			// A loop may be stable past full scale, but its output then clips, so no more than 1 is shown.
			maxPeak = fmt.Sprintf("%.2f", si.Floor(min(v.MaxPeak, 1), maxPeakDecimals))
		}
		line += "  " + v.Signal + " " + m.paint(verdict, verdict.value)
		line += m.Theme.Paint(style.Dim, beforePeak+style.Fit(m.Theme.Spell(maxPeak), maxPeakWidth))
	}
	return line
}

// lifetimeRow returns one line with the mean time to a runaway. Until that is known for the document's design, the line
// ends with the progress of the estimate. A narrow line has only the time on the worst signal.
func (m *Model) lifetimeRow(width int) string {
	label := " " + lifetimeLabel + ":"
	var progress string
	if done := m.Results.Status(results.Lifetime).Progress; done > 0 {
		progress = fmt.Sprintf("  %.0f%%", 100*done)
	}
	lifetime := m.Results.Lifetime
	if lifetime == nil {
		return m.Theme.Paint(style.Dim, label+" "+pending+progress)
	}
	r := reading{value: study.LifetimeText(*lifetime), style: style.Normal, stale: !m.Results.Fresh(results.Lifetime)}
	if study.IsFrail(*lifetime) {
		r.style = style.Alert
	} else if !r.stale && m.Results.Current() && !m.Results.Design.Lasts(*lifetime) {
		r.style = style.Caution
		r.value += "; t tunes it to last " + study.LifetimeGoalText(m.Results.Design.LastingSeconds())
	}
	if ansi.StringWidth(label+" "+r.value) > width {
		r.value = study.WorstLifetimeText(*lifetime)
	}
	line := m.Theme.Paint(style.Dim, label) + m.paintAfterSpace(r, r.value) + m.Theme.Paint(style.Dim, progress)
	return m.Theme.Shorten(line, width)
}

// smallSignalReadings returns two levels in whole dB: the dead zone, under which a tone is lost, and the worst idle
// tone, which is the strongest line that a constant input leaves in band. They are pending until the stress test is
// complete.
func (m *Model) smallSignalReadings() (deadZone, idleTone reading) {
	var stress study.Stress
	if m.Results.Stress != nil {
		stress = *m.Results.Stress
	}
	stale := !m.Results.Fresh(results.Stress)
	deadZone = figureReading(stress.MeasuredDeadZone(), wholeDB, stale)
	idleTone = figureReading(stress.IdleToneLevel(), wholeDB, stale)
	if !stress.Complete {
		deadZone.value = pending
		idleTone.value = pending
	}
	return deadZone, idleTone
}
