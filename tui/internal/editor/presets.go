package editor

import (
	"slices"

	"ntflab/internal/input/source"
	"ntflab/presets"
	"ntflab/tui/internal/dialog"
	"ntflab/tui/internal/jobs"
)

func (m Model) checkPreset(name string, changes ...source.Override) (jobs.Result, error) {
	origin, err := source.Open(name)
	if err != nil {
		return nil, err
	}
	e, err := origin.Edit(origin.Spec, changes)
	if err != nil {
		return nil, err
	}
	return m.checkOrigin(origin, e.Current)
}

// OpenPreset replaces the design.
func (m Model) OpenPreset(name string, changes ...source.Override) {
	m.Foreground.Run("opening", func() (jobs.Result, error) { return m.checkPreset(name, changes...) })
}

// NextPreset opens the one after the design's own.
func (m Model) NextPreset() {
	names := presets.Names()
	at := slices.Index(names, m.Document.Origin.Preset)
	m.OpenPreset(names[(at+1)%len(names)])
}

// OfferPresets opens a menu of them.
func (m Model) OfferPresets() {
	names := presets.Names()
	menu := dialog.Menu{Title: "Presets", At: max(slices.Index(names, m.Document.Origin.Preset), 0)}
	for _, name := range names {
		s, _ := presets.Load(name) // it is built in, and opening it reports any error
		item := dialog.Item{Label: name, Detail: s.Description, Choose: func() { m.OpenPreset(name) }}
		menu.Items = append(menu.Items, item)
	}
	m.Dialogs.Offer(menu)
}
