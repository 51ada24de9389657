package tui

import (
	"image"

	tea "charm.land/bubbletea/v2"

	"ntflab/tui/internal/plots"
)

// handleMouse handles a left click or a turn of the wheel. In a dialog the wheel acts as the keys up and down, and a
// click does nothing.
func (w *workbench) handleMouse(msg tea.MouseMsg) {
	mouse := msg.Mouse()
	at := image.Pt(mouse.X, mouse.Y)
	direction := map[tea.MouseButton]int{tea.MouseWheelUp: 1, tea.MouseWheelDown: -1}[mouse.Button]
	switch {
	case !w.settings.Mouse || w.exit.awaitingExports || direction == 0 && mouse.Button != tea.MouseLeft:
	case w.tour.Playing:
		w.tour.End()
	case w.Dialogs.IsOpen():
		if direction != 0 {
			w.Dialogs.Scroll(-direction)
		}
	case direction != 0:
		w.Notice.Clear()
		w.wheel(at, direction)
	default:
		w.Notice.Clear()
		w.click(at)
	}
}

// wheel moves the selection if the pointer is over the compare table. Anywhere else it turns the chosen knob, not the
// knob under the pointer, because turning a knob can move the others.
func (w *workbench) wheel(at image.Point, direction int) {
	if w.readings.RowAt(at) != "" {
		w.plots.MoveSelection(-direction)
		return
	}
	w.knobs.Focused = true
	w.knobs.Turn(direction, 1)
}

// click selects the tab, knob or table row under the pointer, or passes the click to the plots.
func (w *workbench) click(at image.Point) {
	for page := range plots.PageCount {
		if w.tabs.At(at) == page.String() {
			w.plots.Show(page)
			w.knobs.FollowPage(page)
			return
		}
	}
	if key := w.knobs.KnobAt(at); key != "" {
		w.knobs.Key = key
		w.knobs.Focused = true
	} else if key := w.readings.RowAt(at); key != "" {
		w.plots.Select(key)
	} else if w.Results.Design != nil && w.plots.Click(at) {
		w.knobs.Focused = false
	}
}
