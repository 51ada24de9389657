package plot

import "math"

// A Braille character has a grid of dots, each of which is one bit of its code point.
const (
	dotsAcross   = 2
	dotsDown     = 4
	blankBraille = '\u2800'
	allDots      = 0xff
)

// dotBits gives the bit of each dot, by its column and its row within the cell.
var dotBits = [dotsAcross][dotsDown]rune{{1, 2, 4, 64}, {8, 16, 32, 128}}

const (
	// tagEveryColumns is the distance between a curve's tags, which are the letters or digits that identify its pen:
	// often enough to follow the curve, but not to hide it.
	tagEveryColumns = 14
	// tagStaggerColumns shifts the tags of each pen, so that curves that coincide do not hide each other's tags.
	tagStaggerColumns = 3
)

// dotRow returns the row of dots that shows y, counted from the top. The topmost and the bottommost row of dots are
// unused, so that the axis ends near the middle of its end rows, where their ticks are.
func (c *canvas) dotRow(y float64) int {
	const firstRow = 1
	lastRow := dotsDown*c.rows - 2
	return firstRow + int(math.Round((1-clamp(c.y.Position(y)))*float64(lastRow-firstRow)))
}

// dot sets the dot at x and y, counted in dots from the top left of the plot area. It keeps the cell's other dots, but
// replaces any character that is not Braille. The whole cell takes the ink.
func (c *canvas) dot(x, y int, ink ink) {
	at := &c.cells[y/dotsDown][c.left+x/dotsAcross]
	if at.char&^allDots != blankBraille {
		at.char = blankBraille
	}
	at.char |= dotBits[x%dotsAcross][y%dotsDown]
	at.ink = ink
}

// drawBrailleCurve draws a curve in Braille dots. All pens look alike in dots, so every pen but the first also writes
// its tag along the curve.
func (c *canvas) drawBrailleCurve(s Series) {
	levels := c.resample(s, dotsAcross*c.columns-1)
	for x, y := range levels {
		if math.IsNaN(y) {
			continue
		}
		// Each column of dots reaches half way to its neighbours' values, so that a steep curve has no gaps.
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
	if s.Pen <= 0 {
		return
	}
	firstTag := (tagStaggerColumns * penIndex(s.Pen)) % tagEveryColumns
	for column := firstTag; column < c.columns; column += tagEveryColumns {
		if y := levels[dotsAcross*column]; !math.IsNaN(y) {
			c.set(c.left+column, c.dotRow(y)/dotsDown, tag(s.Pen), s.ink())
		}
	}
}
