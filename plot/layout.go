package plot

import (
	"math"
	"slices"
	"strconv"
	"unicode/utf8"

	"gonum.org/v1/gonum/floats/scalar"
)

// leastMargin is the width of the Y axis with its labels, unless they need more.
const leastMargin = 5

// newCanvas lays the chart's axes out in a size. It returns the labels of the Y axis too.
func (c Chart) newCanvas(width, height int, s Style) (*canvas, []Tick) {
	grid := &canvas{Style: s, x: c.X, y: c.Y, left: leastMargin, rows: height - 2, cells: make([][]cell, height)}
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
	if !grid.usable() {
		return grid, nil
	}
	if c.Square {
		grid.square()
	}
	return grid, grid.withRules(ticks, c.Rules)
}

func (c *canvas) usable() bool {
	return c.columns >= leastColumns && c.rows >= leastRows && c.x.valid() && c.y.valid()
}

// square gives a unit the same length on both axes.
func (c *canvas) square() {
	if c.rows%2 == 0 && c.rows > leastRows {
		c.y.Min = c.y.Value(-1 / float64(c.rows-2)) // a spare row, so that the middle is on one
	}
	// A cell is twice as high as it is wide.
	middle := (c.x.Min + c.x.Max) / 2
	half := (c.y.Max - c.y.Min) * float64(c.columns) / float64(4*(c.rows-1))
	if short := (c.x.Max - c.x.Min) / 2 / half; short > 1 {
		half *= short
		c.y.Min, c.y.Max = c.y.Value(0.5-short/2), c.y.Value(0.5+short/2)
	}
	c.x.Min = middle - half
	c.x.Max = middle + half
}

// withRules labels the row of each level rule with the rule's own value, which it would else take from a tick.
func (c *canvas) withRules(ticks []Tick, rules []Rule) []Tick {
	for _, r := range rules {
		if r.Vertical || !c.holds(r) {
			continue
		}
		ticks = slices.DeleteFunc(ticks, func(t Tick) bool { return c.row(t.Value) == c.row(r.At) })
		ticks = append(ticks, Tick{Value: r.At, Label: c.ruleLabel(r.At)})
	}
	return ticks
}

// ruleLabel has two digits, or as many as fit the margin.
func (c *canvas) ruleLabel(v float64) string {
	v /= math.Pow10(c.y.exponent())
	most := 2
	if math.Abs(v) >= 1 {
		most = 1
	}
	for decimals := most; decimals >= 0; decimals-- {
		rounded := scalar.Round(v, decimals)
		label := strconv.FormatFloat(rounded, 'f', -1, 64)
		if len(label) < c.left && (rounded != 0 || v == 0) {
			return label
		}
	}
	return ""
}

// XAt returns the place on the X axis that [Chart.Text] draws in a column, and whether the axis reaches that.
func (c Chart) XAt(column, width, height int, s Style) (float64, bool) {
	edge := s.edge(width, height)
	grid, _ := c.newCanvas(max(width-2*edge, 0), max(height-1-edge, 0), s)
	position := (float64(column-edge-grid.left) + 0.5) / float64(grid.columns)
	return grid.x.Value(position), grid.usable() && inside(position)
}
