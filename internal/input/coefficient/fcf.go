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

// MATLAB's .fcf file has settings in comments, and then blocks of numbers under headings such as "Numerator:".

var (
	fcfStart = text.Pattern(
		`(?im)^\W*(Coefficient Format:|Discrete-Time \w+ (Multirate )?Filter)|^"?(Numerator|SOS Matrix):\W*$`)
	fixedPoint = text.Pattern(`^([su])(\d{1,2}),\s*(-?\d{1,3})\b`)
)

func isFCF(start string) bool { return fcfStart().MatchString(start) }

// fcf is a file's settings, and its blocks' rows, by their names in lower case.
type fcf struct {
	settings map[string]string
	blocks   map[string][][]word
}

func parseFCF(lines []string) (fcf, error) {
	f := fcf{settings: map[string]string{}, blocks: map[string][][]word{}}
	block := ""
	for i, line := range lines {
		bare := strings.Trim(delimited.Plain(line), " \t\",;")
		name, value, named := strings.Cut(strings.TrimLeft(bare, "% "), ":")
		name = strings.ToLower(strings.TrimSpace(name))
		switch {
		case bare == "":
		case bare[0] == '%':
			f.settings[name] = strings.ToLower(strings.TrimSpace(value))
		case named && value == "":
			if !slices.Contains([]string{"numerator", "denominator", "sos matrix", "scale values"}, name) {
				return f, fmt.Errorf("line %d: %s is of a structure that is not read; "+
					"convert the filter to a direct form or to sections",
					i+1, text.Quote(bare))
			}
			if _, again := f.blocks[name]; again {
				return f, fmt.Errorf("line %d: a second %s makes this several filters; "+
					"export each to a file, for a stage of its own",
					i+1, text.Quote(bare))
			}
			block, f.blocks[name] = name, nil
		case block != "":
			var row []word
			for _, w := range strings.FieldsFunc(bare, func(r rune) bool { return strings.ContainsRune(" \t;\"", r) }) {
				row = append(row, word{text: strings.TrimSuffix(w, ","), line: i})
			}
			f.blocks[block] = append(f.blocks[block], row)
		case startsWithNumber(bare):
			return f, delimited.Damaged(i, line, `a heading such as "Numerator:" before the numbers`)
		}
	}
	return f, nil
}

// number reads a word.
// In hexadecimal or binary it is a float's bits, or has the fixed point of the setting of that name.
func (f fcf) number(w word, setting string) (float64, error) {
	format := f.settings["coefficient format"]
	digitBits := map[string]int{"hexadecimal": 4, "binary": 1}[format]
	if digitBits == 0 {
		v, ok := (delimited.Dialect{DecimalComma: !strings.Contains(w.text, ".")}).Number(w.text)
		if ok {
			return v, nil
		}
		return 0, delimited.Damaged(w.line, w.text, "a real number")
	}
	pattern, err := strconv.ParseUint(w.text, 1<<digitBits, 64)
	size := digitBits * len(w.text)
	v := math.NaN()
	switch m := fixedPoint().FindStringSubmatch(f.settings[setting]); {
	case m != nil:
		width, _ := strconv.Atoi(m[2]) // the pattern has only digits
		fraction, _ := strconv.Atoi(m[3])
		whole, fits := float64(pattern), true
		if m[1] == "s" {
			whole, fits = twosComplement(whole, width)
		}
		if fits && width <= 53 && size >= width && size < width+digitBits {
			v = math.Ldexp(whole, -fraction)
		}
	case f.settings["arithmetic"] == "fixed":
		return 0, fmt.Errorf("line %d: the header gives no fixed point for the %s; export the coefficients in decimal",
			w.line+1, setting)
	case size == 64:
		v = math.Float64frombits(pattern)
	case size == 32:
		v = float64(math.Float32frombits(uint32(pattern)))
	}
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		return 0, delimited.Damaged(w.line, w.text, "a "+format+" number as wide as the header says")
	}
	return v, nil
}

// list reads a block, whose length must be that of the first of the settings that the header has.
func (f fcf) list(block string, lengths ...string) ([]float64, error) {
	var values []float64
	for _, w := range slices.Concat(f.blocks[block]...) {
		v, err := f.number(w, block)
		if err != nil {
			return nil, err
		}
		values = append(values, v)
	}
	return values, f.checkCount(len(values), lengths...)
}

func (f fcf) checkCount(count int, settings ...string) error {
	for _, setting := range settings {
		if claimed, err := strconv.Atoi(f.settings[setting]); err == nil && claimed != count {
			return fmt.Errorf("the header gives a %s of %d, and the file has %d; it is cut short or damaged",
				setting, claimed, count)
		}
	}
	return nil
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
	c.B, err = f.list("numerator", "filter length", "numerator length")
	if err != nil {
		return nil, err
	}
	c.A, err = f.list("denominator", "denominator length")
	if err != nil {
		return nil, err
	}
	if c.B == nil {
		return nil, errors.New(`there are no coefficients under "Numerator:" or "SOS Matrix:"`)
	}
	if c.A == nil && f.settings["arithmetic"] != "fixed" {
		return taps(c.Format, c.B), nil
	}
	return c, nil
}

// sections returns the matrix, with the scale values in it.
func (f fcf) sections() ([][6]float64, error) {
	var sos [][6]float64
	for _, words := range f.blocks["sos matrix"] {
		var row [6]float64
		if len(words) != len(row) {
			return nil, fmt.Errorf("line %d is damaged: it has %d numbers; expected b0 b1 b2 a0 a1 a2",
				words[0].line+1, len(words))
		}
		for j, w := range words {
			var err error
			row[j], err = f.number(w, []string{"numerator", "denominator"}[j/3])
			if err != nil {
				return nil, err
			}
		}
		sos = append(sos, row)
	}
	scales, err := f.list("scale values")
	if err != nil {
		return nil, err
	}
	_, scaled := f.blocks["scale values"]
	if scaled && len(scales) == 0 || len(scales) > len(sos)+1 {
		return nil, fmt.Errorf("there are %d scale values; %d sections take 1 to %d", len(scales), len(sos), len(sos)+1)
	}
	scaleSections(sos, scales)
	return sos, f.checkCount(len(sos), "number of sections")
}
