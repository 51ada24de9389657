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
	// stepLine matches the line with which LTspice starts a run, "Step Information: R=1K  (Run: 1/2)".
	stepLine = text.Pattern(`(?i)^\W*step information:?(.*)`)
	// spreadsheetError matches a cell such as #N/A, #DIV/0! or ####, which starts with # but is not a comment.
	spreadsheetError = text.Pattern(`^"?#(N/A|NV|[A-Z/0]+[!?]|#+[,;\t])`)
	// wrdataRow matches a row as ngspice's wrdata command writes it: only numbers like 1.00000000e+02, and spaces.
	wrdataRow = text.Pattern(`^(\s*-?\d\.\d+e[-+]\d{2,3})+\s*$`)
	// accountingNumber matches a negative number in accounting style: (1.5) or 1.5-. Such a cell is not read, but it
	// shows that its column is meant to hold numbers.
	accountingNumber = text.Pattern(`^(\([\d.,]+([eE][-+]?\d+)?\)|[\d.,]+([eE][-+]?\d+)?-)$`)
)

// column is one column of a table.
type column struct {
	delimited.Heading
	// kind is the kind of the column's first number, or cellText for a column of remarks.
	kind   cellKind
	values []float64
}

// isComment reports whether a line holds no data: it starts with a comment mark, is blank, or is a rule of dashes.
func isComment(line string) bool {
	bare := strings.TrimLeft(line, " \t\"")
	if strings.Trim(bare, "-=_ \t,;\"\f") == "" {
		return true
	}
	hasMark := strings.IndexByte("#*!%", bare[0]) >= 0 || strings.HasPrefix(bare, "//")
	return hasMark && !spreadsheetError().MatchString(bare)
}

// sheet is a table that has been parsed into numeric columns, before the columns are given a meaning.
type sheet struct {
	columns []column
	header  header
	// lines holds the line number of each row, counted from 1.
	lines []int
	// runLabels maps the first row of each run that the file marks to the run's label.
	runLabels map[int]string
	// fromWrdata is true if the numbers are formatted as ngspice's wrdata command formats them. The table is then
	// taken for a simulation, and not for a measurement.
	fromWrdata bool
	// frequencyUnit is the unit of the frequency if a line above the data states it, such as "kHz".
	frequencyUnit string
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
	disambiguateLabels(head.labels, lines[:max(head.lineIndex, 0)], d)
	s := &sheet{header: head, runLabels: map[int]string{}, fromWrdata: wrdataRow().MatchString(lines[first])}
	if m := unitSetting().FindStringSubmatch(strings.Join(lines[:first], "\n")); m != nil {
		s.frequencyUnit = m[1]
	}
	for _, line := range lines[head.lineIndex+1 : first] {
		s.recordStep(line)
	}
	columns := make([]column, max(width, len(head.labels)))
	for j := range columns {
		columns[j].Number = j + 1
	}
	for j, label := range head.labels {
		columns[j].Label = label
	}
	if err := s.readRows(columns, lines, first, d); err != nil {
		return nil, err
	}
	s.columns = slices.DeleteFunc(columns, func(c column) bool { return c.kind == cellText })
	return s.traces()
}

// recordStep reports whether a line is LTspice's "Step Information". If so, it marks the next row as the start of a
// run.
func (s *sheet) recordStep(line string) bool {
	// This runs on every line, and the search is much quicker than the pattern. It allows either case of the I.
	if !strings.Contains(line, "nformation") {
		return false
	}
	m := stepLine().FindStringSubmatch(line)
	if m != nil {
		label, _, _ := strings.Cut(m[1], "(")
		s.runLabels[len(s.lines)] = text.Clean(strings.Trim(label, " \t\",;"))
	}
	return m != nil
}

// classifyColumns sets the kind of each column that is meant to hold numbers, and returns the number of cells that
// a row needs to reach the last such column.
//
// A column is numeric if it has a number in one of the first rows, or in more than half of a sample of the rows.
// A gain that starts with damaged cells must not pass for a column of remarks, because another column would then be
// read in its place with no error.
func classifyColumns(columns []column, rows []string, d dialect) (minCells int) {
	// decisiveRows is the number of rows at the top in which one number makes its column numeric. The second row
	// counts because the first is often at 0 Hz, where a gain in dB may have no value.
	const decisiveRows = 2
	numberCounts := make([]int, len(columns))
	kinds := make([]cellKind, len(columns))
	sampled := 0
	// The stride starts at 1 and grows, so that the sample is dense at the top and still covers the whole table.
	for i := 0; i < len(rows); i += 1 + min(i/2, len(rows)/sampleLines) {
		cells := d.split(rows[i])
		if !d.isRow(cells) {
			continue
		}
		sampled++
		for j, cell := range cells[:min(len(cells), len(columns))] {
			_, kind := d.parseCell(cell)
			if kind.hasNumber() && kinds[j] == cellText {
				kinds[j] = kind
			}
			if kind.hasNumber() || accountingNumber().MatchString(cell) {
				numberCounts[j]++
			}
			if kind.hasNumber() && sampled <= decisiveRows {
				numberCounts[j] = len(rows) // This is a majority of any sample.
			}
		}
	}
	for j := range columns {
		if 2*numberCounts[j] > sampled {
			columns[j].kind = max(kinds[j], cellPlain)
			minCells = j + 1
		}
	}
	return minCells
}

// readRows fills the numeric columns from lines[first:]. It skips comments, repeats of the header and a footer of
// prose. Any other line that is not a whole row is an error.
func (s *sheet) readRows(columns []column, lines []string, first int, d dialect) error {
	minCells := classifyColumns(columns, lines[first:], d)
	// proseErr is the error for the first line of prose. It is returned only if more data follows that line.
	var proseErr error
	for i := first; i < len(lines); i++ {
		line := lines[i]
		if s.recordStep(line) || isComment(line) || s.header.lineIndex >= 0 && line == lines[s.header.lineIndex] {
			continue
		}
		cells := d.split(line)
		var problem error
		if len(cells) < minCells || len(cells) > len(columns) {
			problem = delimited.DamagedLineError(i, line, fmt.Sprintf("%d columns", minCells))
		}
		for j := 0; j < minCells && problem == nil; j++ {
			c := &columns[j]
			if c.kind == cellText {
				continue
			}
			v, kind := d.parseCell(cells[j])
			// A column is complex either throughout or nowhere.
			if kind == cellText || (kind == cellMagnitude) != (c.kind == cellMagnitude) && kind != cellBlank {
				problem = delimited.DamagedLineError(i, line,
					fmt.Sprintf("a number in column %d, like those around it", j+1))
			}
			c.values = append(c.values[:len(s.lines)], v)
		}
		switch {
		case problem != nil && isProse(d, cells):
			if proseErr == nil {
				proseErr = problem
			}
		case proseErr != nil:
			return proseErr
		case problem != nil:
			return problem
		default:
			s.lines = append(s.lines, i+1)
		}
	}
	// A footer may have left values in the first columns before it was rejected.
	for j := range columns {
		columns[j].values = columns[j].values[:min(len(columns[j].values), len(s.lines))]
	}
	return nil
}

// isProse reports whether the cells of a line are text, and not the remains of a damaged row. Text does not start with
// a digit, and any number in it is a plain count, as in "Total 3 points".
func isProse(d dialect, cells []string) bool {
	joined := strings.TrimLeft(strings.Join(cells, ""), "+-.(")
	if joined != "" && joined[0] >= '0' && joined[0] <= '9' {
		return false
	}
	return !slices.ContainsFunc(cells, func(cell string) bool {
		v, k := d.parseCell(cell)
		return k.hasNumber() && (v != math.Trunc(v) || v < 0 || strings.ContainsAny(cell, ".,"))
	})
}
