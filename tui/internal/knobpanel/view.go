package knobpanel

import (
	"image"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"ntflab/internal/input/designfile"
	"ntflab/internal/output/knobs"
	"ntflab/tui/internal/layout"
	"ntflab/tui/internal/style"
)

// value returns a knob's value in at most width cells.
func (m *Model) value(k knobs.Knob, width int) string {
	value := m.Theme.Spell(k.Value)
	if k.Derived {
		value = "auto " + value
	}
	return m.Theme.Shorten(value, width)
}

// shown returns the knobs to draw, and the index of the chosen one. Minor knobs that are at their defaults are folded
// away until the choice reaches the first minor knob, so unfolding moves nothing above the choice. While they are
// folded, firstFoldedKey is the key of the first of them.
func (m *Model) shown() (all []knobs.Knob, index int, firstFoldedKey string) {
	folds := func(k knobs.Knob) bool { return k.Minor && k.AtDefault }
	all, index = m.list(m.Derived())
	unfoldsAt := slices.IndexFunc(all, func(k knobs.Knob) bool { return k.Minor })
	first := slices.IndexFunc(all, folds)
	if first < 0 || index >= unfoldsAt {
		return all, index, ""
	}
	firstFoldedKey = all[first].Key
	return slices.DeleteFunc(all, folds), index, firstFoldedKey
}

// entry is a line of the sidebar, with the key of the knob that a click on the line chooses, or "".
type entry struct{ line, key string }

// Column draws the knobs one under the other, for the sidebar. If they do not fit the area, it first drops the blank
// lines between groups, and then scrolls to the chosen knob.
func (m *Model) Column(area image.Rectangle) (lines []string) {
	const spaced = true
	all, index := m.wholeColumn(area.Dx(), spaced)
	if len(all) > area.Dy() {
		all, index = m.wholeColumn(area.Dx(), !spaced)
	}
	from, to := layout.ScrollRange(index, len(all), area.Dy())
	if from > 0 && index > from {
		all[from].line = m.Theme.Paint(style.Dim, "   ↑ more")
	}
	if to < len(all) && index < to-1 {
		all[to-1].line = m.Theme.Paint(style.Dim, "   ↓ more")
	}
	m.targets = nil
	for row, e := range all[from:to] {
		m.targets.Add(e.key, area.Min.Add(image.Pt(0, row)), area.Dx())
		lines = append(lines, e.line)
	}
	return lines
}

// wholeColumn returns all the sidebar's lines for the knobs, with a heading over each group, and the index of the
// chosen knob's line. If spaced is true, blank lines separate the groups.
func (m *Model) wholeColumn(width int, spaced bool) (entries []entry, chosen int) {
	all, index, firstFoldedKey := m.shown()
	for i, k := range all {
		if i == 0 || k.Group != all[i-1].Group {
			if spaced && i > 0 {
				entries = append(entries, entry{})
			}
			entries = append(entries, entry{line: " " + m.Theme.Paint(style.Heading, k.Group), key: k.Key})
		}
		if i == index {
			chosen = len(entries)
		}
		entries = append(entries, entry{line: m.line(k, width, i == index), key: k.Key})
	}
	if firstFoldedKey != "" {
		entries = append(entries, entry{line: m.Theme.Paint(style.Dim, "   ↓ more"), key: firstFoldedKey})
	}
	return entries, chosen
}

// line draws one knob for the sidebar, with its label at the left and its value at the right.
func (m *Model) line(k knobs.Knob, width int, chosen bool) string {
	const margins = 9 // cells: " ▸ " before the label, a gap, and "◂ " and " ▸ " around the value
	theme := m.Theme
	label := theme.Spell(k.Label)
	if designfile.Within(k.Key, "corner") {
		// A corner's label starts with its name, which can be long. It is shortened to leave room for the value.
		const maxReservedValueWidth = 9 // cells, enough for a number with its prefix and unit
		label = theme.Shorten(label, width-margins-min(ansi.StringWidth(k.Value), maxReservedValueWidth))
	}
	value := m.value(k, width-margins-ansi.StringWidth(label))
	if !chosen {
		return theme.Spread("   "+label, value+"   ", width)
	}
	label = theme.Spell(" ▸ ") + label
	if !m.Focused {
		return theme.Spread(label, value+"   ", width)
	}
	return theme.Paint(style.Selection, theme.Spread(label, theme.Spell("◂ "+value+" ▸ "), width))
}

// Rows draws the knobs side by side in rows, for a window with no sidebar. It returns the rows around the chosen knob
// that fit in the area, with arrows where there are more.
func (m *Model) Rows(area image.Rectangle) []string {
	width := area.Dx()
	all, index, firstFoldedKey := m.shown()
	var rows []string
	starts := make([]image.Point, len(all))
	widths := make([]int, len(all))
	used := width // so that the first knob starts a row
	for i, k := range all {
		cell := m.cell(k, i == index)
		widths[i] = ansi.StringWidth(cell)
		if used+widths[i] > width-2 { // the last two cells are for a scroll arrow
			rows = append(rows, "")
			used = 0
		}
		starts[i] = image.Pt(used, len(rows)-1)
		rows[len(rows)-1] += cell
		used += widths[i]
	}
	from, to := layout.ScrollRange(starts[index].Y, len(rows), area.Dy())
	m.targets = nil
	for i, k := range all {
		if row := starts[i].Y; row >= from && row < to {
			m.targets.Add(k.Key, area.Min.Add(starts[i]).Sub(image.Pt(0, from)), widths[i])
		}
	}
	if from > 0 {
		rows[from] = m.Theme.Spread(rows[from], m.Theme.Paint(style.Dim, "↑"), width)
	}
	if (to < len(rows) || firstFoldedKey != "") && (from == 0 || area.Dy() > 1) {
		rows[to-1] = m.Theme.Spread(strings.TrimRight(rows[to-1], " "), m.Theme.Paint(style.Dim, "↓"), width)
	}
	return rows[from:to]
}

// cell draws one knob for Rows. So that the other knobs seldom move, a cell has the same width whether it is chosen or
// not, and its value is padded to an even width.
func (m *Model) cell(k knobs.Knob, chosen bool) string {
	const maxCellValueWidth = 18 // cells; a long list or path is cut, so that it does not take a whole row
	label := m.Theme.Spell(k.Label)
	value := m.value(k, maxCellValueWidth)
	if digit := strings.IndexAny(label, "123456789"); digit > 0 && !designfile.Within(k.Key, "corner") {
		label = label[:digit-1] + label[digit:] // "center 2" becomes "center2", or the 2 would read as the value
	}
	switch k.Label {
	case "type", "method":
		label = "" // a value such as "butterworth" explains itself
	case "pass":
		label = ""
		value += "-pass"
	}
	value = style.Fit(value, 2*((ansi.StringWidth(value)+1)/2))
	if chosen && m.Focused {
		return " " + m.Theme.Paint(style.Selection, label+"◂"+value+"▸")
	}
	return " " + m.Theme.Paint(style.Dim, label) + " " + value + " "
}
