// Package editor changes the document: it checks each change first, and opens and saves files.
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

// Model has no state but the common one. Its methods that return a [jobs.Result] are for jobs to call.
type Model struct{ *common.State }

// Loaded is what a job does with a design once its files have been read.
type Loaded func(document.State) (jobs.Result, error)

// Load reads the files of a design, and goes on with it. If one leaves a choice, the result asks about that first.
func (m Model) Load(next document.State, then Loaded) (jobs.Result, error) {
	next.Spec = next.Spec.Clone()
	err := designfile.LoadFiles(&next.Spec)
	if undecided, ok := errors.AsType[*designfile.Undecided](err); ok {
		return func() { m.askChoice(next, undecided, then) }, nil
	}
	if err != nil {
		return nil, err
	}
	return then(next)
}

// check reads the files of a design, and checks it. The result commits it.
func (m Model) check(next document.State) (jobs.Result, error) {
	return m.Load(next, func(loaded document.State) (jobs.Result, error) {
		return m.checkLoaded(loaded, next.Spec.Filter)
	})
}

func (m Model) checkLoaded(next document.State, unread []filter.Stage) (jobs.Result, error) {
	if err := m.Cache.Check(next.Spec); err != nil {
		return nil, err
	}
	return func() {
		for i, stage := range next.Spec.Filter {
			if stage.Table != unread[i].Table || stage.Coefficients != unread[i].Coefficients {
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

// CheckEdit checks a change to a design.
func (m Model) CheckEdit(was document.State, s model.Spec) (jobs.Result, error) {
	return m.check(document.State{Origin: was.Origin, Spec: source.Restate(s, was.Spec)})
}

// checkOrigin checks a design as it comes from its preset or file.
func (m Model) checkOrigin(origin *source.Origin, s model.Spec) (jobs.Result, error) {
	commit, err := m.check(document.State{Origin: origin, Spec: s})
	return commit, origin.Locate(err)
}

func (m Model) askChoice(next document.State, u *designfile.Undecided, then Loaded) {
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
	m.Dialogs.Offer(menu)
}

// Undo takes back the last change.
func (m Model) Undo() {
	if !m.Document.Undo() {
		m.Notice.Say("nothing to undo")
	}
}

// Redo is the reverse of Undo.
func (m Model) Redo() {
	if !m.Document.Redo() {
		m.Notice.Say("nothing to redo")
	}
}

// Reset goes back to the preset or the file.
func (m Model) Reset() {
	origin := m.Document.Origin
	if len(origin.Spec.Filter) == 0 {
		m.Notice.Say("this design has no preset or file to go back to")
		return
	}
	m.Foreground.Run("reading", func() (jobs.Result, error) { return m.checkOrigin(origin, origin.Spec) })
}

// Adopt changes the design to one that it has been before, and then tells of it.
func (m Model) Adopt(s model.Spec, then func()) {
	was := m.Document.State
	s.Name = was.Spec.Name
	m.Foreground.Run("checking", func() (jobs.Result, error) {
		commit, err := m.checkSwitch(was, s)
		return func() {
			commit()
			then()
		}, err
	})
}
