package response

import (
	"math"
	"strconv"
	"strings"
	"unicode"

	"ntflab/internal/si"
	"ntflab/internal/text"
)

// mostCells bounds a row, and with it the work that any one line can cause.
const mostCells = 4096

// dialect is how a file writes its rows.
type dialect struct {
	separator    rune // ' ' stands for any run of white space
	decimalComma bool
}

// split returns a line's cells, without their quotes and without empty ones at
// the end. Separators inside quotes or parentheses do not count.
func (d dialect) split(line string) []string {
	var cells []string
	add := func(cell string) {
		cell = strings.TrimSpace(cell)
		if len(cell) >= 2 && (cell[0] == '"' || cell[0] == '\'') && cell[len(cell)-1] == cell[0] {
			cell = strings.TrimSpace(strings.ReplaceAll(cell[1:len(cell)-1], `""`, `"`))
		} else if cell == "" && d.separator == ' ' {
			return
		}
		cells = append(cells, cell)
	}
	start, depth, quoted := 0, 0, false
	for i, r := range line {
		switch {
		case r == '"':
			quoted = !quoted
		case quoted:
		case r == '(':
			depth++
		case r == ')':
			depth = 0
		case (r == d.separator || d.separator == ' ' && r == '\t') && (depth == 0 || r == '\t') && len(cells) < mostCells:
			add(line[start:i])
			start, depth = i+1, 0
		}
	}
	add(line[start:])
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// kind is what a cell says about its own number.
type kind int

const (
	notNumber kind = iota
	blank          // empty, NaN or infinite: harmless in a column that is not used
	plain
	decibels
	magnitude // a complex value's
	hertz
	degrees
)

var (
	polarCell    = text.Pattern(`^\(\s*([^d]+?)\s*dB\s*[,;]\s*[-+]?[\d.,]+(?:[eE][-+]?\d+)?\D{0,4}\)$`)
	groupedPoint = text.Pattern(`^[-+]?[1-9]\d{0,2}(?:[,' ]\d{3})+(?:\.\d*)?$`)
	groupedComma = text.Pattern(`^[-+]?[1-9]\d{0,2}(?:[.' ]\d{3})+(?:,\d*)?$`)
	typography   = strings.NewReplacer("−", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "’", "'")
	ungroup      = strings.NewReplacer(",", "", "'", "", " ", "")
	ungroupComma = strings.NewReplacer(".", "", "'", "", " ", "", ",", ".")
)

// parseFloat takes decimal numbers only, not Go's hexadecimal or underscores.
func parseFloat(s string) (float64, bool) {
	if s == "" || strings.ContainsAny(s, "xX_nN") {
		return 0, false
	}
	v, err := strconv.ParseFloat(s, 64)
	return v, err == nil
}

func (d dialect) number(cell string) (float64, bool) {
	if d.decimalComma {
		if strings.ContainsAny(cell, ".' ") && groupedComma().MatchString(cell) {
			return parseFloat(ungroupComma.Replace(cell))
		}
		return parseFloat(strings.Replace(cell, ",", ".", 1))
	}
	if strings.ContainsAny(cell, ",' ") && groupedPoint().MatchString(cell) {
		return parseFloat(ungroup.Replace(cell))
	}
	return parseFloat(cell)
}

// cartesian reads LTspice's "real,imaginary".
func (d dialect) cartesian(cell string) (float64, bool) {
	parts := strings.SplitN(strings.Trim(cell, "()"), ",", 5)
	if len(parts) == 4 {
		parts = []string{parts[0] + "." + parts[1], parts[2] + "." + parts[3]}
	}
	// "1,5" is a decimal comma, and "1.000,5" has a mark for its thousands.
	if len(parts) != 2 || !strings.ContainsAny(parts[0], "eE") && !(strings.Contains(parts[0], ".") && strings.ContainsAny(parts[1], ".-")) {
		return 0, false
	}
	re, okRe := parseFloat(parts[0])
	im, okIm := parseFloat(strings.TrimSpace(parts[1]))
	return math.Hypot(re, im), okRe && okIm
}

// value reads one cell.
func (d dialect) value(cell string) (float64, kind) {
	if v, ok := d.number(cell); ok {
		return v, plain
	}
	cell = typography.Replace(cell)
	switch strings.ToLower(strings.TrimLeft(cell, "+-")) {
	case "", "nan", "inf", "infinity":
		return math.NaN(), blank
	}
	if v, ok := d.cartesian(cell); ok {
		return v, magnitude
	}
	if strings.HasPrefix(cell, "(") {
		if m := polarCell().FindStringSubmatch(cell); m != nil {
			if v, ok := parseFloat(strings.Replace(m[1], ",", ".", 1)); ok {
				return v, decibels
			}
		}
		return math.NaN(), notNumber
	}
	digits := strings.TrimRightFunc(cell, func(r rune) bool { return !unicode.IsDigit(r) })
	if v, ok := d.number(digits); ok {
		switch unit := strings.TrimSpace(cell[len(digits):]); strings.ToLower(unit) {
		case "":
			return v, plain
		case "db":
			return v, decibels
		case "°", "deg":
			return v, degrees
		case "hz", "k", "khz", "meg", "mhz", "ghz":
			scale, _ := si.Parse("1"+unit, "Hz")
			return v * scale, hertz
		}
	}
	return math.NaN(), notNumber
}

// numbers counts the cells that hold a number, and reports whether the first filled cell does.
func (d dialect) numbers(cells []string) (count int, leading bool) {
	seen := false
	for _, cell := range cells {
		if _, k := d.value(cell); k >= plain {
			count++
			leading = leading || !seen
		}
		seen = seen || cell != ""
	}
	return count, leading
}

// isRow reports whether cells look like data.
func (d dialect) isRow(cells []string) bool {
	count, leading := d.numbers(cells)
	return leading && count >= 2
}
