package knobpanel

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/internal/input/designfile"
	"ntflab/internal/method"
	"ntflab/internal/output/knobs"
	"ntflab/model"
	"ntflab/model/filter"
	"ntflab/tui/internal/dialog"
	"ntflab/tui/internal/document"
	"ntflab/tui/internal/jobs"
)

// Turn moves the chosen knob. It goes as far as it can toward the step that is
// asked for, or else past the values that the design cannot take, and says why.
func (m *Model) Turn(direction, steps int) {
	m.withChosen(func(k knobs.Knob, derived knobs.Derived) {
		beyond := 1 // an odd order, where only even ones will do
		if k.Choices != nil {
			steps = 1
			beyond = len(k.Choices)
		}
		values := k.Ahead(direction, steps+beyond, m.Document.Origin.Spec)
		switch {
		case len(values) > 0:
			slices.Reverse(values[:steps])
			c := m.newChange(k, derived)
			m.Foreground.Run("checking", func() (jobs.Result, error) { return c.toFirstOf(values, steps) })
		case k.Choices != nil:
			choices := text.List(k.Choices, "and")
			m.Notice.Say(fmt.Sprintf("%s: %s is the end; the choices are %s", k.Label, k.Value, choices))
		default:
			m.Notice.Say(k.Label + " does not turn; press enter to type it")
		}
	})
}

// AskValue asks for the chosen knob's value.
func (m *Model) AskValue() {
	const longestEdit = 2000
	m.Focused = true
	m.withChosen(func(k knobs.Knob, derived knobs.Derived) {
		if strings.HasSuffix(k.Key, ".file") {
			m.editor.AskFile(m.Document.Spec, k.Key)
			return
		}
		prompt := dialog.Prompt{Label: k.Label, Hint: k.Value}
		prompt.Accept = func(typed string) {
			c := m.newChange(k, derived)
			m.Foreground.Run("checking", func() (jobs.Result, error) { return c.to(typed) })
		}
		whole := designfile.Get(m.Document.Spec, k.Key)
		if k.Choices != nil {
			prompt.Complete = dialog.Among(k.Choices...)
		} else if len(whole) < longestEdit {
			prompt.Complete = dialog.Among(whole)
		}
		m.Dialogs.Ask(prompt)
	})
}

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
			return commit, nil
		}
		return func() {
			commit()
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
	commit, err := c.panel.editor.CheckEdit(c.was, next)
	bad, isBad := errors.AsType[*invalid.Error](err)
	if isBad && bad.Key != c.knob.Key && !strings.HasSuffix(bad.Key, ".file") {
		reason := knobs.Describe(err, c.was.Spec, c.derived)
		return nil, invalid.Key(c.knob.Key, "%s will not do, because of %s", text.Quote(typed), reason)
	}
	return func() {
		commit()
		c.remember()
	}, err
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

// remember keeps what it takes to turn a knob of choices back.
func (c change) remember() {
	m := c.panel
	switch {
	case c.knob.Key == knobs.MethodKey:
		m.Document.Orders.Switched(c.was.Spec, m.Document.Spec)
	case c.knob.Choices != nil:
		m.passed = map[choice]model.Spec{}
		for at, spec := range c.passed {
			if at.key == c.knob.Key {
				m.passed[at] = spec
			}
		}
		m.passed[choice{key: c.knob.Key, value: c.knob.Value}] = c.was.Spec
	}
}
