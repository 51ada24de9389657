package results

import (
	"context"

	"ntflab/internal/study"
	"ntflab/tui/internal/jobs"
)

// While a key is held, a method that searches starts from the last design. Such a draft is on show at once.
// When the keys stop, a whole search replaces it, so that the design at rest is the one that the commands give.

// Final reports whether the design on show is the document's, and no draft.
func (m *Model) Final() bool { return m.Current() && !m.Design.Draft }

// show replaces the design. A draft's run says nothing of the design that follows it, though the knobs are the same.
func (m *Model) show(d *study.Design) {
	if m.Design != nil && m.Design.Draft {
		run := &m.analyses[Run]
		run.queue.Cancel()
		run.stop()
		run.doneFor = nil
	}
	m.Design = d
}

// settle searches afresh once the keys have stopped, if a draft is on show. Anything else ends such a search.
func (m *Model) settle() {
	var draft *study.Design
	if m.Current() && m.Design.Draft {
		draft = m.Design
	}
	if draft == m.settling {
		return
	}
	m.settling = draft
	m.settleTimer.Clear()
	m.settler.Cancel()
	if draft == nil {
		return
	}
	job := func(ctx context.Context, _ func(jobs.Result)) (jobs.Result, error) {
		d, err := draft.Solve(ctx)
		return func() { m.show(d) }, err
	}
	m.settleTimer.Set(keysStopped, func() { m.settler.Start(job, m.failure(draft.Spec)) })
}
