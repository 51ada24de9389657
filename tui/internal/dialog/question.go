package dialog

import (
	"ntflab/tui/internal/keymap"
	"ntflab/tui/internal/layout"
	"ntflab/tui/internal/style"
)

type question struct {
	model   *Model
	text    string
	yes, no func()
}

// Confirm asks for yes or no. No goes back to the form that has led to the question, if one has.
func (m *Model) Confirm(text string, yes, no func()) {
	asker, isForm := m.submitted.(*form)
	decline := func() {
		no()
		if isForm {
			m.open = asker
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
		keymap.Plain(answer(q.yes), "y", "Y").InFooter(1, "y", "yes"),
		keymap.Plain(answer(q.no), "n", "N", "esc", "enter").InFooter(1, "n", "no"),
		keymap.Plain(q.model.Quit, "q"),
	}
}

func (q *question) draw(f *layout.Frame, _ []string) {
	f.PutBottom(q.model.Theme.Wrap(style.Caution, q.text, f.Width)...)
}
