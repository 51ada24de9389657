// Package common holds what the workbench's models have in common, so that none needs the root model.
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

// State belongs to the screen's goroutine. A job may use the Cache, and takes copies of the rest.
type State struct {
	Theme   *style.Theme
	Window  *layout.Window
	Notice  *dialog.Notice
	Dialogs *dialog.Model

	// Background runs the work that keys do not wait for.
	Background *jobs.Scheduler
	Foreground *jobs.Foreground
	Cache      *study.Cache

	Document *document.Document
	Results  *results.Model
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
	s.Results = results.New(s.Document, s.Cache, s.Background, s.Notice.Complain)
	return s
}

func (s *State) describe(err error) string {
	if s.Document.Origin == nil {
		return text.Clean(err.Error())
	}
	return knobs.Describe(err, s.Document.Spec, s.Derived())
}

// Derived returns the values that the design on show has in place of those that it leaves out.
func (s *State) Derived() knobs.Derived {
	d := s.Results.Design
	if d == nil {
		return knobs.Derived{}
	}
	return knobs.Derived{BandsHz: d.BandsHz, TonesHz: d.TonesHz, Warp: d.NTF.Warp}
}

// WithProblem calls then with the document's problem, which may mean waiting while its filter is integrated.
// A design that has none is taken back first, as its solve would do in a moment.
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
			s.Notice.Complain(err)
			s.WithProblem(then)
		}, nil
	})
}
