package plot

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"
)

// Style says how a chart looks as text. The zero value is plain text in lines.
type Style struct {
	Glyphs Glyphs
	// Escapes allows bold and faint text, and Colour the terminal's 16 colours too.
	Escapes, Colour bool
	// Frame draws a box around the chart.
	Frame bool
	// TerseLegend drops the part of the legend that does not fit beside the title, instead of giving it rows.
	TerseLegend bool
}

// The least size of the part that holds the curves.
const leastColumns, leastRows = 4, 2

// Text returns the chart as exactly height lines, each of exactly width cells.
func (c Chart) Text(width, height int, s Style) []string {
	width = max(width, 0)
	height = max(height, 0)
	edge := 0
	s.Frame = s.Frame && width > 8 && height > 2
	if s.Frame {
		edge = 1
	}
	inner := width - 2*edge
	title := s.Glyphs.spell(strings.Join(strings.Fields(c.Title+" "+c.Y.Scale()+" "+c.Subtitle), " "))
	title = ansi.Truncate(title, max(inner-2, 0), "")
	beside, below := s.legend(c, inner-ansi.StringWidth(title)-5, inner-2, height/4)
	if s.Escapes {
		title = "\x1b[1m" + title + "\x1b[0m"
	}
	last := ""
	if n := len(below); s.Frame && n > 0 {
		last, below = below[n-1], below[:n-1]
	}
	lines := []string{s.border('╭', '╮', title, beside, inner)}
	side := ""
	if s.Frame {
		side = s.paint(string(s.Glyphs.pick('│', '|')), faint)
	}
	for _, line := range append(c.body(inner, max(height-1-edge-len(below), 0), s), below...) {
		lines = append(lines, side+line+strings.Repeat(" ", inner-ansi.StringWidth(line))+side)
	}
	if s.Frame {
		lines = append(lines, s.border('╰', '╯', "", last, inner))
	}
	return lines[:height]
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

// Swatch returns two cells that look like the series.
func (s Style) Swatch(series Series) string {
	sample := " " + string(s.Glyphs.marker(series))
	switch {
	case series.Kind != Curve:
	case s.Glyphs != Braille:
		sample = strings.Repeat(string(s.Glyphs.strokes(series.Pen)[0]), 2)
	case series.Pen > 0:
		sample = "⠒" + string(tag(series.Pen))
	default:
		sample = "⠒⠒"
	}
	return s.paint(sample, series.ink())
}

// legend returns the entries as one line if they fit beside the title, and else as rows.
func (s Style) legend(c Chart, room, width, mostRows int) (beside string, rows []string) {
	var entries, tight []string
	for _, series := range c.Series {
		if name := s.Glyphs.spell(series.Name); name != "" {
			entries = append(entries, s.Swatch(series)+" "+name)
			tight = append(tight, ansi.TruncateLeft(s.Swatch(series), 1, "")+name)
		}
	}
	if all := strings.Join(entries, "  "); ansi.StringWidth(all) <= room {
		return all, nil
	}
	for n := len(tight); n > 0 && s.TerseLegend && (!s.Frame || n == len(tight)); n-- {
		if all := strings.Join(tight[:n], " "); ansi.StringWidth(all) <= room {
			return all, nil
		}
	}
	if s.TerseLegend {
		mostRows = 0
		if s.Frame {
			mostRows = 1 // the bottom border
		}
	}
	for _, entry := range entries {
		if last := len(rows) - 1; last >= 0 && ansi.StringWidth(rows[last]+entry)+2 <= width {
			rows[last] += "  " + entry
		} else if len(rows) < mostRows {
			rows = append(rows, ansi.Truncate(entry, max(width, 0), ""))
		}
	}
	return "", rows
}

// body returns the axes and what lies between them.
func (c Chart) body(width, height int, s Style) []string {
	grid := &canvas{Style: s, x: c.X, y: c.Y, left: 5, rows: height - 2, cells: make([][]cell, height)}
	for row := range grid.cells {
		grid.cells[row] = make([]cell, width)
	}
	ticks := c.Y.Ticks(min(grid.rows/2+1, 2+grid.rows/3))
	if !c.Square && !c.Y.Log && c.Y.valid() && grid.rows > leastRows {
		grid.y, ticks = c.Y.onRows(grid.rows)
	}
	for _, t := range ticks {
		grid.left = max(grid.left, utf8.RuneCountInString(t.Label)+1)
	}
	grid.columns = width - grid.left - 1
	if grid.columns >= leastColumns && grid.rows >= leastRows && c.X.valid() && c.Y.valid() {
		if c.Square {
			if grid.rows%2 == 0 && grid.rows > leastRows {
				c.Y.Min = c.Y.Value(-1 / float64(grid.rows-2)) // a spare row, so that the middle is on one
				grid.y = c.Y
			}
			// A cell is twice as high as it is wide.
			middle := (c.X.Min + c.X.Max) / 2
			half := (c.Y.Max - c.Y.Min) * float64(grid.columns) / float64(4*(grid.rows-1))
			if short := (c.X.Max - c.X.Min) / 2 / half; short > 1 {
				half = half * short
				grid.y.Min = c.Y.Value(0.5 - short/2)
				grid.y.Max = c.Y.Value(0.5 + short/2)
			}
			grid.x.Min = middle - half
			grid.x.Max = middle + half
		}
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
			grid.write(grid.left+(grid.columns-utf8.RuneCountInString(line))/2-1,
				(grid.rows-len(note))/2+i, " "+line+" ", 0)
		}
	}
	lines := make([]string, height)
	for row := range lines {
		lines[row] = grid.line(row)
	}
	return lines
}
