package tui

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/pelletier/go-toml/v2"

	"ntflab/internal/base/files"
	"ntflab/internal/input/source"
	"ntflab/plot"
	"ntflab/tui/internal/jobs"
)

// settings are the user's preferences for the terminal, which are kept from one run to the next. The keys g and m
// change them.
type settings struct {
	// Glyphs names the characters that plots are drawn with. It is empty until the user has chosen a set.
	Glyphs string `toml:"glyphs,omitempty"`
	Mouse  bool   `toml:"mouse"`
}

// maxSettingsMB is the smallest limit that files.Read takes, and far more than the two settings need.
const maxSettingsMB = 1

func settingsPath() string { return filepath.Join(source.StateFolder(), "settings.toml") }

// readSettings returns the saved settings. If the file is missing or damaged it returns the defaults and no error,
// since two key presses restore all that was in it.
func readSettings() settings {
	var s settings
	data, err := files.Read(settingsPath(), "settings", maxSettingsMB)
	if err != nil || toml.Unmarshal(data, &s) != nil {
		return settings{}
	}
	return s
}

func (s settings) write() error {
	data, err := toml.Marshal(s)
	if err == nil {
		err = os.MkdirAll(source.StateFolder(), 0o700)
	}
	if err == nil {
		err = files.Write(settingsPath(), data)
	}
	if err != nil {
		return fmt.Errorf("this holds only until you quit, as it cannot be remembered: %w", err)
	}
	return nil
}

// glyphCycle is the order in which the key g steps through the glyph sets.
var glyphCycle = []plot.Glyphs{plot.Auto, plot.Braille, plot.ASCII, plot.Lines}

// loadSettings reads the saved settings. The saved glyph set replaces the theme's only if applyGlyphs is true.
func (w *workbench) loadSettings(applyGlyphs bool) {
	w.settings = readSettings()
	index := slices.IndexFunc(glyphCycle, func(g plot.Glyphs) bool { return g.String() == w.settings.Glyphs })
	if index >= 0 && applyGlyphs {
		w.Theme.Glyphs = glyphCycle[index]
	}
}

// saveSettings writes the settings in a foreground job.
func (w *workbench) saveSettings() {
	copied := w.settings
	w.Foreground.Run("saving the settings", func() (jobs.Result, error) { return func() {}, copied.write() })
}

func (w *workbench) nextGlyphs() {
	w.Theme.Glyphs = glyphCycle[(slices.Index(glyphCycle, w.Theme.Glyphs)+1)%len(glyphCycle)]
	w.settings.Glyphs = w.Theme.Glyphs.String()
	w.Notice.Say("glyphs: " + w.settings.Glyphs + "; g goes through auto, braille, ascii and lines")
	w.saveSettings()
}

func (w *workbench) toggleMouse() {
	w.settings.Mouse = !w.settings.Mouse
	w.Notice.Say("the mouse is off")
	if w.settings.Mouse {
		w.Notice.Say("the mouse is on: click a knob, a page or a plot, and turn with the wheel")
	}
	w.saveSettings()
}
