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

// maxCells is the number of separators at which a line is split. It is far more than a real table has, and bounds the
// work that one line of a damaged file can cause.
const maxCells = 4096

// dialect is a table's separator and decimal mark, with the methods that parse the cells of a response.
type dialect struct{ delimited.Dialect }

// separatedBy returns the dialect with that separator and a decimal point.
func separatedBy(separator rune) dialect { return dialect{delimited.Dialect{Separator: separator}} }

func (d dialect) split(line string) []string { return d.Split(line, maxCells) }

// cellKind classifies a cell by its own text. The kinds from cellPlain onwards hold a number.
type cellKind int

const (
	cellText      cellKind = iota // anything that is not a number
	cellBlank                     // empty, NaN or infinite, which is harmless in a column that is not used
	cellPlain                     // a number with no unit
	cellDB                        // a gain in dB: "-6 dB", or LTspice's "(-6dB,45°)"
	cellMagnitude                 // a complex number, of which the magnitude is kept
	cellHz                        // a frequency with its unit or prefix: "1 kHz" or "10k"
	cellDegrees                   // an angle: "45°"
)

func (k cellKind) hasNumber() bool { return k >= cellPlain }

// polarCell matches LTspice's polar form "(-6.0e+00dB,-4.5e+01°)", and captures the gain. Up to four characters may
// stand for the degree sign, which a change of encoding often garbles.
var polarCell = text.Pattern(`^\(\s*([^d]+?)\s*dB\s*[,;]\s*[-+]?[\d.,]+(?:[eE][-+]?\d+)?\D{0,4}\)$`)

// isBlank reports whether a cell is empty, NaN or infinite.
func isBlank(cell string) bool {
	return slices.Contains([]string{"", "nan", "inf", "infinity"}, strings.ToLower(strings.TrimLeft(cell, "+-")))
}

// cartesianMagnitude returns the magnitude of a cell in LTspice's cartesian form, "real,imaginary".
func (d dialect) cartesianMagnitude(cell string) (float64, bool) {
	// With decimal commas the cell has four parts, as in "1,5e-1,2,0e-1".
	const partsWithDecimalCommas = 4
	parts := strings.SplitN(strings.Trim(cell, "()"), ",", partsWithDecimalCommas+1)
	if len(parts) == partsWithDecimalCommas {
		parts = []string{parts[0] + "." + parts[1], parts[2] + "." + parts[3]}
	}
	if len(parts) != 2 {
		return 0, false
	}
	// "1,5" and "1.000,5" are single numbers with a decimal comma. A pair shows itself by an exponent in the first
	// part, or by a point in the first part together with a point or a minus sign in the second.
	isPair := strings.ContainsAny(parts[0], "eE") ||
		strings.Contains(parts[0], ".") && strings.ContainsAny(parts[1], ".-")
	if !isPair {
		return 0, false
	}
	re, okRe := delimited.ParseFloat(parts[0])
	im, okIm := delimited.ParseFloat(strings.TrimSpace(parts[1]))
	return math.Hypot(re, im), okRe && okIm
}

// algebraicMagnitude returns the magnitude of a complex number written as NumPy's "(1+2j)" or MATLAB's "1+2i". It
// refuses the hexadecimal digits and underscores that Go's parser would accept.
func algebraicMagnitude(cell string) (float64, bool) {
	bare := strings.Trim(cell, "()")
	if !strings.HasSuffix(bare, "j") && !strings.HasSuffix(bare, "i") || strings.ContainsAny(bare, "xX_") {
		return 0, false
	}
	z, err := strconv.ParseComplex(bare[:len(bare)-1]+"i", 128)
	return cmplx.Abs(z), err == nil
}

// parseCell returns the number in a cell and the cell's kind. The number is NaN if the cell has none.
func (d dialect) parseCell(cell string) (float64, cellKind) {
	if v, ok := d.Number(cell); ok {
		return v, cellPlain
	}
	cell = delimited.ASCIIPunctuation(cell)
	if isBlank(cell) {
		return math.NaN(), cellBlank
	}
	if v, ok := d.cartesianMagnitude(cell); ok {
		return v, cellMagnitude
	}
	if v, ok := algebraicMagnitude(cell); ok {
		return v, cellMagnitude
	}
	if strings.HasPrefix(cell, "(") {
		if m := polarCell().FindStringSubmatch(cell); m != nil {
			if v, ok := delimited.ParseFloat(strings.Replace(m[1], ",", ".", 1)); ok {
				return v, cellDB
			}
		}
		return math.NaN(), cellText
	}
	// The last possibility is a number followed by a unit.
	digits := strings.TrimRightFunc(cell, func(r rune) bool { return !unicode.IsDigit(r) })
	if v, ok := d.Number(digits); ok {
		switch unit := strings.TrimSpace(cell[len(digits):]); strings.ToLower(unit) {
		case "":
			return v, cellPlain
		case "db":
			return v, cellDB
		case "°", "deg":
			return v, cellDegrees
		case "hz", "k", "khz", "meg", "mhz", "ghz":
			scale, _ := si.Parse("1"+unit, "Hz") // Every unit of this case is valid.
			return v * scale, cellHz
		}
	}
	return math.NaN(), cellText
}

// countNumbers counts the cells that hold a number. leading reports whether the first non-empty cell is one of them.
func (d dialect) countNumbers(cells []string) (count int, leading bool) {
	seen := false
	for _, cell := range cells {
		if _, k := d.parseCell(cell); k.hasNumber() {
			count++
			leading = leading || !seen
		}
		seen = seen || cell != ""
	}
	return count, leading
}

// isRow reports whether cells look like a row of data: they start with a number, and hold at least two numbers.
func (d dialect) isRow(cells []string) bool {
	count, leading := d.countNumbers(cells)
	return leading && count >= 2
}
