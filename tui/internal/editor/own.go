package editor

import (
	"context"

	"ntflab/internal/input/source"
	"ntflab/internal/method"
	"ntflab/model"
	"ntflab/tui/internal/document"
	"ntflab/tui/internal/jobs"
	"ntflab/tui/internal/results"
)

// Freeze makes the present NTF the design's own, so that the filter can move under it.
func (m Model) Freeze() {
	was := m.Document.State
	if method.Of(was.Spec).Uses(method.OwnNTF) {
		m.Notice.Say("this NTF is frozen already; turn the method knob to design again")
		return
	}
	earlier := m.Results.Design
	m.Foreground.Run("solving", func() (jobs.Result, error) {
		d, err := results.Solve(context.Background(), m.Cache, was.Spec, earlier)
		if err != nil {
			return nil, err
		}
		commit, err := m.checkSwitch(was, method.Frozen(was.Spec, d.NTF))
		return func() {
			commit()
			m.Notice.Say("froze " + d.Label() + ": the filter now moves under it; u or the method knob goes back")
		}, err
	})
}

// AskOwnNTF asks for a file that holds an NTF, or for its taps.
func (m Model) AskOwnNTF() { m.AskPath("your NTF: a file, or taps such as [1, -2, 1]", "", m.openNTF) }

func (m Model) openNTF(was document.State, path string) (jobs.Result, error) {
	e, err := was.Origin.Edit(was.Spec, []source.Override{{Flag: "ntf", Value: path}})
	if err != nil {
		return nil, err
	}
	commit, err := m.checkSwitch(was, e.Current)
	return func() {
		commit()
		m.Notice.Say("this is your NTF; tab tab sets it beside the best that each method finds")
	}, err
}

// checkSwitch checks a change that may be to another method. The method that it leaves keeps its order.
func (m Model) checkSwitch(was document.State, s model.Spec) (jobs.Result, error) {
	commit, err := m.CheckEdit(was, s)
	return func() {
		commit()
		m.Document.Orders.Switched(was.Spec, s)
	}, err
}
