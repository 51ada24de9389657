package tui

import (
	tea "charm.land/bubbletea/v2"

	"ntflab/internal/study"
	"ntflab/tui/internal/keymap"
	"ntflab/tui/internal/manual"
	"ntflab/tui/internal/terminal"
)

// bigStep is how many small steps make a big one.
const bigStep = 8

// keymap returns the one table that drives the keys, the footer and the help.
func (w *workbench) keymap() keymap.Map {
	return keymap.Map{
		keymap.Paired(w.choose, "up", "down", "k", "j").
			InFooter(1, "↑↓", "knob").InManual("↑ ↓ k j", "choose a knob, or a row to compare"),
		keymap.Paired(func(direction int) { w.turn(direction, 1) }, "left", "right", "h", "l").
			InFooter(1, "←→", "turn").InManual("← → h l", "turn it"),
		keymap.Paired(func(direction int) { w.turn(direction, bigStep) }, "H", "L", "shift+left", "shift+right").
			InManual("H L", "turn it in big steps; so does shift"),
		keymap.Plain(w.enter, "enter").
			InFooter(2, "enter", "type").InManual("enter", "type a value, such as 22u or 64*48k; adopt a row"),
		keymap.Plain(w.newDesign.Ask, "n").
			InFooter(2, "n", "new").InManual("n", "a new design, from what you know of it"),
		keymap.Plain(w.knobs.OfferAdditions, "a").
			InFooter(5, "a", "add").InManual("a", "add a stage, band, tone, corner or NTF"),
		keymap.Plain(func() { w.knobs.OfferRemovals(w.plots.PinRemovals()) }, "d").
			InManual("d", "remove one, or a pin"),
		keymap.Plain(w.editor.NextPreset, "p").
			InFooter(4, "p", "preset").InManual("p", "next preset"),
		keymap.Plain(w.editor.OfferPresets, "P").
			InManual("P", "the list of presets"),
		keymap.Indexed(w.plots.Enlarge, "1", "2", "3", "4").
			InFooter(5, "1-4", "plot").InManual("1 to 4", "one plot full-screen, and back"),
		keymap.Plain(w.toggleCursor, "c").
			InFooter(6, "c", "cursor").InManual("c", "cursor, with exact read-outs; ← → move it"),
		keymap.Paired(w.plots.Zoom, "-", "+", "_", "=").
			InFooter(8, "+-", "zoom").InManual("+ -", "zoom around the cursor"),
		keymap.Plain(w.plots.FlipScale, "x").
			InManual("x", "log or linear frequency"),
		keymap.Plain(w.plots.TogglePin, "space").
			InFooter(7, "space", "pin").InManual("space", "pin this design as a ghost, or unpin it"),
		keymap.Plain(w.knobs.Freeze, "f").
			InManual("f", "freeze the NTF; the filter moves under it"),
		keymap.Plain(w.editor.Undo, "u").
			InFooter(7, "u", "undo").InManual("u", "undo"),
		keymap.Plain(w.editor.Redo, "U").
			InManual("U", "redo"),
		keymap.Plain(w.editor.Reset, "r").
			InManual("r", "reset to the preset or the file"),
		keymap.Plain(func() { w.tuner.Ask(study.Goal{}) }, "t").
			InFooter(7, "t", "tune").InManual("t", "tune for the best SINAD that holds"),
		keymap.Plain(func() { w.tuner.Ask(study.Goal{InBand: true}) }, "T").
			InManual("T", "the same, for the SINAD in band"),
		keymap.Plain(w.editor.AskOpen, "o").
			InFooter(6, "o", "open").InManual("o", "open a design, a response or coefficients"),
		keymap.Plain(w.editor.AskSave, "s").
			InFooter(4, "s", "save").InManual("s", "save the design"),
		keymap.Plain(w.exports.Offer, "e").
			InFooter(3, "e", "export").InManual("e", "export code, coefficients or a figure"),
		keymap.Plain(w.exports.CopyTaps, "y").
			InManual("y", "copy the taps, over SSH too"),
		keymap.Paired(w.readings.ScrollTaps, ",", ".", "pgup", "pgdown").
			InManual(", .", "scroll the taps, on the verify page"),
		keymap.Plain(w.nextGlyphs, "g").
			InFooter(3, "g", "glyphs").InManual("g", "glyphs: auto, braille, ascii or lines"),
		keymap.Plain(w.toggleMouse, "m").
			InFooter(8, "m", "mouse").InManual("m", "the mouse: click, and turn with the wheel"),
		keymap.Paired(w.plots.TurnPage, "shift+tab", "tab").
			InFooter(4, "tab", "page").InManual("tab", "next page"),
		keymap.Plain(w.backOut, "esc").
			InManual("esc", "back out; it never quits"),
		keymap.Plain(func() { w.commands = append(w.commands, tea.ClearScreen) }, "ctrl+l").
			InManual("ctrl+l", "redraw the screen"),
		keymap.Plain(func() { w.suspend(terminal.Asked) }, "ctrl+z").
			InManual("ctrl+z", "suspend; fg comes back"),
		keymap.Plain(w.showManual, "?").
			InFooter(1, "?", "help").InManual("?", "this help"),
		keymap.Plain(w.leave, "q").
			InFooter(1, "q", "quit").InManual("q ctrl+c", "quit; unsaved changes are kept"),
	}
}

// queueKey presses a key once the work in the foreground is done. Work that is overdue can be given up.
func (w *workbench) queueKey(key tea.KeyPressMsg) {
	name := key.String()
	if name == "ctrl+j" { // a line feed, as a script or a paste without brackets sends
		key = tea.KeyPressMsg{Code: tea.KeyEnter}
	}
	if name == "ctrl+l" || name == "ctrl+z" { // these are the terminal's, whatever is on the screen
		w.keys.Press(name)
		return
	}
	if w.Foreground.Overdue() && (name == "esc" || name == "ctrl+c") {
		w.Foreground.Abandon()
		w.tuner.Cancel() // its result may have been waiting too
		w.Notice.Say("stopped waiting, and dropped any keys typed meanwhile")
		if name == "esc" {
			return
		}
	}
	w.Foreground.Then(func() { w.press(key) })
}

func (w *workbench) press(key tea.KeyPressMsg) {
	name := key.String()
	switch {
	case name == "ctrl+c":
		w.leave()
	case w.exit.leaving && name != "q":
	case w.tour.Playing && name != "q":
		w.tour.End()
	case w.Dialogs.Press(key):
	case name == "esc" && w.Notice.Bad:
		w.Notice.Clear()
	default:
		w.Notice.Clear()
		w.keys.Press(name)
	}
}

// choose moves among the table's rows, or else among the knobs.
func (w *workbench) choose(direction int) {
	if w.plots.HasTable() {
		w.plots.MoveSelection(direction)
		return
	}
	w.knobs.Choose(direction)
}

// enter adopts the table's selected row, or else asks for the chosen knob's value.
func (w *workbench) enter() {
	if !w.plots.HasTable() {
		w.knobs.AskValue()
		return
	}
	row := w.plots.Selected()
	if row.Own {
		w.Notice.Say("this is the design on the knobs; ↑↓ choose another")
		return
	}
	was := w.Document.Spec.Method
	adopted := func() {
		w.plots.Select(was)
		w.Notice.Say("adopted " + row.Key + "; u goes back")
	}
	if row.Pin != nil {
		w.editor.Adopt(row.Pin.Spec, adopted)
	} else {
		w.knobs.SwitchMethod(row.Key, adopted)
	}
}

// turn moves the chosen knob, or else the cursor.
func (w *workbench) turn(direction, steps int) {
	if w.knobs.Focused {
		w.knobs.Turn(direction, steps)
		return
	}
	w.plots.MoveCursor(direction * steps)
}

// toggleCursor gives the cursor the left and right keys, or hides it if it has them.
func (w *workbench) toggleCursor() {
	w.knobs.Focused = !w.knobs.Focused
	w.plots.ShowCursor(!w.knobs.Focused)
}

// backOut undoes one layer of what is on the screen.
func (w *workbench) backOut() {
	if w.tuner.Running {
		w.tuner.Cancel()
		return
	}
	w.plots.BackOut()
	w.knobs.Focused = true
}

func (w *workbench) showManual() {
	w.Dialogs.Page(manual.Manual{State: w.State, Keys: w.keys, Plots: w.plots}.Lines)
}
