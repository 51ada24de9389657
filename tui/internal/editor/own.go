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

// Freeze switches to the method that takes a given NTF, and gives it the current NTF. The filter can then be changed
// without the NTF being designed again.
func (m Model) Freeze() {
	before := m.Document.State
	if method.Of(before.Spec).Uses(method.OwnNTF) {
		m.Notice.Say("this NTF is frozen already; turn the method knob to design again")
		return
	}
	earlier := m.Results.Design
	m.Foreground.Run("solving", func() (jobs.Result, error) {
		d, err := results.Solve(context.Background(), m.Cache, before.Spec, earlier)
		if err != nil {
			return nil, err
		}
		commit, err := m.checkSwitch(before, method.Frozen(before.Spec, d.NTF))
		return func() {
			commit()
			m.Notice.Say("froze " + d.Label() + ": the filter now moves under it; u or the method knob goes back")
		}, err
	})
}

// AskOwnNTF asks for a file that holds an NTF, or for its taps.
func (m Model) AskOwnNTF() { m.AskPath("your NTF: a file, or taps such as [1, -2, 1]", "", m.openNTF) }

// openNTF checks the design with the user's own NTF. The path may also be a list of taps.
func (m Model) openNTF(before document.State, path string) (jobs.Result, error) {
	e, err := before.Origin.Edit(before.Spec, []source.Override{{Flag: "ntf", Value: path}})
	if err != nil {
		return nil, err
	}
	commit, err := m.checkSwitch(before, e.Current)
	return func() {
		commit()
		m.Notice.Say("this is your NTF; tab tab sets it beside the best that each method finds")
	}, err
}

// checkSwitch is CheckEdit for an edit that may change the method. The result also remembers the order of the method
// that was left.
func (m Model) checkSwitch(before document.State, s model.Spec) (jobs.Result, error) {
	commit, err := m.CheckEdit(before, s)
	return func() {
		commit()
		m.Document.Orders.Switched(before.Spec, s)
	}, err
}
