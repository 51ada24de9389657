package results

import (
	"context"
	"slices"

	"ntflab/model"
	"ntflab/tui/internal/jobs"
)

// minProgress is the Progress of an analysis that has reported 0. It is above 0, to show that there was a report, and
// small enough to be displayed as 0%.
const minProgress = 0.001

// Status says how far an analysis has got.
type Status struct {
	// Progress is the fraction of the work that is done. It is 0 unless the analysis is running and has made a report,
	// which quick work never does.
	Progress float64
	// Version counts the results that the analysis has stored, partial ones included. Cached charts compare it.
	Version int

	queue *jobs.Queue
	// doneFor is the design that the stored result belongs to. It is nil if that result is partial or missing.
	doneFor *model.Spec
	// runningFor is the design that is being analysed, or nil.
	runningFor *model.Spec
	// failedFor is the last design whose analysis returned an error, or nil. That design is not tried again.
	failedFor *model.Spec
	// runsOldDraft is set while the analysis runs on a draft that has been replaced. Its result is stale from the
	// start.
	runsOldDraft bool
}

// Complete reports whether the stored result is a whole one. It may belong to an older design; see [Model.Fresh].
func (s Status) Complete() bool { return s.doneFor != nil }

func (s *Status) markStopped() {
	s.runningFor = nil
	s.Progress = 0
	s.runsOldDraft = false
}

// Status returns the status of an analysis.
func (m *Model) Status(a Analysis) Status { return m.statuses[a] }

// Fresh reports whether an analysis has a complete result for the document's design.
func (m *Model) Fresh(a Analysis) bool { return m.matchesDocument(a, m.statuses[a].doneFor) }

// matchesDocument reports whether an analysis gives the same result for s as for the document's design. A nil s
// matches nothing.
func (m *Model) matchesDocument(a Analysis, s *model.Spec) bool {
	return s != nil && analyses[a].sameResult(*s, m.document.Spec)
}

// scheduleAnalyses starts each wanted analysis that is stale and ready to run. It cancels each running analysis that is
// no longer wanted, or whose design is out of date.
func (m *Model) scheduleAnalyses(wanted []Analysis) {
	for a := range analysisCount {
		status := &m.statuses[a]
		needed := slices.Contains(wanted, a) && !m.Fresh(a) && !m.matchesDocument(a, status.failedFor)
		isUseful := needed && (m.matchesDocument(a, status.runningFor) || a == Run && m.letsRunFinish())
		if status.runningFor != nil && !isUseful {
			status.queue.Cancel()
			status.markStopped()
		}
		mustWait := analyses[a].lowPriority && m.anyRunningBefore(a)
		designReady := m.Final() || a == Run && m.Current() // a draft is about to be replaced, so it gets only its run
		if needed && status.runningFor == nil && designReady && !mustWait {
			m.startAnalysis(a)
		}
	}
}

// letsRunFinish reports whether a run that has become out of date should still be finished and shown. That is so while
// a key is held, or no run would ever end if the key repeated faster.
func (m *Model) letsRunFinish() bool { return m.Step.Held && m.keyIsDown }

// anyRunningBefore reports whether any analysis that is listed before a is running.
func (m *Model) anyRunningBefore(a Analysis) bool {
	return slices.ContainsFunc(m.statuses[:a], func(s Status) bool { return s.runningFor != nil })
}

// startAnalysis runs an analysis of Design in the background, and stores its partial and final results as they arrive.
func (m *Model) startAnalysis(a Analysis) {
	status := &m.statuses[a]
	spec := m.document.Spec
	status.runningFor = &spec
	applyReport := func(fractionDone float64, storePartial storeFunc) {
		status.Progress = max(fractionDone, minProgress)
		if storePartial != nil {
			storePartial(&m.Findings)
			status.doneFor = nil
			status.Version++
		}
	}
	t := task{design: m.Design, otherOrders: m.document.Orders.ForOtherMethods(spec), earlier: m.Findings}
	for other, status := range m.statuses {
		t.earlierFor[other] = status.doneFor
	}
	job := func(ctx context.Context, post func(jobs.Result)) (jobs.Result, error) {
		t.report = func(fractionDone float64, storePartial storeFunc) {
			post(func() { applyReport(fractionDone, storePartial) })
		}
		store, err := analyses[a].run(ctx, t)
		return func() {
			store(&m.Findings)
			status.doneFor = &spec
			if status.runsOldDraft {
				status.doneFor = nil
			}
			status.markStopped()
			status.Version++
		}, err
	}
	status.queue.Start(job, func(err error) {
		// The older result stays on the screen, marked as stale.
		m.showError(err)
		status.markStopped()
		status.failedFor = &spec
	})
}
