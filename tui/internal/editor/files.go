package editor

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"ntflab/internal/base/files"
	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/internal/input/designfile"
	"ntflab/internal/input/source"
	"ntflab/internal/output/knobs"
	"ntflab/model"
	"ntflab/presets"
	"ntflab/tui/internal/document"
	"ntflab/tui/internal/jobs"
)

// AskFile asks for a path, sets it as the value of the key in s, and changes the design to the outcome.
func (m Model) AskFile(s model.Spec, key string) {
	if key == knobs.OwnFileKey {
		m.AskOwnNTF()
		return
	}
	label := "response file"
	if designfile.Get(s, strings.TrimSuffix(key, "file")+"type") == "digital" {
		label = "coefficient file"
	}
	m.AskPath(label, "", func(before document.State, path string) (jobs.Result, error) {
		s, err := designfile.Set(s, key, path)
		if err != nil {
			return nil, err
		}
		return m.CheckEdit(before, s)
	})
}

// AskOpen asks for a file to open.
func (m Model) AskOpen() { m.AskPath("open a design, a response or coefficients", "", m.open) }

// open opens a path as the first of these that fits: a preset's name if no such file exists, a design file, an NTF, a
// filter's coefficients, or a frequency response. The last three change the current design instead of replacing it.
func (m Model) open(before document.State, path string) (jobs.Result, error) {
	exists := files.Exists(path)
	if !exists && slices.Contains(presets.Names(), strings.ToLower(path)) {
		return m.checkPreset(path)
	}
	origin, err := source.OpenFile(path)
	if err == nil {
		return m.checkOrigin(origin, origin.Spec)
	}
	if !exists || strings.EqualFold(filepath.Ext(path), ".toml") {
		return nil, err
	}
	if designfile.HoldsNTF(path) {
		return m.openNTF(before, path)
	}
	flag := "response"
	if designfile.HoldsCoefficients(path) {
		flag = "coefficients"
	} else if bad, ok := errors.AsType[*invalid.Error](err); ok && bad.Key != "" {
		return nil, err // an error about a key shows that the file is TOML, and so was meant as a design
	}
	e, err := before.Origin.Edit(before.Spec, []source.Override{{Flag: flag, Value: path}})
	if err != nil {
		return nil, err
	}
	commit, err := m.check(document.State{Origin: before.Origin, Spec: e.Current})
	return func() {
		commit()
		if e.Warnings != nil {
			m.Notice.Say(strings.Join(e.Warnings, "; "))
		}
	}, err
}

// AskSave asks where to save the design.
func (m Model) AskSave() {
	defaultPath := cmp.Or(m.Document.Origin.Path, m.FileStem()+".toml")
	m.AskPath("save as", defaultPath, func(d document.State, path string) (jobs.Result, error) {
		if err := d.Origin.CheckSave(d.Spec, path); err != nil {
			return nil, err
		}
		return m.ConfirmOverwrite([]string{path}, func() { m.save(path) }), nil
	})
}

// save writes the design to a path, which then becomes its origin.
func (m Model) save(path string) {
	before := m.Document.State
	m.Foreground.Run("saving", func() (jobs.Result, error) {
		spec := before.Spec
		spec.Name = before.Origin.NameAt(spec, path)
		saved := func() {
			m.Document.SavedAs(&source.Origin{Path: path, Spec: spec})
			m.Notice.Say("saved " + text.Clean(path))
		}
		return saved, designfile.Save(spec, path)
	})
}
