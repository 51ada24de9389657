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

// mostNumbers is more than a filter can have, and bounds the work that a file can cause.
const mostNumbers = 1 << 20

// row is one line of numbers. An empty cell is NaN.
type row struct {
	// name is the word before the numbers, as in "b = [1 2 1]".
	name   string
	values []float64
	line   int
	// continues is set if the line ends with a comma or inside brackets, as a list does that is broken into lines.
	continues bool
}

func (r row) isNamed() bool { return r.name != "" }

// grid is the rows of a file, under the labels of their columns if it has those.
type grid struct {
	labels []string
	rows   []row
}

// countsUp reports whether the values are an index: from 0, from 1, or from minus the last.
func countsUp(values []float64) bool {
	last := len(values) - 1
	for i, v := range values {
		if v != values[0]+float64(i) {
			return false
		}
	}
	return last > 0 && (values[0] == 0 || values[0] == 1 || values[0] == -values[last])
}

var leadingZero = text.Pattern(`^0\d+$`)

func readGrid(lines []string) (grid, error) {
	numbered, above, err := numberLines(lines)
	if err != nil {
		return grid{}, err
	}
	d, err := sniff(numbered, above)
	if err != nil {
		return grid{}, err
	}
	var g grid
	var marks thousands
	// A column of remarks does no harm, but a word among numbers does.
	remarks := map[int]word{}
	count, width := 0, 0
	for _, l := range numbered {
		for j, cell := range d.Split(l.text, mostNumbers) {
			cell = strings.TrimRight(cell, ", ")
			v, ok := d.Number(cell)
			switch {
			case leadingZero().MatchString(cell):
				return g, fmt.Errorf(`line %d: %s has a leading zero, so it may be hexadecimal or binary; `+
					`if so, put "radix = 16; coefdata =" or the like before the list`, l.line, text.Quote(cell))
			case ok:
				marks.note(cell, l.line)
			case cell == "":
				v = math.NaN()
			case isRemark(cell) && len(numbered) > 1 && d.Separator != ' ':
				v = math.NaN()
				remarks[j] = cmp.Or(remarks[j], word{text: cell, line: l.line - 1})
			default:
				return g, delimited.Damaged(l.line-1, cell, "a real number")
			}
			l.values = append(l.values, v)
		}
		if !slices.ContainsFunc(l.values, isNumber) {
			return g, delimited.Damaged(l.line-1, l.text, "a real number")
		}
		count = count + len(l.values)
		width = max(width, len(l.values))
		if count > mostNumbers || width*len(numbered) > 4*mostNumbers {
			return g, fmt.Errorf("line %d: there are over %d numbers; that is no filter's coefficients",
				l.line, mostNumbers)
		}
		g.rows = append(g.rows, l.row)
	}
	for j := range width {
		if remark, ok := remarks[j]; ok && slices.ContainsFunc(g.column(j).values, isNumber) {
			return g, delimited.Damaged(remark.line, remark.text, "a real number")
		}
	}
	g.labels = splitLabels(above, d, width)
	return g, marks.doubt(d)
}

func isRemark(cell string) bool { return !startsWithNumber(cell) && !cellError().MatchString(cell) }

// splitLabels returns a label for each column, or none if the line is a title.
func splitLabels(line string, d delimited.Dialect, width int) []string {
	for _, separator := range []rune{d.Separator, ','} {
		labels := delimited.Dialect{Separator: separator}.Split(line, width+len(sectionLabels))
		if width == 1 {
			labels = delimited.Dialect{Separator: '\t'}.Split(strings.Trim(line, ",; "), 2)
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
