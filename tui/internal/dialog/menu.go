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

// Menu is a dialog that asks the user to choose one item of a list.
type Menu struct {
	Title string
	Items []Item
	// Selected is the index of the highlighted item.
	Selected int
	// Note, if set, is a line of text under the items.
	Note string
}

// Item is a line of a menu. Choose is called, after the menu has closed, if the user chooses the item.
type Item struct {
	Label, Detail string
	Choose        func()
}

// menu is an open Menu.
type menu struct {
	Menu
	model *Model
}

// OpenMenu opens a menu, which must have at least one item.
func (m *Model) OpenMenu(list Menu) { m.open = &menu{Menu: list, model: m} }

func (m *menu) keys() keymap.Map {
	shortcuts := strings.Split(shortcutDigits[:min(len(m.Items), len(shortcutDigits))], "")
	return keymap.Map{
		keymap.Paired(m.move, "up", "down", "k", "j").InFooter(keymap.Essential, "↑↓", "choose"),
		keymap.Plain(func() { m.choose(m.Selected) }, "enter").InFooter(keymap.Essential, "enter", "accept"),
		keymap.Indexed(m.choose, shortcuts...),
		keymap.Plain(m.model.Close, "esc").InFooter(keymap.Essential, "esc", "cancel"),
		keymap.Plain(m.model.Quit, "q"),
	}
}

// shortcutDigits are the keys that choose the first nine items directly.
const shortcutDigits = "123456789"

// digit returns the shortcut of the item at index i, or a space if the item has none.
func (m *menu) digit(i int) string {
	if i >= len(shortcutDigits) {
		return " "
	}
	return shortcutDigits[i : i+1]
}

func (m *menu) move(direction int) {
	m.Selected = (m.Selected + direction + len(m.Items)) % len(m.Items)
}

func (m *menu) choose(i int) {
	m.model.Close()
	m.Items[i].Choose()
}

func (m *menu) draw(f *layout.Frame, _ []string) {
	theme := m.model.Theme
	labelWidth := 0
	for _, item := range m.Items {
		labelWidth = max(labelWidth, ansi.StringWidth(theme.Spell(item.Label)))
	}
	from, to := layout.ScrollRange(m.Selected, len(m.Items), f.Height-boxMarginHeight)
	var rows []string
	for i, item := range m.Items[from:to] {
		label := style.Fit(theme.Spell(item.Label), labelWidth)
		if from+i == m.Selected {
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
		title += fmt.Sprintf(" (%d of %d)", m.Selected+1, len(m.Items))
	}
	f.PutCentered(box(theme, title, rows, f.Width))
}

// A window must be this much larger than the contents of a box, in cells.
const (
	boxMarginWidth  = 4 // a border and a space on each side
	boxMarginHeight = 4 // the box's top and bottom edges, the header and the footer
)

// box draws a border around rows, with the title in its top edge. The result is at most maxWidth cells wide.
func box(theme *style.Theme, title string, rows []string, maxWidth int) string {
	title = theme.Paint(style.Heading, " "+title+" ")
	width := ansi.StringWidth(title)
	for _, row := range rows {
		width = max(width, ansi.StringWidth(row)+2)
	}
	width = max(min(width, maxWidth-2), 0)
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
	// The flags are for the top, the two sides and the bottom. The top is left out, since it is drawn with the title.
	sides := lipgloss.NewStyle().Border(border, false, true, true).BorderForeground(style.Accent.GetForeground())
	return top + "\n" + sides.Render(strings.Join(rows, "\n"))
}
