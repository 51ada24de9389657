package plot

import (
	"math"
	"slices"
	"strconv"
	"unicode/utf8"

	"gonum.org/v1/gonum/floats/scalar"
)

const (
	// minMarginColumns is the width of the Y axis with labels as long as -120. Longer labels widen the margin.
	minMarginColumns = 5
	// xAxisRows is the height of the X axis with its labels.
	xAxisRows = 2
	// minColumns and minRows are the smallest plot area that is drawn at all.
	minColumns = 4
	minRows    = 2
	// cellAspect is the height of a terminal's cell over its width.
	cellAspect = 2
)

// newGrid returns an empty canvas of the given size, with no axes yet.
func newGrid(width, height int, s Style) *canvas {
	grid := &canvas{Style: s, left: minMarginColumns, rows: height - xAxisRows, cells: make([][]cell, height)}
	for row := range grid.cells {
		grid.cells[row] = make([]cell, width)
	}
	return grid
}

// newCanvas returns an empty canvas of the given size with the chart's axes laid out on it, and the ticks of its Y
// axis.
func (c Chart) newCanvas(width, height int, s Style) (*canvas, []Tick) {
	grid := newGrid(width, height, s)
	grid.x = c.X
	grid.y = c.Y
	// A short plot may have a tick on every second row, and a tall one on about every third.
	ticks := c.Y.Ticks(min(grid.rows/2+1, 2+grid.rows/3))
	if !c.Square && !c.Y.Log && c.Y.valid() && grid.rows > minRows {
		grid.y, ticks = c.Y.alignToRows(grid.rows)
	}
	for _, t := range ticks {
		grid.left = max(grid.left, utf8.RuneCountInString(t.Label)+1)
	}
	// One column is left free at the right, for the last label of the X axis to reach into.
	grid.columns = width - grid.left - 1
	if !grid.usable() {
		return grid, nil
	}
	if c.Square {
		grid.makeSquare()
	}
	return grid, grid.withRuleTicks(ticks, c.Rules)
}

// usable reports whether the plot area is large enough to draw in, and both axes have a valid range.
func (c *canvas) usable() bool {
	return c.columns >= minColumns && c.rows >= minRows && c.x.valid() && c.y.valid()
}

// makeSquare changes the ranges of the axes so that one unit has the same length on both. It only ever widens them.
func (c *canvas) makeSquare() {
	if c.rows%2 == 0 && c.rows > minRows {
		// An even number of rows gets a spare row at the bottom, so that the middle of the range falls on a row.
		c.y.Min = c.y.Value(-1 / float64(c.rows-2))
	}
	middle := (c.x.Min + c.x.Max) / 2
	halfSpan := (c.y.Max - c.y.Min) * float64(c.columns) / float64(2*cellAspect*(c.rows-1))
	// If the X range does not fit at the scale of the Y axis, both axes are widened until it does.
	if widening := (c.x.Max - c.x.Min) / 2 / halfSpan; widening > 1 {
		halfSpan *= widening
		// Both ends are set at once, since Value reads both.
		c.y.Min, c.y.Max = c.y.Value(0.5-widening/2), c.y.Value(0.5+widening/2)
	}
	c.x.Min = middle - halfSpan
	c.x.Max = middle + halfSpan
}

// withRuleTicks adds a tick with its own value for each horizontal rule, in place of any tick on the same row.
// Otherwise the rule would seem to lie at that tick's value.
func (c *canvas) withRuleTicks(ticks []Tick, rules []Rule) []Tick {
	for _, r := range rules {
		if r.Vertical || !c.shows(r) {
			continue
		}
		ticks = slices.DeleteFunc(ticks, func(t Tick) bool { return c.row(t.Value) == c.row(r.At) })
		ticks = append(ticks, Tick{Value: r.At, Label: c.ruleLabel(r.At)})
	}
	return ticks
}

// ruleLabel returns the label for a rule at v. It has two decimals if |v| < 1 and otherwise one, or fewer if the margin
// is too narrow. The label is empty if none fits, or if it would show a value that is not 0 as 0.
func (c *canvas) ruleLabel(v float64) string {
	v /= math.Pow10(c.y.exponent())
	maxDecimals := 2
	if math.Abs(v) >= 1 {
		maxDecimals = 1
	}
	for decimals := maxDecimals; decimals >= 0; decimals-- {
		rounded := scalar.Round(v, decimals)
		label := strconv.FormatFloat(rounded, 'f', -1, 64)
		if len(label) < c.left && (rounded != 0 || v == 0) {
			return label
		}
	}
	return ""
}

// XAt returns the value on the X axis that [Chart.Text] draws in a column, counted from 0, with the same size and
// style. It reports false if the column lies outside the plot area. Use it to turn a mouse click into a value.
func (c Chart) XAt(column, width, height int, s Style) (float64, bool) {
	frame := s.frameWidth(width, height)
	grid, _ := c.newCanvas(max(width-2*frame, 0), max(height-1-frame, 0), s)
	if c.hasRows() {
		grid = c.newRowCanvas(max(width-2*frame, 0), max(height-1-frame, 0), s)
	}
	position := (float64(column-frame-grid.left) + 0.5) / float64(grid.columns)
	return grid.x.Value(position), grid.usable() && inside(position)
}
