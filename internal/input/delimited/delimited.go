// Package delimited splits the lines of a table into cells, and reads numbers as spreadsheets write them.
package delimited

import (
	"fmt"
	"strconv"
	"strings"

	"ntflab/internal/base/text"
)

// Dialect is how a file writes its rows.
type Dialect struct {
	// Separator is ' ' for any run of white space.
	Separator    rune
	DecimalComma bool
}

// Split returns a line's cells, without their quotes and without empty ones at the end. Separators
// inside quotes or parentheses do not count. The last cell takes whatever follows the most that are asked for.
func (d Dialect) Split(line string, most int) []string {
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
	enclosed := false
	quoted := false
	for i, r := range line {
		separates := r == d.Separator || d.Separator == ' ' && r == '\t'
		switch {
		case r == '"':
			quoted = !quoted
		case quoted:
		case r == '(' || r == ')':
			enclosed = r == '('
		case separates && (!enclosed || r == '\t') && len(cells) < most:
			add(line[start:i])
			start, enclosed = i+1, false
		}
	}
	add(line[start:])
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

var (
	groupedPoint = text.Pattern(`^[-+]?[1-9]\d{0,2}(?:[,' ]\d{3})+(?:\.\d*)?$`)
	groupedComma = text.Pattern(`^[-+]?[1-9]\d{0,2}(?:[.' ]\d{3})+(?:,\d*)?$`)
	eitherMark   = text.Pattern(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	typography   = strings.NewReplacer("−", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "’", "'")
	ungroup      = strings.NewReplacer(",", "", "'", "", " ", "")
	ungroupComma = strings.NewReplacer(".", "", "'", "", " ", "", ",", ".")
)

// Plain replaces a typesetter's minus, spaces and apostrophe with a keyboard's.
func Plain(s string) string { return typography.Replace(s) }

// Float takes finite decimal numbers only, not Go's hexadecimal or underscores.
func Float(s string) (float64, bool) {
	if s == "" || strings.ContainsAny(s, "xX_nN") {
		return 0, false
	}
	v, err := strconv.ParseFloat(s, 64)
	return v, err == nil
}

// Number reads a cell that is a number, with or without marks between its thousands.
func (d Dialect) Number(cell string) (float64, bool) {
	if d.DecimalComma {
		if strings.ContainsAny(cell, ".' ") && groupedComma().MatchString(cell) {
			return Float(ungroupComma.Replace(cell))
		}
		return Float(strings.Replace(cell, ",", ".", 1))
	}
	if strings.ContainsAny(cell, ",' ") && groupedPoint().MatchString(cell) {
		return Float(ungroup.Replace(cell))
	}
	return Float(cell)
}

// MayBeThousands reports whether a number's one mark could set off thousands as well as decimals.
func MayBeThousands(cell string) bool { return eitherMark().MatchString(cell) }

// Damaged returns the error for the line of an index, which counts from 0.
func Damaged(index int, line, expected string) error {
	return fmt.Errorf("line %d is damaged: %s; expected %s", index+1, text.Quote(strings.TrimSpace(line)), expected)
}
