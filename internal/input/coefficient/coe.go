package coefficient

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/input/delimited"
	"ntflab/model/filter"
)

// This file reads Xilinx .coe files. They consist of settings of the form "name = value;", and the rest of a line after
// a semicolon is a comment. A file for the FIR compiler has radix and coefdata, and a file for a block memory has
// memory_initialization_radix and memory_initialization_vector.

const (
	// minCOEWidthBits is the narrowest coefficient_width: a sign bit and one more.
	minCOEWidthBits = 2
	// maxCOEWidthBits is the widest coefficient_width, for which 2^width still fits in 64 bits.
	maxCOEWidthBits = 63
	// noWrapWidthBits is a width at which no word reaches the sign bit, so that each keeps its unsigned value.
	noWrapWidthBits = 64
	// exactIntegerBits is the precision of a float64. Every integer of this many bits converts to it exactly.
	exactIntegerBits = 53
	// suspectVariationRatio says when the word width that a file's digits imply is in doubt: when another width brings
	// the taps' [totalVariation] under this share of its value at the implied width. Nearer to 1, it would refuse more
	// good files whose taps are jagged. Nearer to 0, it would let more wrong signs pass.
	suspectVariationRatio = 0.8
)

var (
	// coeSignature matches the setting of the coefficients outside a comment, or a line that sets the radix.
	coeSignature = text.Pattern(
		`(?im)^[^;\n]*(?:;[ \t]*)?\b(coefdata|memory_initialization_vector)\s*=|^\s*(memory_initialization_)?radix\s*=`)
	// coeSetting captures the name of any setting.
	coeSetting = text.Pattern(`^\s*(\w+)\s*=`)
	// coeKnownSetting matches the settings that are read even after a semicolon, where a comment would start.
	coeKnownSetting = text.Pattern(`(?i)^\s*(radix|coefdata|coefficient_width|memory_initialization_\w+)\s*=`)
)

func isCOE(header string) bool { return coeSignature().MatchString(header) }

// coeSettings holds the words of each setting, by its name in lower case and without "memory_initialization_".
type coeSettings map[string][]word

func parseCOE(lines []string) (coeSettings, error) {
	settings := coeSettings{}
	// current names the setting to which the next words belong. It is empty between settings.
	current := ""
	endsWithComma := false
	for i, line := range lines {
		for rest := line; ; {
			part, afterSemicolon, hasSemicolon := strings.Cut(rest, ";")
			if match := coeSetting().FindStringSubmatch(part); match != nil {
				current = strings.TrimPrefix(strings.ToLower(match[1]), "memory_initialization_")
				part = part[len(match[0]):]
				if settings[current] != nil {
					return nil, fmt.Errorf("line %d: %s is given again; give it once", i+1, current)
				}
			}
			for _, w := range splitAtAny(part, ", \t\"") {
				if current == "" {
					return nil, delimited.DamagedLineError(i, line, `"name = value;", or a comment after a semicolon`)
				}
				settings[current] = append(settings[current], word{text: w, lineIndex: i})
			}
			part = strings.TrimSpace(part)
			if part != "" {
				endsWithComma = strings.HasSuffix(part, ",")
			}
			// A comment inside a list, on a line of its own or after a comma, does not end the setting.
			isCommentInList := (part == "" || endsWithComma) && strings.TrimSpace(afterSemicolon) != ""
			if hasSemicolon && !isCommentInList {
				current = ""
				endsWithComma = false
			}
			if !coeKnownSetting().MatchString(afterSemicolon) {
				break
			}
			rest = afterSemicolon
		}
	}
	if endsWithComma {
		return nil, errors.New("the file is cut short: its list ends with a comma, not a semicolon")
	}
	return settings, nil
}

// integer returns the value of a setting, or 0 if the setting is missing or is not one integer.
func (s coeSettings) integer(name string) int {
	if len(s[name]) != 1 {
		return 0
	}
	v, _ := strconv.Atoi(s[name][0].text)
	return v
}

func readCOE(lines []string) (*filter.Coefficients, error) {
	settings, err := parseCOE(lines)
	if err != nil {
		return nil, err
	}
	radix := settings.integer("radix")
	widthBits := settings.integer("coefficient_width")
	words := slices.Concat(settings["coefdata"], settings["vector"])
	switch {
	case !slices.Contains([]int{2, 8, 10, 16}, radix):
		return nil, errors.New(`the radix is missing or unknown; start the file with "radix = 10;", or 2, 8 or 16`)
	case settings["coefficient_width"] != nil && (widthBits < minCOEWidthBits || widthBits > maxCOEWidthBits):
		return nil, fmt.Errorf("line %d: coefficient_width must be one number, from %d to %d",
			settings["coefficient_width"][0].lineIndex+1, minCOEWidthBits, maxCOEWidthBits)
	case len(words) == 0:
		return nil, errors.New(`there are no coefficients; list them as "coefdata = 1, 2, 1;"`)
	}
	taps := make([]float64, len(words))
	maxDigits := 0
	for i, w := range words {
		v, ok := parseInRadix(w.text, radix)
		if !ok {
			return nil, delimited.DamagedLineError(w.lineIndex, w.text, fmt.Sprint("a number in radix ", radix))
		}
		taps[i] = v
		maxDigits = max(maxDigits, len(w.text))
	}
	if !areBitPatterns(taps, radix, widthBits) {
		return newFIR(fmt.Sprint("Xilinx .coe, radix ", radix), taps), nil
	}
	if widthBits == 0 {
		bitsPerDigit := bits.Len(uint(radix - 1))
		widthBits = maxDigits * bitsPerDigit
		if err := checkImpliedWidth(taps, widthBits); err != nil {
			return nil, err
		}
	}
	for i, pattern := range taps {
		signed, fits := twosComplement(pattern, widthBits)
		if !fits {
			return nil, delimited.DamagedLineError(words[i].lineIndex, words[i].text,
				fmt.Sprintf("a number of %d bits", widthBits))
		}
		taps[i] = signed
	}
	return newFIR(fmt.Sprintf("Xilinx .coe, radix %d, %d bits", radix, widthBits), taps), nil
}

// parseInRadix reads a real number in radix 10, or in any other radix an integer that a float64 holds exactly.
func parseInRadix(digits string, radix int) (float64, bool) {
	if radix == 10 {
		return delimited.ParseFloat(digits)
	}
	n, err := strconv.ParseInt(digits, radix, exactIntegerBits+1) // ParseInt counts the sign as a bit.
	return float64(n), err == nil
}

// areBitPatterns reports whether a file's values are two's complement words, as opposed to the taps themselves.
// Decimal values count as words only if the file states a width, and if reading them so makes the taps smoother, as
// when 65533 stands for −3.
func areBitPatterns(values []float64, radix, widthBits int) bool {
	if slices.Min(values) < 0 {
		return false
	}
	return radix != 10 || widthBits > 0 && allIntegers(values) &&
		totalVariation(values, widthBits) < totalVariation(values, noWrapWidthBits)
}

// twosComplement returns the signed value of the low widthBits bits of a pattern. The pattern fits if it has no higher
// bits, or if they only extend the sign, as in FFFFD for −3 in 18 bits.
func twosComplement(pattern float64, widthBits int) (signed float64, fits bool) {
	modulus := math.Ldexp(1, widthBits)
	highBits := math.Floor(pattern / modulus)
	lowBits := pattern - highBits*modulus
	if lowBits < modulus/2 {
		return lowBits, highBits == 0
	}
	// n & (n+1) is 0 exactly when n is 0 or all ones in binary.
	return lowBits - modulus, uint64(highBits)&uint64(highBits+1) == 0
}

// totalVariation returns Σ|h[k] − h[k−1]|, where h is the patterns read as two's complement words of widthBits bits,
// with a 0 before and after them. Most impulse responses are smooth, and a misplaced sign bit adds large jumps.
func totalVariation(patterns []float64, widthBits int) float64 {
	var sum, previous float64
	for _, pattern := range patterns {
		tap, _ := twosComplement(pattern, widthBits)
		sum += math.Abs(tap - previous)
		previous = tap
	}
	return sum + math.Abs(previous)
}

// checkImpliedWidth refuses the word width that the number of digits implies, if the taps are much smoother at another
// width. It tries two: the width of the largest pattern, for a file in which 3FFFF means −1 in 18 bits, and one bit
// more than the implied width, for a file of unsigned words in which FF means 255.
func checkImpliedWidth(patterns []float64, impliedBits int) error {
	suspectVariation := suspectVariationRatio * totalVariation(patterns, impliedBits)
	for _, widthBits := range []int{bits.Len64(uint64(slices.Max(patterns))), impliedBits + 1} {
		if widthBits >= minCOEWidthBits && totalVariation(patterns, widthBits) < suspectVariation {
			return fmt.Errorf(`the file does not say which bit is the sign; `+
				`its digits make %d bits, but the taps look like %d: `+
				`add "coefficient_width = %[2]d;", or %[1]d`, impliedBits, widthBits)
		}
	}
	return nil
}
