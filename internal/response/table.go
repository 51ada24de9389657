package response

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"ntflab/internal/text"
)

var (
	stepLine         = text.Pattern(`(?i)^\W*step information:?(.*)`)
	spreadsheetError = text.Pattern(`^"?#(N/A|NV|[A-Z/0]+[!?]|#+[,;\t])`)
	ngspiceRow       = text.Pattern(`^(\s*-?\d\.(\d{6}|\d{8})e[-+]\d\d)+\s*$`)
	// badFigure is a number as an accountant writes it: (1.5) or 1.5-.
	badFigure    = text.Pattern(`^(\([\d.,]+([eE][-+]?\d+)?\)|[\d.,]+([eE][-+]?\d+)?-)$`)
	errTransient = errors.New("this is a transient export, with time in its first column; export a frequency response (an AC analysis) instead")
)

// column is one column of a table.
type column struct {
	label  string
	kind   kind // that of its first number, or notNumber for a column of remarks
	values []float64
}

func isComment(line string) bool {
	bare := strings.TrimLeft(line, " \t\"")
	return bare != "" && (strings.IndexByte("#*!%", bare[0]) >= 0 || strings.HasPrefix(bare, "//")) && !spreadsheetError().MatchString(bare) ||
		strings.Trim(bare, "-=_ \t,;\"\f") == ""
}

func damaged(index int, line, expected string) error {
	return fmt.Errorf("line %d is damaged: %s; expected %s", index+1, text.Quote(strings.TrimSpace(line)), expected)
}

// readTable reads any table of numbers, with or without a header above it.
func readTable(lines []string, o Options) (*sheet, error) {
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
	s := &sheet{steps: map[int]string{}}
	for _, line := range lines[head.line+1 : first] {
		s.noteStep(line)
	}
	columns := make([]column, max(width, len(head.labels)))
	for j, label := range head.labels {
		columns[j].label = label
	}
	if err := s.readRows(columns, lines, first, d, head); err != nil {
		return nil, err
	}
	return s, s.interpret(columns, head, ngspiceRow().MatchString(lines[first]) && o.Unit == "")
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
	figures, seen := make([]int, len(columns)), 0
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
			columns[j].kind, numeric = max(kinds[j], plain), j+1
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
			problem = damaged(i, line, fmt.Sprintf("%d columns", numeric))
		}
		for j := 0; j < numeric && problem == nil; j++ {
			if c := &columns[j]; c.kind != notNumber {
				v, k := d.value(cells[j])
				if k == notNumber || (k == magnitude) != (c.kind == magnitude) && k != blank {
					problem = damaged(i, line, fmt.Sprintf("a number in column %d, like those around it", j+1))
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

// interpret finds the frequency among the columns, and makes traces of the rest.
// An ngspice file may hold complex vectors as unlabelled pairs.
func (s *sheet) interpret(columns []column, head header, ngspice bool) error {
	var numeric []int
	for j, c := range columns {
		if c.kind != notNumber {
			numeric = append(numeric, j)
		}
	}
	at := slices.IndexFunc(numeric, func(j int) bool { return frequencyLabel().MatchString(columns[j].label) || columns[j].kind == hertz })
	if at < 0 {
		if timeLabel().MatchString(columns[numeric[0]].label) || head.labels == nil && timeLabel().MatchString(head.text) {
			return errTransient
		}
		if at = 0; len(numeric) > 2 && isIndex(columns[numeric[0]].values) && slices.IsSorted(columns[numeric[1]].values) && columns[numeric[1]].values[0] >= 0 {
			at = 1
		}
	}
	axis := columns[numeric[at]]
	if len(axis.values) == 0 {
		return errors.New("no rows of frequency and gain were found")
	}
	if head.labels == nil && axis.values[0] == 0 && axis.values[len(axis.values)-1] < 0.1 {
		return errTransient
	}
	scale := 1.0
	if axis.kind != hertz {
		if scale = frequencyScale(axis.label); head.labels == nil {
			scale = frequencyScale(head.text)
		}
	}
	for _, v := range axis.values {
		s.frequency = append(s.frequency, v*scale)
	}

	// ngspice repeats the frequency before each vector, so the columns fall into groups.
	var group []trace
	flush := func() {
		s.traces = append(s.traces, pairUp(group, ngspice || head.pairs)...)
		group = nil
	}
	for i, j := range numeric {
		c := columns[j]
		switch {
		case i == at:
		case slices.Equal(c.values, axis.values):
			flush()
		case i < at && (isIndex(c.values) || indexLabel().MatchString(c.label)):
		default:
			group = append(group, newTrace(j+1, c, head))
		}
	}
	flush()
	return nil
}

func isIndex(values []float64) bool {
	for i, v := range values {
		if v != values[0]+float64(i) {
			return false
		}
	}
	return len(values) > 0 && (values[0] == 0 || values[0] == 1)
}
