// Package knobpanel shows the design's knobs, and turns the chosen one.
package knobpanel

import (
	"image"
	"slices"
	"strings"

	"ntflab/internal/input/designfile"
	"ntflab/internal/method"
	"ntflab/internal/output/knobs"
	"ntflab/internal/study"
	"ntflab/model"
	"ntflab/tui/internal/common"
	"ntflab/tui/internal/editor"
	"ntflab/tui/internal/layout"
)

// Model is the panel.
type Model struct {
	*common.State
	// Key is that of the chosen knob.
	Key string
	// Focused tells that the left and right keys turn it. Else they are the cursor's.
	Focused bool

	editor editor.Model
	// places has that of each knob, as they were last drawn.
	places layout.Targets
	// passed holds the designs that a knob has just been through, so that turning back loses nothing.
	// Jobs read it, so it is replaced and never changed.
	passed map[choice]model.Spec
}

// choice is a knob's key, and one of its values.
type choice struct{ key, value string }

// New returns a panel on the order's knob.
func New(state *common.State) *Model {
	return &Model{State: state, Key: knobs.OrderKey, Focused: true, editor: editor.Model{State: state}}
}

// Changed is to be called after each change of the document.
func (m *Model) Changed() { m.passed = nil }

// list returns the knobs, and which is chosen. If that one is gone, it is the nearest in its group.
func (m *Model) list(derived knobs.Derived) (all []knobs.Knob, at int) {
	all = knobs.List(m.Document.Spec, derived)
	for key := m.Key; key != ""; key = key[:max(strings.LastIndexByte(key, '.'), 0)] {
		at = slices.IndexFunc(all, func(k knobs.Knob) bool { return designfile.Within(k.Key, key) })
		if at >= 0 {
			return all, at
		}
	}
	return all, 0
}

// Chosen returns the chosen knob, as it is on show.
func (m *Model) Chosen() knobs.Knob {
	all, at := m.list(m.Derived())
	return all[at]
}

// OnPriority reports whether the chosen knob is the band priority.
func (m *Model) OnPriority() bool {
	return m.Key == knobs.PriorityKey && method.Of(m.Document.Spec).Uses(method.BandPriority)
}

// withDerived calls then with the derived values of the document's design, which may not be the one on show yet.
func (m *Model) withDerived(then func(knobs.Derived)) {
	m.WithProblem(func(p *study.Problem) {
		derived := m.Derived()
		derived.BandsHz = p.BandsHz
		derived.TonesHz = p.TonesHz
		then(derived)
	})
}

// withChosen calls then with the chosen knob. Only one of the signal's waits for the derived values.
func (m *Model) withChosen(then func(knobs.Knob, knobs.Derived)) {
	call := func(derived knobs.Derived) {
		all, at := m.list(derived)
		then(all[at], derived)
	}
	if designfile.Within(m.Key, "signal") {
		m.withDerived(call)
		return
	}
	call(m.Derived())
}

// Choose moves to the knob before or after. Without the focus, it takes that back instead.
func (m *Model) Choose(direction int) {
	if !m.Focused {
		m.Focused = true
		return
	}
	m.withDerived(func(derived knobs.Derived) {
		all, at := m.list(derived)
		m.Key = all[(at+direction+len(all))%len(all)].Key
	})
}

// KnobAt returns the key of the knob at a point of the screen, or "".
func (m *Model) KnobAt(p image.Point) string { return m.places.At(p) }
