package coefficient

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/input/delimited"
	"ntflab/model/filter"
)

// This file reads MATLAB's .fcf files. They have settings in comments, such as "% Filter Length : 5", and then blocks
// of numbers under headings such as "Numerator:".

var (
	// fcfSignature matches a line of the opening comment, or the heading of a block.
	fcfSignature = text.Pattern(
		`(?im)^\W*(Coefficient Format:|Discrete-Time \w+ (Multirate )?Filter)|^"?(Numerator|SOS Matrix):\W*$`)
	// fixedPointType matches a type such as "s16,15". It captures s for signed or u for unsigned, the word length in
	// bits, and the number of fraction bits.
	fixedPointType = text.Pattern(`^([su])(\d{1,2}),\s*(-?\d{1,3})\b`)
)

// fcfBlockNames are the headings of the direct forms and of second-order sections. Other structures, such as lattices,
// have other headings, and are refused.
var fcfBlockNames = []string{"numerator", "denominator", "sos matrix", "scale values"}

func isFCF(header string) bool { return fcfSignature().MatchString(header) }

// fcfFile is a .fcf file whose numbers have not been parsed yet.
type fcfFile struct {
	// settings holds the value of each setting by its name, both in lower case.
	settings map[string]string
	// blocks holds the rows of each block, by its heading in lower case.
	blocks map[string][][]word
}

func readFCF(lines []string) (*filter.Coefficients, error) {
	f, err := parseFCF(lines)
	if err != nil {
		return nil, err
	}
	c := &filter.Coefficients{Format: "MATLAB .fcf"}
	if f.blocks["sos matrix"] != nil {
		c.SOS, err = f.sections()
		return c, err
	}
	c.B, err = f.blockValues("numerator", "filter length", "numerator length")
	if err != nil {
		return nil, err
	}
	c.A, err = f.blockValues("denominator", "denominator length")
	if err != nil {
		return nil, err
	}
	if c.B == nil {
		return nil, errors.New(`there are no coefficients under "Numerator:" or "SOS Matrix:"`)
	}
	// A fixed-point file states its scale, so its taps are never marked as unscaled, even if they are integers.
	if c.A == nil && f.settings["arithmetic"] != "fixed" {
		return newFIR(c.Format, c.B), nil
	}
	return c, nil
}

func parseFCF(lines []string) (fcfFile, error) {
	f := fcfFile{settings: map[string]string{}, blocks: map[string][][]word{}}
	currentBlock := ""
	for i, line := range lines {
		trimmed := strings.Trim(delimited.ASCIIPunctuation(line), " \t\",;")
		name, value, hasColon := strings.Cut(strings.TrimLeft(trimmed, "% "), ":")
		name = strings.ToLower(strings.TrimSpace(name))
		switch {
		case trimmed == "":
		case trimmed[0] == '%':
			f.settings[name] = strings.ToLower(strings.TrimSpace(value))
		case hasColon && value == "":
			if !slices.Contains(fcfBlockNames, name) {
				return f, fmt.Errorf("line %d: %s is of a structure that is not read; "+
					"convert the filter to a direct form or to sections", i+1, text.Quote(trimmed))
			}
			if _, repeated := f.blocks[name]; repeated {
				return f, fmt.Errorf("line %d: a second %s makes this several filters; "+
					"export each to a file, for a stage of its own", i+1, text.Quote(trimmed))
			}
			currentBlock = name
			f.blocks[name] = nil
		case currentBlock != "":
			var words []word
			for _, w := range splitAtAny(trimmed, " \t;\"") {
				words = append(words, word{text: strings.TrimSuffix(w, ","), lineIndex: i})
			}
			f.blocks[currentBlock] = append(f.blocks[currentBlock], words)
		case startsWithNumber(trimmed):
			return f, delimited.DamagedLineError(i, line, `a heading such as "Numerator:" before the numbers`)
		}
	}
	return f, nil
}

// parseNumber reads one coefficient in the file's format. In hexadecimal or binary, it is a fixed-point word if the
// setting named typeSetting gives a type, as in "% Numerator : s16,15". Otherwise it is the bits of an IEEE 754 float.
func (f fcfFile) parseNumber(w word, typeSetting string) (float64, error) {
	format := f.settings["coefficient format"]
	bitsPerDigit := map[string]int{"hexadecimal": 4, "binary": 1}[format]
	if isDecimal := bitsPerDigit == 0; isDecimal {
		v, ok := delimited.Dialect{DecimalComma: !strings.Contains(w.text, ".")}.Number(w.text)
		if !ok {
			return 0, delimited.DamagedLineError(w.lineIndex, w.text, "a real number")
		}
		return v, nil
	}
	pattern, err := strconv.ParseUint(w.text, 1<<bitsPerDigit, 64)
	writtenBits := bitsPerDigit * len(w.text)
	v := math.NaN() // It stays NaN if the word has the wrong length.
	switch fixed := fixedPointType().FindStringSubmatch(f.settings[typeSetting]); {
	case fixed != nil:
		// The regular expression has checked that these two are integers.
		widthBits, _ := strconv.Atoi(fixed[2])
		fractionBits, _ := strconv.Atoi(fixed[3])
		integer := float64(pattern)
		fits := true
		if fixed[1] == "s" {
			integer, fits = twosComplement(integer, widthBits)
		}
		hasRightLength := writtenBits >= widthBits && writtenBits < widthBits+bitsPerDigit
		if fits && hasRightLength && widthBits <= exactIntegerBits {
			v = math.Ldexp(integer, -fractionBits)
		}
	case f.settings["arithmetic"] == "fixed":
		return 0, fmt.Errorf("line %d: the header gives no fixed point for the %s; export the coefficients in decimal",
			w.lineIndex+1, typeSetting)
	case writtenBits == 64:
		v = math.Float64frombits(pattern)
	case writtenBits == 32:
		v = float64(math.Float32frombits(uint32(pattern)))
	}
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		return 0, delimited.DamagedLineError(w.lineIndex, w.text, "a "+format+" number as wide as the header says")
	}
	return v, nil
}

// blockValues returns all the numbers of a block, or nil if the file lacks the block. It checks their count against
// each of lengthSettings that the header has.
func (f fcfFile) blockValues(block string, lengthSettings ...string) ([]float64, error) {
	var values []float64
	for _, w := range slices.Concat(f.blocks[block]...) {
		v, err := f.parseNumber(w, block)
		if err != nil {
			return nil, err
		}
		values = append(values, v)
	}
	return values, f.checkCount(len(values), lengthSettings...)
}

// checkCount returns an error if the header gives another number than count for any of the settings.
func (f fcfFile) checkCount(count int, settings ...string) error {
	for _, setting := range settings {
		if stated, err := strconv.Atoi(f.settings[setting]); err == nil && stated != count {
			return fmt.Errorf("the header gives a %s of %d, and the file has %d; it is cut short or damaged",
				setting, stated, count)
		}
	}
	return nil
}

// sections returns the rows of the SOS matrix, with the scale values multiplied into their numerators.
func (f fcfFile) sections() ([][6]float64, error) {
	var sos [][6]float64
	for _, words := range f.blocks["sos matrix"] {
		if len(words) != sectionWidth {
			return nil, fmt.Errorf("line %d is damaged: it has %d numbers; expected b0 b1 b2 a0 a1 a2",
				words[0].lineIndex+1, len(words))
		}
		var section [6]float64
		for j, w := range words {
			typeSetting := "numerator"
			if j >= colA0 {
				typeSetting = "denominator"
			}
			v, err := f.parseNumber(w, typeSetting)
			if err != nil {
				return nil, err
			}
			section[j] = v
		}
		sos = append(sos, section)
	}
	scales, err := f.blockValues("scale values")
	if err != nil {
		return nil, err
	}
	_, hasScaleHeading := f.blocks["scale values"]
	if hasScaleHeading && len(scales) == 0 || len(scales) > len(sos)+1 {
		return nil, fmt.Errorf("there are %d scale values; %d sections take 1 to %d", len(scales), len(sos), len(sos)+1)
	}
	scaleSections(sos, scales)
	return sos, f.checkCount(len(sos), "number of sections")
}
