// Package common holds the state that the workbench's child models share, so that none of them imports the root model.
package common

import (
	"ntflab/internal/base/text"
	"ntflab/internal/input/same"
	"ntflab/internal/output/knobs"
	"ntflab/internal/study"
	"ntflab/plot"
	"ntflab/tui/internal/dialog"
	"ntflab/tui/internal/document"
	"ntflab/tui/internal/jobs"
	"ntflab/tui/internal/layout"
	"ntflab/tui/internal/results"
	"ntflab/tui/internal/style"
)

// State is the shared state. Only the goroutine that runs Update may touch it. A job may use the Cache, which is safe
// for concurrent use, and must be given copies of anything else.
type State struct {
	Theme   *style.Theme
	Window  *layout.Window
	Notice  *dialog.Notice
	Dialogs *dialog.Model

	// Background runs the work that keys do not wait for, such as solving, simulating and exporting.
	Background *jobs.Scheduler
	// Foreground runs the work that keys wait for, such as checking an edit and reading a file.
	Foreground *jobs.Foreground
	// Cache keeps each filter's weight (its power gain against frequency, as [model.Weight] holds it). The weights are
	// slow to integrate.
	Cache *study.Cache

	// Document is the design that is being edited.
	Document *document.Document
	// Results holds what has been computed from the design. It may lag behind the Document.
	Results *results.Model
}

// New returns a state with no design yet.
func New(glyphs plot.Glyphs) *State {
	s := &State{
		Theme:      &style.Theme{Glyphs: glyphs, Colour: true},
		Window:     &layout.Window{},
		Background: jobs.NewScheduler(),
		Cache:      &study.Cache{},
		Document:   &document.Document{},
	}
	s.Notice = &dialog.Notice{Describe: s.describe}
	s.Dialogs = &dialog.Model{Theme: s.Theme, Window: s.Window, Notice: s.Notice}
	s.Foreground = jobs.NewForeground(s.Dialogs.Fail)
	s.Dialogs.Foreground = s.Foreground
	s.Results = results.New(s.Document, s.Cache, s.Background, s.Notice.ShowError)
	return s
}

// describe turns an error into a message that names knobs by their labels, not by their keys in a design file.
func (s *State) describe(err error) string {
	if s.Document.Origin == nil { // no design is open yet
		return text.Clean(err.Error())
	}
	return knobs.ErrorText(err, s.Document.Spec, s.Derived())
}

// Derived returns the bands, tones and warp of the last solved design. The knobs show these values where the design
// leaves them to the program.
func (s *State) Derived() knobs.Derived {
	d := s.Results.Design
	if d == nil {
		return knobs.Derived{}
	}
	return knobs.Derived{BandsHz: d.BandsHz, TonesHz: d.TonesHz, Warp: d.NTF.Warp}
}

// WithProblem calls then with the prepared problem of the document's design. If the design has not been solved yet, its
// filter is integrated in the foreground first. If that fails, the change that led to the design is reverted, as the
// failing solve would do a moment later. The callback is then given the problem of the design before that change.
func (s *State) WithProblem(then func(*study.Problem)) {
	if s.Results.Current() {
		then(s.Results.Design.Problem)
		return
	}
	spec := s.Document.Spec
	s.Foreground.Run("integrating the filter", func() (jobs.Result, error) {
		p, err := s.Cache.Prepare(spec)
		return func() {
			if !same.Run(spec, s.Document.Spec) {
				s.WithProblem(then)
				return
			}
			if err == nil {
				then(p)
				return
			}
			s.Document.Revert()
			s.Notice.ShowError(err)
			s.WithProblem(then)
		}, nil
	})
}
