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

// change is what a job needs to move a knob. Only its results touch the panel.
type change struct {
	panel       *Model
	knob        knobs.Knob
	derived     knobs.Derived
	was         document.State
	passed      map[choice]model.Spec
	otherOrders map[string]int
}

func (m *Model) newChange(k knobs.Knob, derived knobs.Derived) change {
	return change{
		panel:       m,
		knob:        k,
		derived:     derived,
		was:         m.Document.State,
		passed:      m.passed,
		otherOrders: m.Document.Orders.Besides(m.Document.Spec),
	}
}

// toFirstOf takes the first value that will do. The first few are the steps that were asked for, the farthest first.
func (c change) toFirstOf(values []string, steps int) (jobs.Result, error) {
	var refusal error
	for i, value := range values {
		commit, err := c.to(value)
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
			c.panel.Results.Step.Held = c.knob.Choices == nil && c.panel.Results.Step.Recent
			c.panel.Notice.Complain(refusal)
		}, nil
	}
	return nil, refusal
}

// to checks the design with the knob at a typed value.
func (c change) to(typed string) (jobs.Result, error) {
	next, err := c.specAt(typed)
	if err != nil {
		return nil, err
	}
	unread := slices.IndexFunc(next.Filter, func(s filter.Stage) bool { return s.Type == "response" && s.File == "" })
	if unread >= 0 {
		return func() { c.panel.editor.AskFile(next, fmt.Sprintf("filter.%d.file", unread+1)) }, nil
	}
	next, moves := c.fit(next)
	commit, err := c.panel.editor.CheckEdit(c.was, next)
	bad, isBad := errors.AsType[*invalid.Error](err)
	if isBad && bad.Key != c.knob.Key && !strings.HasSuffix(bad.Key, ".file") {
		reason := knobs.Describe(err, c.was.Spec, c.derived)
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

// fit moves what else the change calls for, and says what has moved that the knob does not show.
func (c change) fit(next model.Spec) (fitted model.Spec, moves []string) {
	was := c.was.Spec
	fitted, moves = source.Fit(next, was)
	if c.knob.Key == knobs.OSRKey {
		moves = append(moves, source.TonesMoved(next, was)...)
	}
	for i, stage := range next.Filter[:min(len(next.Filter), len(was.Filter))] {
		order := was.Filter[i].Order
		if order > 0 && stage.Order > 0 && stage.Order != order && !strings.HasSuffix(c.knob.Key, ".order") {
			moves = append(moves, fmt.Sprintf("the filter's order is now %d, not %d", stage.Order, order))
		}
	}
	return fitted, moves
}

func (c change) specAt(typed string) (model.Spec, error) {
	if earlier, ok := c.passed[choice{key: c.knob.Key, value: typed}]; ok {
		return earlier, nil
	}
	if c.knob.Key != knobs.MethodKey {
		return c.knob.Set(c.was.Spec, c.derived, typed)
	}
	next, err := method.Switch(c.was.Spec, typed)
	if err == nil && !method.Of(next).Suits(next) {
		return next, invalid.Key(c.knob.Key, "%s needs an NTF: f freezes this one, and a adds one from a file",
			next.Method)
	}
	next.Order = cmp.Or(c.otherOrders[next.Method], next.Order)
	return next, err
}

// remember keeps what it takes to turn the knob back.
func (c change) remember() {
	const most = 200
	m := c.panel
	switch {
	case c.knob.Key == knobs.MethodKey:
		m.Document.Orders.Switched(c.was.Spec, m.Document.Spec)
	case !c.knob.Derived && (c.knob.Choices != nil || c.knob.Turns()):
		m.passed = map[choice]model.Spec{}
		for at, spec := range c.passed {
			if at.key == c.knob.Key && len(c.passed) < most {
				m.passed[at] = spec
			}
		}
		m.passed[choice{key: c.knob.Key, value: c.knob.Typed()}] = c.was.Spec
	}
}
