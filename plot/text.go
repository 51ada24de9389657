package plot

import (
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"
)

// Style says how a chart looks as text. The zero value draws with [Lines], with no frame and no escape sequences.
type Style struct {
	Glyphs Glyphs
	// Escapes allows ANSI escape sequences for bold and faint text. Colour, if Escapes is set too, allows the
	// terminal's 16 colours.
	Escapes, Colour bool
	// Frame draws a box around the chart.
	Frame bool
	// TerseLegend keeps the legend from taking rows away from the plot. The legend then goes beside the title or in the
	// bottom border. If it can go in neither, its entries go in empty parts of the plot, as far as there is room.
	TerseLegend bool
}

const (
	// headingPadding is the space on both sides of the title, or of a legend in the border.
	headingPadding = 2
	// legendHeightDivisor limits a legend below the plot to a quarter of the chart's height.
	legendHeightDivisor = 4
	// A chart smaller than this has no frame, which would leave too little room inside.
	minFramedWidth  = 9
	minFramedHeight = 3
)

// Text returns the chart as exactly height lines, each of exactly width cells.
func (c Chart) Text(width, height int, s Style) []string {
	width = max(width, 0)
	height = max(height, 0)
	frame := s.frameWidth(width, height)
	s.Frame = frame > 0
	s.Glyphs = s.Glyphs.forChart(c)
	inner := width - 2*frame
	title := s.title(c, max(inner-headingPadding, 0))
	// The title and a legend beside it are both padded, and at least one cell of the border lies between them.
	roomBesideTitle := inner - ansi.StringWidth(title) - 2*headingPadding - 1
	besideTitle, legendRows := s.legend(c, roomBesideTitle, inner-headingPadding, height/legendHeightDivisor)
	legendInPlot := s.TerseLegend && besideTitle == "" && legendRows == nil
	inBottomBorder := ""
	if n := len(legendRows); s.Frame && n > 0 {
		inBottomBorder = legendRows[n-1]
		legendRows = legendRows[:n-1]
	}
	lines := []string{s.border('╭', '╮', title, besideTitle, inner)}
	side := ""
	if s.Frame {
		side = s.paint(string(s.Glyphs.pick('│', '|')), faint)
	}
	body := c.body(inner, max(height-1-frame-len(legendRows), 0), s, legendInPlot)
	for _, line := range append(body, legendRows...) {
		lines = append(lines, side+line+strings.Repeat(" ", inner-ansi.StringWidth(line))+side)
	}
	if s.Frame {
		lines = append(lines, s.border('╰', '╯', "", inBottomBorder, inner))
	}
	return lines[:height]
}

// title returns the chart's heading, at most width cells wide. The heading ends in the chart's Figure if that fits, and
// the subtitle is dropped if the Figure needs its room.
func (s Style) title(c Chart, width int) string {
	heading := func(subtitle string) string {
		return s.Glyphs.spell(strings.Join(strings.Fields(c.Title+" "+c.Y.Scale()+" "+subtitle), " "))
	}
	title := heading(c.Subtitle)
	figure := "  " + s.Glyphs.spell(c.Figure)
	switch {
	case c.Figure == "" || ansi.StringWidth(heading("")+figure) > width:
		figure = ""
	case ansi.StringWidth(title+figure) > width:
		title = heading("")
	}
	title = ansi.Truncate(title, width, "")
	if s.Escapes {
		title = "\x1b[1m" + title + "\x1b[0m"
	}
	return title + figure
}

// frameWidth returns the thickness of the frame in cells: 1, or 0 if the style has no frame or the chart is too small.
func (s Style) frameWidth(width, height int) int {
	if s.Frame && width >= minFramedWidth && height >= minFramedHeight {
		return 1
	}
	return 0
}

// paint wraps text in the escape sequences for an ink, if the style allows them.
func (s Style) paint(words string, ink ink) string {
	if !s.Escapes {
		return words
	}
	return ink.sequence(s.Colour) + words + "\x1b[0m"
}

// border returns the top or the bottom line of the chart, with a text at its left end and another at its right end.
// With a frame, the line is inner cells wide between the corners first and last.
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

// body returns the lines that hold the axes and the plot area. If legendInPlot is set, the legend goes in the plot
// area.
func (c Chart) body(width, height int, s Style, legendInPlot bool) []string {
	if c.hasRows() {
		return c.drawRows(width, height, s).lines()
	}
	grid, ticks := c.newCanvas(width, height, s)
	if grid.usable() {
		grid.drawAxes(c, ticks)
		grid.drawRules(c)
		// Curves and outlines are drawn first, so that points lie on top. Within each group, earlier series lie on top.
		for _, points := range []bool{false, true} {
			for _, series := range slices.Backward(c.Series) {
				if series.Kind.marksPoints() == points {
					grid.drawSeries(series)
				}
			}
		}
		for _, r := range c.Rules {
			grid.labelRule(r)
		}
	}
	if c.Note != "" {
		note := strings.Split(ansi.Wrap(s.Glyphs.spell(c.Note), max(grid.columns-2, 1), ""), "\n")
		for i, line := range note {
			grid.write(grid.left+(grid.columns-ansi.StringWidth(line))/2-1,
				(grid.rows-len(note))/2+i, " "+line+" ", plainInk)
		}
	}
	for _, series := range c.Series {
		if legendInPlot && series.Name != "" && grid.usable() {
			grid.placeLegendEntry(series)
		}
	}
	return grid.lines()
}
