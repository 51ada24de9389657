package plot

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"
)

func (c *canvas) axes(chart Chart, yTicks []Tick) {
	g := c.Glyphs
	for row := range c.rows {
		c.set(c.left-1, row, g.pick('│', '|'), faint)
	}
	for _, t := range yTicks {
		c.write(c.left-1-utf8.RuneCountInString(t.Label), c.row(t.Value), g.spell(t.Label), 0)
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
	free := len(unit) + 2
	scale := g.spell(c.x.Scale())
	if c.x.exponent() != 0 {
		c.write(1, c.rows+1, scale, faint)
		free = len(scale) + 2
	}
	for _, t := range c.x.Ticks(1 + c.columns/7) {
		column := c.column(t.Value)
		label := g.spell(t.Label)
		if c.cells[c.rows][column].ink == bandInk {
			c.set(column, c.rows, g.pick('┯', '+'), bandInk)
		} else {
			c.set(column, c.rows, g.pick('┬', '+'), faint)
		}
		length := utf8.RuneCountInString(label)
		if from := min(column-(length-1)/2, c.left+c.columns+1-length); from >= free {
			c.write(from, c.rows+1, label, 0)
			free = from + length + 1
		}
	}
}

func (c *canvas) rules(chart Chart) {
	g := c.Glyphs
	upright := func(x float64, char rune, ink ink) {
		for row := range c.rows {
			c.set(c.column(x), row, char, ink)
		}
	}
	for _, r := range chart.Rules {
		if r.Vertical && c.holds(r) {
			upright(r.At, g.pick('┆', ':'), faint)
		} else if c.holds(r) && g == Braille { // at its own dot, or a curve that keeps to it would seem to pass it
			for column := range c.columns {
				c.dot(2*column, c.dotRow(r.At), faint)
			}
		} else if c.holds(r) {
			c.write(c.left, c.row(r.At), strings.Repeat(string(g.pick('┄', '.')), c.columns), faint)
		}
	}
	if chart.Cursor != nil && inside(c.x.Position(*chart.Cursor)) {
		upright(*chart.Cursor, g.pick('┊', '!'), cursorInk)
		c.set(c.column(*chart.Cursor), c.rows, g.pick('▲', '^'), cursorInk)
	}
}

// holds reports whether a rule lies within the plot, or within half a row of it.
func (c *canvas) holds(r Rule) bool {
	if r.Vertical {
		return inside(c.x.Position(r.At))
	}
	half := 0.5 / float64(c.rows-1)
	return c.y.Position(r.At) >= -half && c.y.Position(r.At) <= 1+half
}

// name writes a rule's name on or beside it, at the first place where no curve is.
func (c *canvas) name(r Rule) {
	name := " " + c.Glyphs.spell(r.Name) + " "
	length := utf8.RuneCountInString(name)
	if r.Name == "" || !c.holds(r) {
		return
	}
	var places [][2]int
	if r.Vertical {
		for row := range c.rows {
			places = append(places, [2]int{c.column(r.At) + 1, row}, [2]int{c.column(r.At) - length, row})
		}
	} else {
		for _, row := range []int{c.row(r.At), c.row(r.At) + 1, c.row(r.At) - 1} {
			for column := c.left + 1; column < c.left+c.columns; column++ {
				places = append(places, [2]int{column, row})
			}
		}
	}
	for _, at := range places {
		column, row := at[0], at[1]
		if row >= 0 && row < c.rows && column >= c.left && column+length <= c.left+c.columns &&
			!slices.ContainsFunc(c.cells[row][column:column+length], func(at cell) bool { return at.ink&^faint != 0 }) {
			c.write(column, row, name, faint)
			return
		}
	}
}
