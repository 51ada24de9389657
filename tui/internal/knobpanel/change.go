package knobpanel

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/internal/input/source"
	"ntflab/internal/method"
	"ntflab/internal/output/knobs"
	"ntflab/model"
	"ntflab/model/filter"
	"ntflab/tui/internal/document"
	"ntflab/tui/internal/jobs"
)

// change is a copy of everything that a job needs to give a knob a new value. The job itself must not touch the panel's
// state: only the results that it returns may.
type change struct {
	panel   *Model
	knob    knobs.Knob
	derived knobs.Derived
	before  document.State
	visited map[setting]model.Spec
	// otherOrders gives the order that each other method would start with, by name.
	otherOrders map[string]int
}

func (m *Model) newChange(k knobs.Knob, derived knobs.Derived) change {
	return change{
		panel:       m,
		knob:        k,
		derived:     derived,
		before:      m.Document.State,
		visited:     m.visited,
		otherOrders: m.Document.Orders.ForOtherMethods(m.Document.Spec),
	}
}

// toFirstValid sets the knob to the first of the values that the design accepts. values[:steps] are the steps that the
// user asked for, farthest first, and the rest lie beyond them. If the knob stops short, or skips a choice, the notice
// says why. Skipping a number, such as an odd order, needs no explanation.
func (c change) toFirstValid(values []string, steps int) (jobs.Result, error) {
	var refusal error
	for i, value := range values {
		commit, err := c.toValue(value)
		if err != nil {
			if i < steps {
				refusal = err
			}
			continue
		}
		if c.knob.Choices == nil && i >= steps {
			refusal = nil
		}
		return func() {
			commit()
			// Only a number's key is likely to be held down. Step.Recent is false if nothing has changed of late.
			c.panel.Results.Step.Held = c.knob.Choices == nil && c.panel.Results.Step.Recent
			c.panel.Notice.ShowError(refusal)
		}, nil
	}
	return nil, refusal
}

// toValue checks the design with the knob at a typed value, and the result commits it. If the value makes a filter
// stage need a file, the result asks for the file instead.
func (c change) toValue(typed string) (jobs.Result, error) {
	next, err := c.specAt(typed)
	if err != nil {
		return nil, err
	}
	fileless := slices.IndexFunc(next.Filter, func(s filter.Stage) bool { return s.Type == "response" && s.File == "" })
	if fileless >= 0 {
		return func() { c.panel.editor.AskFile(next, fmt.Sprintf("filter.%d.file", fileless+1)) }, nil
	}
	next, moves := c.fit(next)
	commit, err := c.panel.editor.CheckEdit(c.before, next)
	// An error about another knob is reworded to name the knob that the user has changed.
	bad, isBad := errors.AsType[*invalid.Error](err)
	if isBad && bad.Key != c.knob.Key && !strings.HasSuffix(bad.Key, ".file") {
		reason := knobs.ErrorText(err, c.before.Spec, c.derived)
		return nil, invalid.Key(c.knob.Key, "%s will not do, because of %s", text.Quote(typed), reason)
	}
	return func() {
		commit()
		c.remember()
		if moves != nil {
			c.panel.Notice.Say(strings.Join(moves, "; "))
		}
	}, err
}

// fit adjusts the other values that the change has made invalid. It returns a message for each value that has changed
// besides the knob's.
func (c change) fit(next model.Spec) (fitted model.Spec, moves []string) {
	before := c.before.Spec
	fitted, moves = source.RepairAfterChange(next, before)
	fitted, outputMoves := c.knob.FitOutput(fitted, before)
	moves = append(moves, outputMoves...)
	if c.knob.Key == knobs.OSRKey {
		moves = append(moves, source.TonesMoved(next, before)...)
	}
	for i, stage := range next.Filter[:min(len(next.Filter), len(before.Filter))] {
		order := before.Filter[i].Order
		if order > 0 && stage.Order > 0 && stage.Order != order && !strings.HasSuffix(c.knob.Key, ".order") {
			moves = append(moves, fmt.Sprintf("the filter's order is now %d, not %d", stage.Order, order))
		}
	}
	return fitted, moves
}

// specAt returns the design with the knob at a typed value. If the knob has just passed through that value, it returns
// the design as it was then.
func (c change) specAt(typed string) (model.Spec, error) {
	if earlier, ok := c.visited[setting{key: c.knob.Key, value: typed}]; ok {
		return earlier, nil
	}
	if c.knob.Key != knobs.MethodKey {
		return c.knob.Set(c.before.Spec, c.derived, typed)
	}
	next, err := method.Switch(c.before.Spec, typed)
	if err == nil && !method.Of(next).Suits(next) {
		return next, invalid.Key(c.knob.Key, "%s needs an NTF: f freezes this one, and a adds one from a file",
			next.Method)
	}
	next.Order = cmp.Or(c.otherOrders[next.Method], next.Order)
	return next, err
}

// remember records what is needed to turn the knob back: the order of the method that was left, or for other knobs the
// design before the change. It is called after the change has been committed.
func (c change) remember() {
	// The map is copied at every step, so it starts afresh at this size, after several seconds of a held key.
	const maxVisited = 200
	m := c.panel
	switch {
	case c.knob.Key == knobs.MethodKey:
		m.Document.Orders.Switched(c.before.Spec, m.Document.Spec)
	case !c.knob.Derived && (c.knob.Choices != nil || c.knob.Turns()):
		m.visited = map[setting]model.Spec{}
		for earlier, spec := range c.visited {
			if earlier.key == c.knob.Key && len(c.visited) < maxVisited {
				m.visited[earlier] = spec
			}
		}
		m.visited[setting{key: c.knob.Key, value: c.knob.Typed()}] = c.before.Spec
	}
}
