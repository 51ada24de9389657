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

// shown returns the knobs that are on show, and which is chosen. The minor ones that are at their defaults unfold
// when the choice reaches any minor one, so nothing above it moves. Until then, folded is the key of the first.
func (m *Model) shown() (all []knobs.Knob, at int, folded string) {
	folds := func(k knobs.Knob) bool { return k.Minor && k.AtDefault }
	all, at = m.list(m.Derived())
	unfoldsAt := slices.IndexFunc(all, func(k knobs.Knob) bool { return k.Minor })
	first := slices.IndexFunc(all, folds)
	if first < 0 || at >= unfoldsAt {
		return all, at, ""
	}
	folded = all[first].Key
	return slices.DeleteFunc(all, folds), at, folded
}

// entry is a line of the column, and the key of the knob that it leads to, if any.
type entry struct{ line, key string }

// Column returns the knobs one under the other, scrolled to the chosen one.
func (m *Model) Column(area image.Rectangle) (lines []string) {
	all, at := m.wholeColumn(area.Dx(), true)
	if len(all) > area.Dy() {
		all, at = m.wholeColumn(area.Dx(), false)
	}
	from, to := layout.Around(at, len(all), area.Dy())
	if from > 0 && at > from {
		all[from].line = m.Theme.Paint(style.Dim, "   ↑ more")
	}
	if to < len(all) && at < to-1 {
		all[to-1].line = m.Theme.Paint(style.Dim, "   ↓ more")
	}
	m.places = nil
	for row, e := range all[from:to] {
		m.places.Add(e.key, area.Min.Add(image.Pt(0, row)), area.Dx())
		lines = append(lines, e.line)
	}
	return lines
}

func (m *Model) wholeColumn(width int, spaced bool) (entries []entry, chosen int) {
	all, at, folded := m.shown()
	for i, k := range all {
		if i == 0 || k.Group != all[i-1].Group {
			if spaced && i > 0 {
				entries = append(entries, entry{})
			}
			entries = append(entries, entry{line: " " + m.Theme.Paint(style.Heading, k.Group), key: k.Key})
		}
		if i == at {
			chosen = len(entries)
		}
		entries = append(entries, entry{line: m.line(k, width, i == at), key: k.Key})
	}
	if folded != "" {
		entries = append(entries, entry{line: m.Theme.Paint(style.Dim, "   ↓ more"), key: folded})
	}
	return entries, chosen
}

func (m *Model) line(k knobs.Knob, width int, chosen bool) string {
	const margins = 9
	theme := m.Theme
	label := theme.Spell(k.Label)
	if designfile.Within(k.Key, "corner") { // its label starts with the user's words, and gives way to its value
		const mostValue = 9
		label = theme.Shorten(label, width-margins-min(ansi.StringWidth(k.Value), mostValue))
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

// Rows folds the knobs into rows, and returns those around the chosen knob that fit in an area.
func (m *Model) Rows(area image.Rectangle) []string {
	width := area.Dx()
	all, at, folded := m.shown()
	var rows []string
	starts := make([]image.Point, len(all))
	widths := make([]int, len(all))
	used := width
	for i, k := range all {
		cell := m.cell(k, i == at)
		widths[i] = ansi.StringWidth(cell)
		if used+widths[i] > width-2 {
			rows = append(rows, "")
			used = 0
		}
		starts[i] = image.Pt(used, len(rows)-1)
		rows[len(rows)-1] += cell
		used += widths[i]
	}
	from, to := layout.Around(starts[at].Y, len(rows), area.Dy())
	m.places = nil
	for i, k := range all {
		if row := starts[i].Y; row >= from && row < to {
			m.places.Add(k.Key, area.Min.Add(starts[i]).Sub(image.Pt(0, from)), widths[i])
		}
	}
	if from > 0 {
		rows[from] = m.Theme.Spread(rows[from], m.Theme.Paint(style.Dim, "↑"), width)
	}
	if (to < len(rows) || folded != "") && (from == 0 || area.Dy() > 1) {
		rows[to-1] = m.Theme.Spread(strings.TrimRight(rows[to-1], " "), m.Theme.Paint(style.Dim, "↓"), width)
	}
	return rows[from:to]
}

// cell has the same width whether its knob is chosen or not, and changes it seldom as that turns.
func (m *Model) cell(k knobs.Knob, chosen bool) string {
	const longestValue = 18
	label := m.Theme.Spell(k.Label)
	value := m.value(k, longestValue)
	if digit := strings.IndexAny(label, "123456789"); digit > 0 && !designfile.Within(k.Key, "corner") {
		label = label[:digit-1] + label[digit:] // or the number would read as part of the value
	}
	switch k.Label {
	case "type", "method":
		label = "" // the word says it all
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
