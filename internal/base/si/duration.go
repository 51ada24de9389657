package si

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"ntflab/internal/base/text"
)

// These are lengths of time in seconds.
const (
	Minute = 60
	Hour   = 60 * Minute
	Day    = 24 * Hour
	Week   = 7 * Day
	// Year is the Julian year.
	Year = 365.25 * Day
)

// timeUnit is a unit in which people give a long time.
type timeUnit struct {
	seconds float64
	// one and many are how one of it and several of it are written, and spellings are the other ways to type it.
	one, many string
	spellings []string
}

// timeUnits are in rising order. A bare "m" is left out, since it could be minutes, months or milliseconds.
var timeUnits = []timeUnit{
	{1e-6, "1 µs", "µs", []string{"us"}},
	{1e-3, "1 ms", "ms", nil},
	{1, "1 s", "s", []string{"sec", "secs", "second", "seconds"}},
	{Minute, "a minute", "minutes", []string{"min", "mins", "minute"}},
	{Hour, "an hour", "hours", []string{"h", "hr", "hrs", "hour"}},
	{Day, "a day", "days", []string{"d", "day"}},
	{Week, "a week", "weeks", []string{"w", "wk", "week"}},
	{Year / 12, "a month", "months", []string{"mo", "month"}},
	{Year, "a year", "years", []string{"y", "yr", "yrs", "year"}},
}

// timeTerm captures a number and its unit at the start of a time.
var timeTerm = text.Pattern(`^\s*((?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?)\s*(\pL*)\s*`)

// ParseDuration reads a time such as "90s", "30 min", "1h30min" or "2 days", and returns it in seconds. A number alone
// is in seconds.
func ParseDuration(typed string) (seconds float64, err error) {
	const examples = "write it like 90s, 30min, 1h, \"2 days\" or 1y"
	for rest := lookAlikes.Replace(typed); ; {
		m := timeTerm().FindStringSubmatch(rest)
		if m == nil {
			return 0, fmt.Errorf("%s is not a length of time; %s", text.Quote(typed), examples)
		}
		count, err := Parse(m[1], "")
		if err != nil {
			return 0, err
		}
		name := strings.ToLower(m[2])
		if name == "" && m[0] == lookAlikes.Replace(typed) {
			name = "s"
		}
		i := slices.IndexFunc(timeUnits, func(u timeUnit) bool {
			return name == u.many || slices.Contains(u.spellings, name)
		})
		if i < 0 {
			return 0, fmt.Errorf("%s has a missing or unknown unit; %s", text.Quote(typed), examples)
		}
		seconds += count * timeUnits[i].seconds
		rest = rest[len(m[0]):]
		if rest == "" {
			return seconds, nil
		}
	}
}

// Duration writes a time to that many significant digits, in the largest unit that it fills: "6 s", "2.5 hours".
func Duration(seconds float64, digits int) string {
	// Rounding can carry a time up into the next unit, as it does 58 s.
	unit := unitOf(seconds)
	rounded := Round(seconds/unit.seconds, digits) * unit.seconds
	unit = unitOf(rounded)
	return unit.text(Round(rounded/unit.seconds, digits))
}

// DurationFloor writes a time that is rounded down to one significant digit.
func DurationFloor(seconds float64) string {
	unit := unitOf(seconds)
	count := seconds / unit.seconds
	scale := math.Pow10(int(math.Floor(math.Log10(count))))
	return unit.text(Round(math.Floor(count/scale)*scale, 1))
}

// unitOf returns the largest unit that a time fills, or else the smallest unit.
func unitOf(seconds float64) timeUnit {
	for _, unit := range slices.Backward(timeUnits) {
		if seconds >= unit.seconds {
			return unit
		}
	}
	return timeUnits[0]
}

func (u timeUnit) text(count float64) string {
	if count == 1 {
		return u.one
	}
	return Exact(count) + " " + u.many
}
