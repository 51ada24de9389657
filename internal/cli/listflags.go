package cli

import (
	"fmt"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"ntflab/internal/base/limits"
	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
)

// This file parses --orders and --amplitudes. Each takes a list of items, and an item is a value or a range that is
// written FROM:TO or FROM:TO:STEP.

const (
	// maxListLength is the most values that a list may expand to. It catches a mistyped step before that starts
	// millions of runs.
	maxListLength = 10000
	// stepCountTolerance, in steps, keeps the end of a range that rounding would drop: (0.3 − 0.1)/0.1 is just under 2.
	stepCountTolerance = 1e-9

	// maxOrder is the highest order that any method takes. The method's own limit is checked later.
	maxOrder = 512
)

// itemSyntax describes the items that one kind of list takes.
type itemSyntax struct {
	// defaultStep is the step of a range that gives none.
	defaultStep float64
	// min and max are the limits on a value.
	min, max float64
	// unit may follow each number.
	unit string
	// example is quoted in errors.
	example string
}

var (
	orderSyntax     = itemSyntax{defaultStep: 1, min: 1, max: maxOrder, example: "1:64 or 5,8,11"}
	amplitudeSyntax = itemSyntax{
		defaultStep: 0.05,
		max:         limits.MaxAmplitude,
		example:     "0.1:1:0.05, 0.4,0.7 or -120dB:0dB:10dB",
	}
	// levelSyntax is for amplitudes in dBFS. Its limits are limits.MinAmplitude and limits.MaxAmplitude.
	levelSyntax = itemSyntax{defaultStep: 10, min: -180, max: 20, unit: "dB", example: "-120dB:0dB:10dB"}
)

// infixDash matches a dash that is neither the sign of a number nor the sign of an exponent. The parser of quantities
// would read 32-8 as 24, where the user most likely meant a range.
var infixDash = text.Pattern(`[^eE:\s]\s*[-−]`)

var errListTooLong = fmt.Errorf("that is over %d values; use a larger step", maxListLength)

// parseItem returns the values of one item: a single value, or every value of a range.
func (s itemSyntax) parseItem(typed string) (values []float64, err error) {
	parts := strings.Split(typed, ":")
	if len(parts) > 3 || infixDash().MatchString(typed) {
		return nil, fmt.Errorf("%s is not a range; write it like %s", text.Quote(typed), s.example)
	}
	numbers := []float64{0, 0, s.defaultStep}
	for i, part := range parts {
		numbers[i], err = si.Parse(part, s.unit)
		if err != nil {
			return nil, fmt.Errorf("%s is not a number; write it like %s", text.Quote(part), s.example)
		}
	}
	from := numbers[0]
	to := numbers[1]
	step := numbers[2]
	if len(parts) == 1 {
		to = from
	}
	count := math.Floor((to-from)/step+stepCountTolerance) + 1
	switch {
	case !(step > 0 && to >= from):
		return nil, fmt.Errorf("%s does not rise; write FROM:TO or FROM:TO:STEP, like %s", text.Quote(typed), s.example)
	case len(parts) == 3 && count < 2: // most likely MATLAB's order, which is FROM:STEP:TO
		return nil, fmt.Errorf("%s has a step that passes its end; the step comes last, as FROM:TO:STEP",
			text.Quote(typed))
	case from < s.min || to > s.max:
		return nil, fmt.Errorf("%s is out of range; use %g%s to %g%s", text.Quote(typed), s.min, s.unit, s.max, s.unit)
	case count > maxListLength:
		return nil, errListTooLong
	}
	for i := range int(count) {
		values = append(values, si.Round(from+float64(i)*step, typedDigits))
	}
	return values, nil
}

// parseList splits a list at the separator, and returns the values of all its items. A list that has a semicolon is
// split only at semicolons, so that its numbers can have decimal commas.
func parseList(typed, separator string, parseItem func(string) ([]float64, error)) (values []float64, err error) {
	if strings.Contains(typed, ";") {
		separator = ";"
	}
	for item := range strings.SplitSeq(typed, separator) {
		itemValues, err := parseItem(item)
		if err != nil {
			return nil, err
		}
		values = append(values, itemValues...)
		if len(values) > maxListLength {
			return nil, errListTooLong
		}
	}
	return values, nil
}

// addOrdersFlag adds --orders. If the flag is not given, *orders stays nil.
func addOrdersFlag(c *cobra.Command, orders *[]int, usage string) {
	c.Flags().Var(funcFlag{set: func(typed string) error {
		values, err := parseList(typed, ",", orderSyntax.parseItem)
		*orders = nil
		for _, v := range values {
			if v != math.Trunc(v) {
				return fmt.Errorf("%g is not a whole number", v)
			}
			*orders = append(*orders, int(v))
		}
		return err
	}}, "orders", usage)
}

// addAmplitudesFlag adds --amplitudes. If the flag is not given, *amplitudes stays nil.
func addAmplitudesFlag(c *cobra.Command, amplitudes *[]float64) {
	c.Flags().Var(funcFlag{set: func(typed string) (err error) {
		separator := ","
		if hasDecimalCommas(typed) {
			separator = ";"
		}
		*amplitudes, err = parseList(typed, separator, parseAmplitudeItem)
		return err
	}}, "amplitudes", "run at each of a `LIST` of amplitudes, such as 0.1:1:0.05, 0.4,0.7 or -120dB:0dB:10dB")
}

func mentionsDB(typed string) bool { return strings.Contains(strings.ToLower(typed), "db") }

// hasDecimalCommas guesses whether the commas in a list of amplitudes are decimal commas, and not separators. Useful
// amplitudes are fractions, so it says yes for a range with no decimal point (0,1:1:0,05) and for one value like 0,5.
func hasDecimalCommas(typed string) bool {
	if strings.Contains(typed, ".") || mentionsDB(typed) {
		return false
	}
	return strings.Contains(typed, ":") || strings.HasPrefix(typed, "0,") && strings.Count(typed, ",") == 1
}

// parseAmplitudeItem returns the linear amplitudes of one item, which may be written in dB.
func parseAmplitudeItem(typed string) ([]float64, error) {
	if mentionsDB(typed) {
		return parseLevelItem(typed)
	}
	amplitudes, err := amplitudeSyntax.parseItem(typed)
	if err != nil && strings.HasPrefix(strings.TrimSpace(typed), "-") {
		return nil, fmt.Errorf("%w, or write a level with its unit, as -20dB", err)
	}
	for _, amplitude := range amplitudes {
		if amplitude > 0 && amplitude < limits.MinAmplitude {
			return nil, fmt.Errorf("%g is out of range; use %g to %d, or 0 for silence",
				amplitude, limits.MinAmplitude, limits.MaxAmplitude)
		}
	}
	return amplitudes, err
}

// parseLevelItem returns the linear amplitudes of an item in dB or dBFS. A range steps evenly in dB.
func parseLevelItem(typed string) ([]float64, error) {
	typed = strings.ReplaceAll(strings.ToLower(typed), "dbfs", "db")
	for i, part := range strings.Split(typed, ":") {
		// A positive end with no unit, as in -40dB:0.5, is ambiguous. The step, which is the third part, is not.
		isEnd := i < 2
		if bare, err := si.Parse(part, ""); isEnd && err == nil && bare > 0 {
			return nil, fmt.Errorf("%s could be an amplitude or a level; write both ends in dB, like %s",
				text.Quote(part), levelSyntax.example)
		}
	}
	levelsDB, err := levelSyntax.parseItem(typed)
	var amplitudes []float64
	for _, levelDB := range levelsDB {
		amplitudes = append(amplitudes, si.FromDB(levelDB)) // 10^(dB/20)
	}
	return amplitudes, err
}
