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

// Column returns the knobs one under the other, scrolled to the chosen one.
func (m *Model) Column(width, height int) []string {
	lines, at := m.wholeColumn(width, true)
	if len(lines) > height {
		lines, at = m.wholeColumn(width, false)
	}
	from, to := layout.Around(at, len(lines), height)
	shown := slices.Clone(lines[from:to])
	if from > 0 && at > from {
		shown[0] = m.Theme.Paint(style.Dim, "   ↑ more")
	}
	if to < len(lines) && at < to-1 {
		shown[len(shown)-1] = m.Theme.Paint(style.Dim, "   ↓ more")
	}
	return shown
}

func (m *Model) wholeColumn(width int, spaced bool) (lines []string, chosen int) {
	all, at := m.list(m.Derived())
	for i, k := range all {
		if i == 0 || k.Group != all[i-1].Group {
			if spaced && i > 0 {
				lines = append(lines, "")
			}
			lines = append(lines, " "+m.Theme.Paint(style.Heading, k.Group))
		}
		if i == at {
			chosen = len(lines)
		}
		lines = append(lines, m.line(k, width, i == at))
	}
	return lines, chosen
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
	all, at := m.list(m.Derived())
	var rows []string
	used := width
	chosen := 0
	for i, k := range all {
		cell := m.cell(k, i == at)
		cells := ansi.StringWidth(cell)
		if used+cells > width-2 {
			rows = append(rows, "")
			used = 0
		}
		rows[len(rows)-1] += cell
		used += cells
		if i == at {
			chosen = len(rows) - 1
		}
	}
	from, to := layout.Around(chosen, len(rows), area.Dy())
	if from > 0 {
		rows[from] = m.Theme.Spread(rows[from], m.Theme.Paint(style.Dim, "↑"), width)
	}
	if to < len(rows) && (from == 0 || area.Dy() > 1) {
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
