package response

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/input/delimited"
)

var (
	stepLine         = text.Pattern(`(?i)^\W*step information:?(.*)`)
	spreadsheetError = text.Pattern(`^"?#(N/A|NV|[A-Z/0]+[!?]|#+[,;\t])`)
	wrdataRow        = text.Pattern(`^(\s*-?\d\.\d+e[-+]\d{2,3})+\s*$`)
	// badFigure is a number as an accountant writes it: (1.5) or 1.5-.
	badFigure = text.Pattern(`^(\([\d.,]+([eE][-+]?\d+)?\)|[\d.,]+([eE][-+]?\d+)?-)$`)
)

// column is one column of a table.
type column struct {
	delimited.Heading
	kind   kind // that of its first number, or notNumber for a column of remarks
	values []float64
}

func isComment(line string) bool {
	bare := strings.TrimLeft(line, " \t\"")
	return bare != "" && (strings.IndexByte("#*!%", bare[0]) >= 0 || strings.HasPrefix(bare, "//")) &&
		!spreadsheetError().MatchString(bare) ||
		strings.Trim(bare, "-=_ \t,;\"\f") == ""
}

// sheet is the columns of a table, with the rows that they were read from.
type sheet struct {
	columns []column
	head    header
	lines   []int          // the line of each row, from 1
	steps   map[int]string // the label of the run that starts at a row
	// simulated is set if the numbers are written as ngspice's wrdata writes them.
	simulated bool
	// statedUnit is the frequency's, if a line above the labels gives it.
	statedUnit string
}

// readTable reads any table of numbers, with or without a header above it.
func readTable(f file) ([]trace, error) {
	lines := f.lines
	d, width, err := sniff(lines)
	if err != nil {
		return nil, err
	}
	first := slices.IndexFunc(lines, func(line string) bool {
		cells := d.split(line)
		return len(cells) == width && d.isRow(cells)
	})
	if first < 0 {
		return nil, errors.New("the rows mix decimal points with decimal commas; use one or the other")
	}
	head, err := findHeader(lines[:first], d, width)
	if err != nil {
		return nil, err
	}
	tellApart(head.labels, lines[:max(head.line, 0)], d)
	s := &sheet{head: head, steps: map[int]string{}, simulated: wrdataRow().MatchString(lines[first])}
	if m := unitSetting().FindStringSubmatch(strings.Join(lines[:first], "\n")); m != nil {
		s.statedUnit = m[1]
	}
	for _, line := range lines[head.line+1 : first] {
		s.noteStep(line)
	}
	columns := make([]column, max(width, len(head.labels)))
	for j := range columns {
		columns[j].Number = j + 1
	}
	for j, label := range head.labels {
		columns[j].Label = label
	}
	if err := s.readRows(columns, lines, first, d, head); err != nil {
		return nil, err
	}
	s.columns = slices.DeleteFunc(columns, func(c column) bool { return c.kind == notNumber })
	return s.traces()
}

func (s *sheet) noteStep(line string) bool {
	if !strings.Contains(line, "nformation") {
		return false
	}
	m := stepLine().FindStringSubmatch(line)
	if m != nil {
		label, _, _ := strings.Cut(m[1], "(")
		s.steps[len(s.lines)] = text.Clean(strings.Trim(label, " \t\",;"))
	}
	return m != nil
}

// classify gives a kind to each column that is meant to hold numbers, and returns how many columns a row
// must have. One that starts with bad cells must not pass for remarks, or another would be read in its place.
func classify(columns []column, rows []string, d dialect) (numeric int) {
	figures := make([]int, len(columns))
	seen := 0
	kinds := make([]kind, len(columns))
	for i := 0; i < len(rows); i += 1 + min(i/2, len(rows)/sampled) {
		cells := d.split(rows[i])
		if !d.isRow(cells) {
			continue
		}
		seen++
		for j, cell := range cells[:min(len(cells), len(columns))] {
			_, k := d.value(cell)
			if k >= plain && kinds[j] == notNumber {
				kinds[j] = k
			}
			if k >= plain || badFigure().MatchString(cell) {
				figures[j]++
			}
			if k >= plain && seen <= 2 {
				figures[j] = len(rows)
			}
		}
	}
	for j := range columns {
		if 2*figures[j] > seen {
			columns[j].kind = max(kinds[j], plain)
			numeric = j + 1
		}
	}
	return numeric
}

func (s *sheet) readRows(columns []column, lines []string, first int, d dialect, head header) error {
	numeric := classify(columns, lines[first:], d)
	var pending error // for a line of words, which is a footer if no row follows it
	for i := first; i < len(lines); i++ {
		line := lines[i]
		if s.noteStep(line) || isComment(line) || head.line >= 0 && line == lines[head.line] {
			continue
		}
		cells := d.split(line)
		var problem error
		if len(cells) < numeric || len(cells) > len(columns) {
			problem = delimited.Damaged(i, line, fmt.Sprintf("%d columns", numeric))
		}
		for j := 0; j < numeric && problem == nil; j++ {
			if c := &columns[j]; c.kind != notNumber {
				v, k := d.value(cells[j])
				if k == notNumber || (k == magnitude) != (c.kind == magnitude) && k != blank {
					problem = delimited.Damaged(i, line, fmt.Sprintf("a number in column %d, like those around it",
						j+1))
				}
				c.values = append(c.values[:len(s.lines)], v)
			}
		}
		switch {
		case problem != nil && pending == nil && isWords(d, cells):
			pending = problem
		case problem != nil && isWords(d, cells):
		case pending != nil:
			return pending
		case problem != nil:
			return problem
		default:
			s.lines = append(s.lines, i+1)
		}
	}
	for j := range columns {
		columns[j].values = columns[j].values[:min(len(columns[j].values), len(s.lines))]
	}
	return nil
}

// isWords reports whether a line is prose, and not what is left of a row.
func isWords(d dialect, cells []string) bool {
	joined := strings.TrimLeft(strings.Join(cells, ""), "+-.(")
	if joined != "" && joined[0] >= '0' && joined[0] <= '9' {
		return false
	}
	return !slices.ContainsFunc(cells, func(cell string) bool {
		v, k := d.value(cell)
		return k >= plain && (v != math.Trunc(v) || v < 0 || strings.ContainsAny(cell, ".,"))
	})
}
