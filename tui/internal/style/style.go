// Package style styles text with the colours and characters that the terminal has, and fits it to a width.
package style

import (
	"strings"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/x/ansi"

	"ntflab/internal/base/text"
	"ntflab/plot"
)

// The styles use the terminal's default background and its 16 ANSI colours. So that nothing is lost without colour, a
// colour that carries a meaning goes with another attribute, or with a mark such as ✓, ! or a sign.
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
	// HasBraille is set if the terminal's font is likely to have the braille characters, so that [plot.Auto] may use
	// them.
	HasBraille bool
	// Console is set on the Linux console, whose font has few characters.
	Console bool
}

// Spell replaces the characters that the terminal lacks, such as γ with "gamma". That can change the text's width, so
// it must come before any layout.
func (t *Theme) Spell(s string) string {
	switch {
	case t.Glyphs == plot.ASCII:
		return text.ASCII(s)
	case t.Console:
		return text.ConsoleWords(s)
	}
	return s
}

// Paint applies Spell and then a style to text.
func (t *Theme) Paint(style lipgloss.Style, s string) string {
	if s == "" {
		return ""
	}
	return style.Render(t.Spell(s))
}

// Shorten cuts text to a width, and marks the cut with an ellipsis. The text must have been through Spell.
func (t *Theme) Shorten(s string, width int) string {
	if width < 1 {
		return ""
	}
	return ansi.Truncate(s, width, t.Spell("…"))
}

// Spread returns a line of the given width with left at its start and right at its end. If both do not fit, left is
// shortened.
func (t *Theme) Spread(left, right string, width int) string {
	room := width - ansi.StringWidth(right)
	return Fit(t.Shorten(left, room-1), room) + right
}

// Wrap breaks a message into styled lines that fit the width with a margin of one cell on each side. The end of a very
// long message is replaced by an ellipsis.
func (t *Theme) Wrap(style lipgloss.Style, message string, width int) []string {
	const maxLines = 4 // messages are drawn over the plots, so more lines would hide too much
	return t.WrapTo(style, message, width, maxLines)
}

// WrapTo is [Theme.Wrap] with another limit on the number of lines.
func (t *Theme) WrapTo(style lipgloss.Style, message string, width, maxLines int) []string {
	width = max(width-2, 1)
	message = t.Shorten(t.Spell(message), maxLines*width)
	lines := strings.Split(ansi.Wrap(message, width, ""), "\n")
	if len(lines) > maxLines { // Breaking at words has taken more lines than the length alone would.
		lines = append(lines[:maxLines-1], t.Shorten(strings.Join(lines[maxLines-1:], " "), width))
	}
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

// PadLeft aligns s at the right of the width. It always puts at least one space before s, even if s is too wide.
func PadLeft(s string, width int) string {
	return strings.Repeat(" ", max(width-ansi.StringWidth(s), 1)) + s
}
