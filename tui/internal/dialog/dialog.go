// Package dialog holds the workbench's modal dialogs, which take the keys away from the knobs: a prompt, a form, a
// menu, a yes-or-no question and a pager. It also holds the notice, the message line where their errors appear.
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
	// Foreground runs a prompt's tab completion, which may have to read a folder.
	Foreground *jobs.Foreground
	// Quit is called for the key q, in the dialogs that take no text.
	Quit func()

	// open is the dialog that is shown, or nil.
	open dialog
	// submitted is the prompt or form that the last key submitted, or nil. Fail opens it again.
	submitted dialog
}

// dialog is what every kind of dialog implements.
type dialog interface {
	keys() keymap.Map
	// draw draws the dialog on the frame. It is given the notice's lines, and shows them if it has a place for them.
	draw(f *layout.Frame, notice []string)
}

// textDialog is a dialog that takes typed or pasted text: a prompt or a form.
type textDialog interface {
	press(tea.KeyPressMsg)
	paste(content string)
}

// IsOpen reports whether a dialog is open.
func (m *Model) IsOpen() bool { return m.open != nil }

// Close closes the open dialog, if there is one.
func (m *Model) Close() {
	m.open = nil
	m.submitted = nil
}

// Keys returns the key bindings of the open dialog.
func (m *Model) Keys() keymap.Map { return m.open.keys() }

// Draw puts the open dialog on the frame.
func (m *Model) Draw(f *layout.Frame, notice []string) { m.open.draw(f, notice) }

// Press gives a key to the open dialog, and reports whether a dialog was open. It must be called even when none is
// open, because any later key ends the chance for Fail to reopen a submitted dialog.
func (m *Model) Press(key tea.KeyPressMsg) bool {
	m.submitted = nil
	if m.open == nil {
		return false
	}
	m.Notice.Clear()
	if p, takesText := m.open.(textDialog); takesText {
		p.press(key)
	} else {
		m.open.keys().Press(key.String())
	}
	return true
}

// Scroll acts as the key up (−1) or down (+1) in the open dialog, unless that dialog takes text.
func (m *Model) Scroll(direction int) {
	if _, takesText := m.open.(textDialog); !takesText {
		m.open.keys().Press(map[int]string{-1: "up", 1: "down"}[direction])
	}
}

// Paste inserts text into the open prompt or form. With neither open the text is dropped, since as keys it could do
// anything.
func (m *Model) Paste(content string) {
	if p, takesText := m.open.(textDialog); takesText {
		p.paste(content)
	}
}

// Fail shows an error from the work that the last key started. If that key submitted a prompt or a form, the dialog
// opens again so that the user can correct it.
func (m *Model) Fail(err error) {
	m.Notice.ShowError(err)
	if m.submitted != nil {
		m.open = m.submitted
	}
}
