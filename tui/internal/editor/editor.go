// Package editor makes the changes to the document. It checks each change in a foreground job before committing it, and
// it opens and saves files.
package editor

import (
	"errors"

	"ntflab/internal/base/text"
	"ntflab/internal/input/designfile"
	"ntflab/internal/input/source"
	"ntflab/internal/study"
	"ntflab/model"
	"ntflab/model/filter"
	"ntflab/tui/internal/common"
	"ntflab/tui/internal/dialog"
	"ntflab/tui/internal/document"
	"ntflab/tui/internal/jobs"
)

// Model is the editor. It has only the shared state, so any package may make one. Its methods that return a
// [jobs.Result] may read files, and must be called from a job.
type Model struct{ *common.State }

// AfterLoad is the rest of a job, which runs once the files of a design have been read.
type AfterLoad func(document.State) (jobs.Result, error)

// Load reads the files that a design names, and then calls then with the completed design. If a file can be read in
// several ways, as when it has several traces, the result opens a menu instead, and loading starts again after the
// choice.
func (m Model) Load(next document.State, then AfterLoad) (jobs.Result, error) {
	next.Spec = next.Spec.Clone()
	err := designfile.LoadFiles(&next.Spec)
	if undecided, ok := errors.AsType[*designfile.AmbiguousFileError](err); ok {
		return func() { m.askChoice(next, undecided, then) }, nil
	}
	if err != nil {
		return nil, err
	}
	return then(next)
}

// check reads the files of a design and checks the design. The result commits it to the document.
func (m Model) check(next document.State) (jobs.Result, error) {
	return m.Load(next, func(loaded document.State) (jobs.Result, error) {
		return m.checkLoaded(loaded, next.Spec.Filter)
	})
}

// checkLoaded checks a design whose files have been read. The result commits it, and names any file that was newly
// read, which it finds by comparing the stages with stagesBeforeLoad.
func (m Model) checkLoaded(next document.State, stagesBeforeLoad []filter.Stage) (jobs.Result, error) {
	if err := m.Cache.Check(next.Spec); err != nil {
		return nil, err
	}
	return func() {
		for i, stage := range next.Spec.Filter {
			if stage.Table != stagesBeforeLoad[i].Table || stage.Coefficients != stagesBeforeLoad[i].Coefficients {
				m.Notice.Say("read " + study.FileSummary(stage))
			}
		}
		d := m.Document
		if d.Modified && next.Origin != d.Origin {
			m.Notice.Say("u goes back to your changes to " + d.Origin.Title(d.Spec))
		}
		d.Commit(next)
	}, nil
}

// CheckEdit checks s, which is an edit of the design before. The result commits s, with its description brought up to
// date.
func (m Model) CheckEdit(before document.State, s model.Spec) (jobs.Result, error) {
	return m.check(document.State{Origin: before.Origin, Spec: source.UpdateDescription(s, before.Spec)})
}

// checkOrigin checks a design that has just been opened from a preset or a file. An error names the file and the line
// at fault.
func (m Model) checkOrigin(origin *source.Origin, s model.Spec) (jobs.Result, error) {
	commit, err := m.check(document.State{Origin: origin, Spec: s})
	return commit, origin.Locate(err)
}

// askChoice opens a menu of the ways to read a file. Choosing one sets it in the design, and calls Load again.
func (m Model) askChoice(next document.State, u *designfile.AmbiguousFileError, then AfterLoad) {
	menu := dialog.Menu{Title: text.Clean(u.Choice.Problem)}
	for i, value := range u.Choice.Values {
		read := func() (jobs.Result, error) {
			spec, err := designfile.Set(next.Spec, u.Key, value)
			if err != nil {
				return nil, err
			}
			return m.Load(document.State{Origin: next.Origin, Spec: spec}, then)
		}
		item := dialog.Item{Label: text.Clean(value), Choose: func() { m.Foreground.Run("reading", read) }}
		if u.Choice.Labels[i] != value {
			item.Detail = text.Clean(u.Choice.Labels[i])
		}
		menu.Items = append(menu.Items, item)
	}
	m.Dialogs.OpenMenu(menu)
}

// Undo takes back the last change.
func (m Model) Undo() {
	if !m.Document.Undo() {
		m.Notice.Say("nothing to undo")
	}
}

// Redo repeats the last change that was undone.
func (m Model) Redo() {
	if !m.Document.Redo() {
		m.Notice.Say("nothing to redo")
	}
}

// Reset goes back to the design as its preset or file had it. The reset can be undone.
func (m Model) Reset() {
	origin := m.Document.Origin
	if len(origin.Spec.Filter) == 0 { // a design from the key n has an empty origin
		m.Notice.Say("this design has no preset or file to go back to")
		return
	}
	m.Foreground.Run("reading", func() (jobs.Result, error) { return m.checkOrigin(origin, origin.Spec) })
}

// Adopt changes the design to s, which is a pinned design, but keeps the current name. It calls then if the change is
// committed.
func (m Model) Adopt(s model.Spec, then func()) {
	before := m.Document.State
	s.Name = before.Spec.Name
	m.Foreground.Run("checking", func() (jobs.Result, error) {
		commit, err := m.checkSwitch(before, s)
		return func() {
			commit()
			then()
		}, err
	})
}
