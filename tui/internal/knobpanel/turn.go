package knobpanel

import (
	"fmt"
	"slices"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/input/designfile"
	"ntflab/internal/output/knobs"
	"ntflab/tui/internal/dialog"
	"ntflab/tui/internal/jobs"
)

// Turn turns the chosen knob by a number of steps in a direction, −1 or +1. If the design cannot take that value, the
// knob goes as far as it can. If it cannot take even one step, the knob skips to a valid value beyond.
func (m *Model) Turn(direction, steps int) {
	m.withChosen(func(k knobs.Knob, derived knobs.Derived) {
		spareSteps := 1 // enough to skip an odd order where only even ones are valid
		if k.Choices != nil {
			steps = 1
			spareSteps = len(k.Choices)
		}
		// The knob also stops at the value that it had when the design was opened.
		values := k.Ahead(direction, steps+spareSteps, m.Document.Origin.Spec)
		switch {
		case len(values) > 0:
			// The farthest of the steps is tried first, then each nearer one, and then the spare ones beyond.
			steps = min(steps, len(values))
			slices.Reverse(values[:steps])
			c := m.newChange(k, derived)
			m.Foreground.Run("checking", func() (jobs.Result, error) { return c.toFirstValid(values, steps) })
		case k.Choices != nil:
			choices := text.List(k.Choices, "and")
			m.Notice.Say(fmt.Sprintf("%s: %s is the end; the choices are %s", k.Label, k.Value, choices))
		case k.Turns():
			m.Notice.Say(fmt.Sprintf("%s: %s is the end", k.Label, k.Value))
		default:
			m.Notice.Say(k.Label + " does not turn; press enter to type it")
		}
	})
}

// AskValue asks for the chosen knob's value.
func (m *Model) AskValue() {
	// Tab fills in the current value only if it is shorter than this. A longer one cannot be edited on one line.
	const maxCompletedBytes = 2000
	m.Focused = true
	m.withChosen(func(k knobs.Knob, derived knobs.Derived) {
		if strings.HasSuffix(k.Key, ".file") {
			m.editor.AskFile(m.Document.Spec, k.Key)
			return
		}
		prompt := dialog.Prompt{Label: k.Label, Hint: k.Value}
		prompt.Accept = func(typed string) {
			c := m.newChange(k, derived)
			m.Foreground.Run("checking", func() (jobs.Result, error) { return c.toValue(typed) })
		}
		whole := designfile.Get(m.Document.Spec, k.Key)
		if k.Choices != nil {
			prompt.Complete = dialog.CompleteFrom(k.Choices...)
		} else if len(whole) < maxCompletedBytes {
			prompt.Complete = dialog.CompleteFrom(whole)
		}
		m.Dialogs.OpenPrompt(prompt)
	})
}

// SwitchMethod sets the method's knob to the named method, and calls then if the change is committed.
func (m *Model) SwitchMethod(name string, then func()) {
	all, _ := m.list(m.Derived())
	index := slices.IndexFunc(all, func(k knobs.Knob) bool { return k.Key == knobs.MethodKey })
	c := m.newChange(all[index], m.Derived())
	m.Foreground.Run("checking", func() (jobs.Result, error) {
		commit, err := c.toValue(name)
		return func() {
			commit()
			then()
		}, err
	})
}
