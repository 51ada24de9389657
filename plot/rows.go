package plot

import (
	"fmt"
	"math"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"ntflab/internal/base/rows"
)

// This file draws the charts whose series take a named row each: see package rows.

const (
	// barValueColumns is the room at the right of the longest bar, for a space and a value such as 105.7.
	barValueColumns = 6
	// maxLinesPerBar leaves one empty line between bars. More would make them hard to compare.
	maxLinesPerBar = 2
	// minLogicLines holds a waveform's high and low level. maxLogicLines, which includes the gap to the next waveform,
	// keeps the pulses of a tall chart from becoming towers.
	minLogicLines = 2
	maxLogicLines = 9
)

// hasRows reports whether the chart's series take a named row each.
func (c Chart) hasRows() bool { return len(c.Series) > 0 && c.Series[0].Kind < Curve }

func (c Chart) hasBars() bool { return c.hasRows() && c.Series[0].Kind == rows.Bar }

// newRowCanvas returns an empty canvas with a margin for the names of the series, which take at most half of the width.
// Its plot area has all the lines but those of the X axis.
func (c Chart) newRowCanvas(width, height int, s Style) *canvas {
	grid := newGrid(width, height, s)
	for _, series := range c.Series {
		const spaceAndAxis = 2
		grid.left = max(grid.left, min(ansi.StringWidth(s.Glyphs.spell(series.Name))+spaceAndAxis, width/2))
	}
	grid.columns = width - grid.left - 1
	if c.hasBars() {
		grid.columns -= barValueColumns
	}
	grid.x = c.X
	grid.y = Axis{Max: 1}
	return grid
}

// drawRows draws a chart of named rows on a new canvas. If lines are short, the note is dropped first, and then the X
// axis of the bars, which carry their own values.
func (c Chart) drawRows(width, height int, s Style) *canvas {
	if s.Glyphs == Braille { // Level lines and bars gain nothing from dots.
		s.Glyphs = Lines
	}
	grid := c.newRowCanvas(width, height, s)
	if grid.columns < minColumns || !grid.x.valid() {
		return grid
	}
	count := len(c.Series)
	minLines, maxLines := minLogicLines, maxLogicLines
	if c.hasBars() {
		minLines, maxLines = 1, maxLinesPerBar
	}
	var note []string
	if c.Note != "" {
		const margins = 2
		note = strings.Split("\n"+ansi.Wrap(s.Glyphs.spell(c.Note), width-margins, ""), "\n")
	}
	if count*minLines+xAxisRows+len(note) > height {
		note = nil
	}
	free := height - xAxisRows - len(note)
	// The last row needs no gap under it.
	linesEach := min(max((free+1)/count, minLines), maxLines)
	linesDrawn := max(linesEach-1, minLines)
	used := (count-1)*linesEach + linesDrawn
	grid.rows = max(free, used)
	top := (grid.rows - used) / 2
	if grid.rows+xAxisRows <= height {
		grid.drawAxes(c, nil)
	}
	grid.drawRules(c)
	for i, series := range c.Series {
		if c.hasBars() {
			grid.drawBar(series, top+i*linesEach)
		} else {
			grid.drawLogic(series, top+i*linesEach, linesDrawn)
		}
	}
	for i, line := range note {
		grid.write(1, grid.rows+xAxisRows+i, line, plainInk)
	}
	return grid
}

// writeName writes a series' name in the margin, against the Y axis.
func (c *canvas) writeName(s Series, row int) {
	name := ansi.Truncate(c.Glyphs.spell(s.Name), c.left-2, "")
	c.write(c.left-1-ansi.StringWidth(name), row, name, plainInk)
	c.set(c.left-1, row, c.Glyphs.pick('┤', '+'), faint)
}

// drawBar draws a bar to the nearest half of a cell. Without colour, a faint bar is still told by its shading.
func (c *canvas) drawBar(s Series, row int) {
	c.writeName(s, row)
	if len(s.X) == 0 || math.IsNaN(s.X[0]) {
		return
	}
	halves := int(math.Round(2 * clamp(c.x.Position(s.X[0])) * float64(c.columns)))
	bar := strings.Repeat(string(c.Glyphs.pick('█', '#')), halves/2)
	if s.Faint {
		bar = strings.Repeat(string(c.Glyphs.pick('▒', '=')), (halves+1)/2)
	} else if halves%2 == 1 {
		bar += string(c.Glyphs.pick('▌', '#'))
	}
	c.write(c.left, row, bar, pens[penIndex(s.Pen)].colour)
	c.write(c.left+(halves+1)/2+1, row, fmt.Sprintf("%.1f", s.X[0]), plainInk)
}

// drawLogic draws a digital waveform on a number of lines, from the row top down.
func (c *canvas) drawLogic(s Series, top, lines int) {
	if top+lines > len(c.cells) {
		return
	}
	c.writeName(s, top+lines/2)
	lane := *c
	lane.cells = c.cells[top : top+lines]
	lane.rows = lines
	s.Kind = Curve
	lane.drawSeries(s)
}
