package tui

import (
	"fmt"
	"strings"

	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/study"
	"ntflab/tui/internal/plots"
	"ntflab/tui/internal/results"
	"ntflab/tui/internal/style"
)

// noticeLines returns the notice, or what the keys are waiting for.
func (w *workbench) noticeLines() []string {
	doing := w.Foreground.Slow()
	if doing == "" {
		return w.Notice.Lines(w.Theme, w.Window.Width)
	}
	doing += "…"
	if w.Foreground.Overdue() {
		doing += "  esc stops waiting"
	}
	return w.Theme.Wrap(style.Normal, doing, w.Window.Width)
}

// message returns the most pressing thing to say. Only what the user can dismiss may take more than a line.
func (w *workbench) message() []string {
	theme := w.Theme
	width := w.Window.Width
	line := func(painted string) []string { return []string{" " + theme.Shorten(painted, width-1)} }
	if w.tour.Playing {
		return theme.Wrap(style.Selection, w.tour.Caption, width)
	}
	if w.tuner.Running {
		return line(theme.Spell(w.tuner.Progress()))
	}
	if readOut := w.plots.ReadOut(); readOut != "" {
		return theme.Wrap(style.Heading, readOut, width)
	}
	if w.Window.Low() {
		return nil
	}
	if trouble := w.trouble(); trouble != "" {
		return line(theme.Paint(style.Alert, "✗ "+trouble))
	}
	if w.plots.HasTable() {
		return line(theme.Paint(style.Dim, w.plots.Selected().Help()))
	}
	if w.knobs.OnPriority() && w.Results.Advice != nil && w.Results.Fresh(results.PriorityAdvice) {
		return line(theme.Paint(style.Accent, w.Results.Advice.String()))
	}
	if pins := w.readings.PinRow(width); pins != nil && !w.Window.Wide() {
		return pins
	}
	if warnings := w.Results.Warnings(); len(warnings) > 0 {
		return line(theme.Paint(style.Caution, "! "+strings.Join(warnings, "; ")))
	}
	return line(theme.Paint(style.Dim, w.knobs.Chosen().Help))
}

// trouble says what breaks the loop, if anything is known to.
func (w *workbench) trouble() string {
	run := w.Results.FreshRun()
	if run != nil && !run.Stable {
		remedy := study.Remedy(w.Document.Spec)
		return fmt.Sprintf("unstable at amplitude %g: try %s, or t to tune", run.Amplitude, remedy)
	}
	broken := w.Results.BrokenBy()
	if broken != nil && w.plots.Page == plots.Verify {
		peak := si.Round(w.Results.Stress.Peak, 3)
		return fmt.Sprintf("broken at peak %g by %s: t tunes it to hold", peak, text.List(broken, "and"))
	}
	return ""
}
