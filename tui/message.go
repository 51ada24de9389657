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

// noticeLines returns the notice. While slow foreground work keeps the keys waiting, it names that work instead.
func (w *workbench) noticeLines() []string {
	activity := w.Foreground.SlowActivity()
	if activity == "" {
		return w.Notice.Lines(w.Theme, w.Window.Width)
	}
	activity += "…"
	if w.Foreground.Overdue() {
		activity += "  esc stops waiting"
	}
	return w.Theme.Wrap(style.Normal, activity, w.Window.Width)
}

// message returns the message line for when there is no notice: the first of the cases below that applies. Only the
// tour's caption and the cursor's read-out may wrap over the plots, since the user can dismiss them.
func (w *workbench) message() []string {
	theme := w.Theme
	width := w.Window.Width
	line := func(painted string) []string { return []string{" " + theme.Shorten(painted, width-1)} }
	if w.tour.Playing {
		return theme.Wrap(style.Selection, w.tour.Caption, width)
	}
	if w.tuner.running {
		return line(theme.Spell(w.tuner.progressLine()))
	}
	if readOut := w.plots.ReadOut(); readOut != "" {
		return theme.Wrap(style.Heading, readOut, width)
	}
	if w.Window.Low() {
		return nil
	}
	if warning := w.instability(); warning != "" {
		return line(theme.Paint(style.Alert, "✗ "+warning))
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

// instability returns a message if the tone run is unstable, or, on the verify page, if one of the stress signals, such
// as a square wave, makes the loop unstable, or the loop does not last. Otherwise it returns "".
func (w *workbench) instability() string {
	run := w.Results.FreshRun()
	if run != nil && !run.Stable {
		remedy := study.Remedy(w.Document.Spec)
		return fmt.Sprintf("unstable at amplitude %g: try %s, or t to tune", run.Amplitude, remedy)
	}
	broken := w.Results.BrokenBy()
	if broken != nil && w.plots.Page == plots.VerifyPage {
		const significantDigits = 3 // as in the row of stress verdicts
		peak := si.Round(w.Results.Stress.Peak, significantDigits)
		return fmt.Sprintf("broken at peak %g by %s: t tunes it to hold", peak, text.List(broken, "and"))
	}
	if w.Results.IsFrail() && w.plots.Page == plots.VerifyPage {
		return fmt.Sprintf("it does not last (%s): t tunes it to last", study.WorstLifetimeText(*w.Results.Lifetime))
	}
	return ""
}
