package results

import (
	"time"

	"ntflab/internal/input/same"
	"ntflab/internal/input/source"
	"ntflab/internal/simulation"
	"ntflab/internal/study"
)

// restAfter outlasts the delay before a key repeats.
const restAfter = 1200 * time.Millisecond

// Step is the last change of the document, for as long as the keys may go on. At rest it is empty, so that the screen
// then depends on the design alone.
type Step struct {
	Recent bool
	// Held tells that it came from a key that may be held, so that the axes are to stay still.
	Held bool
	// Design and Run are the results before those on show, or nil while the step has none.
	Design *study.Design
	Run    *simulation.Run
}

// Stepped is to be called after each change of the document.
func (m *Model) Stepped() {
	m.Step.Recent = true
	m.Step.Held = false
	m.restSoon()
}

// restSoon waits for a slow solve too, or its step would never show.
func (m *Model) restSoon() {
	m.restTimer.Set(m.RestAfter, func() {
		if m.Current() {
			m.Rest()
		} else {
			m.restSoon()
		}
	})
}

// Rest ends the step.
func (m *Model) Rest() {
	m.restTimer.Clear()
	m.Step = Step{}
}

// stepTo notes the results that a design is about to replace. A draft's whole search is part of the same step.
func (m *Model) stepTo(d *study.Design, origin *source.Origin) {
	if !m.Step.Recent || m.Design == nil || same.Run(m.Design.Spec, d.Spec) {
		return
	}
	m.Step.Design = nil
	if origin == m.Origin {
		m.Step.Design = m.Design
	}
	m.Step.Run = nil
	if ran := m.analyses[Run].doneFor; ran != nil && same.Run(*ran, m.Design.Spec) {
		m.Step.Run = m.LastRun()
	}
	if m.Slow {
		m.restSoon()
	}
}
