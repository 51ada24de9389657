package dialog

import (
	"fmt"
	"strings"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/x/ansi"

	"ntflab/tui/internal/keymap"
	"ntflab/tui/internal/layout"
	"ntflab/tui/internal/style"
)

// Menu asks for one of a list.
type Menu struct {
	Title string
	Items []Item
	// At is the item that is marked.
	At int
	// Note stands under the items.
	Note string
}

// Item is a line of a menu.
type Item struct {
	Label, Detail string
	Choose        func()
}

type menu struct {
	Menu
	model *Model
}

// Offer opens a menu, which has at least one item.
func (m *Model) Offer(list Menu) { m.open = &menu{Menu: list, model: m} }

func (m *menu) keys() keymap.Map {
	return keymap.Map{
		keymap.Paired(m.move, "up", "down", "k", "j").InFooter(1, "↑↓", "choose"),
		keymap.Plain(func() { m.take(m.At) }, "enter").InFooter(1, "enter", "accept"),
		keymap.Indexed(m.take, strings.Split(digits[:min(len(m.Items), len(digits))], "")...),
		keymap.Plain(m.model.Close, "esc").InFooter(1, "esc", "cancel"),
		keymap.Plain(m.model.Quit, "q"),
	}
}

// digits are the keys that take the first items.
const digits = "123456789"

func (m *menu) digit(i int) string {
	if i >= len(digits) {
		return " "
	}
	return digits[i : i+1]
}

func (m *menu) move(direction int) { m.At = (m.At + direction + len(m.Items)) % len(m.Items) }

func (m *menu) take(i int) {
	m.model.Close()
	m.Items[i].Choose()
}

func (m *menu) draw(f *layout.Frame, _ []string) {
	theme := m.model.Theme
	labelWidth := 0
	for _, item := range m.Items {
		labelWidth = max(labelWidth, ansi.StringWidth(theme.Spell(item.Label)))
	}
	from, to := layout.Around(m.At, len(m.Items), f.Height-4)
	var rows []string
	for i, item := range m.Items[from:to] {
		label := style.Fit(theme.Spell(item.Label), labelWidth)
		if from+i == m.At {
			label = theme.Paint(style.Selection, "▸ "+label)
		} else {
			label = "  " + label
		}
		label = theme.Paint(style.Dim, m.digit(from+i)) + " " + label
		rows = append(rows, label+"  "+theme.Paint(style.Dim, item.Detail))
	}
	if m.Note != "" {
		rows = append(rows, theme.Paint(style.Dim, m.Note))
	}
	title := m.Title
	if to-from < len(m.Items) {
		title += fmt.Sprintf(" (%d of %d)", m.At+1, len(m.Items))
	}
	f.PutMiddle(box(theme, title, rows, f.Width))
}

// box puts a border around rows, with a title in its top, within a width.
func box(theme *style.Theme, title string, rows []string, most int) string {
	title = theme.Paint(style.Heading, " "+title+" ")
	width := ansi.StringWidth(title)
	for _, row := range rows {
		width = max(width, ansi.StringWidth(row)+2)
	}
	width = max(min(width, most-2), 0)
	title = theme.Shorten(title, width)
	for i, row := range rows {
		rows[i] = style.Fit(" "+theme.Shorten(row, width-1), width)
	}
	border := lipgloss.RoundedBorder()
	strokes := []*string{&border.Left, &border.Right, &border.Bottom, &border.BottomLeft, &border.BottomRight}
	for _, stroke := range strokes {
		*stroke = theme.Spell(*stroke)
	}
	rule := strings.Repeat(border.Top, width-ansi.StringWidth(title))
	top := theme.Paint(style.Accent, border.TopLeft) + title + theme.Paint(style.Accent, rule+border.TopRight)
	sides := lipgloss.NewStyle().Border(border, false, true, true).BorderForeground(style.Accent.GetForeground())
	return top + "\n" + sides.Render(strings.Join(rows, "\n"))
}
