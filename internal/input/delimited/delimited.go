// Package delimited holds what the readers of responses and of coefficients share for tables of text. It splits a line
// into cells, parses numbers as spreadsheets write them, and finds the column that a user names.
package delimited

import (
	"fmt"
	"strconv"
	"strings"

	"ntflab/internal/base/text"
)

// Dialect is the way in which a file separates its cells and writes its numbers.
type Dialect struct {
	// Separator is the ASCII character between cells. A space stands for any run of spaces and tabs.
	Separator rune
	// DecimalComma is true if the decimal mark is a comma, as in "1,5".
	DecimalComma bool
}

// Split returns the cells of a line, without their quotes and surrounding spaces, and without empty cells at the end.
// A separator inside double quotes does not split, nor does one inside parentheses unless it is a tab. After maxCells
// cells, the rest of the line becomes one last cell.
func (d Dialect) Split(line string, maxCells int) []string {
	var cells []string
	add := func(cell string) {
		cell = strings.TrimSpace(cell)
		if len(cell) >= 2 && (cell[0] == '"' || cell[0] == '\'') && cell[len(cell)-1] == cell[0] {
			cell = strings.TrimSpace(strings.ReplaceAll(cell[1:len(cell)-1], `""`, `"`))
		} else if cell == "" && d.Separator == ' ' {
			return
		}
		cells = append(cells, cell)
	}
	start := 0
	inParentheses := false
	quoted := false
	for i, r := range line {
		separates := r == d.Separator || d.Separator == ' ' && r == '\t'
		switch {
		case r == '"':
			quoted = !quoted
		case quoted:
		case r == '(' || r == ')':
			inParentheses = r == '('
		case separates && (!inParentheses || r == '\t') && len(cells) < maxCells:
			add(line[start:i])
			start = i + 1
			inParentheses = false
		}
	}
	add(line[start:])
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

var (
	// groupedPoint matches a number with grouped thousands and an optional decimal point, such as "1,234.5".
	groupedPoint = text.Pattern(`^[-+]?[1-9]\d{0,2}(?:[,' ]\d{3})+(?:\.\d*)?$`)
	// groupedComma matches a number with grouped thousands and an optional decimal comma, such as "1.234,5".
	groupedComma = text.Pattern(`^[-+]?[1-9]\d{0,2}(?:[.' ]\d{3})+(?:,\d*)?$`)
	// eitherMark matches a number such as "1,234" or "1.234".
	eitherMark = text.Pattern(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	// typography replaces the minus sign, the no-break and thin spaces, and the curly apostrophe.
	typography = strings.NewReplacer("−", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "’", "'")
	// ungroupPoint and ungroupComma turn a match of groupedPoint and of groupedComma into a number that Go can parse.
	ungroupPoint = strings.NewReplacer(",", "", "'", "", " ", "")
	ungroupComma = strings.NewReplacer(".", "", "'", "", " ", "", ",", ".")
)

// ASCIIPunctuation replaces typographic minus signs, spaces and apostrophes by their ASCII forms.
func ASCIIPunctuation(s string) string { return typography.Replace(s) }

// ParseFloat parses a finite decimal number, and reports whether s is one. Unlike [strconv.ParseFloat], it refuses
// hexadecimal numbers, underscores, "Inf" and "NaN".
func ParseFloat(s string) (float64, bool) {
	if s == "" || strings.ContainsAny(s, "xX_nN") {
		return 0, false
	}
	v, err := strconv.ParseFloat(s, 64)
	return v, err == nil
}

// Number parses a cell with the dialect's decimal mark, and reports whether it is a number. The thousands may be
// grouped by spaces, by apostrophes, or by whichever of the point and the comma is not the decimal mark.
func (d Dialect) Number(cell string) (float64, bool) {
	if d.DecimalComma {
		if strings.ContainsAny(cell, ".' ") && groupedComma().MatchString(cell) {
			return ParseFloat(ungroupComma.Replace(cell))
		}
		return ParseFloat(strings.Replace(cell, ",", ".", 1))
	}
	if strings.ContainsAny(cell, ",' ") && groupedPoint().MatchString(cell) {
		return ParseFloat(ungroupPoint.Replace(cell))
	}
	return ParseFloat(cell)
}

// MayBeThousands reports whether a cell is a number such as "1,234", whose only mark could be either a thousands
// separator or a decimal mark.
func MayBeThousands(cell string) bool { return eitherMark().MatchString(cell) }

// DamagedLineError returns an error that quotes a line which cannot be read, and says what was expected there. index
// counts the lines from 0; the message counts them from 1.
func DamagedLineError(index int, line, expected string) error {
	return fmt.Errorf("line %d is damaged: %s; expected %s", index+1, text.Quote(strings.TrimSpace(line)), expected)
}
