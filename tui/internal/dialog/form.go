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

// Form asks for several values, and has a button under them. It comes back if what that does is refused.
type Form struct {
	Title, Button string
	// Fields is called afresh, since one value may decide which others there are.
	Fields func() []Field
	// Preview, if set, returns what stands under the button, wrapped to a width.
	Preview func(width int) []string
	Submit  func()
	// Cancel, if set, is called when the user backs out.
	Cancel func()
}

type form struct {
	Form
	model *Model
	// at is the place of the chosen field. The button comes after the last.
	at int
	// entry is what is being typed into that field, or nil.
	entry *prompt
}

// Fill opens a form, which has at least one field.
func (m *Model) Fill(f Form) { m.open = &form{Form: f, model: m} }

// chosen returns the chosen field, unless that is the button.
func (f *form) chosen() (Field, bool) {
	fields := f.Fields()
	if f.at >= len(fields) {
		return Field{}, false
	}
	return fields[f.at], true
}

func (f *form) keys() keymap.Map {
	field, isField := f.chosen()
	keys := keymap.Map{keymap.Paired(f.move, "up", "down").InFooter(1, "↑↓", "field")}
	switch {
	case f.entry != nil && field.Complete != nil:
		keys = append(keys, keymap.Plain(f.entry.complete, "tab").InFooter(1, "tab", "complete"))
	case f.entry == nil && field.Choices != nil:
		keys = append(keys, keymap.Paired(f.turn, "left", "right").InFooter(1, "←→", "choose"))
	}
	enter := keymap.Plain(func() { f.move(1) }, "enter").InFooter(1, "enter", "next")
	if !isField {
		enter = keymap.Plain(f.submit, "enter").InFooter(1, "enter", f.Button)
	}
	escape := "cancel"
	if f.entry != nil {
		escape = "undo"
	}
	return append(keys,
		enter,
		keymap.Paired(f.move, "shift+tab", "tab"),
		keymap.Plain(f.submit, "ctrl+s").InFooter(2, "ctrl+s", f.Button+" now"),
		keymap.Plain(f.cancel, "esc").InFooter(1, "esc", escape),
	)
}

// press gives a field the keys that are not the form's. A character replaces its value, and any other key edits that.
func (f *form) press(key tea.KeyPressMsg) {
	if f.entry != nil {
		f.entry.matches = nil
	}
	if !f.keys().Press(key.String()) && f.beginEntry(key.Text == "") {
		f.entry.field, _ = f.entry.field.Update(key)
	}
}

func (f *form) paste(content string) {
	if f.beginEntry(false) {
		f.entry.paste(content)
	}
}

// beginEntry reports whether there is a field to type into.
func (f *form) beginEntry(keepValue bool) bool {
	field, isField := f.chosen()
	if isField && f.entry == nil {
		f.entry = f.model.newPrompt(Prompt{Hint: field.Value, Complete: field.Complete})
		if keepValue {
			f.entry.field.SetValue(field.Value)
		}
	}
	return isField
}

// endEntry sets what has been typed, and reports whether that was taken.
func (f *form) endEntry() bool {
	if f.entry == nil {
		return true
	}
	field, _ := f.chosen()
	typed := strings.TrimSpace(f.entry.field.Value())
	if matches := Among(field.Choices...)(typed); len(matches) == 1 {
		typed = matches[0]
	}
	if typed != "" && !f.set(field, typed) {
		return false
	}
	f.entry = nil
	return true
}

func (f *form) set(field Field, typed string) bool {
	var err error
	if field.Choices != nil {
		typed, err = text.Choose(typed, field.Choices)
	}
	if err == nil {
		err = field.Set(typed)
	}
	if err != nil {
		f.model.Notice.Warn(text.Clean(strings.TrimSpace(field.Label) + ": " + invalid.WithoutKey(err).Error()))
	}
	return err == nil
}

func (f *form) move(direction int) {
	if f.endEntry() {
		places := len(f.Fields()) + 1
		f.at = (f.at + direction + places) % places
	}
}

func (f *form) turn(direction int) {
	field, _ := f.chosen()
	count := len(field.Choices)
	f.set(field, field.Choices[(slices.Index(field.Choices, field.Value)+direction+count)%count])
}

func (f *form) submit() {
	if f.endEntry() {
		f.model.Close()
		f.model.submitted = f
		f.Submit()
	}
}

// cancel drops what is being typed, or else the form.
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

func (f *form) draw(frame *layout.Frame, notice []string) {
	const mostWidth = 74
	theme := f.model.Theme
	width := max(min(frame.Width-4, mostWidth), 1)
	rows := f.rows(width)
	from, to := layout.Around(f.at, len(rows), frame.Height-4)
	rows = rows[from:to]
	if f.Preview != nil {
		rows = slices.Concat(rows, []string{""}, f.Preview(width))
	}
	under := notice
	if field, isField := f.chosen(); f.entry != nil && f.entry.matches != nil {
		under = f.entry.listed(frame.Width)
	} else if notice == nil && isField {
		under = theme.Wrap(style.Dim, field.Help, frame.Width)
	}
	if room := max(frame.Height-5, to-from); len(rows) > room {
		rows = rows[:room]
		if room > to-from {
			rows[room-1] = theme.Paint(style.Dim, " … a taller window shows more")
		}
	}
	rows[0] = style.Fit(rows[0], width) // so that the box keeps its width
	frame.PutFromTop(box(theme, f.Title, rows, frame.Width))
	frame.PutBottom(under...)
}

// rows has the fields, and the button last.
func (f *form) rows(width int) (rows []string) {
	const labelWidth = 20
	theme := f.model.Theme
	fields := f.Fields()
	for i, field := range fields {
		label := style.Fit("  "+theme.Spell(field.Label), labelWidth)
		if i == f.at {
			label = theme.Paint(style.Selection, style.Fit(theme.Spell("▸ "+field.Label), labelWidth))
		}
		rows = append(rows, theme.Shorten(label+f.value(field, i == f.at, width-labelWidth), width))
	}
	button := "  [ " + f.Button + " ]"
	if f.at >= len(fields) {
		button = theme.Paint(style.Selection, "▸"+button[1:])
	}
	return append(rows, button)
}

// value shows all of the chosen field's choices, if they fit.
func (f *form) value(field Field, chosen bool, width int) string {
	theme := f.model.Theme
	value := theme.Spell(text.Clean(field.Value))
	switch {
	case !chosen:
		return value
	case f.entry != nil:
		return f.entry.typed(width - 2)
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
