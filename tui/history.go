package tui

import (
	"errors"
	"slices"

	"ntflab/internal/base/text"
	"ntflab/internal/input/designfile"
	"ntflab/internal/input/source"
	"ntflab/internal/study"
	"ntflab/model"
	"ntflab/presets"
)

const mostUndos = 1000

// state is what undo brings back.
type state struct {
	origin *source.Origin
	spec   model.Spec
}

// history is the design on the knobs, and those before and after it.
type history struct {
	state
	undos, redos []state
	// modified tells that the design differs from its origin.
	modified bool
	// orders holds the order that each method was left at, unless that was only the one that switching to it landed on.
	orders   map[string]int
	landedOn int
	// passed holds the designs that a knob of choices has just been through, so that turning back loses nothing.
	passed map[[2]string]model.Spec
}

// commit makes a checked state the present one.
func (w *workbench) commit(next state) {
	if next.origin == w.origin && source.Same(next.spec, w.spec) {
		return
	}
	if w.modified && next.origin != w.origin {
		w.say("u goes back to your changes to " + w.origin.Title(w.spec))
	}
	if w.origin != nil {
		w.undos, w.redos = append(w.undos[max(len(w.undos)-mostUndos+1, 0):], w.state), nil
	}
	w.become(next)
}

func (w *workbench) become(next state) {
	w.stopTuning()
	if next.origin != w.origin {
		// Another design altogether: nothing on the screen is worth holding still.
		w.orders, w.landedOn, w.cursor, w.firstTap = map[string]int{}, 0, cursor{}, 0
		w.followed = followed{}
		for i := range w.followers {
			w.followers[i].doneFor = nil
		}
		w.clearPins()
	}
	w.state, w.passed, w.modified = next, nil, !source.Same(next.spec, next.origin.Spec)
	w.keepSoon()
}

// propose commits a design if it is sound. If a stage's file leaves a choice, it asks first.
func (w *workbench) propose(next state) error {
	unread := next.spec.Filter
	next.spec = next.spec.Clone()
	err := designfile.LoadFiles(&next.spec)
	if undecided, ok := errors.AsType[*designfile.Undecided](err); ok {
		w.askChoice(next, undecided)
		return nil
	} else if err == nil {
		err = w.cache.Check(next.spec)
	}
	if err != nil {
		return err
	}
	for i, stage := range next.spec.Filter {
		if stage.Table != unread[i].Table || stage.Coefficients != unread[i].Coefficients {
			w.say("read " + study.FileSummary(stage))
		}
	}
	w.commit(next)
	return nil
}

// edit proposes a change to the present design.
func (w *workbench) edit(s model.Spec) error {
	return w.propose(state{w.origin, source.Restate(s, w.spec)})
}

func (w *workbench) askChoice(next state, u *designfile.Undecided) {
	m := &menu{title: text.Clean(u.Choice.Problem)}
	for i, value := range u.Choice.Values {
		item := item{label: text.Clean(value), choose: func(w *workbench) error {
			spec, err := designfile.Set(next.spec, u.Key, value)
			if err != nil {
				return err
			}
			return w.propose(state{next.origin, spec})
		}}
		if u.Choice.Labels[i] != value {
			item.detail = text.Clean(u.Choice.Labels[i])
		}
		m.items = append(m.items, item)
	}
	w.dialog = m
}

// retreat takes back the change that led to a design that cannot be solved.
func (w *workbench) retreat(err error) {
	w.solvingFor = nil
	if last := len(w.undos) - 1; last < 0 {
		w.openPreset("bp")
		w.undos = nil
	} else {
		w.become(w.undos[last])
		w.undos = w.undos[:last]
	}
	w.complain(err)
}

func (w *workbench) open(origin *source.Origin, s model.Spec) {
	w.complain(origin.Locate(w.propose(state{origin, s})))
}

func (w *workbench) openPreset(name string) {
	origin, err := source.Open(name)
	if w.complain(err); err == nil {
		w.open(origin, origin.Spec)
	}
}

func (w *workbench) nextPreset() {
	names := presets.Names()
	w.openPreset(names[(slices.Index(names, w.origin.Preset)+1)%len(names)])
}

func (w *workbench) listPresets() {
	m := &menu{title: "Presets", at: max(slices.Index(presets.Names(), w.origin.Preset), 0)}
	for _, name := range presets.Names() {
		s, _ := presets.Load(name) // opening it reports any error
		m.items = append(m.items, item{name, s.Description, func(w *workbench) error { w.openPreset(name); return nil }})
	}
	w.dialog = m
}

// travel moves the newest state of one stack to the present, and the present to the other.
func (w *workbench) travel(from, to *[]state, verb string) {
	last := len(*from) - 1
	if last < 0 {
		w.say("nothing to " + verb)
		return
	}
	next := (*from)[last]
	*from, *to = (*from)[:last], append(*to, w.state)
	w.become(next)
}

func (w *workbench) reset() {
	if len(w.origin.Spec.Filter) == 0 {
		w.say("this design has no preset or file to go back to")
		return
	}
	w.open(w.origin, w.origin.Spec)
}
