package coefficient

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/input/delimited"
)

const (
	// maxNumbers bounds the work that a file can cause. It is 16 times the 65,536 coefficients that a stage may
	// have, which leaves room for an index and for several filters side by side.
	maxNumbers = 1 << 20
	// maxPaddedCells bounds the number of rows times the length of the longest row. Reading by columns pads every row
	// to that length, so one long row among many short ones could otherwise exhaust the memory.
	maxPaddedCells = 4 * maxNumbers
)

// row is one line of numbers.
type row struct {
	// name is the word before the numbers, such as the b of "b = [1 2 1]".
	name string
	// values holds NaN for a cell that is empty or is a remark.
	values []float64
	// line counts from 1.
	line int
	// continues is true if the line ends with a comma or inside brackets, so that its list goes on in the next line.
	continues bool
}

func (r row) isNamed() bool { return r.name != "" }

// grid is all the numbers of a file, by row.
type grid struct {
	// labels holds the label of each column. It is nil if the file has no header line.
	labels []string
	rows   []row
}

// isNumber reports whether a cell of a grid holds a number.
func isNumber(v float64) bool { return !math.IsNaN(v) }

// column returns column j, counted from 0, with NaN for each row that is too short to reach it.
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

// countsUp reports whether values are an index: two or more that rise in steps of 1, and that start at 0, start at 1,
// or run from −n to n.
func countsUp(values []float64) bool {
	last := len(values) - 1
	for i, v := range values {
		if v != values[0]+float64(i) {
			return false
		}
	}
	return last > 0 && (values[0] == 0 || values[0] == 1 || values[0] == -values[last])
}

// leadingZero matches an integer such as 0012, which a tool that writes decimal numbers would not pad.
var leadingZero = text.Pattern(`^0\d+$`)

// readGrid parses the lines of a file into a grid, which has at least one row.
func readGrid(lines []string) (grid, error) {
	numberLines, header, err := findNumberLines(lines)
	if err != nil {
		return grid{}, err
	}
	dialect, err := detectDialect(numberLines, header)
	if err != nil {
		return grid{}, err
	}
	parser := cellParser{
		dialect:       dialect,
		allowsRemarks: len(numberLines) > 1 && dialect.Separator != ' ',
		firstRemarks:  map[int]word{},
	}
	var g grid
	cellCount := 0
	width := 0
	for _, l := range numberLines {
		l.values, err = parser.parseLine(l)
		if err != nil {
			return grid{}, err
		}
		cellCount += len(l.values)
		width = max(width, len(l.values))
		if cellCount > maxNumbers || width*len(numberLines) > maxPaddedCells {
			return grid{}, fmt.Errorf("line %d: there are over %d numbers; that is no filter's coefficients",
				l.line, maxNumbers)
		}
		g.rows = append(g.rows, l.row)
	}
	// A whole column of remarks does no harm, but a remark in a column of numbers has displaced a number.
	for j := range width {
		if remark, ok := parser.firstRemarks[j]; ok && slices.ContainsFunc(g.column(j).values, isNumber) {
			return grid{}, delimited.DamagedLineError(remark.lineIndex, remark.text, "a real number")
		}
	}
	g.labels = splitLabels(header, dialect, width)
	return g, parser.thousands.check(dialect)
}

// cellParser turns lines into numbers, and gathers the evidence that can only be judged once all of them are read.
type cellParser struct {
	dialect delimited.Dialect
	// allowsRemarks is true if the file is a table whose separator lets a cell hold words.
	allowsRemarks bool
	// firstRemarks holds the first cell of words in each column that has one, by the column's index.
	firstRemarks map[int]word
	thousands    thousandsEvidence
}

// parseLine returns the value of each cell of a line. At least one of them is a number.
func (p *cellParser) parseLine(l numberLine) ([]float64, error) {
	var values []float64
	lineIndex := l.line - 1
	for j, cell := range p.dialect.Split(l.text, maxNumbers) {
		cell = strings.TrimRight(cell, ", ")
		v, ok := p.dialect.Number(cell)
		switch {
		case leadingZero().MatchString(cell):
			return nil, fmt.Errorf(`line %d: %s has a leading zero, so it may be hexadecimal or binary; `+
				`if so, put "radix = 16; coefdata =" or the like before the list`, l.line, text.Quote(cell))
		case ok:
			p.thousands.observe(word{text: cell, lineIndex: lineIndex})
		case cell == "":
			v = math.NaN()
		case p.allowsRemarks && isRemark(cell):
			v = math.NaN()
			p.firstRemarks[j] = cmp.Or(p.firstRemarks[j], word{text: cell, lineIndex: lineIndex})
		default:
			return nil, delimited.DamagedLineError(lineIndex, cell, "a real number")
		}
		values = append(values, v)
	}
	if !slices.ContainsFunc(values, isNumber) {
		return nil, delimited.DamagedLineError(lineIndex, l.text, "a real number")
	}
	return values, nil
}

// isRemark reports whether a cell holds words, as opposed to a damaged number or an error value such as #N/A.
func isRemark(cell string) bool { return !startsWithNumber(cell) && !errorValue().MatchString(cell) }

// splitLabels splits the header line into a label for each of width columns. It returns nil if the header has another
// number of cells, since it is then a title. A header that names b0 may have more cells than the rows, so that rows
// of sections which lack a number can be reported as damaged.
func splitLabels(header string, d delimited.Dialect, width int) []string {
	// A header may use commas although the numbers below it do not.
	for _, separator := range []rune{d.Separator, ','} {
		labels := delimited.Dialect{Separator: separator}.Split(header, width+len(sectionLabels))
		if width == 1 { // The label of a lone column may contain commas and spaces.
			const maxSplits = 2 // enough to show that there is more than one label
			labels = delimited.Dialect{Separator: '\t'}.Split(strings.Trim(header, ",; "), maxSplits)
		}
		if len(labels) == width || len(labels) > width && slices.Contains(labels, "b0") {
			for i := range labels {
				labels[i] = text.Clean(labels[i])
			}
			return labels
		}
	}
	return nil
}
