package coefficient

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/input/delimited"
	"ntflab/model/filter"
)

var (
	// settingName matches the name in a line such as "fs = 48000", which describes the filter and is no coefficient.
	settingName = text.Pattern(`(?i)^(fs|n|sr|order|length|len|count|size|rate|samplerate|sample_rate|` +
		`(num|n)_?taps|taps|fc|cutoff|bits|width)$`)
	// frequencyLabel matches the label of a column of frequencies, such as "Freq (Hz)".
	frequencyLabel = text.Pattern(`(?i)^\W*(fr[eé]q\w*|f|hz)\W*([kmg]?hz\W*)?$`)
)

// readTable reads a list in a row or a column, a table of such lists, or a table of second-order sections.
func readTable(lines []string, column string) (*filter.Coefficients, error) {
	g, err := readGrid(lines)
	if err != nil {
		return nil, err
	}
	at := slices.IndexFunc(g.labels, frequencyLabel().MatchString)
	if at >= 0 && len(g.labels) > 1 {
		return nil, fmt.Errorf("%s makes this a frequency response, not coefficients; "+
			"give it to --response or a response stage", text.Quote(g.labels[at]))
	}
	g.dropNumberedNames()
	g.dropColumnNumbers()
	g.dropSettings()
	if column == "" {
		if c, err := g.asSections(); c != nil || err != nil {
			return c, err
		}
	}
	lists, err := g.lists()
	if err != nil {
		return nil, err
	}
	return filterFromLists(lists, column)
}

// dropNumberedNames removes row names such as tap1, tap2, …, which number the values of one list and do not each start
// a new list.
func (g *grid) dropNumberedNames() {
	stemOf := func(r row) string { return strings.TrimRight(r.name, "0123456789 _") }
	stem := stemOf(g.rows[0])
	if len(g.rows) == 1 || stem == g.rows[0].name || stem != stemOf(g.rows[len(g.rows)-1]) {
		return
	}
	for i, r := range g.rows {
		if stemOf(r) == stem {
			g.rows[i].name = ""
		}
	}
}

// dropColumnNumbers removes the header 0, 1, 2, … that pandas writes for a data frame whose columns have no names.
func (g *grid) dropColumnNumbers() {
	if len(g.rows) == 1 {
		return
	}
	top := g.rows[0].values
	// With the frame's index, the header starts with an empty cell, and the next row starts with the index 0.
	withIndex := len(top) > 1 && !isNumber(top[0]) && top[1] == 0 && g.rows[1].values[0] == 0 &&
		(len(top) == 2 || countsUp(top[1:]))
	// Without the index, such a header could be an index in a row. It is dropped only if it is as wide as a section.
	overSections := len(top) == sectionWidth && top[0] == 0 && countsUp(top)
	if withIndex || overSections {
		g.rows = g.rows[1:]
	}
}

// dropSettings removes leading rows such as "fs = 48000". It always leaves one row.
func (g *grid) dropSettings() {
	isSetting := func(r row) bool { return len(r.values) == 1 && !r.continues && settingName().MatchString(r.name) }
	for len(g.rows) > 1 && isSetting(g.rows[0]) {
		g.rows = g.rows[1:]
	}
}

// isWrappedList reports whether the rows are one list that is broken into lines, as opposed to a table.
func (g grid) isWrappedList() bool {
	if len(g.rows) == 1 || len(g.labels) > 1 || slices.ContainsFunc(g.rows[1:], row.isNamed) {
		return false
	}
	// Pairs of an index and a value are a table, even if each line ends with a comma.
	width := len(g.rows[0].values)
	ragged := slices.ContainsFunc(g.rows, func(r row) bool { return len(r.values) != width })
	if width <= 2 && !ragged && countsUp(g.column(0).values) {
		return false
	}
	allButLast := g.rows[:len(g.rows)-1]
	return !slices.ContainsFunc(allButLast, func(r row) bool { return !r.continues })
}

// lists divides the grid into lists that have no empty cells. They are its columns, unless the rows have names, are
// one wrapped list, or are longer than the columns with no labels to say otherwise.
func (g grid) lists() ([]list, error) {
	if at := slices.IndexFunc(g.rows, row.isNamed); at > 0 {
		return nil, fmt.Errorf("line %d: %s starts a row after some that have no name; "+
			"remove the row, or name the others", g.rows[at].line, text.Quote(g.rows[at].name))
	}
	width := 0
	for _, r := range g.rows {
		width = max(width, len(r.values))
	}
	const joinUnnamed = true
	var lists []list
	switch {
	case g.isWrappedList() || slices.ContainsFunc(g.rows[1:], row.isNamed):
		lists = g.rowLists(joinUnnamed)
	case width > len(g.rows) && (g.labels == nil || len(g.rows) == 1):
		lists = g.rowLists(!joinUnnamed)
	default:
		for j := range width {
			lists = append(lists, g.column(j))
		}
	}
	return withoutEmptyCells(lists)
}

// rowLists returns a list for each row. If joinUnnamed is true, a row with no name continues the list above it.
func (g grid) rowLists(joinUnnamed bool) []list {
	var lists []list
	for i, r := range g.rows {
		if i == 0 || r.isNamed() || !joinUnnamed {
			lists = append(lists, list{Heading: delimited.Heading{Label: text.Clean(r.name), Number: len(lists) + 1}})
		}
		l := &lists[len(lists)-1]
		l.values = append(l.values, r.values...)
		l.lines = append(l.lines, slices.Repeat([]int{r.line}, len(r.values))...)
	}
	return lists
}

// withoutEmptyCells drops the lists that are wholly empty, the empty cells at the end of a short list, and the empty
// cells that a spreadsheet leaves to the left of a row. Any other empty cell is a missing coefficient, and an error.
func withoutEmptyCells(lists []list) ([]list, error) {
	var filled []list
	for _, l := range lists {
		first := slices.IndexFunc(l.values, isNumber)
		if first < 0 {
			continue
		}
		for !isNumber(l.values[len(l.values)-1]) {
			l.values = l.values[:len(l.values)-1]
		}
		if l.lines[0] == l.lines[first] {
			l.values = l.values[first:]
			l.lines = l.lines[first:]
		}
		if gap := slices.IndexFunc(l.values, math.IsNaN); gap >= 0 {
			return nil, fmt.Errorf("line %d: a cell is empty; write 0 for a coefficient of 0", l.lines[gap])
		}
		filled = append(filled, l)
	}
	return filled, nil
}
