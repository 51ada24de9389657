package tui

import (
	tea "charm.land/bubbletea/v2"

	"ntflab/internal/study"
	"ntflab/tui/internal/keymap"
	"ntflab/tui/internal/terminal"
)

// stepsPerBigStep is how many steps H, L or a shifted arrow turn a knob. More would cross a range in fewer presses, but
// leave more small steps to make afterwards.
const stepsPerBigStep = 8

// keymap returns the table of keys, from which the footer and the help page are made too. The number given to InFooter
// is a rank: when the footer is short of room, it keeps the keys of the lowest ranks.
func (w *workbench) keymap() keymap.Map {
	return keymap.Map{
		keymap.Paired(w.choose, "up", "down", "k", "j").
			InFooter(1, "↑↓", "knob").InHelp("↑ ↓ k j", "choose a knob, or a row to compare"),
		keymap.Paired(func(direction int) { w.turn(direction, 1) }, "left", "right", "h", "l").
			InFooter(1, "←→", "turn").InHelp("← → h l", "turn it"),
		keymap.Paired(func(direction int) { w.turn(direction, stepsPerBigStep) },
			"H", "L", "shift+left", "shift+right").
			InHelp("H L", "turn it in big steps; so does shift"),
		keymap.Plain(w.enter, "enter").
			InFooter(2, "enter", "type").InHelp("enter", "type a value, such as 22u or 64*48k; adopt a row"),
		keymap.Plain(w.newDesign.Ask, "n").
			InFooter(2, "n", "new").InHelp("n", "a new design, from what you know of it"),
		keymap.Plain(w.knobs.OfferAdditions, "a").
			InFooter(5, "a", "add").InHelp("a", "add a stage, band, tone, corner or NTF"),
		keymap.Plain(func() { w.knobs.OfferRemovals(w.plots.PinRemovals()) }, "d").
			InHelp("d", "remove one, or a pin"),
		keymap.Plain(w.editor.NextPreset, "p").
			InFooter(4, "p", "preset").InHelp("p", "next preset"),
		keymap.Plain(w.editor.OfferPresets, "P").
			InHelp("P", "the list of presets"),
		keymap.Indexed(w.plots.Enlarge, "1", "2", "3", "4", "5").
			InFooter(5, "1-4", "plot").InHelp("1 to 4", "one plot full-screen, and back; compare has a 5"),
		keymap.Plain(w.toggleCursor, "c").
			InFooter(6, "c", "cursor").InHelp("c", "cursor, with exact read-outs; ← → move it"),
		keymap.Paired(w.plots.Zoom, "-", "+", "_", "=").
			InFooter(8, "+-", "zoom").InHelp("+ -", "zoom around the cursor"),
		keymap.Plain(w.plots.FlipScale, "x").
			InHelp("x", "log or linear frequency"),
		keymap.Plain(w.plots.TogglePin, "space").
			InFooter(7, "space", "pin").InHelp("space", "pin this design as a ghost, or unpin it"),
		keymap.Plain(w.knobs.Freeze, "f").
			InHelp("f", "freeze the NTF; the filter moves under it"),
		keymap.Plain(w.editor.Undo, "u").
			InFooter(7, "u", "undo").InHelp("u", "undo"),
		keymap.Plain(w.editor.Redo, "U").
			InHelp("U", "redo"),
		keymap.Plain(w.editor.Reset, "r").
			InHelp("r", "reset to the preset or the file"),
		keymap.Plain(func() { w.tuner.ask(study.Goal{}) }, "t").
			InFooter(7, "t", "tune").InHelp("t", "tune for the best SINAD that lasts"),
		keymap.Plain(func() { w.tuner.ask(study.Goal{InBand: true}) }, "T").
			InHelp("T", "the same, for the SINAD in band"),
		keymap.Plain(w.editor.AskOpen, "o").
			InFooter(6, "o", "open").InHelp("o", "open a design, a response or coefficients"),
		keymap.Plain(w.editor.AskSave, "s").
			InFooter(4, "s", "save").InHelp("s", "save the design"),
		keymap.Plain(w.exports.Offer, "e").
			InFooter(3, "e", "export").InHelp("e", "export code, coefficients or a figure"),
		keymap.Plain(w.exports.CopyTaps, "y").
			InHelp("y", "copy the taps, over SSH too"),
		keymap.Paired(w.readings.ScrollTaps, ",", ".", "pgup", "pgdown").
			InHelp(", .", "scroll the taps, on the verify page"),
		keymap.Plain(w.nextGlyphs, "g").
			InFooter(3, "g", "glyphs").InHelp("g", "glyphs: auto, braille, ascii or lines"),
		keymap.Plain(w.toggleMouse, "m").
			InFooter(8, "m", "mouse").InHelp("m", "the mouse: click, and turn with the wheel"),
		keymap.Paired(w.plots.TurnPage, "shift+tab", "tab").
			InFooter(4, "tab", "page").InHelp("tab", "next page"),
		keymap.Plain(w.backOut, "esc").
			InHelp("esc", "back out; it never quits"),
		keymap.Plain(func() { w.commands = append(w.commands, tea.ClearScreen) }, "ctrl+l").
			InHelp("ctrl+l", "redraw the screen"),
		keymap.Plain(func() { w.suspend(terminal.SuspendKey) }, "ctrl+z").
			InHelp("ctrl+z", "suspend; fg comes back"),
		keymap.Plain(func() { w.Dialogs.OpenPager(w.helpLines) }, "?").
			InFooter(1, "?", "help").InHelp("?", "this help"),
		keymap.Plain(w.requestQuit, "q").
			InFooter(1, "q", "quit").InHelp("q ctrl+c", "quit; unsaved changes are kept"),
	}
}

// queueKey handles a key once the foreground work is done. If that work is overdue, esc or ctrl+c abandons it.
func (w *workbench) queueKey(key tea.KeyPressMsg) {
	name := key.String()
	if name == "ctrl+j" { // a line feed, which scripts and unbracketed pastes send for enter
		key = tea.KeyPressMsg{Code: tea.KeyEnter}
	}
	if name == "ctrl+l" || name == "ctrl+z" { // redrawing and suspending work at once, even in a dialog
		w.keys.Press(name)
		return
	}
	if w.Foreground.Overdue() && (name == "esc" || name == "ctrl+c") {
		w.Foreground.Abandon()
		w.tuner.cancel() // the tuner's result may have been among the dropped actions
		w.Notice.Say("stopped waiting, and dropped any keys typed meanwhile")
		if name == "esc" {
			return
		}
	}
	w.Foreground.Then(func() { w.press(key) })
}

// press gives a key to the first of these that takes it: the quit in progress, the tour, an open dialog, an error
// notice, and the table of keys.
func (w *workbench) press(key tea.KeyPressMsg) {
	name := key.String()
	switch {
	case name == "ctrl+c":
		w.requestQuit()
	case w.exit.awaitingExports && name != "q": // other keys are ignored on the way out
	case w.tour.Playing && name != "q":
		w.tour.End()
	case w.Dialogs.Press(key):
	case name == "esc" && w.Notice.IsError:
		w.Notice.Clear()
	default:
		w.Notice.Clear()
		w.keys.Press(name)
		w.knobs.FollowPage(w.plots.Page)
	}
}

// choose moves the selection in the compare table if that is shown, and otherwise among the knobs.
func (w *workbench) choose(direction int) {
	if w.plots.HasTable() {
		w.plots.MoveSelection(direction)
		return
	}
	w.knobs.Choose(direction)
}

// enter adopts the selected row if the compare table is shown, and otherwise asks for the chosen knob's value.
func (w *workbench) enter() {
	if !w.plots.HasTable() {
		w.knobs.AskValue()
		return
	}
	row := w.plots.Selected()
	if row.IsCurrent {
		w.Notice.Say("this is the design on the knobs; ↑↓ choose another")
		return
	}
	previousMethod := w.Document.Spec.Method
	adopted := func() {
		w.plots.Select(previousMethod)
		w.Notice.Say("adopted " + row.Key + "; u goes back")
	}
	if row.Pin != nil {
		w.editor.Adopt(row.Pin.Spec, adopted)
	} else {
		w.knobs.SwitchMethod(row.Key, adopted)
	}
}

// turn turns the chosen knob if the knobs have the focus, and otherwise moves the cursor.
func (w *workbench) turn(direction, steps int) {
	if w.knobs.Focused {
		w.knobs.Turn(direction, steps)
		return
	}
	w.plots.MoveCursor(direction * steps)
}

// toggleCursor shows the cursor and gives it the left and right keys. If the cursor has those keys already, it is
// hidden and the knobs get them back.
func (w *workbench) toggleCursor() {
	w.knobs.Focused = !w.knobs.Focused
	w.plots.ShowCursor(!w.knobs.Focused)
}

// backOut handles esc. It cancels the tuning if that is running, and otherwise takes the plots one step back toward
// their first state.
func (w *workbench) backOut() {
	if w.tuner.running {
		w.tuner.cancel()
		return
	}
	w.plots.BackOut()
	w.knobs.Focused = true
}
