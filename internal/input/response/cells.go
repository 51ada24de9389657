package response

import (
	"math"
	"math/cmplx"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/input/delimited"
)

// mostCells bounds a row, and with it the work that any one line can cause.
const mostCells = 4096

// dialect is how a file writes its rows.
type dialect struct{ delimited.Dialect }

func separatedBy(separator rune) dialect { return dialect{delimited.Dialect{Separator: separator}} }

func (d dialect) split(line string) []string { return d.Split(line, mostCells) }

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

var polarCell = text.Pattern(`^\(\s*([^d]+?)\s*dB\s*[,;]\s*[-+]?[\d.,]+(?:[eE][-+]?\d+)?\D{0,4}\)$`)

// isBlank tells a cell that stands where a number could not be given.
func isBlank(cell string) bool {
	return slices.Contains([]string{"", "nan", "inf", "infinity"}, strings.ToLower(strings.TrimLeft(cell, "+-")))
}

// cartesian reads LTspice's "real,imaginary".
func (d dialect) cartesian(cell string) (float64, bool) {
	parts := strings.SplitN(strings.Trim(cell, "()"), ",", 5)
	if len(parts) == 4 {
		parts = []string{parts[0] + "." + parts[1], parts[2] + "." + parts[3]}
	}
	// "1,5" is a decimal comma, and "1.000,5" has a mark for its thousands.
	if len(parts) != 2 || !strings.ContainsAny(parts[0], "eE") &&
		!(strings.Contains(parts[0], ".") && strings.ContainsAny(parts[1], ".-")) {
		return 0, false
	}
	re, okRe := delimited.Float(parts[0])
	im, okIm := delimited.Float(strings.TrimSpace(parts[1]))
	return math.Hypot(re, im), okRe && okIm
}

// algebraic reads the size of NumPy's "(1+2j)" or MATLAB's "1+2i".
func algebraic(cell string) (float64, bool) {
	bare := strings.Trim(cell, "()")
	if !strings.HasSuffix(bare, "j") && !strings.HasSuffix(bare, "i") || strings.ContainsAny(bare, "xX_") {
		return 0, false
	}
	z, err := strconv.ParseComplex(bare[:len(bare)-1]+"i", 128)
	return cmplx.Abs(z), err == nil
}

// value reads one cell.
func (d dialect) value(cell string) (float64, kind) {
	if v, ok := d.Number(cell); ok {
		return v, plain
	}
	cell = delimited.Plain(cell)
	if isBlank(cell) {
		return math.NaN(), blank
	}
	if v, ok := d.cartesian(cell); ok {
		return v, magnitude
	}
	if v, ok := algebraic(cell); ok {
		return v, magnitude
	}
	if strings.HasPrefix(cell, "(") {
		if m := polarCell().FindStringSubmatch(cell); m != nil {
			if v, ok := delimited.Float(strings.Replace(m[1], ",", ".", 1)); ok {
				return v, decibels
			}
		}
		return math.NaN(), notNumber
	}
	digits := strings.TrimRightFunc(cell, func(r rune) bool { return !unicode.IsDigit(r) })
	if v, ok := d.Number(digits); ok {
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
