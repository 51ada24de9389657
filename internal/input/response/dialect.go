package response

import (
	"errors"
	"fmt"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/input/delimited"
)

// sampleLines is roughly the number of lines, spread over the file, from which the dialect and the kinds of the
// columns are inferred. It is enough to outvote a header and some damaged rows, and keeps a long file quick to read.
const sampleLines = 200

var (
	// commaDecimal matches a number with a decimal comma, such as "1.234,5 Hz". pointDecimal matches one with a point.
	commaDecimal = text.Pattern(`^[-+]?(?:\d*|\d{1,3}(?:[.' ]\d{3})+),\d+(?:[eE][-+]?\d+)?[ A-Za-z°]*$`)
	pointDecimal = text.Pattern(`^[-+]?(?:\d*|\d{1,3}(?:[,' ]\d{3})+)\.\d+(?:[eE][-+]?\d+)?[ A-Za-z°]*$`)
	// loneNumber matches a line that holds one number and nothing else.
	loneNumber = text.Pattern(`^[\s"]*[-+]?[\d.,]+([eE][-+]?\d+)?[\s",;]*$`)
)

// sniff infers the dialect of a table from a sample of its lines. width is the most common number of cells in a row.
func sniff(lines []string) (d dialect, width int, err error) {
	sample := sampleOfLines(lines)
	separator, rows := findSeparator(lines, sample)
	d = separatedBy(separator)
	if rows == nil {
		if len(sample) > 1 && loneNumber().MatchString(lines[sample[len(sample)/2]]) {
			return d, 0, fmt.Errorf("this is %w, with no frequency beside them", ErrList)
		}
		return d, 0, errors.New("no rows of frequency and gain were found; " +
			"a response is a table with at least those two columns, each row starting with a number")
	}
	return findDecimalMark(lines, rows, d)
}

// sampleOfLines returns the indices of up to sampleLines lines, evenly spread among the lines that hold a digit.
func sampleOfLines(lines []string) []int {
	var filled, sample []int
	for i, line := range lines {
		if strings.ContainsAny(line, "0123456789") {
			filled = append(filled, i)
		}
	}
	for i := 0; i < len(filled); i += 1 + len(filled)/sampleLines {
		sample = append(sample, filled[i])
	}
	return sample
}

// findSeparator returns the separator under which the sampled lines look most like rows of numbers. Each line that is a
// row scores the share of its cells that are numbers, with either decimal mark. rows holds the indices of the sampled
// lines that are then rows of data; it is nil if there are none.
func findSeparator(lines []string, sample []int) (best rune, rows []int) {
	var bestScore float64
	for _, separator := range "\t;, |" {
		var score float64
		var matched []int
		for _, i := range sample {
			point := separatedBy(separator)
			comma := separatedBy(separator)
			comma.DecimalComma = true
			cells := point.split(lines[i])
			if !point.isRow(cells) && !comma.isRow(cells) {
				continue
			}
			asPoint, _ := point.countNumbers(cells)
			asComma, _ := comma.countNumbers(cells)
			score += float64(max(asPoint, asComma)) / float64(len(cells))
			matched = append(matched, i)
		}
		if score > bestScore {
			best = separator
			bestScore = score
			rows = matched
		}
	}
	return best, rows
}

// findDecimalMark completes a dialect that has its separator, by a vote among the cells of the given rows. It also
// returns the most common number of cells in those rows. A cell such as "1,000" could have either mark, and has
// no vote.
func findDecimalMark(lines []string, rows []int, d dialect) (dialect, int, error) {
	var width int
	widths := map[int]int{} // the number of rows of each width
	var commas, points int
	var doubt error
	for _, i := range rows {
		cells := d.split(lines[i])
		widths[len(cells)]++
		if widths[len(cells)] > widths[width] {
			width = len(cells)
		}
		for _, cell := range cells {
			cell = delimited.ASCIIPunctuation(cell)
			switch {
			case delimited.MayBeThousands(cell):
				if doubt == nil && strings.Contains(cell, ",") {
					doubt = fmt.Errorf("line %d: %s is ambiguous, since a comma can mark thousands or decimals; "+
						"save the file with decimal points", i+1, text.Quote(cell))
				}
			case commaDecimal().MatchString(cell):
				commas++
			case pointDecimal().MatchString(cell):
				points++
			}
		}
	}
	d.DecimalComma = commas > points
	if commas+points == 0 && doubt != nil {
		// Only ambiguous cells have a comma. Spreadsheets separate by semicolons where the comma is the decimal mark.
		d.DecimalComma = d.Separator == ';'
		if !d.DecimalComma {
			return d, 0, doubt
		}
	}
	return d, width, nil
}
