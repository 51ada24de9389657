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

// AskFile asks for the file that a key of s names, and then changes the design to s.
func (m Model) AskFile(s model.Spec, key string) {
	if key == knobs.OwnFileKey {
		m.AskOwnNTF()
		return
	}
	label := "response file"
	if designfile.Get(s, strings.TrimSuffix(key, "file")+"type") == "digital" {
		label = "coefficient file"
	}
	m.AskPath(label, "", func(was document.State, path string) (jobs.Result, error) {
		s, err := designfile.Set(s, key, path)
		if err != nil {
			return nil, err
		}
		return m.CheckEdit(was, s)
	})
}

// AskOpen asks for a file to open.
func (m Model) AskOpen() { m.AskPath("open a design, a response or coefficients", "", m.open) }

// open takes a file that is no design for the export of an NTF, or else for a filter: a response or coefficients.
func (m Model) open(was document.State, path string) (jobs.Result, error) {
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
		return m.openNTF(was, path)
	}
	flag := "response"
	if designfile.HoldsCoefficients(path) {
		flag = "coefficients"
	} else if bad, ok := errors.AsType[*invalid.Error](err); ok && bad.Key != "" {
		return nil, err // it is TOML, so it was meant as a design
	}
	e, err := was.Origin.Edit(was.Spec, []source.Override{{Flag: flag, Value: path}})
	if err != nil {
		return nil, err
	}
	commit, err := m.check(document.State{Origin: was.Origin, Spec: e.Current})
	return func() {
		commit()
		if e.Warnings != nil {
			m.Notice.Say(strings.Join(e.Warnings, "; "))
		}
	}, err
}

// AskSave asks where to save the design.
func (m Model) AskSave() {
	fallback := cmp.Or(m.Document.Origin.Path, m.Stem()+".toml")
	m.AskPath("save as", fallback, func(d document.State, path string) (jobs.Result, error) {
		if err := d.Origin.CheckSave(d.Spec, path); err != nil {
			return nil, err
		}
		return m.Confirm([]string{path}, func() { m.save(path) }), nil
	})
}

func (m Model) save(path string) {
	was := m.Document.State
	m.Foreground.Run("saving", func() (jobs.Result, error) {
		spec := was.Spec
		spec.Name = was.Origin.NameAt(spec, path)
		saved := func() {
			m.Document.SavedAs(&source.Origin{Path: path, Spec: spec})
			m.Notice.Say("saved " + text.Clean(path))
		}
		return saved, designfile.Save(spec, path)
	})
}
