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
	// quantity captures a number's mantissa, its decimal exponent, and its suffix, which is a prefix and a unit.
	quantity = text.Pattern(`^([+-]?(?:\d+[.,]?\d*|[.,]\d+))(?:[eE]([+-]?\d{1,4}))?\s*(\pL*)$`)
	// ambiguousComma matches a mantissa such as 1,500, whose comma could separate thousands or decimals.
	ambiguousComma = text.Pattern(`^[+-]?[1-9]\d{0,2},\d{3}$`)
	// rkmCode matches the marking of electronic parts, in which a letter stands for the decimal point: 4R7, 2k2.
	rkmCode = text.Pattern(`^(\d+)([pnumkKMR])(\d+)$`)
	// lookAlikes gives one spelling to the micro sign and mu, the minus sign, no-break spaces, and the ohm sign.
	lookAlikes = strings.NewReplacer("µ", "u", "μ", "u", "−", "-", "\u00a0", " ", "\u202f", " ", "\u2126", "Ω")
	// prefixExponents maps each prefix, in lower case, to its power of ten. As in SPICE, "meg" is mega.
	prefixExponents = map[string]int{
		"": 0, "f": -15, "p": -12, "n": -9, "u": -6, "m": -3, "k": 3, "meg": 6, "g": 9, "t": 12,
	}
)

const (
	// maxWhole is the largest size that ParseInt accepts. It is under 2⁵³, so a float64 holds each whole number
	// exactly.
	maxWhole = min(1e15, math.MaxInt)
	// displayDigits is the number of significant digits in a rounded value. Five keep an amplitude within 0.0005 dB.
	displayDigits = 5
)

// Parse reads a number with an optional SI prefix and an optional unit, such as "2.048 MHz", or an arithmetic
// expression of such numbers, such as "64*48k". The unit argument is the only unit that is accepted.
func Parse(typed, unit string) (float64, error) {
	// Plain numbers take a fast path, because a file may hold 65,536 coefficients. The second test keeps out the other
	// forms that ParseFloat accepts, such as "NaN" and "0x10".
	if v, err := strconv.ParseFloat(typed, 64); err == nil && strings.Trim(typed, "0123456789.eE+-") == "" {
		return v, nil
	}
	if isExpression(typed) {
		return parseExpression(typed, unit)
	}
	return parseQuantity(typed, unit)
}

// parseQuantity reads a single number with its optional prefix and unit.
func parseQuantity(typed, unit string) (float64, error) {
	plain := rkmCode().ReplaceAllString(strings.TrimSpace(lookAlikes.Replace(typed)), "$1.$3$2")
	m := quantity().FindStringSubmatch(plain)
	if m == nil {
		return 0, fmt.Errorf("%s is not a number; write it like %s", text.Quote(typed), example(unit))
	}
	digits := m[1]
	suffix := m[3]
	if ambiguousComma().MatchString(digits) {
		return 0, fmt.Errorf("%s is ambiguous, since a comma can mark thousands or decimals; write %s or %s",
			text.Quote(typed), strings.Replace(digits, ",", "", 1), strings.Replace(digits, ",", ".", 1))
	}
	prefix := trimUnit(suffix, unit)
	shift, ok := prefixExponents[strings.ToLower(prefix)]
	// A capital F is farads, not femto.
	if !ok || prefix == "F" {
		return 0, fmt.Errorf("%s has an unknown unit or prefix, %s; write it like %s",
			text.Quote(typed), text.Quote(suffix), example(unit))
	}
	// A capital M is mega. Before hertz, a small m is mega too ("mhz"), unless it is alone or spelled exactly "mHz".
	if prefix == "M" || prefix == "m" && unit == "Hz" && suffix != "m" && suffix != "mHz" {
		shift = 6
	}
	exponent, _ := strconv.Atoi(m[2]) // A missing exponent gives 0.
	// The prefix is added to the decimal exponent, so that the value is rounded only once and 22u equals 22e-6.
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
	db, errDB := parseQuantity(typed, "dB") // No expression is allowed, since it could add decibels to a ratio.
	if errDB != nil {
		return 0, err
	}
	return FromDB(db), nil
}

// FromDB returns the amplitude ratio 10^(db/20), rounded to five significant digits. It is not the inverse of
// [DB], which takes a power.
func FromDB(db float64) float64 { return Round(math.Pow(10, db/20), displayDigits) }

// wholeNumber is the pseudo-unit that ParseInt passes to Parse, so that the errors suggest whole numbers.
const wholeNumber = "#"

// ParseInt is Parse for a whole number.
func ParseInt(typed string) (int, error) {
	v, err := Parse(typed, wholeNumber)
	switch {
	case err != nil:
		return 0, err
	case v != math.Trunc(v):
		return 0, fmt.Errorf("%s is not a whole number", text.Quote(typed))
	case math.Abs(v) > maxWhole:
		return 0, fmt.Errorf("%s is far too large", text.Quote(typed))
	}
	return int(v), nil
}

// trimUnit removes the unit, in any letter case, from the end of a number's suffix. What remains is the SI prefix.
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

// example returns valid ways to write a value in the unit, for an error message.
func example(unit string) string {
	switch unit {
	case wholeNumber:
		return "12 or 2^8"
	case "Hz":
		return "2000, 2e3, 2k or 2.048 MHz"
	case "s":
		return "1e-9, 1n or 50 ps"
	case "H", "F":
		return "22e-6, 22u or 22 µ" + unit
	}
	return "12 or 0.5"
}

// Round returns v rounded to the given number of significant decimal digits.
func Round(v float64, digits int) float64 {
	r, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits-1, 64), 64)
	return r
}

// Floor rounds v down to the given number of decimals, but keeps at least two significant digits.
func Floor(v float64, decimals int) float64 {
	scale := math.Pow10(max(decimals, 1-int(math.Floor(math.Log10(v)))))
	return math.Floor(v*scale) / scale
}

// Exact returns the shortest text that reads back as v. Only a very small or very large value gets an exponent.
func Exact(v float64) string {
	const (
		minPlain = 1e-4 // Below this size, the leading zeros are hard to count.
		maxPlain = 1e15 // From this size on, the plain form has more digits than a float64 is sure to hold.
	)
	if size := math.Abs(v); size == 0 || size >= minPlain && size < maxPlain {
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// Format returns v to five significant digits with an SI prefix and the unit: "51.2 kHz", or "51.2k" with no unit.
// A size from 0.1 to 1 gets no prefix (0.5, not 500m), and neither does a size beyond pico or tera.
func Format(v float64, unit string) string {
	const (
		minPrefixed = 1e-12 // Pico is the smallest prefix.
		maxPrefixed = 1e15  // This is 1000 tera, and tera is the largest prefix.
		logSlack    = 1e-9  // It makes 1000 read as 1k even if its logarithm is rounded down.
	)
	v = Round(v, displayDigits)
	thousands := 0 // The prefix stands for 1000 to this power.
	if size := math.Abs(v); size >= minPrefixed && size < maxPrefixed && (size >= 1 || size < 0.1) {
		thousands = int(math.Floor(math.Log10(size)/3 + logSlack))
	}
	number := Exact(Round(v/math.Pow10(3*thousands), displayDigits))
	prefix, _ := Prefix(thousands)
	if unit == "" {
		return number + prefix
	}
	return number + " " + prefix + unit
}

// Prefix returns the SI prefix for 1000 to the given power. It reports false for a power below pico or above tera.
func Prefix(thousands int) (prefix string, ok bool) {
	const picoThousands = -4
	prefixes := [...]string{"p", "n", "µ", "m", "", "k", "M", "G", "T"}
	if i := thousands - picoThousands; i >= 0 && i < len(prefixes) {
		return prefixes[i], true
	}
	return "", false
}

// Hz is Format for a frequency.
func Hz(v float64) string { return Format(v, "Hz") }

// Count formats a count. A power of two from 1024 up is written as 2^n, and any other count in decimal.
func Count(n int) string {
	if fraction, exponent := math.Frexp(float64(n)); fraction == 0.5 && n >= 1024 {
		return fmt.Sprintf("2^%d", exponent-1)
	}
	return strconv.Itoa(n)
}

// DB returns a power ratio in decibels, 10·log₁₀(power).
func DB(power float64) float64 { return 10 * math.Log10(power) }

// AmplitudeDB returns a ratio of amplitudes in decibels, 20·log₁₀(amplitude).
func AmplitudeDB(amplitude float64) float64 { return 2 * DB(amplitude) }
