package tui

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"ntflab/internal/output/knobs"
	"ntflab/internal/study"
	"ntflab/plot"
)

// binding is a row of the one table that drives dispatch, the footer and the help.
type binding struct {
	keys []string
	// shown and brief go in the footer, where those of the lowest rank come first when there is little room.
	shown, brief string
	rank         int
	// listed and help go in the help.
	listed, help string
	// act gets the place of the key among keys.
	act func(w *workbench, which int)
}

func plain(act func(*workbench)) func(*workbench, int) { return func(w *workbench, _ int) { act(w) } }

// direction is −1 for the keys at even places, and +1 for the others.
func direction(which int) int { return 2*(which%2) - 1 }

var bindings []binding

// The table refers to the help, which refers to the table.
func init() {
	bindings = []binding{
		{[]string{"up", "down", "k", "j"}, "↑↓", "knob", 1, "↑ ↓ k j", "choose a knob", func(w *workbench, i int) { w.choose(direction(i)) }},
		{[]string{"left", "right", "h", "l"}, "←→", "change", 1, "← → h l", "change it", func(w *workbench, i int) { w.turn(direction(i), 1) }},
		{[]string{"H", "L", "shift+left", "shift+right"}, "", "", 0, "H L", "change it in big steps; so does shift", func(w *workbench, i int) { w.turn(direction(i), bigStep) }},
		{[]string{"enter"}, "enter", "type", 2, "enter", "type a value, such as 2k or 22u", plain((*workbench).askValue)},
		{[]string{"a"}, "a", "add", 7, "a", "add a stage, a band or a tone", func(w *workbench, _ int) { w.dialog = w.offer("Add", knobs.Additions(w.spec, w.derived())) }},
		{[]string{"d"}, "", "", 0, "d", "remove one, or a pin", plain((*workbench).askRemoval)},
		{[]string{"p"}, "p", "preset", 2, "p", "next preset", plain((*workbench).nextPreset)},
		{[]string{"P"}, "", "", 0, "P", "the list of presets", plain((*workbench).listPresets)},
		{[]string{"1", "2", "3", "4"}, "1-4", "plot", 3, "1 to 4", "one plot full-screen, and back", func(w *workbench, i int) { w.enlarge(i + 1) }},
		{[]string{"c"}, "c", "cursor", 4, "c", "cursor, with exact read-outs; ← → move it", plain((*workbench).toggleCursor)},
		{[]string{"-", "+", "_", "="}, "+-", "zoom", 7, "+ -", "zoom around the cursor", func(w *workbench, i int) { w.zoom(direction(i)) }},
		{[]string{"x"}, "", "", 0, "x", "log or linear frequency", func(w *workbench, _ int) { w.cursor.flipped = !w.cursor.flipped }},
		{[]string{"space"}, "space", "pin", 5, "space", "pin this design as a ghost, or unpin it", plain((*workbench).togglePin)},
		{[]string{"u"}, "u", "undo", 6, "u", "undo", func(w *workbench, _ int) { w.travel(&w.undos, &w.redos, "undo") }},
		{[]string{"U"}, "", "", 0, "U", "redo", func(w *workbench, _ int) { w.travel(&w.redos, &w.undos, "redo") }},
		{[]string{"r"}, "", "", 0, "r", "reset to the preset or the file", plain((*workbench).reset)},
		{[]string{"t"}, "t", "tune", 6, "t", "tune for the best SINAD that holds", func(w *workbench, _ int) { w.askTune(study.Goal{}) }},
		{[]string{"T"}, "", "", 0, "T", "the same, for the SINAD in band", func(w *workbench, _ int) { w.askTune(study.Goal{InBand: true}) }},
		{[]string{"o"}, "o", "open", 6, "o", "open a design, a response or coefficients", plain((*workbench).askOpen)},
		{[]string{"s"}, "s", "save", 5, "s", "save the design", plain((*workbench).askSave)},
		{[]string{"e"}, "e", "export", 5, "e", "export code, coefficients or a figure", plain((*workbench).askExport)},
		{[]string{"y"}, "", "", 0, "y", "copy the taps, over SSH too", plain((*workbench).copyTaps)},
		{[]string{",", ".", "pgup", "pgdown"}, "", "", 0, ", .", "scroll the taps, on the verify page", func(w *workbench, i int) { w.scrollTaps(direction(i)) }},
		{[]string{"g"}, "", "", 0, "g", "glyphs: lines, braille or ascii", plain((*workbench).nextGlyphs)},
		{[]string{"shift+tab", "tab"}, "tab", "page", 2, "tab", "next page", func(w *workbench, i int) { w.turnPage(direction(i)) }},
		{[]string{"esc"}, "", "", 0, "esc", "back out; it never quits", plain((*workbench).backOut)},
		{[]string{"?"}, "?", "help", 1, "?", "this help", func(w *workbench, _ int) { w.dialog = &help{} }},
		{[]string{"q"}, "q", "quit", 1, "q ctrl+c", "quit; unsaved changes are kept", plain((*workbench).leave)},
	}
}

// dispatch runs the binding of a key, and reports whether there is one.
func (w *workbench) dispatch(table []binding, key string) bool {
	for _, b := range table {
		if which := slices.Index(b.keys, key); which >= 0 {
			b.act(w, which)
			return true
		}
	}
	return false
}

func (w *workbench) press(key tea.KeyPressMsg) {
	if key.String() == "ctrl+j" { // a line feed, as a script or a paste without brackets sends
		key = tea.KeyPressMsg{Code: tea.KeyEnter}
	}
	hadNotice := w.notice.text != ""
	switch name := key.String(); {
	case name == "ctrl+c":
		w.leave()
	case w.leaving && name != "q":
	case w.tour.playing && name != "q":
		w.endTour()
	case w.dialog != nil:
		w.notice = notice{}
		w.dialog.press(w, key)
	case name == "esc" && hadNotice && w.notice.bad:
		w.notice = notice{}
	default:
		w.notice = notice{}
		w.dispatch(bindings, name)
	}
	if w.cursor.on {
		w.place() // the page or the plot may have changed its domain
	}
}

func (w *workbench) enlarge(number int) {
	if w.full == number {
		number = 0
	}
	w.full = number
}

func (w *workbench) turnPage(by int) { w.page = (w.page + by + len(pages)) % len(pages) }

func (w *workbench) nextGlyphs() {
	w.glyphs = (w.glyphs + 1) % (plot.ASCII + 1)
	w.say("glyphs: " + w.glyphs.String())
}

// backOut undoes one layer of what is on the screen.
func (w *workbench) backOut() {
	switch {
	case w.tuning != nil:
		w.stopTuning()
	case w.cursor.on || w.cursor.zoom != cursor{}.zoom:
		w.cursor = cursor{flipped: w.cursor.flipped}
	case w.full != 0:
		w.full = 0
	case w.page != designPage:
		w.page = designPage
	}
}
