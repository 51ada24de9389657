package plot

import (
	"math"
	"strings"

	"github.com/charmbracelet/x/ansi"
	"github.com/guptarohit/asciigraph"
)

// cell is one character position. A char of 0 is an empty cell.
type cell struct {
	char rune
	ink  ink
}

// canvas is the grid of cells that a chart's body is drawn on. The plot area, which the axes span, is its top right
// part. The Y axis and its labels lie left of the plot area, and the X axis and its labels take the two rows below it.
type canvas struct {
	Style
	// cells is indexed by row, from the top, and then by column.
	cells [][]cell
	x, y  Axis
	// left is the first column of the plot area. Its first row is 0.
	left int
	// columns and rows are the size of the plot area.
	columns, rows int
}

// set puts a character in a cell. It ignores a position outside the canvas.
func (c *canvas) set(column, row int, char rune, ink ink) {
	if row >= 0 && row < len(c.cells) && column >= 0 && column < len(c.cells[row]) {
		c.cells[row][column] = cell{char: char, ink: ink}
	}
}

// covered is the char of the cell that the right half of a double-width character covers.
const covered = -1

// write puts text in a row, starting at a column. Nothing may later be drawn over a double-width character, because
// replacing only one of its two cells would change the width of the row.
func (c *canvas) write(column, row int, s string, ink ink) {
	for _, char := range s {
		width := ansi.StringWidth(string(char))
		if width == 1 {
			c.set(column, row, char, ink)
		} else if width == 2 && column >= 0 && column+width <= c.left+c.columns {
			c.set(column, row, char, ink)
			c.set(column+1, row, covered, ink)
		}
		column += width
	}
}

// inside reports whether a result of [Axis.Position] lies on the axis.
func inside(position float64) bool { return position >= -slack && position <= 1+slack }

// clamp limits a result of [Axis.Position] to the range 0 to 1. NaN becomes 0.
func clamp(position float64) float64 {
	if position > 0 {
		return min(position, 1)
	}
	return 0
}

// column returns the column that shows x. The columns divide the X axis into equal intervals.
func (c *canvas) column(x float64) int {
	return c.left + min(int(clamp(c.x.Position(x))*float64(c.columns)), c.columns-1)
}

// row returns the row that shows y. The ends of the Y axis lie in the middle of the top and the bottom row.
func (c *canvas) row(y float64) int {
	return c.rows - 1 - int(math.Round(clamp(c.y.Position(y))*float64(c.rows-1)))
}

// drawSeries draws a series. A curve is clamped to the plot area, and separate points outside that area are left out.
func (c *canvas) drawSeries(s Series) {
	s.X = s.X[:min(len(s.X), len(s.Y))]
	switch {
	case s.Kind == Curve && c.Glyphs == Braille:
		c.drawBrailleCurve(s)
	case s.Kind == Curve:
		c.drawLineCurve(s)
	default:
		for i, x := range s.X {
			if !inside(c.x.Position(x)) || !c.showsY(s.Y[i]) {
				continue
			}
			switch {
			case s.Kind == Outline && c.Glyphs == Braille:
				dotColumns := dotsAcross * c.columns
				c.dot(min(int(clamp(c.x.Position(x))*float64(dotColumns)), dotColumns-1), c.dotRow(s.Y[i]), faint)
			case s.Kind == Outline:
				c.set(c.column(x), c.row(s.Y[i]), c.Glyphs.marker(s), faint)
			default:
				c.set(c.column(x), c.row(s.Y[i]), c.Glyphs.marker(s), s.ink())
			}
		}
	}
}

// drawLineCurve draws a curve with line characters. It resamples the curve at the edges of the columns, and has
// asciigraph join those values. asciigraph neither clips nor keeps peaks when it rescales, so it is given whole row
// numbers within its bounds, and no width to rescale to.
func (c *canvas) drawLineCurve(s Series) {
	levels := c.resample(s, c.columns)
	drawn := false
	for i, y := range levels {
		if !math.IsNaN(y) {
			levels[i] = float64(c.rows - 1 - c.row(y))
			drawn = true
		}
	}
	if !drawn {
		return
	}
	graph := asciigraph.Plot(levels, asciigraph.Height(c.rows-1),
		asciigraph.LowerBound(0), asciigraph.UpperBound(float64(c.rows-1)),
		asciigraph.SeriesChars(c.Glyphs.charSet(s.Pen)),
		asciigraph.YAxisValueFormatter(func(float64) string { return "" }))
	for row, line := range strings.Split(graph, "\n") {
		// Each line starts with asciigraph's own Y axis, which is skipped.
		column := c.left - 1
		for _, char := range line[max(0, strings.IndexAny(line, "┤┼")):] {
			if char != ' ' && column >= c.left {
				c.set(column, row, char, s.ink())
			}
			column++
		}
	}
}

// lines returns all the rows of the canvas as text.
func (c *canvas) lines() []string {
	lines := make([]string, len(c.cells))
	for row := range lines {
		lines[row] = c.rowText(row)
	}
	return lines
}

// rowText returns a row of the canvas as text, with escape sequences for its inks if the style allows them.
func (c *canvas) rowText(row int) string {
	var b strings.Builder
	var current ink
	for _, at := range c.cells[row] {
		if at.char == covered {
			continue
		}
		if at.char == 0 {
			at.char = ' '
		}
		if at.ink != current && at.char != ' ' && c.Escapes {
			current = at.ink
			b.WriteString(current.sequence(c.Colour))
		}
		b.WriteRune(at.char)
	}
	if current != plainInk {
		b.WriteString(plainInk.sequence(c.Colour))
	}
	return b.String()
}
