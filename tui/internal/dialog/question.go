package dialog

import (
	"ntflab/tui/internal/keymap"
	"ntflab/tui/internal/layout"
	"ntflab/tui/internal/style"
)

// question is a dialog that asks for yes or no.
type question struct {
	model   *Model
	text    string
	yes, no func()
}

// Confirm asks a question, and calls yes or no. If submitting a form led to the question, the answer no also opens that
// form again.
func (m *Model) Confirm(text string, yes, no func()) {
	submittedForm, isForm := m.submitted.(*form)
	decline := func() {
		no()
		if isForm {
			m.open = submittedForm
		}
	}
	m.open = &question{model: m, text: text, yes: yes, no: decline}
}

func (q *question) keys() keymap.Map {
	answer := func(then func()) func() {
		return func() {
			q.model.Close()
			then()
		}
	}
	return keymap.Map{
		keymap.Plain(answer(q.yes), "y", "Y").InFooter(keymap.Essential, "y", "yes"),
		keymap.Plain(answer(q.no), "n", "N", "esc", "enter").InFooter(keymap.Essential, "n", "no"),
		keymap.Plain(q.model.Quit, "q"),
	}
}

func (q *question) draw(f *layout.Frame, _ []string) {
	f.PutBottom(q.model.Theme.Wrap(style.Caution, q.text, f.Width)...)
}
