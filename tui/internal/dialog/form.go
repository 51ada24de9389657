package dialog

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/tui/internal/keymap"
	"ntflab/tui/internal/layout"
	"ntflab/tui/internal/style"
)

// Form is a dialog with several fields and a button under them. If the work that Submit starts fails, the form opens
// again with its values.
type Form struct {
	Title, Button string
	// Fields returns the current fields. It is called for every key and frame, since one value may decide which other
	// fields there are.
	Fields func() []Field
	// Preview, if set, returns the lines to show under the button, wrapped to the width.
	Preview func(width int) []string
	Submit  func()
	// Cancel, if set, is called when the user backs out.
	Cancel func()
}

// form is an open Form.
type form struct {
	Form
	model *Model
	// selected is the index of the selected field. The index after the last field selects the button.
	selected int
	// entry holds the text that is being typed into the selected field. It is nil until the user starts typing.
	entry *prompt
}

// OpenForm opens a form, which must have at least one field.
func (m *Model) OpenForm(f Form) { m.open = &form{Form: f, model: m} }

// selectedField returns the selected field, or false if the button is selected.
func (f *form) selectedField() (Field, bool) {
	fields := f.Fields()
	if f.selected >= len(fields) {
		return Field{}, false
	}
	return fields[f.selected], true
}

func (f *form) keys() keymap.Map {
	field, isField := f.selectedField()
	keys := keymap.Map{keymap.Paired(f.move, "up", "down").InFooter(keymap.Essential, "↑↓", "field")}
	switch {
	case f.entry != nil && field.Complete != nil:
		keys = append(keys, keymap.Plain(f.entry.complete, "tab").InFooter(keymap.Essential, "tab", "complete"))
	case f.entry == nil && field.Choices != nil:
		keys = append(keys, keymap.Paired(f.cycleChoice, "left", "right").InFooter(keymap.Essential, "←→", "choose"))
	}
	enter := keymap.Plain(func() { f.move(1) }, "enter").InFooter(keymap.Essential, "enter", "next")
	if !isField {
		enter = keymap.Plain(f.submit, "enter").InFooter(keymap.Essential, "enter", f.Button)
	}
	escape := "cancel"
	if f.entry != nil {
		escape = "undo"
	}
	return append(keys,
		enter,
		keymap.Paired(f.move, "shift+tab", "tab"),
		keymap.Plain(f.submit, "ctrl+s").InFooter(keymap.Optional, "ctrl+s", f.Button+" now"),
		keymap.Plain(f.cancel, "esc").InFooter(keymap.Essential, "esc", escape),
	)
}

// press handles the form's own keys, and gives any other key to the selected field. If the first such key is a
// character, it replaces the field's value. If it is an editing key, such as backspace, it edits that value.
func (f *form) press(key tea.KeyPressMsg) {
	if f.entry != nil {
		f.entry.matches = nil
	}
	isEditingKey := key.Text == ""
	if !f.keys().Press(key.String()) && f.beginEntry(isEditingKey) {
		f.entry.input, _ = f.entry.input.Update(key)
	}
}

func (f *form) paste(content string) {
	const keepValue = false // pasted text replaces the field's value
	if f.beginEntry(keepValue) {
		f.entry.paste(content)
	}
}

// beginEntry starts typing into the selected field, unless that has begun already. The text starts as the field's value
// if keepValue is true, and otherwise empty. It returns false if the button is selected.
func (f *form) beginEntry(keepValue bool) bool {
	field, isField := f.selectedField()
	if isField && f.entry == nil {
		f.entry = f.model.newPrompt(Prompt{Hint: field.Value, Complete: field.Complete})
		if keepValue {
			f.entry.input.SetValue(field.Value)
		}
	}
	return isField
}

// commitEntry stores the typed text in the selected field, and returns false if the field refuses it. A prefix of
// exactly one choice stands for that choice, and empty text keeps the old value.
func (f *form) commitEntry() bool {
	if f.entry == nil {
		return true
	}
	field, _ := f.selectedField()
	typed := strings.TrimSpace(f.entry.input.Value())
	if matches := CompleteFrom(field.Choices...)(typed); len(matches) == 1 {
		typed = matches[0]
	}
	if typed != "" && !f.set(field, typed) {
		return false
	}
	f.entry = nil
	return true
}

// set gives a field a value, and reports whether the field took it. If not, the notice shows the reason.
func (f *form) set(field Field, typed string) bool {
	var err error
	if field.Choices != nil {
		typed, err = text.Choose(typed, field.Choices)
	}
	if err == nil {
		err = field.Set(typed)
	}
	if err != nil {
		f.model.Notice.Alert(text.Clean(strings.TrimSpace(field.Label) + ": " + invalid.WithoutKey(err).Error()))
	}
	return err == nil
}

func (f *form) move(direction int) {
	if f.commitEntry() {
		places := len(f.Fields()) + 1
		f.selected = (f.selected + direction + places) % places
	}
}

func (f *form) cycleChoice(direction int) {
	field, _ := f.selectedField()
	count := len(field.Choices)
	f.set(field, field.Choices[(slices.Index(field.Choices, field.Value)+direction+count)%count])
}

func (f *form) submit() {
	if f.commitEntry() {
		f.model.Close()
		f.model.submitted = f
		f.Submit()
	}
}

// cancel discards the text that is being typed. If there is none, it closes the form.
func (f *form) cancel() {
	if f.entry != nil {
		f.entry = nil
		return
	}
	f.model.Close()
	if f.Cancel != nil {
		f.Cancel()
	}
}

// draw draws the form in a box. The message line shows the completions if there are any, or else the notice, or else
// the selected field's help.
func (f *form) draw(frame *layout.Frame, notice []string) {
	const maxFormWidth = 74 // cells; with its box, the form then just fits a standard window
	theme := f.model.Theme
	width := max(min(frame.Width-boxMarginWidth, maxFormWidth), 1)
	rows := f.rows(width)
	from, to := layout.ScrollRange(f.selected, len(rows), frame.Height-boxMarginHeight)
	rows = rows[from:to]
	if f.Preview != nil {
		rows = slices.Concat(rows, []string{""}, f.Preview(width))
	}
	under := notice
	if field, isField := f.selectedField(); f.entry != nil && f.entry.matches != nil {
		under = f.entry.matchLines(frame.Width)
	} else if notice == nil && isField {
		under = theme.Wrap(style.Dim, field.Help, frame.Width)
	}
	// The preview is cut short so that the box leaves the message line free.
	if room := max(frame.Height-boxMarginHeight-1, to-from); len(rows) > room {
		rows = rows[:room]
		if room > to-from {
			rows[room-1] = theme.Paint(style.Dim, " … a taller window shows more")
		}
	}
	rows[0] = style.Fit(rows[0], width) // one full row keeps the box's width steady as the values change
	frame.PutFromTop(box(theme, f.Title, rows, frame.Width))
	frame.PutBottom(under...)
}

// rows returns a line for each field, and then a line for the button.
func (f *form) rows(width int) (rows []string) {
	const labelWidth = 20 // cells: the marker, the longest label, and a gap
	theme := f.model.Theme
	fields := f.Fields()
	for i, field := range fields {
		label := style.Fit("  "+theme.Spell(field.Label), labelWidth)
		if i == f.selected {
			label = theme.Paint(style.Selection, style.Fit(theme.Spell("▸ "+field.Label), labelWidth))
		}
		rows = append(rows, theme.Shorten(label+f.value(field, i == f.selected, width-labelWidth), width))
	}
	button := "  [ " + f.Button + " ]"
	if f.selected >= len(fields) {
		button = theme.Paint(style.Selection, "▸"+button[1:])
	}
	return append(rows, button)
}

// value draws a field's value. A selected field with choices shows all of them, if they fit in the width.
func (f *form) value(field Field, selected bool, width int) string {
	theme := f.model.Theme
	value := theme.Spell(text.Clean(field.Value))
	switch {
	case !selected:
		return value
	case f.entry != nil:
		return f.entry.inputView(width - 2)
	case field.Choices == nil:
		return theme.Paint(style.Reversed, value)
	}
	var all []string
	for _, choice := range field.Choices {
		if choice == field.Value {
			all = append(all, theme.Paint(style.Selection, "◂"+choice+"▸"))
		} else {
			all = append(all, theme.Paint(style.Dim, " "+choice+" "))
		}
	}
	if line := strings.Join(all, ""); ansi.StringWidth(line) <= width {
		return line
	}
	return theme.Paint(style.Selection, "◂"+value+"▸")
}
