package tui

import (
	"fmt"
	"strings"

	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/study"
)

func (w *workbench) noticeLines() []string {
	if w.notice.text == "" {
		return nil
	} else if w.notice.bad {
		return w.wrapped(alert, "✗ "+w.notice.text)
	}
	return w.wrapped(normal, w.notice.text)
}

// message returns the most pressing thing to say. Only what the user can dismiss may take more than a line.
func (w *workbench) message() []string {
	line := func(painted string) []string { return []string{" " + w.shorten(painted, w.width-1)} }
	switch readOut := w.readOut(); {
	case w.notice.text != "":
		return w.noticeLines()
	case w.tour.playing:
		return w.wrapped(selection, w.tour.caption)
	case w.tuning != nil:
		const cells = 20
		done := min(int(w.tuning.progress*cells), cells)
		return line(w.spell(fmt.Sprintf("tuning for amplitude %g  %s%s %2.0f%%  esc cancels", w.tuning.amplitude,
			strings.Repeat("█", done), strings.Repeat("░", cells-done), 100*w.tuning.progress)))
	case readOut != "":
		return w.wrapped(heading, readOut)
	case w.height < 14:
		return nil
	case w.trouble() != "":
		return line(w.paint(alert, "✗ "+w.trouble()))
	case w.onPriority() && w.bargain != nil && w.fresh(bargaining):
		return line(w.paint(accent, w.bargain.String()))
	case !w.wide() && len(w.pinRows()) > 0:
		return w.rows(w.pinRows(), 1)
	case len(w.warnings()) > 0:
		return line(w.paint(caution, "! "+strings.Join(w.warnings(), "; ")))
	}
	all, at := w.selected(w.shown())
	return line(w.paint(dim, all[at].Help))
}

// trouble says what breaks the loop, if anything is known to.
func (w *workbench) trouble() string {
	if run := w.freshRun(); run != nil && !run.Stable {
		return fmt.Sprintf("unstable at amplitude %g: try %s, or t to tune", run.Amplitude, study.Remedy(w.spec))
	}
	if broken := w.brokenBy(); broken != nil && w.page == verifyPage {
		return fmt.Sprintf("broken at peak %g by %s: t tunes it to hold", si.Round(w.stress.Peak, 3), text.List(broken, "and"))
	}
	return ""
}

// warnings returns those of the run, and then the design's own.
func (w *workbench) warnings() []string {
	if w.design == nil {
		return nil
	}
	if run := w.freshRun(); run != nil && w.current() {
		return append(w.design.RunWarnings(run.Samples, *run), w.design.Warnings...)
	}
	return w.design.Warnings
}
