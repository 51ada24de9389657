package plot

import (
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"
)

// Style says how a chart looks as text. The zero value is plain text in lines.
type Style struct {
	Glyphs Glyphs
	// Escapes allows bold and faint text, and Colour the terminal's 16 colours too.
	Escapes, Colour bool
	// Frame draws a box around the chart.
	Frame bool
	// TerseLegend gives the legend no rows. What does not fit in the border goes where the plot is empty, if it can.
	TerseLegend bool
}

// The least size of the part that holds the curves.
const leastColumns, leastRows = 4, 2

// Text returns the chart as exactly height lines, each of exactly width cells.
func (c Chart) Text(width, height int, s Style) []string {
	width = max(width, 0)
	height = max(height, 0)
	edge := s.edge(width, height)
	s.Frame = edge > 0
	s.Glyphs = s.Glyphs.forChart(c)
	inner := width - 2*edge
	title := s.title(c, max(inner-2, 0))
	beside, below := s.legend(c, inner-ansi.StringWidth(title)-5, inner-2, height/4)
	unlisted := s.TerseLegend && beside == "" && below == nil
	last := ""
	if n := len(below); s.Frame && n > 0 {
		last, below = below[n-1], below[:n-1]
	}
	lines := []string{s.border('╭', '╮', title, beside, inner)}
	side := ""
	if s.Frame {
		side = s.paint(string(s.Glyphs.pick('│', '|')), faint)
	}
	for _, line := range append(c.body(inner, max(height-1-edge-len(below), 0), s, unlisted), below...) {
		lines = append(lines, side+line+strings.Repeat(" ", inner-ansi.StringWidth(line))+side)
	}
	if s.Frame {
		lines = append(lines, s.border('╰', '╯', "", last, inner))
	}
	return lines[:height]
}

// title has the figure too, if that fits in a width. The subtitle gives way to it.
func (s Style) title(c Chart, width int) string {
	words := func(subtitle string) string {
		return s.Glyphs.spell(strings.Join(strings.Fields(c.Title+" "+c.Y.Scale()+" "+subtitle), " "))
	}
	title := words(c.Subtitle)
	figure := "  " + s.Glyphs.spell(c.Figure)
	switch {
	case c.Figure == "" || ansi.StringWidth(words("")+figure) > width:
		figure = ""
	case ansi.StringWidth(title+figure) > width:
		title = words("")
	}
	title = ansi.Truncate(title, width, "")
	if s.Escapes {
		title = "\x1b[1m" + title + "\x1b[0m"
	}
	return title + figure
}

// edge returns the width of the frame, which a small chart does without.
func (s Style) edge(width, height int) int {
	if s.Frame && width > 8 && height > 2 {
		return 1
	}
	return 0
}

func (s Style) paint(words string, ink ink) string {
	if !s.Escapes {
		return words
	}
	return ink.sequence(s.Colour) + words + "\x1b[0m"
}

// border returns the top or bottom line, with text at either end.
func (s Style) border(first, last rune, left, right string, inner int) string {
	for _, end := range []*string{&left, &right} {
		if ansi.StringWidth(*end) > 0 {
			*end = " " + *end + " "
		}
	}
	gap := inner - ansi.StringWidth(left+right)
	if !s.Frame {
		return left + strings.Repeat(" ", gap) + right
	}
	corner := func(r rune) string { return s.paint(string(s.Glyphs.pick(r, '+')), faint) }
	rule := strings.Repeat(string(s.Glyphs.pick('─', '-')), gap)
	return corner(first) + left + s.paint(rule, faint) + right + corner(last)
}

// body returns the axes and what lies between them. That has the legend too, if no other place has.
func (c Chart) body(width, height int, s Style, withLegend bool) []string {
	grid, ticks := c.newCanvas(width, height, s)
	if grid.usable() {
		grid.axes(c, ticks)
		grid.rules(c)
		// Curves go under points, and later series under earlier ones.
		for _, points := range []bool{false, true} {
			for _, series := range slices.Backward(c.Series) {
				if (series.Kind > Outline) == points {
					grid.draw(series)
				}
			}
		}
		for _, r := range c.Rules {
			grid.name(r)
		}
	}
	if c.Note != "" {
		note := strings.Split(ansi.Wrap(s.Glyphs.spell(c.Note), max(grid.columns-2, 1), ""), "\n")
		for i, line := range note {
			grid.write(grid.left+(grid.columns-ansi.StringWidth(line))/2-1,
				(grid.rows-len(note))/2+i, " "+line+" ", 0)
		}
	}
	for _, series := range c.Series {
		if withLegend && series.Name != "" && grid.usable() {
			grid.key(series)
		}
	}
	lines := make([]string, height)
	for row := range lines {
		lines[row] = grid.line(row)
	}
	return lines
}
