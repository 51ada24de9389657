package plot

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"
)

// Swatch returns two cells that look like the series.
func (s Style) Swatch(series Series) string { return s.paint(s.Glyphs.sample(series), series.ink()) }

func (g Glyphs) sample(series Series) string {
	switch {
	case series.Kind != Curve:
		return " " + string(g.marker(series))
	case g != Braille:
		return strings.Repeat(string(g.strokes(series.Pen)[0]), 2)
	case series.Pen > 0:
		return "⠒" + string(tag(series.Pen))
	}
	return "⠒⠒"
}

// key writes a series' entry of the legend where the plot has room, at either side if it can.
func (c *canvas) key(series Series) {
	sample := c.Glyphs.sample(series)
	name := " " + c.Glyphs.spell(series.Name)
	length := ansi.StringWidth(sample + name)
	first := c.left + 1
	last := c.left + c.columns - length
	var anywhere []int
	for column := first; column <= last; column++ {
		anywhere = append(anywhere, column)
	}
	if anywhere == nil {
		return
	}
	isDrawn := func(at cell) bool { return at.char != 0 }
	for _, columns := range [][]int{{first, last}, anywhere} {
		for row := range c.rows {
			for _, column := range columns {
				if !slices.ContainsFunc(c.cells[row][column-1:column+length+1], isDrawn) {
					c.write(column, row, sample, series.ink())
					c.write(column+utf8.RuneCountInString(sample), row, name, faint)
					return
				}
			}
		}
	}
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
	if all := strings.Join(tight, " "); s.TerseLegend && s.Glyphs != Braille && ansi.StringWidth(all) <= room {
		return all, nil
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
