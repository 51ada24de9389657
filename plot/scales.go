package plot

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"
)

// columnsPerTick is the room that a tick of the X axis gets: a label such as 1.05k, and a gap.
const columnsPerTick = 7

// drawAxes draws both axes with their ticks and labels, and marks the chart's bands on the X axis.
func (c *canvas) drawAxes(chart Chart, yTicks []Tick) {
	g := c.Glyphs
	for row := range c.rows {
		c.set(c.left-1, row, g.pick('│', '|'), faint)
	}
	for _, t := range yTicks {
		c.write(c.left-1-utf8.RuneCountInString(t.Label), c.row(t.Value), g.spell(t.Label), plainInk)
		c.set(c.left-1, c.row(t.Value), g.pick('┤', '+'), faint)
	}
	c.write(c.left-1, c.rows, string(g.pick('└', '+'))+strings.Repeat(string(g.pick('─', '-')), c.columns), faint)
	for _, band := range chart.Bands {
		inView := band[1] >= c.x.Min && band[0] <= c.x.Max
		for column := c.column(band[0]); inView && column <= c.column(band[1]); column++ {
			c.set(column, c.rows, g.pick('━', '='), bandInk)
		}
	}
	unit := g.spell(cmp.Or(c.x.Unit, c.x.Symbol))
	c.write(1, c.rows+1, unit, faint)
	// A tick's label is left out if it would start before firstFree, and so touch the unit or the previous label.
	firstFree := len(unit) + 2
	scale := g.spell(c.x.Scale())
	if c.x.exponent() != 0 {
		c.write(1, c.rows+1, scale, faint)
		firstFree = len(scale) + 2
	}
	for _, t := range c.x.Ticks(1 + c.columns/columnsPerTick) {
		column := c.column(t.Value)
		label := g.spell(t.Label)
		if c.cells[c.rows][column].ink == bandInk {
			c.set(column, c.rows, g.pick('┯', '+'), bandInk)
		} else {
			c.set(column, c.rows, g.pick('┬', '+'), faint)
		}
		length := utf8.RuneCountInString(label)
		if from := min(column-(length-1)/2, c.left+c.columns+1-length); from >= firstFree {
			c.write(from, c.rows+1, label, plainInk)
			firstFree = from + length + 1
		}
	}
}

// drawRules draws the chart's rules and its cursor. It is called first, so that the series lie on top of the rules.
func (c *canvas) drawRules(chart Chart) {
	g := c.Glyphs
	drawVertical := func(x float64, char rune, ink ink) {
		for row := range c.rows {
			c.set(c.column(x), row, char, ink)
		}
	}
	for _, r := range chart.Rules {
		if r.Vertical && c.shows(r) {
			drawVertical(r.At, g.pick('┆', ':'), faint)
		} else if c.shows(r) && g == Braille {
			// The rule is drawn in dots, as the curves are. A line character would lie in the middle of its row, and a
			// curve that only touches the rule could then seem to cross it.
			for column := range c.columns {
				c.dot(dotsAcross*column, c.dotRow(r.At), faint)
			}
		} else if c.shows(r) {
			c.write(c.left, c.row(r.At), strings.Repeat(string(g.pick('┄', '.')), c.columns), faint)
		}
	}
	if chart.Cursor != nil && inside(c.x.Position(*chart.Cursor)) {
		drawVertical(*chart.Cursor, g.pick('┊', '!'), cursorInk)
		c.set(c.column(*chart.Cursor), c.rows, g.pick('▲', '^'), cursorInk)
	}
}

// shows reports whether a rule lies within the plot area. A horizontal rule may be up to half a row outside.
func (c *canvas) shows(r Rule) bool {
	if r.Vertical {
		return inside(c.x.Position(r.At))
	}
	return c.showsY(r.At)
}

// showsY reports whether y rounds to a row of the plot area: it is on the Y axis, or up to half a row outside.
func (c *canvas) showsY(y float64) bool {
	halfRow := 0.5 / float64(c.rows-1)
	return c.y.Position(y) >= -halfRow && c.y.Position(y) <= 1+halfRow
}

// labelRule writes a rule's name on or beside the rule, at the first place where it hides no series and no cursor.
func (c *canvas) labelRule(r Rule) {
	name := " " + c.Glyphs.spell(r.Name) + " "
	length := utf8.RuneCountInString(name)
	if r.Name == "" || !c.shows(r) {
		return
	}
	type place struct{ column, row int }
	var places []place
	if r.Vertical {
		for row := range c.rows {
			places = append(places, place{c.column(r.At) + 1, row}, place{c.column(r.At) - length, row})
		}
	} else {
		for _, row := range []int{c.row(r.At), c.row(r.At) + 1, c.row(r.At) - 1} {
			for column := c.left + 1; column < c.left+c.columns; column++ {
				places = append(places, place{column, row})
			}
		}
	}
	// Only the series and the cursor have a colour.
	isColoured := func(at cell) bool { return at.ink&^faint != 0 }
	for _, p := range places {
		inPlot := p.row >= 0 && p.row < c.rows && p.column >= c.left && p.column+length <= c.left+c.columns
		if inPlot && !slices.ContainsFunc(c.cells[p.row][p.column:p.column+length], isColoured) {
			c.write(p.column, p.row, name, faint)
			return
		}
	}
}
