package tui

import (
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"ntflab/internal/output/knobs"
)

// value returns a knob's value in at most width cells.
func (w *workbench) value(k knobs.Knob, width int) string {
	value := w.spell(k.Value)
	if k.Derived {
		value = "auto " + value
	}
	return w.shorten(value, width)
}

// sidebar returns the knobs, scrolled to the chosen one, over the results.
func (w *workbench) sidebar(height int) []string {
	results := w.resultBlock()
	room := height - len(results) - 1
	lines, at := w.knobColumn(true)
	if len(lines) > room {
		lines, at = w.knobColumn(false)
	}
	from, to := around(at, len(lines), room)
	shown := slices.Clone(lines[from:to])
	if from > 0 && at > from {
		shown[0] = w.paint(dim, "   ↑ more")
	}
	if to < len(lines) && at < to-1 {
		shown[len(shown)-1] = w.paint(dim, "   ↓ more")
	}
	// The results keep their place while knobs come and go, unless that would leave them far away.
	const mostRoom = 26
	gap := make([]string, max(min(room, mostRoom)-len(shown), 0)+1)
	return slices.Concat(shown, gap, results)
}

func (w *workbench) knobColumn(spaced bool) (lines []string, chosen int) {
	all, at := w.selected(w.shown())
	for i, k := range all {
		if i == 0 || k.Group != all[i-1].Group {
			if spaced && i > 0 {
				lines = append(lines, "")
			}
			lines = append(lines, " "+w.paint(heading, k.Group))
		}
		label := w.spell(k.Label)
		value := w.value(k, sidebarWidth-9-ansi.StringWidth(label))
		switch {
		case i != at:
			lines = append(lines, w.spread("   "+label, value+"   ", sidebarWidth))
		case w.cursor.steered:
			chosen, lines = len(lines), append(lines, w.spread(w.spell(" ▸ ")+label, value+"   ", sidebarWidth))
		default:
			chosen, lines = len(lines), append(lines, w.paint(selection, w.spread(w.spell(" ▸ ")+label, w.spell("◂ "+value+" ▸ "), sidebarWidth)))
		}
	}
	return lines, chosen
}

// knobRows folds the knobs into rows, and returns so many of them, with the chosen knob.
func (w *workbench) knobRows(count int) []string {
	const longestValue = 18
	all, at := w.selected(w.shown())
	var rows []string
	used, chosen := w.width, 0
	for i, k := range all {
		label, value := w.spell(k.Label), w.value(k, longestValue)
		if digit := strings.IndexAny(label, "123456789"); digit > 0 {
			label = label[:digit-1] + label[digit:] // or the number would read as part of the value
		}
		switch k.Label {
		case "type", "method":
			label = "" // the word says it all
		case "pass":
			label, value = "", value+"-pass"
		}
		// A knob has the same width whether it is chosen or not, and changes it seldom as it turns.
		value = fit(value, 2*((ansi.StringWidth(value)+1)/2))
		cell := w.paint(dim, label) + " " + value + " "
		if i == at && !w.cursor.steered {
			cell = w.paint(selection, label+"◂"+value+"▸")
		}
		if cell = " " + cell; used+ansi.StringWidth(cell) > w.width-2 {
			rows, used = append(rows, ""), 0
		}
		rows[len(rows)-1] += cell
		if used += ansi.StringWidth(cell); i == at {
			chosen = len(rows) - 1
		}
	}
	from, to := around(chosen, len(rows), count)
	if from > 0 {
		rows[from] = w.spread(rows[from], w.paint(dim, "↑"), w.width)
	}
	if to < len(rows) && (from == 0 || count > 1) {
		rows[to-1] = w.spread(strings.TrimRight(rows[to-1], " "), w.paint(dim, "↓"), w.width)
	}
	return append(rows[from:to], make([]string, count-(to-from))...)
}
