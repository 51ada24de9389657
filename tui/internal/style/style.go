// Package style paints text for the terminal at hand, and fits it to a width.
package style

import (
	"strings"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/x/ansi"

	"ntflab/internal/base/text"
	"ntflab/plot"
)

// The styles use the terminal's own background and its 16 colours. Each also shows without colour, or has a mark
// beside it.
var (
	Normal    = lipgloss.NewStyle()
	Dim       = Normal.Faint(true)
	Heading   = Normal.Bold(true)
	Accent    = Normal.Foreground(lipgloss.Cyan)
	Selection = Accent.Bold(true)
	Reversed  = Normal.Reverse(true)
	Good      = Normal.Foreground(lipgloss.Green)
	Caution   = Normal.Foreground(lipgloss.Magenta)
	Alert     = Normal.Foreground(lipgloss.Red).Bold(true)
)

// Theme says what the terminal can show.
type Theme struct {
	Glyphs plot.Glyphs
	Colour bool
	// HasBraille tells that the terminal's font is likely to have it, so that [plot.Auto] may use it.
	HasBraille bool
	// Console marks Linux's own, whose font has few characters.
	Console bool
}

// Spell puts text in the characters that the terminal has. It can change the width, so it comes before any layout.
func (t *Theme) Spell(s string) string {
	switch {
	case t.Glyphs == plot.ASCII:
		return text.ASCII(s)
	case t.Console:
		return text.ConsoleWords(s)
	}
	return s
}

// Paint spells text, and gives it a style.
func (t *Theme) Paint(style lipgloss.Style, s string) string {
	if s == "" {
		return ""
	}
	return style.Render(t.Spell(s))
}

// Shorten cuts spelled text to a width, and marks the cut.
func (t *Theme) Shorten(s string, width int) string {
	if width < 1 {
		return ""
	}
	return ansi.Truncate(s, width, t.Spell("…"))
}

// Spread puts left and right at the two ends of a width. Left gives way.
func (t *Theme) Spread(left, right string, width int) string {
	room := width - ansi.StringWidth(right)
	return Fit(t.Shorten(left, room-1), room) + right
}

// Wrap breaks a message into at most a few lines, with a margin.
func (t *Theme) Wrap(style lipgloss.Style, message string, width int) []string {
	const most = 4
	width = max(width-2, 1)
	message = t.Shorten(t.Spell(message), most*width)
	lines := strings.Split(ansi.Wrap(message, width, ""), "\n")
	lines = lines[:min(len(lines), most)]
	for i, line := range lines {
		lines[i] = " " + style.Render(line)
	}
	return lines
}

// Fit pads or cuts a line to a width.
func Fit(line string, width int) string {
	have := ansi.StringWidth(line)
	if have > width {
		line = ansi.Truncate(line, max(width, 0), "")
		have = ansi.StringWidth(line)
	}
	return line + strings.Repeat(" ", max(width-have, 0))
}

// PadLeft puts at least one space before s, and enough to make it so wide.
func PadLeft(s string, width int) string {
	return strings.Repeat(" ", max(width-ansi.StringWidth(s), 1)) + s
}
