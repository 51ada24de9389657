package coefficient

import (
	"fmt"
	"slices"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/input/delimited"
)

// minIndexedLines is how many lines such as "0,5", "1,7", "2,5" it takes to be sure that the digits before the commas
// are an index. Two lines could count up by chance.
const minIndexedLines = 3

var (
	// spaceBetweenNumbers matches the end of one number, a space, and the start of the next number.
	spaceBetweenNumbers = text.Pattern(`\d"?,? +"?[-+]?[.,]?\d`)
	commaBetweenDigits  = text.Pattern(`\d,\d`)
)

// detectDialect works out the separator and the decimal mark from the lines of numbers and the header above them.
func detectDialect(lines []numberLine, header string) (delimited.Dialect, error) {
	anyLine := func(test func(string) bool) bool {
		return slices.ContainsFunc(lines, func(l numberLine) bool { return test(l.text) })
	}
	contains := func(mark string) bool { return anyLine(func(s string) bool { return strings.Contains(s, mark) }) }
	hasInnerTab := func(s string) bool { return strings.Contains(strings.TrimSpace(s), "\t") }
	// A comma can be the decimal mark only in a file that has no decimal point.
	decimalComma := !contains(".") && anyLine(commaBetweenDigits().MatchString)
	switch {
	case contains(";"):
		return delimited.Dialect{Separator: ';', DecimalComma: decimalComma}, nil
	case anyLine(hasInnerTab) && !contains(",\t"):
		return delimited.Dialect{Separator: '\t', DecimalComma: decimalComma}, nil
	case !contains(",") || decimalComma && !contains(`",`) && anyLine(spaceBetweenNumbers().MatchString):
		return delimited.Dialect{Separator: ' ', DecimalComma: decimalComma}, nil
	case !decimalComma || contains(`"`): // A CSV file puts a number with a decimal comma in quotes.
		return delimited.Dialect{Separator: ',', DecimalComma: decimalComma}, nil
	}
	return detectRoleOfComma(lines, header)
}

// detectRoleOfComma decides the dialect of a file that has only digits, signs and commas. There "0,125" may be the one
// tap 0.125, or the index 0 and the tap 125.
func detectRoleOfComma(lines []numberLine, header string) (delimited.Dialect, error) {
	commaSeparated := delimited.Dialect{Separator: ','}
	// Only one, two or more cells need be told apart, so a line is split at no more than two commas.
	const maxSplits = 2
	var beforeCommas []float64
	for _, l := range lines {
		cells := commaSeparated.Split(l.text, maxSplits)
		// One number cannot have two decimal commas, or a sign after its decimal comma.
		if len(cells) > 2 || len(cells) == 2 && (cells[1] == "" || cells[1][0] == '-' || cells[1][0] == '+') {
			return commaSeparated, nil
		}
		if len(cells) == 2 {
			if v, ok := delimited.ParseFloat(cells[0]); ok {
				beforeCommas = append(beforeCommas, v)
			}
		}
	}
	looksIndexed := len(beforeCommas) == len(lines) && countsUp(beforeCommas)
	// A header such as "n,h" has two labels. One with a space, such as "Low-pass, 48 kHz", is taken for a title.
	hasTwoLabels := len(commaSeparated.Split(header, maxSplits)) == 2 && !strings.Contains(header, " ")
	switch {
	case looksIndexed && len(lines) >= minIndexedLines, hasTwoLabels:
		return commaSeparated, nil
	case looksIndexed || len(lines) == 1:
		return commaSeparated, fmt.Errorf("line %d: %s could be one number or two; "+
			"use a decimal point, or a space between numbers", lines[0].line, text.Quote(lines[0].text))
	}
	return delimited.Dialect{Separator: ' ', DecimalComma: true}, nil
}

// thousandsEvidence detects integers with a thousands separator, such as 12,345 or 12.345 in a list with 678.
// Reading the separator as a decimal mark would make those taps a thousand times too small.
type thousandsEvidence struct {
	// firstAmbiguous is the first number whose one mark has exactly three digits after it.
	firstAmbiguous word
	// sawDecimal is true once some number has a mark or an exponent and is not ambiguous in that way.
	sawDecimal bool
	// sawLongInteger is true once some number is a plain integer of two or more digits.
	sawLongInteger bool
}

// observe takes account of one number of the file.
func (e *thousandsEvidence) observe(number word) {
	switch {
	case !strings.ContainsAny(number.text, ".,eE"):
		e.sawLongInteger = e.sawLongInteger || len(strings.TrimLeft(number.text, "+-")) > 1
	case !delimited.MayBeThousands(number.text):
		e.sawDecimal = true
	case e.firstAmbiguous.text == "":
		e.firstAmbiguous = number
	}
}

// check returns an error if a number is ambiguous, no other number is plainly a decimal, and there is a reason for
// doubt: either the file has long integers too, or the decimal comma was a guess that no semicolons support.
func (e *thousandsEvidence) check(d delimited.Dialect) error {
	guessedDecimalComma := d.DecimalComma && d.Separator != ';'
	if e.firstAmbiguous.text == "" || e.sawDecimal || !e.sawLongInteger && !guessedDecimalComma {
		return nil
	}
	return fmt.Errorf("line %d: %s is ambiguous, since its mark can set off thousands or decimals; "+
		"save the numbers without thousands marks, or with more decimals",
		e.firstAmbiguous.lineIndex+1, text.Quote(e.firstAmbiguous.text))
}
