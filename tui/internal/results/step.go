package results

import (
	"time"

	"ntflab/internal/input/same"
	"ntflab/internal/input/source"
	"ntflab/internal/simulation"
	"ntflab/internal/study"
)

// defaultRestAfter is longer than a keyboard's delay before it repeats, so that the screen does not come to rest
// between a held key's first press and its repeats.
const defaultRestAfter = 1200 * time.Millisecond

// Step describes the latest change of the document, such as one turn of a knob, so that the screen can show what the
// change did. Soon after the last change the workbench comes to rest, and the Step is cleared. The screen then depends
// only on the design, and not on how the user got there.
type Step struct {
	// Recent is set from a change until the workbench comes to rest.
	Recent bool
	// Held is set if the change came from a key that may be held down. The plots then keep their axes still.
	Held bool
	// Design and Run are the results from before the change. Each is nil if there is nothing to compare with.
	Design *study.Design
	Run    *simulation.Run
}

// Stepped starts a step, or extends the present one. It must be called after each change of the document.
func (m *Model) Stepped() {
	m.Step.Recent = true
	m.Step.Held = false
	m.keyIsDown = true
	m.keyUpTimer.Set(keyReleaseDelay, func() { m.keyIsDown = false })
	m.scheduleRest()
}

// scheduleRest clears the Step after RestAfter. If the design is still being solved by then, it waits again, or the
// effect of a slow step would never be shown.
func (m *Model) scheduleRest() {
	m.restTimer.Set(m.RestAfter, func() {
		if m.Current() {
			m.Rest()
		} else {
			m.scheduleRest()
		}
	})
}

// Rest clears the Step at once.
func (m *Model) Rest() {
	m.restTimer.Clear()
	m.Step = Step{}
}

// rememberBeforeStep saves in the Step the results that the next design is about to replace. It saves nothing if the
// next design has the same Spec, as when a final design replaces its draft, since both belong to one step.
func (m *Model) rememberBeforeStep(next *study.Design, nextOrigin *source.Origin) {
	if !m.Step.Recent || m.Design == nil || same.Run(m.Design.Spec, next.Spec) {
		return
	}
	m.Step.Design = nil
	if nextOrigin == m.Origin { // a difference from an unrelated design would mean nothing
		m.Step.Design = m.Design
	}
	m.Step.Run = nil
	if ranFor := m.statuses[Run].doneFor; ranFor != nil && same.Run(*ranFor, m.Design.Spec) {
		m.Step.Run = m.LastRun()
	}
	if m.Slow { // the solve has used up some of the time for which the change is to be shown
		m.scheduleRest()
	}
}
