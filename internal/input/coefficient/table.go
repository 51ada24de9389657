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
	settingName = text.Pattern(
		`(?i)^(fs|n|sr|order|length|len|count|size|rate|samplerate|sample_rate|(num|n)_?taps|taps|fc|cutoff|bits|width)$`)
	frequencyLabel = text.Pattern(`(?i)^\W*(fr[eé]q\w*|f|hz)\W*([kmg]?hz\W*)?$`)
)

// readTable reads a list in a row or a column, a table of such lists, or a table of sections.
func readTable(lines []string, column string) (*filter.Coefficients, error) {
	g, err := readGrid(lines)
	if err != nil {
		return nil, err
	}
	at := slices.IndexFunc(g.labels, frequencyLabel().MatchString)
	if at >= 0 && len(g.labels) > 1 {
		return nil, fmt.Errorf("%s makes this a frequency response, not coefficients; "+
			"give it to --response or a response stage",
			text.Quote(g.labels[at]))
	}
	g.dropHeadings()
	if column == "" {
		if c, err := g.sections(); c != nil || err != nil {
			return c, err
		}
	}
	lists, err := g.lists()
	if err != nil {
		return nil, err
	}
	return chooseList(lists, column)
}

// dropHeadings drops the numbers that belong to the title: a line such
// as "fs = 48000", and the numbers that a data frame gives its columns.
func (g *grid) dropHeadings() {
	// Rows named tap1, tap2, … are counted, not named.
	stem := func(r row) string { return strings.TrimRight(r.name, "0123456789 _") }
	first := g.rows[0]
	if len(g.rows) > 1 && stem(first) != first.name && stem(first) == stem(g.rows[len(g.rows)-1]) {
		for i, r := range g.rows {
			if stem(r) == stem(first) {
				g.rows[i].name = ""
			}
		}
	}
	top := g.rows[0].values
	indexed := len(top) > 1 && !isNumber(top[0]) && top[1] == 0 && len(g.rows) > 1 && g.rows[1].values[0] == 0
	if indexed && (len(top) == 2 || countsUp(top[1:])) ||
		len(top) == 6 && top[0] == 0 && countsUp(top) && len(g.rows) > 1 {
		g.rows = g.rows[1:]
	}
	for len(g.rows) > 1 && g.rows[0].name != "" && len(g.rows[0].values) == 1 && !g.rows[0].continues &&
		settingName().MatchString(g.rows[0].name) {
		g.rows = g.rows[1:]
	}
}

// isOneList tells a list that is broken into lines from a table.
func (g grid) isOneList() bool {
	last := len(g.rows) - 1
	full := g.rows[:last]
	if last == 0 || len(g.labels) > 1 || slices.ContainsFunc(g.rows[1:], row.isNamed) {
		return false
	}
	width := len(g.rows[0].values)
	ragged := slices.ContainsFunc(g.rows, func(r row) bool { return len(r.values) != width })
	if width <= 2 && !ragged && countsUp(g.column(0).values) {
		return false
	}
	return !slices.ContainsFunc(full, func(r row) bool { return !r.continues })
}

func (g grid) column(j int) list {
	l := list{Heading: delimited.Heading{Number: j + 1}}
	if j < len(g.labels) {
		l.Label = g.labels[j]
	}
	for _, r := range g.rows {
		v := math.NaN()
		if j < len(r.values) {
			v = r.values[j]
		}
		l.values = append(l.values, v)
		l.lines = append(l.lines, r.line)
	}
	return l
}

// lists returns the columns or, if the table is named by row or wider than it is long, the rows.
func (g grid) lists() ([]list, error) {
	width := 0
	for _, r := range g.rows {
		width = max(width, len(r.values))
	}
	named := slices.ContainsFunc(g.rows[1:], row.isNamed)
	if at := slices.IndexFunc(g.rows, row.isNamed); at > 0 {
		return nil, fmt.Errorf("line %d: %s starts a row after some that have no name; "+
			"remove the row, or name the others",
			g.rows[at].line, text.Quote(g.rows[at].name))
	}
	var lists []list
	oneList := g.isOneList()
	if oneList || named || width > len(g.rows) && (g.labels == nil || len(g.rows) == 1) {
		for i, r := range g.rows {
			if i == 0 || r.name != "" || !named && !oneList {
				lists = append(lists, list{
					Heading: delimited.Heading{Label: text.Clean(r.name), Number: len(lists) + 1},
				})
			}
			l := &lists[len(lists)-1]
			l.values = append(l.values, r.values...)
			l.lines = append(l.lines, slices.Repeat([]int{r.line}, len(r.values))...)
		}
	} else {
		for j := range width {
			lists = append(lists, g.column(j))
		}
	}
	var filled []list
	for _, l := range lists {
		// Lists may differ in length, and a spreadsheet may start them in any cell.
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

func isNumber(v float64) bool { return !math.IsNaN(v) }
