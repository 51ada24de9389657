package results

import (
	"ntflab/internal/simulation"
	"ntflab/internal/study"
)

// LastRun returns the latest simulated run, which may belong to an older design, or nil if there has been none.
func (m *Model) LastRun() *simulation.Run {
	if m.Trace == nil {
		return nil
	}
	return &m.Trace.Run
}

// FreshRun returns the run of the document's design, or nil until that run is done.
func (m *Model) FreshRun() *simulation.Run {
	if !m.Fresh(Run) {
		return nil
	}
	return m.LastRun()
}

// HasFreshVerdicts reports whether the stress signals' verdicts belong to the document's design. It becomes true long
// before the stress test is complete, because the test's first report holds the verdicts.
func (m *Model) HasFreshVerdicts() bool {
	return m.Stress != nil && (m.Fresh(Stress) || m.statuses[Stress].Progress > 0)
}

// BrokenBy returns the names of the stress signals that are known to make the document's design unstable.
func (m *Model) BrokenBy() []string {
	if !m.HasFreshVerdicts() {
		return nil
	}
	return m.Stress.Broken()
}

// FreshLifetime returns the lifetime of the document's design, or nil until that has been estimated.
func (m *Model) FreshLifetime() *simulation.Lifetime {
	if !m.Fresh(Lifetime) {
		return nil
	}
	return m.Lifetime
}

// IsFrail reports whether the document's design is known to run away at its own peak, or very near it.
func (m *Model) IsFrail() bool { return m.Fresh(Lifetime) && study.IsFrail(*m.Lifetime) }

// Warnings returns the warnings about the run, if that is fresh, followed by the warnings about the design.
func (m *Model) Warnings() []string {
	if m.Design == nil {
		return nil
	}
	run := m.FreshRun()
	if run == nil || !m.Current() {
		return m.Design.Warnings
	}
	// RunWarnings warns if a run was made longer than was asked for. Here the user asked for no length, so the run's
	// true length is passed as the wanted one, which leaves that warning out.
	return append(m.Design.RunWarnings(run.Samples, *run), m.Design.Warnings...)
}
