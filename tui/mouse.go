package tui

import (
	"image"

	tea "charm.land/bubbletea/v2"

	"ntflab/tui/internal/plots"
)

// point takes a click or a turn of the wheel. A dialog gets only the wheel, as its keys up and down.
func (w *workbench) point(msg tea.MouseMsg) {
	mouse := msg.Mouse()
	at := image.Pt(mouse.X, mouse.Y)
	direction := map[tea.MouseButton]int{tea.MouseWheelUp: 1, tea.MouseWheelDown: -1}[mouse.Button]
	switch {
	case !w.settings.Mouse || w.exit.leaving || direction == 0 && mouse.Button != tea.MouseLeft:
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

// wheel turns the chosen knob, wherever the pointer is: the knobs may move under that as they turn.
func (w *workbench) wheel(at image.Point, direction int) {
	if w.readings.RowAt(at) != "" {
		w.plots.MoveSelection(-direction)
		return
	}
	w.knobs.Focused = true
	w.knobs.Turn(direction, 1)
}

func (w *workbench) click(at image.Point) {
	for page := range plots.PageCount {
		if w.tabs.At(at) == page.String() {
			w.plots.Page = page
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
