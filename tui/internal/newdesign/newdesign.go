// Package newdesign starts a design from nothing: it asks what the user knows, and chooses the rest.
package newdesign

import (
	"context"
	"fmt"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/input/source"
	"ntflab/internal/output/knobs"
	"ntflab/internal/study"
	"ntflab/model"
	"ntflab/tui/internal/common"
	"ntflab/tui/internal/dialog"
	"ntflab/tui/internal/document"
	"ntflab/tui/internal/editor"
	"ntflab/tui/internal/jobs"
)

// Model keeps the answers, so that the next design starts from them.
type Model struct {
	*common.State
	// Begun is called once the design has replaced the one before.
	Begun func()

	editor  editor.Model
	answers *answers
}

// New returns a model with the default answers.
func New(state *common.State, begun func()) *Model {
	return &Model{State: state, Begun: begun, editor: editor.Model{State: state}, answers: defaultAnswers()}
}

// Ask opens the form.
func (m *Model) Ask() {
	m.Dialogs.Fill(dialog.Form{Title: "A new design", Button: "design it", Fields: m.answers.fields, Submit: m.begin})
}

func (m *Model) begin() {
	given := *m.answers
	m.Foreground.Run("designing", func() (jobs.Result, error) {
		s, err := given.spec()
		if err != nil {
			return nil, described(err, s)
		}
		// An origin with no design makes this one unsaved work from the start.
		next := document.State{Origin: &source.Origin{}, Spec: s}
		return m.editor.Load(next, func(loaded document.State) (jobs.Result, error) {
			return m.design(loaded, given.fixed)
		})
	})
}

// described words an error by the knobs of the new design, and not by those on the screen.
func described(err error, s model.Spec) error {
	return invalid.Input("%s", knobs.Describe(err, s, knobs.Derived{}))
}

// mostSignalLossDB is more than a filter that is meant for the band takes off its tones.
const mostSignalLossDB = 20

func signalLossDB(d *study.Design) float64 {
	return si.DB(float64(len(d.TonesHz)) / 2 / d.Weight.SignalPower(d.TonesHz, 1))
}

func (m *Model) design(next document.State, fixed study.Fixed) (jobs.Result, error) {
	d, holds, err := m.Cache.First(context.Background(), next.Spec, fixed)
	if err != nil {
		return nil, described(err, next.Spec)
	}
	next.Spec = d.Spec
	report := fmt.Sprintf("designed: order %d at γ = %g", d.Spec.Order, d.Spec.Gamma)
	if d.Spec.BandPriorityDB > 0 {
		report += fmt.Sprintf(", band priority %g dB", d.Spec.BandPriorityDB)
	}
	return func() {
		m.Document.Commit(next)
		m.Begun()
		switch lossDB := signalLossDB(d); {
		case !holds:
			m.Notice.Warn(report + ", but it is unstable; try " + study.Remedy(d.Spec))
		case lossDB > mostSignalLossDB:
			m.Notice.Caution(fmt.Sprintf("%s, but the filter takes %.0f dB off the signal", report, lossDB))
		default:
			m.Notice.Say(report + "; e exports, s saves")
		}
	}, nil
}
