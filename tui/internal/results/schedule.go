package results

import (
	"context"
	"slices"

	"ntflab/model"
	"ntflab/tui/internal/jobs"
)

// Status says how far an analysis has got.
type Status struct {
	// Progress is above 0 once the work has taken long enough to show it.
	Progress float64
	// Version counts its results.
	Version int

	queue *jobs.Queue
	// doneFor is the design that the result is complete for, startedFor the one under way, and failedFor one that
	// has none.
	doneFor, startedFor, failedFor *model.Spec
}

// Complete reports whether the result on show is a whole one, though perhaps of an older design.
func (s Status) Complete() bool { return s.doneFor != nil }

func (s *Status) stop() {
	s.startedFor = nil
	s.Progress = 0
}

// Status returns that of an analysis.
func (m *Model) Status(a Analysis) Status { return m.analyses[a] }

// Fresh reports whether an analysis is complete for the document's design.
func (m *Model) Fresh(a Analysis) bool { return m.standsFor(a, m.analyses[a].doneFor) }

// standsFor reports whether an analysis of s, if there is one, is also that of the document's design.
func (m *Model) standsFor(a Analysis, s *model.Spec) bool {
	return s != nil && analyses[a].same(*s, m.document.Spec)
}

func (m *Model) scheduleAnalyses(wanted []Analysis) {
	for a := range analysisCount {
		status := &m.analyses[a]
		lacking := slices.Contains(wanted, a) && !m.Fresh(a) && !m.standsFor(a, status.failedFor)
		if status.startedFor != nil && !(lacking && m.standsFor(a, status.startedFor)) {
			status.queue.Cancel()
			status.stop()
		}
		waits := analyses[a].last && m.anyRunning(a)
		hasDesign := m.Final() || a == Run && m.Current() // a draft gets only its run
		if lacking && status.startedFor == nil && hasDesign && !waits {
			m.start(a)
		}
	}
}

// anyRunning reports whether any analysis before this one is under way.
func (m *Model) anyRunning(before Analysis) bool {
	return slices.ContainsFunc(m.analyses[:before], func(s Status) bool { return s.startedFor != nil })
}

func (m *Model) start(a Analysis) {
	status := &m.analyses[a]
	spec := m.document.Spec
	status.startedFor = &spec
	advance := func(done float64, soFar finding) {
		status.Progress = max(done, 0.001)
		if soFar != nil {
			soFar(&m.Findings)
			status.doneFor = nil
			status.Version++
		}
	}
	t := task{design: m.Design, otherOrders: m.document.Orders.Besides(spec)}
	job := func(ctx context.Context, post func(jobs.Result)) (jobs.Result, error) {
		t.report = func(done float64, soFar finding) { post(func() { advance(done, soFar) }) }
		found, err := analyses[a].run(ctx, t)
		return func() {
			found(&m.Findings)
			status.stop()
			status.doneFor = &spec
			status.Version++
		}, err
	}
	status.queue.Start(job, func(err error) {
		// The result before stays stale, and the work is not tried again for this design.
		m.complain(err)
		status.stop()
		status.failedFor = &spec
	})
}
