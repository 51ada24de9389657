package editor

import (
	"slices"

	"ntflab/internal/input/source"
	"ntflab/presets"
	"ntflab/tui/internal/dialog"
	"ntflab/tui/internal/jobs"
)

// checkPreset checks a preset with some changes applied. The result commits it.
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

// OpenPreset replaces the design with a preset, with some changes applied.
func (m Model) OpenPreset(name string, changes ...source.Override) {
	m.Foreground.Run("opening", func() (jobs.Result, error) { return m.checkPreset(name, changes...) })
}

// NextPreset opens the preset after the current one, or the first preset if the design is not from one.
func (m Model) NextPreset() {
	names := presets.Names()
	index := slices.Index(names, m.Document.Origin.Preset)
	m.OpenPreset(names[(index+1)%len(names)])
}

// OfferPresets opens a menu of the presets.
func (m Model) OfferPresets() {
	names := presets.Names()
	menu := dialog.Menu{Title: "Presets", Selected: max(slices.Index(names, m.Document.Origin.Preset), 0)}
	for _, name := range names {
		s, _ := presets.Load(name) // only the description is needed here; OpenPreset reports any error
		item := dialog.Item{Label: name, Detail: s.Description, Choose: func() { m.OpenPreset(name) }}
		menu.Items = append(menu.Items, item)
	}
	m.Dialogs.OpenMenu(menu)
}
