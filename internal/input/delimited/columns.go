package delimited

import (
	"slices"
	"strconv"
	"strings"
)

// Heading identifies a column of a table.
type Heading struct {
	// Label is the column's text in the header, or "" if it has none.
	Label string
	// Number is the column's position in the file, counted from 1.
	Number int
}

// Name returns the column's label or, if it has none, a name such as "column 2".
func (h Heading) Name() string {
	if h.Label == "" {
		return "column " + strconv.Itoa(h.Number)
	}
	return h.Label
}

// Match returns the indices in all of the columns that a user means by wanted, or nil if there are none. It tries
// wanted as a column's number, then as a whole label, then as a part of a name, and stops at the first kind that
// matches. Case is ignored.
func Match(all []Heading, wanted string) []int {
	wanted = strings.TrimSpace(wanted)
	number, _ := strconv.Atoi(wanted)
	tests := []func(Heading) bool{
		func(h Heading) bool { return h.Number == number },
		func(h Heading) bool { return strings.EqualFold(h.Label, wanted) },
		func(h Heading) bool { return strings.Contains(strings.ToLower(h.Name()), strings.ToLower(wanted)) },
	}
	if number > 0 && number < 10 {
		// A single digit is only ever a column's number, because too many labels contain one ("CH2", "S21").
		tests = tests[:1]
	}
	for _, test := range tests {
		var indices []int
		for i, h := range all {
			if test(h) {
				indices = append(indices, i)
			}
		}
		if indices != nil {
			return indices
		}
	}
	return nil
}

// Selectors returns, for each column, a string with which [Match] finds that column alone. It is the column's label if
// the label is unique, is not a number, and has no quotes or spaces at its ends. Otherwise it is the column's number.
func Selectors(all []Heading) []string {
	// In a design file, "" and "auto" mean that no column is chosen, so they count as taken.
	uses := map[string]int{"": 1, "auto": 1}
	for _, h := range all {
		uses[strings.ToLower(h.Label)]++
	}
	selectors := make([]string, len(all))
	for i, h := range all {
		selectors[i] = h.Label
		_, err := strconv.Atoi(h.Label)
		if err == nil || uses[strings.ToLower(h.Label)] > 1 || h.Label != strings.Trim(h.Label, `" `) {
			selectors[i] = strconv.Itoa(h.Number)
		}
	}
	return selectors
}

// IsIndex reports whether the values count up in steps of 1 from 0 or from 1. The count may start over any number of
// times, as it does for each run of a stepped simulation.
func IsIndex(values []float64) bool {
	if len(values) < 2 || !slices.Equal(values[:2], []float64{0, 1}) && !slices.Equal(values[:2], []float64{1, 2}) {
		return false
	}
	for i, v := range values[1:] {
		if v != values[i]+1 && v != values[0] {
			return false
		}
	}
	return true
}
