package response

import (
	"errors"
	"fmt"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/input/delimited"
)

// sampled is about how many lines, spread over the file, decide its dialect.
const sampled = 200

var (
	commaDecimal = text.Pattern(`^[-+]?(?:\d*|\d{1,3}(?:[.' ]\d{3})+),\d+(?:[eE][-+]?\d+)?[ A-Za-z°]*$`)
	loneNumber   = text.Pattern(`^[\s"]*[-+]?[\d.,]+([eE][-+]?\d+)?[\s",;]*$`)
	pointDecimal = text.Pattern(`^[-+]?(?:\d*|\d{1,3}(?:[,' ]\d{3})+)\.\d+(?:[eE][-+]?\d+)?[ A-Za-z°]*$`)
)

// sniff finds the separator under which most lines are numbers throughout, the
// decimal mark, and the usual number of cells in a row.
func sniff(lines []string) (d dialect, width int, err error) {
	var filled, sample []int
	for i, line := range lines {
		if strings.ContainsAny(line, "0123456789") {
			filled = append(filled, i)
		}
	}
	for i := 0; i < len(filled); i += 1 + len(filled)/sampled {
		sample = append(sample, filled[i])
	}
	var rows []int
	var best float64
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
			asPoint, _ := point.numbers(cells)
			asComma, _ := comma.numbers(cells)
			score += float64(max(asPoint, asComma)) / float64(len(cells))
			matched = append(matched, i)
		}
		if score > best {
			d.Separator = separator
			best = score
			rows = matched
		}
	}
	if rows == nil {
		err = errors.New("no rows of frequency and gain were found; " +
			"a response is a table with at least those two columns, " +
			"each row starting with a number")
		if len(sample) > 1 && loneNumber().MatchString(lines[sample[len(sample)/2]]) {
			err = fmt.Errorf("this is %w, with no frequency beside them", ErrList)
		}
		return d, 0, err
	}

	widths := map[int]int{}
	var commas, points int
	var doubt error
	for _, i := range rows {
		cells := d.split(lines[i])
		widths[len(cells)]++
		if widths[len(cells)] > widths[width] {
			width = len(cells)
		}
		for _, cell := range cells {
			cell = delimited.Plain(cell)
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
		// A file that has semicolons comes from where the comma is the decimal mark.
		d.DecimalComma = d.Separator == ';'
		if !d.DecimalComma {
			return d, 0, doubt
		}
	}
	return d, width, nil
}
