package tui

import (
	"strings"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/x/ansi"

	"ntflab/internal/base/text"
	"ntflab/plot"
)

// The styles use the terminal's own background and its 16 colours. Each also shows without colour, or has a mark beside it.
var (
	normal    = lipgloss.NewStyle()
	dim       = normal.Faint(true)
	heading   = normal.Bold(true)
	accent    = normal.Foreground(lipgloss.Cyan)
	selection = accent.Bold(true)
	reversed  = normal.Reverse(true)
	good      = normal.Foreground(lipgloss.Green)
	caution   = normal.Foreground(lipgloss.Magenta)
	alert     = normal.Foreground(lipgloss.Red).Bold(true)
)

// spell puts text in the characters that the terminal has. It can change the width, so it comes before any layout.
func (w *workbench) spell(s string) string {
	if w.glyphs == plot.ASCII {
		return text.ASCII(s)
	} else if w.console {
		return text.ConsoleWords(s)
	}
	return s
}

func (w *workbench) paint(style lipgloss.Style, s string) string {
	if s == "" {
		return ""
	}
	return style.Render(w.spell(s))
}

// fit pads or cuts a line to a width.
func fit(line string, width int) string {
	have := ansi.StringWidth(line)
	if have > width {
		line = ansi.Truncate(line, max(width, 0), "")
		have = ansi.StringWidth(line)
	}
	return line + strings.Repeat(" ", max(width-have, 0))
}

// shorten cuts spelled text to a width, and marks the cut.
func (w *workbench) shorten(s string, width int) string {
	if width < 1 {
		return ""
	}
	return ansi.Truncate(s, width, w.spell("…"))
}

// spread puts left and right at the two ends of a width. Left gives way.
func (w *workbench) spread(left, right string, width int) string {
	room := width - ansi.StringWidth(right)
	return fit(w.shorten(left, room-1), room) + right
}

// beside joins two columns of lines. The first is so wide.
func beside(left []string, width int, right []string) []string {
	lines := make([]string, max(len(left), len(right)))
	for i := range lines {
		if i < len(left) {
			lines[i] = left[i]
		}
		if lines[i] = fit(lines[i], width); i < len(right) {
			lines[i] += right[i]
		}
	}
	return lines
}

// around returns the stretch of at most room places, out of count, that has at near its middle.
func around(at, count, room int) (from, to int) {
	room = min(max(room, 1), count)
	from = min(max(at-room/2, 0), count-room)
	return from, from + room
}

// wrapped breaks a message into at most a few lines.
func (w *workbench) wrapped(style lipgloss.Style, message string) (lines []string) {
	const most = 4
	width := max(w.width-2, 1)
	for i, line := range strings.Split(ansi.Wrap(w.shorten(w.spell(message), most*width), width, ""), "\n") {
		if i < most {
			lines = append(lines, " "+style.Render(line))
		}
	}
	return lines
}

// overlayBottom puts rows just above the footer, or on a tiny screen wherever they fit.
func overlayBottom(lines, rows []string) {
	end := len(lines)
	if end > 2 {
		end--
	}
	rows = rows[max(len(rows)-end, 0):]
	copy(lines[end-len(rows):], rows)
}

// overlayBox draws rows in a box in the middle of the screen.
func (w *workbench) overlayBox(lines []string, title string, rows []string) {
	title = w.paint(heading, " "+title+" ")
	width := ansi.StringWidth(title)
	for _, row := range rows {
		width = max(width, ansi.StringWidth(row)+2)
	}
	width = max(min(width, w.width-2), 0)
	title = w.shorten(title, width)
	box := []string{w.paint(accent, "╭") + title + w.paint(accent, strings.Repeat("─", width-ansi.StringWidth(title))+"╮")}
	for _, row := range rows {
		box = append(box, w.paint(accent, "│")+fit(" "+w.shorten(row, width-1), width)+w.paint(accent, "│"))
	}
	box = append(box, w.paint(accent, "╰"+strings.Repeat("─", width)+"╯"))
	left, top := max((w.width-width-2)/2, 0), max((len(lines)-len(box))/2, 0)
	for i, row := range box[:min(len(box), len(lines))] {
		under := lines[top+i]
		lines[top+i] = fit(ansi.Truncate(under, left, ""), left) + ansi.ResetStyle + row + ansi.TruncateLeft(under, left+width+2, "")
	}
}

// padLeft puts at least one space before s, and enough to make it so wide.
func padLeft(s string, width int) string {
	return strings.Repeat(" ", max(width-ansi.StringWidth(s), 1)) + s
}
