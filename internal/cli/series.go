package cli

import (
	"fmt"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
)

// series describes a flag that takes values and ranges, such as 5,8,11 or 0.1:1:0.05.
type series struct {
	// step is that of a range that gives none.
	step, least, most float64
	unit, example     string
}

const longestSeries = 10000

// dashBetween would subtract, where it more likely stands for "to".
var dashBetween = text.Pattern(`[^eE:\s]\s*[-−]`)

// item reads one value or range.
func (s series) item(typed string) (values []float64, err error) {
	parts := strings.Split(typed, ":")
	if len(parts) > 3 || dashBetween().MatchString(typed) {
		return nil, fmt.Errorf("%s is not a range; write it like %s", text.Quote(typed), s.example)
	}
	numbers := []float64{0, 0, s.step}
	for i, part := range parts {
		numbers[i], err = si.Parse(part, s.unit)
		if err != nil {
			return nil, fmt.Errorf("%s is not a number; write it like %s", text.Quote(part), s.example)
		}
	}
	from := numbers[0]
	to := numbers[min(1, len(parts)-1)]
	step := numbers[2]
	count := math.Floor((to-from)/step+1e-9) + 1
	switch {
	case !(step > 0 && to >= from):
		return nil, fmt.Errorf("%s does not rise; write FROM:TO or FROM:TO:STEP, like %s", text.Quote(typed), s.example)
	case len(parts) == 3 && count < 2:
		return nil, fmt.Errorf("%s has a step that passes its end; the step comes last, as FROM:TO:STEP",
			text.Quote(typed))
	case from < s.least || to > s.most:
		return nil, fmt.Errorf("%s is out of range; use %g%s to %g%s",
			text.Quote(typed), s.least, s.unit, s.most, s.unit)
	case count > longestSeries:
		return nil, errTooMany
	}
	for i := range int(count) {
		values = append(values, si.Round(from+float64(i)*step, 12))
	}
	return values, nil
}

var errTooMany = fmt.Errorf("that is over %d values; use a larger step", longestSeries)

// list reads the items between separators.
func list(typed, separator string, read func(item string) ([]float64, error)) (values []float64, err error) {
	if strings.Contains(typed, ";") {
		separator = ";"
	}
	for item := range strings.SplitSeq(typed, separator) {
		more, err := read(item)
		if err != nil {
			return nil, err
		}
		values = append(values, more...)
		if len(values) > longestSeries {
			return nil, errTooMany
		}
	}
	return values, nil
}

func ordersFlag(c *cobra.Command, usage string) *[]int {
	var orders []int
	c.Flags().Var(parsed{take: func(typed string) error {
		values, err := list(typed, ",", series{step: 1, least: 1, most: 512, example: "1:64 or 5,8,11"}.item)
		orders = nil
		for _, v := range values {
			if v != math.Trunc(v) {
				return fmt.Errorf("%g is not a whole number", v)
			}
			orders = append(orders, int(v))
		}
		return err
	}}, "orders", usage)
	return &orders
}

func inDecibels(typed string) bool { return strings.Contains(strings.ToLower(typed), "db") }

// amplitudeItem reads amplitudes, or levels in dB, where a range steps evenly in dB.
func amplitudeItem(typed string) ([]float64, error) {
	if inDecibels(typed) {
		typed = strings.ReplaceAll(strings.ToLower(typed), "dbfs", "db")
		for i, end := range strings.Split(typed, ":") {
			if v, err := si.Parse(end, ""); i < 2 && err == nil && v > 0 {
				return nil, fmt.Errorf(
					"%s could be an amplitude or a level; write both ends in dB, like -120dB:0dB:10dB", text.Quote(end))
			}
		}
		values, err := series{step: 10, least: -180, most: 20, unit: "dB", example: "-120dB:0dB:10dB"}.item(typed)
		for i, db := range values {
			values[i] = si.FromDB(db)
		}
		return values, err
	}
	values, err := series{step: 0.05, most: 10, example: "0.1:1:0.05, 0.4,0.7 or -120dB:0dB:10dB"}.item(typed)
	if err != nil && strings.HasPrefix(strings.TrimSpace(typed), "-") {
		return nil, fmt.Errorf("%w, or write a level with its unit, as -20dB", err)
	}
	for _, v := range values {
		if v > 0 && v < 1e-9 {
			return nil, fmt.Errorf("%g is out of range; use 1e-09 to 10, or 0 for silence", v)
		}
	}
	return values, err
}

// hasDecimalCommas reports whether the commas of typed amplitudes are decimal ones, as in 0,5 or 0,1:1:0,05.
func hasDecimalCommas(typed string) bool {
	if strings.Contains(typed, ".") || inDecibels(typed) {
		return false
	}
	return strings.Contains(typed, ":") || strings.HasPrefix(typed, "0,") && strings.Count(typed, ",") == 1
}

func amplitudesFlag(c *cobra.Command) *[]float64 {
	var amplitudes []float64
	c.Flags().Var(parsed{take: func(typed string) (err error) {
		separator := ","
		if hasDecimalCommas(typed) {
			separator = ";"
		}
		amplitudes, err = list(typed, separator, amplitudeItem)
		return err
	}}, "amplitudes", "run at each of a `LIST` of amplitudes, such as 0.1:1:0.05, 0.4,0.7 or -120dB:0dB:10dB")
	return &amplitudes
}
