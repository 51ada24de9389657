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

// SwitchMethod turns the method's knob to a name, and then tells of it.
func (m *Model) SwitchMethod(name string, then func()) {
	all, _ := m.list(m.Derived())
	at := slices.IndexFunc(all, func(k knobs.Knob) bool { return k.Key == knobs.MethodKey })
	c := m.newChange(all[at], m.Derived())
	m.Foreground.Run("checking", func() (jobs.Result, error) {
		commit, err := c.to(name)
		return func() {
			commit()
			then()
		}, err
	})
}
