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
	"ntflab/tui/internal/plots"
)

// Model is the panel of knobs.
type Model struct {
	*common.State
	// Key is the design-file key of the chosen knob, such as "ntf.order".
	Key string
	// Focused is set while the left and right keys turn the chosen knob. Otherwise they move the plots' cursor.
	Focused bool

	editor editor.Model
	// outputLeads is set while the output page is shown. The output stage's knobs then come first, and none is folded.
	outputLeads bool
	// otherKey is the knob that was chosen when the output page was last entered or left, to be chosen again on return.
	otherKey string
	// targets records where each knob was last drawn, for the mouse.
	targets layout.Targets
	// visited holds the whole design at each value that the knob being turned has just passed through. Turning back
	// restores that design, with any other values that the turn had changed or dropped. Jobs read the map, so it is
	// replaced and never modified.
	visited map[setting]model.Spec
}

// setting is a knob's key with one of its values, as the value would be typed.
type setting struct{ key, value string }

// New returns a panel in which the NTF order's knob is chosen.
func New(state *common.State) *Model {
	return &Model{
		State:    state,
		Key:      knobs.OrderKey,
		Focused:  true,
		editor:   editor.Model{State: state},
		otherKey: knobs.SkewKey,
	}
}

// FollowPage must be called after anything that may have turned the page. The output page has its own chosen knob,
// which at first is the skew.
func (m *Model) FollowPage(page plots.Page) {
	if isOutput := page == plots.OutputPage; isOutput != m.outputLeads {
		m.outputLeads = isOutput
		m.Key, m.otherKey = m.otherKey, m.Key
	}
}

// withOutputFirst moves the output stage's knobs, which are the last, to the front, and makes them all major.
func withOutputFirst(all []knobs.Knob) []knobs.Knob {
	first := slices.IndexFunc(all, func(k knobs.Knob) bool { return k.Key == knobs.PulseKey })
	for i := first; i < len(all); i++ {
		all[i].Minor = false
	}
	return slices.Concat(all[first:], all[:first])
}

// ForgetVisited must be called after each change of the document, which makes the visited designs out of date. A turn
// of a knob puts them back afterwards.
func (m *Model) ForgetVisited() { m.visited = nil }

// list returns the design's knobs, and the index of the chosen one. If the design no longer has the chosen key, the
// key's last parts are dropped one by one until it matches a group of knobs, and that group's first knob is chosen.
func (m *Model) list(derived knobs.Derived) (all []knobs.Knob, index int) {
	all = knobs.List(m.Document.Spec, derived)
	if m.outputLeads {
		all = withOutputFirst(all)
	}
	for key := m.Key; key != ""; key = key[:max(strings.LastIndexByte(key, '.'), 0)] {
		index = slices.IndexFunc(all, func(k knobs.Knob) bool { return designfile.Within(k.Key, key) })
		if index >= 0 {
			return all, index
		}
	}
	return all, 0
}

// Chosen returns the chosen knob, with the value that the screen shows.
func (m *Model) Chosen() knobs.Knob {
	all, index := m.list(m.Derived())
	return all[index]
}

// OnPriority reports whether the chosen knob is the band priority: the dB by which the solver counts the noise in the
// signal bands more than the rest.
func (m *Model) OnPriority() bool {
	return m.Key == knobs.PriorityKey && method.Of(m.Document.Spec).Uses(method.BandPriority)
}

// withDerived calls then with the bands and tones that the document's design derives. That design may not have been
// solved yet, so the call may wait until its filter has been integrated.
func (m *Model) withDerived(then func(knobs.Derived)) {
	m.WithProblem(func(p *study.Problem) {
		derived := m.Derived()
		derived.BandsHz = p.BandsHz
		derived.TonesHz = p.TonesHz
		then(derived)
	})
}

// withChosen calls then with the chosen knob. Only the signal's knobs, the pulse and N depend on the derived bands and
// tones, so only they wait for withDerived.
func (m *Model) withChosen(then func(knobs.Knob, knobs.Derived)) {
	call := func(derived knobs.Derived) {
		all, index := m.list(derived)
		then(all[index], derived)
	}
	if designfile.Within(m.Key, "signal") || m.Key == knobs.PulseKey || m.Key == knobs.StepsKey {
		m.withDerived(call)
		return
	}
	call(m.Derived())
}

// Choose chooses the previous knob (−1) or the next (+1). If the cursor has the focus, it only takes the focus back.
func (m *Model) Choose(direction int) {
	if !m.Focused {
		m.Focused = true
		return
	}
	m.withDerived(func(derived knobs.Derived) {
		all, index := m.list(derived)
		m.Key = all[(index+direction+len(all))%len(all)].Key
	})
}

// KnobAt returns the key of the knob at a point of the screen, or "".
func (m *Model) KnobAt(p image.Point) string { return m.targets.At(p) }
