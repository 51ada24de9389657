package plot

import (
	"math"
	"strings"

	"github.com/charmbracelet/x/ansi"
	"github.com/guptarohit/asciigraph"
)

type cell struct {
	char rune
	ink  ink
}

// canvas is a grid of cells, with a rectangle in it that the axes span.
type canvas struct {
	Style
	cells         [][]cell
	x, y          Axis
	left          int // the first column of the rectangle, whose first row is 0
	columns, rows int
}

func (c *canvas) set(column, row int, char rune, ink ink) {
	if row >= 0 && row < len(c.cells) && column >= 0 && column < len(c.cells[row]) {
		c.cells[row][column] = cell{char: char, ink: ink}
	}
}

// covered stands in the second cell of a wide character.
const covered = -1

// write is for text that nothing will be drawn over, if it has wide characters.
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

func inside(position float64) bool { return position >= -slack && position <= 1+slack }

// clamp brings a position onto the axis. NaN goes to its start.
func clamp(position float64) float64 {
	if position > 0 {
		return min(position, 1)
	}
	return 0
}

func (c *canvas) column(x float64) int {
	return c.left + min(int(clamp(c.x.Position(x))*float64(c.columns)), c.columns-1)
}

func (c *canvas) row(y float64) int {
	return c.rows - 1 - int(math.Round(clamp(c.y.Position(y))*float64(c.rows-1)))
}

func (c *canvas) draw(s Series) {
	s.X = s.X[:min(len(s.X), len(s.Y))]
	switch {
	case s.Kind == Curve && c.Glyphs == Braille:
		c.brailleCurve(s)
	case s.Kind == Curve:
		c.curve(s)
	default:
		for i, x := range s.X {
			if !inside(c.x.Position(x)) || !c.holds(Rule{At: s.Y[i]}) {
				continue
			}
			switch {
			case s.Kind == Outline && c.Glyphs == Braille:
				c.dot(min(int(clamp(c.x.Position(x))*float64(2*c.columns)), 2*c.columns-1), c.dotRow(s.Y[i]), faint)
			case s.Kind == Outline:
				c.set(c.column(x), c.row(s.Y[i]), c.Glyphs.marker(s), faint)
			default:
				c.set(c.column(x), c.row(s.Y[i]), c.Glyphs.marker(s), s.ink())
			}
		}
	}
}

// curve has asciigraph join the values at the columns' edges. It gets whole
// rows within its bounds and no width, since it neither clips nor keeps peaks.
func (c *canvas) curve(s Series) {
	levels := c.reduce(s, c.columns)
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
		column := c.left - 1 // its own axis, which is left out
		for _, char := range line[max(0, strings.IndexAny(line, "┤┼")):] {
			if char != ' ' && column >= c.left {
				c.set(column, row, char, s.ink())
			}
			column++
		}
	}
}

const blankBraille = '\u2800'

// dotRow counts dots from the top. The axis ends in the middle of its end rows, where their ticks are.
func (c *canvas) dotRow(y float64) int {
	return 1 + int(math.Round((1-clamp(c.y.Position(y)))*float64(4*c.rows-3)))
}

func (c *canvas) dot(x, y int, ink ink) {
	at := &c.cells[y/4][c.left+x/2]
	if at.char&^0xff != blankBraille {
		at.char = blankBraille
	}
	at.char |= [2][4]rune{{1, 2, 4, 64}, {8, 16, 32, 128}}[x%2][y%4]
	at.ink = ink
}

func (c *canvas) brailleCurve(s Series) {
	const tagEvery = 14 // columns
	levels := c.reduce(s, 2*c.columns-1)
	for x, y := range levels {
		if math.IsNaN(y) {
			continue
		}
		from, to := c.dotRow(y), c.dotRow(y)
		for _, beside := range []int{x - 1, x + 1} {
			if beside >= 0 && beside < len(levels) && !math.IsNaN(levels[beside]) {
				halfway := c.dotRow(y) + (c.dotRow(levels[beside])-c.dotRow(y))/2
				from = min(from, halfway)
				to = max(to, halfway)
			}
		}
		for row := from; row <= to; row++ {
			c.dot(x, row, s.ink())
		}
	}
	for column := (3 * penIndex(s.Pen)) % tagEvery; s.Pen > 0 && column < c.columns; column += tagEvery {
		if y := levels[2*column]; !math.IsNaN(y) {
			c.set(c.left+column, c.dotRow(y)/4, tag(s.Pen), s.ink())
		}
	}
}

// line returns a row of the grid as text.
func (c *canvas) line(row int) string {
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
	if current != 0 {
		b.WriteString(ink(0).sequence(false))
	}
	return b.String()
}
