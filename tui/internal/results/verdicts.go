package results

import "ntflab/internal/simulation"

// LastRun returns the run on show, or nil.
func (m *Model) LastRun() *simulation.Run {
	if m.Trace == nil {
		return nil
	}
	return &m.Trace.Run
}

// FreshRun returns the run of the document's design, or nil while there is none.
func (m *Model) FreshRun() *simulation.Run {
	if !m.Fresh(Run) {
		return nil
	}
	return m.LastRun()
}

// Judged reports whether the stress signals' verdicts are those of the document's design. They come before the
// rest of the stress test.
func (m *Model) Judged() bool {
	return m.Stress != nil && (m.Fresh(Stress) || m.analyses[Stress].Progress > 0)
}

// BrokenBy returns the stress signals that are known to break the document's design.
func (m *Model) BrokenBy() []string {
	if !m.Judged() {
		return nil
	}
	return m.Stress.Broken()
}

// Warnings returns those of the run, and then the design's own.
func (m *Model) Warnings() []string {
	if m.Design == nil {
		return nil
	}
	run := m.FreshRun()
	if run == nil || !m.Current() {
		return m.Design.Warnings
	}
	return append(m.Design.RunWarnings(run.Samples, *run), m.Design.Warnings...)
}
