package coefficient

import (
	"fmt"
	"slices"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/input/delimited"
)

var (
	spacedNumbers = text.Pattern(`\d"?,? +"?[-+]?[.,]?\d`)
	innerComma    = text.Pattern(`\d,\d`)
)

// sniff finds the separator and the decimal mark.
func sniff(lines []numberLine, above string) (delimited.Dialect, error) {
	has := func(test func(string) bool) bool {
		return slices.ContainsFunc(lines, func(l numberLine) bool { return test(l.text) })
	}
	contains := func(mark string) bool { return has(func(s string) bool { return strings.Contains(s, mark) }) }
	commas := !contains(".") && has(innerComma().MatchString)
	switch {
	case contains(";"):
		return delimited.Dialect{Separator: ';', DecimalComma: commas}, nil
	case has(func(s string) bool { return strings.Contains(strings.TrimSpace(s), "\t") }) && !contains(",\t"):
		return delimited.Dialect{Separator: '\t', DecimalComma: commas}, nil
	case !contains(",") || commas && !contains(`",`) && has(spacedNumbers().MatchString):
		return delimited.Dialect{Separator: ' ', DecimalComma: commas}, nil
	case !commas || contains(`"`):
		return delimited.Dialect{Separator: ',', DecimalComma: commas}, nil
	}
	return sniffCommas(lines, above)
}

// sniffCommas decides on a file of digits and commas alone: "0,125" is one tap, or an index and an integer.
func sniffCommas(lines []numberLine, above string) (delimited.Dialect, error) {
	separated := delimited.Dialect{Separator: ','}
	var lefts []float64
	for _, l := range lines {
		cells := separated.Split(l.text, 2)
		if len(cells) > 2 || len(cells) == 2 && (cells[1] == "" || cells[1][0] == '-' || cells[1][0] == '+') {
			return separated, nil
		}
		left, ok := delimited.Float(strings.Join(cells[:min(len(cells), 1)], ""))
		if ok && len(cells) == 2 {
			lefts = append(lefts, left)
		}
	}
	counted := len(lefts) == len(lines) && countsUp(lefts)
	labels := separated.Split(above, 2)
	switch {
	case counted && len(lines) > 2, len(labels) == 2 && !strings.Contains(above, " "):
		return separated, nil
	case counted || len(lines) == 1:
		return separated, fmt.Errorf("line %d: %s could be one number or two; "+
			"use a decimal point, or a space between numbers",
			lines[0].line, text.Quote(lines[0].text))
	}
	return delimited.Dialect{Separator: ' ', DecimalComma: true}, nil
}

// thousands watches for whole numbers such as 12,345 among others such as 678, which would pass for decimals.
type thousands struct {
	first               word
	decimals, wholeOnes bool
}

func (t *thousands) note(cell string, line int) {
	switch {
	case !strings.ContainsAny(cell, ".,eE"):
		t.wholeOnes = t.wholeOnes || len(strings.TrimLeft(cell, "+-")) > 1
	case !delimited.MayBeThousands(cell):
		t.decimals = true
	case t.first.text == "":
		t.first = word{text: cell, line: line - 1}
	}
}

func (t *thousands) doubt(d delimited.Dialect) error {
	if t.first.text == "" || t.decimals || !t.wholeOnes && (!d.DecimalComma || d.Separator == ';') {
		return nil
	}
	return fmt.Errorf("line %d: %s is ambiguous, since its mark can set off thousands or decimals; "+
		"save the numbers without thousands marks, "+
		"or with more decimals", t.first.line+1, text.Quote(t.first.text))
}
