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

// A Xilinx .coe file is settings of the form "name = value;". From a semicolon on, a line is a comment.

var coeStart = text.Pattern(
	`(?im)^[^;\n]*(?:;[ \t]*)?\b(coefdata|memory_initialization_vector)\s*=|^\s*(memory_initialization_)?radix\s*=`)

func isCOE(start string) bool { return coeStart().MatchString(start) }

// word is a number as it is written, with the index of its line.
type word struct {
	text string
	line int
}

var (
	coeSetting = text.Pattern(`^\s*(\w+)\s*=`)
	coeKnown   = text.Pattern(`(?i)^\s*(radix|coefdata|coefficient_width|memory_initialization_\w+)\s*=`)
)

// coeSettings returns the words of each setting, by its name in lower case.
func coeSettings(lines []string) (map[string][]word, error) {
	settings := map[string][]word{}
	name, unfinished := "", false
	for i, line := range lines {
		for rest, more := line, true; more; more = coeKnown().MatchString(rest) {
			var part string
			var ended bool
			part, rest, ended = strings.Cut(rest, ";")
			if m := coeSetting().FindStringSubmatch(part); m != nil {
				name = strings.TrimPrefix(strings.ToLower(m[1]), "memory_initialization_")
				part = part[len(m[0]):]
				if settings[name] != nil {
					return nil, fmt.Errorf("line %d: %s is given again; give it once", i+1, name)
				}
			}
			for _, w := range strings.FieldsFunc(part, func(r rune) bool { return strings.ContainsRune(", \t\"", r) }) {
				if name == "" {
					return nil, delimited.Damaged(i, line, `"name = value;", or a comment after a semicolon`)
				}
				settings[name] = append(settings[name], word{text: w, line: i})
			}
			part = strings.TrimSpace(part)
			if part != "" {
				unfinished = strings.HasSuffix(part, ",")
			}
			// A comment may stand inside a list, on a line of its own or after a comma.
			if ended && (part != "" && !unfinished || strings.TrimSpace(rest) == "") {
				name, unfinished = "", false
			}
		}
	}
	if unfinished {
		return nil, errors.New("the file is cut short: its list ends with a comma, not a semicolon")
	}
	return settings, nil
}

func readCOE(lines []string) (*filter.Coefficients, error) {
	settings, err := coeSettings(lines)
	if err != nil {
		return nil, err
	}
	whole := func(name string) int {
		if len(settings[name]) != 1 {
			return 0
		}
		v, _ := strconv.Atoi(settings[name][0].text)
		return v
	}
	radix := whole("radix")
	width := whole("coefficient_width")
	words := slices.Concat(settings["coefdata"], settings["vector"])
	switch {
	case !slices.Contains([]int{2, 8, 10, 16}, radix):
		return nil, errors.New(`the radix is missing or unknown; start the file with "radix = 10;", or 2, 8 or 16`)
	case settings["coefficient_width"] != nil && (width < 2 || width > 63):
		return nil, fmt.Errorf("line %d: coefficient_width must be one number, from 2 to 63",
			settings["coefficient_width"][0].line+1)
	case len(words) == 0:
		return nil, errors.New(`there are no coefficients; list them as "coefdata = 1, 2, 1;"`)
	}
	b := make([]float64, len(words))
	digits := 0
	for i, w := range words {
		v, ok := delimited.Float(w.text)
		if radix != 10 {
			n, err := strconv.ParseInt(w.text, radix, 54)
			v, ok = float64(n), err == nil
		}
		if !ok {
			return nil, delimited.Damaged(w.line, w.text, fmt.Sprint("a number in radix ", radix))
		}
		b[i], digits = v, max(digits, len(w.text))
	}
	// Decimal words are signed as they stand, unless they too are a memory's bits.
	areBits := radix != 10 ||
		width > 0 && !slices.ContainsFunc(b, hasFraction) && roughness(b, width) < roughness(b, 64)
	if slices.Min(b) < 0 || !areBits {
		return taps(fmt.Sprint("Xilinx .coe, radix ", radix), b), nil
	}
	if width == 0 {
		width = digits * bits.Len(uint(radix-1))
		if err := checkWidth(b, width); err != nil {
			return nil, err
		}
	}
	for i, v := range b {
		signed, ok := twosComplement(v, width)
		if !ok {
			return nil, delimited.Damaged(words[i].line, words[i].text, fmt.Sprintf("a number of %d bits", width))
		}
		b[i] = signed
	}
	return taps(fmt.Sprintf("Xilinx .coe, radix %d, %d bits", radix, width), b), nil
}

// twosComplement returns the value of a word. It reports whether any bits above the width only repeat the sign.
func twosComplement(word float64, width int) (float64, bool) {
	size := math.Ldexp(1, width)
	above := math.Floor(word / size)
	v := word - above*size
	if v < size/2 {
		return v, above == 0
	}
	return v - size, uint64(above)&uint64(above+1) == 0
}

// roughness returns how far the words move in all, read as signed numbers of a width.
func roughness(words []float64, width int) float64 {
	var sum, last float64
	for _, w := range words {
		v, _ := twosComplement(w, width)
		sum += math.Abs(v - last)
		last = v
	}
	return sum + math.Abs(last)
}

// checkWidth refuses the width that the digits imply if the taps run far more smoothly at
// another: the 18 bits of 3FFFF that are meant for −1, or the 8 bits of FF that are meant for 255.
func checkWidth(words []float64, implied int) error {
	for _, width := range []int{bits.Len64(uint64(slices.Max(words))), implied + 1} {
		if width > 1 && roughness(words, width) < 0.8*roughness(words, implied) {
			return fmt.Errorf(`the file does not say which bit is the sign; `+
				`its digits make %d bits, but the taps look like %d: `+
				`add "coefficient_width = %[2]d;", or %[1]d`, implied, width)
		}
	}
	return nil
}
