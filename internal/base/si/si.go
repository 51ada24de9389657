// Package si reads and writes quantities as engineers type them: 2k, 22µH, 2.048 MHz.
package si

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"ntflab/internal/base/text"
)

var (
	quantity  = text.Pattern(`^([+-]?(?:\d+[.,]?\d*|[.,]\d+))(?:[eE]([+-]?\d{1,4}))?\s*(\pL*)$`)
	thousands = text.Pattern(`^[+-]?[1-9]\d{0,2},\d{3}$`)
	// partMarking is a value with its prefix for the decimal point: 4R7, 2k2.
	partMarking = text.Pattern(`^(\d+)([pnumkKMR])(\d+)$`)
	spellings   = strings.NewReplacer("µ", "u", "μ", "u", "−", "-", "\u00a0", " ", "\u202f", " ", "\u2126", "Ω")
	exponents   = map[string]int{
		"": 0, "f": -15, "p": -12, "n": -9, "u": -6, "m": -3, "k": 3, "meg": 6, "g": 9, "t": 12,
	}
)

// Parse reads a number with an optional SI prefix and the optional unit, or a sum or a product of such.
func Parse(typed, unit string) (float64, error) {
	if v, err := strconv.ParseFloat(typed, 64); err == nil && strings.Trim(typed, "0123456789.eE+-") == "" {
		return v, nil // by far the most numbers, and a file may hold 65,536
	}
	if isSum(typed) {
		return parseSum(typed, unit)
	}
	return parseOne(typed, unit)
}

func parseOne(typed, unit string) (float64, error) {
	plain := partMarking().ReplaceAllString(strings.TrimSpace(spellings.Replace(typed)), "$1.$3$2")
	m := quantity().FindStringSubmatch(plain)
	if m == nil {
		return 0, fmt.Errorf("%s is not a number; write it like %s", text.Quote(typed), example(unit))
	}
	digits, suffix := m[1], m[3]
	if thousands().MatchString(digits) {
		return 0, fmt.Errorf("%s is ambiguous, since a comma can mark thousands or decimals; write %s or %s",
			text.Quote(typed), strings.Replace(digits, ",", "", 1), strings.Replace(digits, ",", ".", 1))
	}
	prefix := trimUnit(suffix, unit)
	shift, ok := exponents[strings.ToLower(prefix)]
	if !ok || prefix == "F" {
		return 0, fmt.Errorf("%s has an unknown unit or prefix, %s; write it like %s",
			text.Quote(typed), text.Quote(suffix), example(unit))
	}
	// Nobody who types "mhz" means millihertz; "mHz" does.
	if prefix == "M" || prefix == "m" && unit == "Hz" && suffix != "m" && suffix != "mHz" {
		shift = 6
	}
	exponent, _ := strconv.Atoi(m[2]) // absent is 0
	v, err := strconv.ParseFloat(fmt.Sprintf("%se%d", strings.Replace(digits, ",", ".", 1), exponent+shift), 64)
	if err != nil {
		return 0, fmt.Errorf("%s is too large for a number", text.Quote(typed))
	}
	return v, nil
}

// ParseRatio is Parse for an amplitude or a gain, which may also be typed in decibels.
func ParseRatio(typed string) (float64, error) {
	v, err := Parse(typed, "")
	if err == nil {
		return v, nil
	}
	db, errDB := parseOne(typed, "dB") // a sum could mix decibels with plain ratios
	if errDB != nil {
		return 0, err
	}
	return FromDB(db), nil
}

// FromDB returns the amplitude of a level in decibels, to five digits.
func FromDB(db float64) float64 { return Round(math.Pow(10, db/20), 5) }

// wholeNumber stands for the unit of a count, which has examples of its own.
const wholeNumber = "#"

// ParseInt is Parse for a whole number.
func ParseInt(typed string) (int, error) {
	v, err := Parse(typed, wholeNumber)
	switch {
	case err != nil:
		return 0, err
	case v != math.Trunc(v):
		return 0, fmt.Errorf("%s is not a whole number", text.Quote(typed))
	case math.Abs(v) > min(1e15, math.MaxInt):
		return 0, fmt.Errorf("%s is far too large", text.Quote(typed))
	}
	return int(v), nil
}

func trimUnit(suffix, unit string) string {
	names := []string{unit}
	if unit == "Ω" {
		names = append(names, "ohms", "ohm", "R")
	}
	for _, name := range names {
		cut := len(suffix) - len(name)
		if name != "" && cut >= 0 && strings.EqualFold(suffix[cut:], name) {
			return suffix[:cut]
		}
	}
	return suffix
}

func example(unit string) string {
	switch unit {
	case wholeNumber:
		return "12 or 2^8"
	case "Hz":
		return "2000, 2e3, 2k or 2.048 MHz"
	case "H", "F":
		return "22e-6, 22u or 22 µ" + unit
	}
	return "12 or 0.5"
}

// Round returns v with the given number of significant digits.
func Round(v float64, digits int) float64 {
	r, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits-1, 64), 64)
	return r
}

// Floor returns v cut to the given number of decimals, or to two significant digits if that leaves fewer.
func Floor(v float64, decimals int) float64 {
	scale := math.Pow10(max(decimals, 1-int(math.Floor(math.Log10(v)))))
	return math.Floor(v*scale) / scale
}

// Exact returns the shortest text that reads back as v.
func Exact(v float64) string {
	if a := math.Abs(v); a == 0 || a >= 1e-4 && a < 1e15 {
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// Format returns v to five digits with a prefix and the unit: "51.2 kHz", or "51.2k" with no unit.
func Format(v float64, unit string) string {
	v = Round(v, 5)
	prefixes := []string{"p", "n", "µ", "m", "", "k", "M", "G", "T"}
	step := 0
	if a := math.Abs(v); a >= 1e-12 && a < 1e15 && (a >= 1 || a < 0.1) {
		step = int(math.Floor(math.Log10(a)/3 + 1e-9))
	}
	number := Exact(Round(v/math.Pow10(3*step), 5))
	if unit == "" {
		return number + prefixes[step+4]
	}
	return number + " " + prefixes[step+4] + unit
}

// Hz is Format for a frequency.
func Hz(v float64) string { return Format(v, "Hz") }

// Count writes a power of two from 1024 up as 2^n, and any other count plainly.
func Count(n int) string {
	if fraction, exponent := math.Frexp(float64(n)); fraction == 0.5 && n >= 1024 {
		return fmt.Sprintf("2^%d", exponent-1)
	}
	return strconv.Itoa(n)
}

// DB returns a power ratio in decibels.
func DB(power float64) float64 { return 10 * math.Log10(power) }
