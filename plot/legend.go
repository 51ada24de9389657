package plot

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"
)

// Swatch returns a sample of how the series is drawn, two cells wide, for use in a legend.
func (s Style) Swatch(series Series) string { return s.paint(s.Glyphs.sample(series), series.ink()) }

// sample returns the two characters of a swatch, without colour.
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

// placeLegendEntry writes a series' legend entry in an empty part of the plot area. It tries the left and the right
// edge first, from the top down, and then every column. If there is no room, it writes nothing.
func (c *canvas) placeLegendEntry(series Series) {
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

// legend lays out the chart's legend. If all the entries fit in the room beside the title, it returns them as
// besideTitle. Otherwise it returns up to maxRows rows of the given width, and drops the entries that do not fit.
func (s Style) legend(c Chart, room, width, maxRows int) (besideTitle string, rows []string) {
	if c.hasRows() {
		return "", nil
	}
	// A tight entry has a swatch of one cell and no space before the name.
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
		maxRows = 0
		if s.Frame {
			maxRows = 1 // This row goes in the bottom border, so it takes no space.
		}
	}
	const separator = "  "
	for _, entry := range entries {
		if last := len(rows) - 1; last >= 0 && ansi.StringWidth(rows[last]+entry)+len(separator) <= width {
			rows[last] += separator + entry
		} else if len(rows) < maxRows {
			rows = append(rows, ansi.Truncate(entry, max(width, 0), ""))
		}
	}
	return "", rows
}
