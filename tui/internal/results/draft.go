package results

import (
	"context"

	"ntflab/internal/study"
	"ntflab/tui/internal/jobs"
)

// While a key is held, a method that searches for a local optimum starts from the last design, which is quick. The
// result is a draft, and goes on the screen at once. A draft depends on the path that the knobs took, so when the keys
// stop, a search from scratch replaces it. The final design is therefore the same one that the commands give.

// Final reports whether Design has caught up with the document, and is not a draft.
func (m *Model) Final() bool { return m.Current() && !m.Design.Draft }

// setDesign replaces the design on the screen. If the old design was a draft, its run becomes stale: the final
// design has the same Spec, so comparing Specs would not show that the NTF has changed.
func (m *Model) setDesign(d *study.Design) {
	if m.Design != nil && m.Design.Draft {
		run := &m.statuses[Run]
		run.doneFor = nil
		run.runsOldDraft = run.runningFor != nil
		if !m.letsRunFinish() {
			run.queue.Cancel()
			run.markStopped()
		}
	}
	m.Design = d
}

// scheduleFinalSearch arranges for a search from scratch once the keys have stopped, if Design is a draft of the
// document's design. It cancels the search for any other draft.
func (m *Model) scheduleFinalSearch() {
	var draft *study.Design
	if m.Current() && m.Design.Draft {
		draft = m.Design
	}
	if draft == m.draft {
		return
	}
	m.draft = draft
	m.finalTimer.Clear()
	m.finalQueue.Cancel()
	if draft == nil {
		return
	}
	job := func(ctx context.Context, _ func(jobs.Result)) (jobs.Result, error) {
		d, err := draft.Solve(ctx)
		return func() { m.setDesign(d) }, err
	}
	m.finalTimer.Set(keyReleaseDelay, func() { m.finalQueue.Start(job, m.revertOnError(draft.Spec)) })
}
