// Package dialog holds what takes the keys away from the knobs: a prompt, a form, a menu, a question or a page of text.
// It has the notice too, since that is where their errors show.
package dialog

import (
	tea "charm.land/bubbletea/v2"

	"ntflab/tui/internal/jobs"
	"ntflab/tui/internal/keymap"
	"ntflab/tui/internal/layout"
	"ntflab/tui/internal/style"
)

// Model shows one dialog at a time, or none.
type Model struct {
	Theme  *style.Theme
	Window *layout.Window
	Notice *Notice
	// Foreground finds a prompt's completions, which may mean reading a folder.
	Foreground *jobs.Foreground
	Quit       func()

	open dialog
	// submitted is the dialog that the last key has submitted, or nil.
	submitted dialog
}

type dialog interface {
	keys() keymap.Map
	// draw puts the dialog on the frame. It may show the notice's lines too.
	draw(f *layout.Frame, notice []string)
}

// typist is a dialog that takes text.
type typist interface {
	press(tea.KeyPressMsg)
	paste(content string)
}

// IsOpen reports whether a dialog has the keys.
func (m *Model) IsOpen() bool { return m.open != nil }

// Close drops the dialog.
func (m *Model) Close() {
	m.open = nil
	m.submitted = nil
}

// Keys returns those of the open dialog.
func (m *Model) Keys() keymap.Map { return m.open.keys() }

// Draw puts the open dialog on the frame.
func (m *Model) Draw(f *layout.Frame, notice []string) { m.open.draw(f, notice) }

// Press gives a key to the open dialog, and reports whether there is one. It is to be told of every key.
func (m *Model) Press(key tea.KeyPressMsg) bool {
	m.submitted = nil
	if m.open == nil {
		return false
	}
	m.Notice.Clear()
	if p, typing := m.open.(typist); typing {
		p.press(key)
	} else {
		m.open.keys().Press(key.String())
	}
	return true
}

// Scroll moves up or down in the open dialog, unless that takes text.
func (m *Model) Scroll(direction int) {
	if _, typing := m.open.(typist); !typing {
		m.open.keys().Press(map[int]string{-1: "up", 1: "down"}[direction])
	}
}

// Paste puts text into a field or nowhere: as keys it could do anything.
func (m *Model) Paste(content string) {
	if p, typing := m.open.(typist); typing {
		p.paste(content)
	}
}

// Fail shows an error in the work that the last key began. If that key submitted a prompt or a form, it comes back.
func (m *Model) Fail(err error) {
	m.Notice.Complain(err)
	if m.submitted != nil {
		m.open = m.submitted
	}
}
