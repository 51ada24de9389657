package tui

import (
	"slices"

	"ntflab/plot"
	"ntflab/tui/internal/jobs"
	"ntflab/tui/internal/settings"
)

// glyphCycle is the order that g goes through.
var glyphCycle = []plot.Glyphs{plot.Auto, plot.Braille, plot.ASCII, plot.Lines}

// recall takes up what the last session left, but keeps the glyphs unless it is told.
func (w *workbench) recall(glyphsToo bool) {
	w.settings = settings.Load()
	at := slices.IndexFunc(glyphCycle, func(g plot.Glyphs) bool { return g.String() == w.settings.Glyphs })
	if at >= 0 && glyphsToo {
		w.Theme.Glyphs = glyphCycle[at]
	}
}

func (w *workbench) remember() {
	kept := w.settings
	w.Foreground.Run("saving the settings", func() (jobs.Result, error) { return func() {}, kept.Save() })
}

func (w *workbench) nextGlyphs() {
	w.Theme.Glyphs = glyphCycle[(slices.Index(glyphCycle, w.Theme.Glyphs)+1)%len(glyphCycle)]
	w.settings.Glyphs = w.Theme.Glyphs.String()
	w.Notice.Say("glyphs: " + w.settings.Glyphs + "; g goes through auto, braille, ascii and lines")
	w.remember()
}

func (w *workbench) toggleMouse() {
	w.settings.Mouse = !w.settings.Mouse
	w.Notice.Say("the mouse is off")
	if w.settings.Mouse {
		w.Notice.Say("the mouse is on: click a knob, a page or a plot, and turn with the wheel")
	}
	w.remember()
}
