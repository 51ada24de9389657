package delimited

import (
	"slices"
	"strconv"
	"strings"
)

// Heading tells a column from the others.
type Heading struct {
	Label string
	// Number is the column's place in the file, from 1.
	Number int
}

// Name returns the label, or the number where there is none.
func (h Heading) Name() string {
	if h.Label == "" {
		return "column " + strconv.Itoa(h.Number)
	}
	return h.Label
}

// Match returns the places of the columns that a user means by a number, a whole label or part of one.
func Match(all []Heading, wanted string) []int {
	wanted = strings.TrimSpace(wanted)
	number, _ := strconv.Atoi(wanted)
	tests := []func(Heading) bool{
		func(h Heading) bool { return h.Number == number },
		func(h Heading) bool { return strings.EqualFold(h.Label, wanted) },
		func(h Heading) bool { return strings.Contains(strings.ToLower(h.Name()), strings.ToLower(wanted)) },
	}
	if number > 0 && number < 10 { // one digit is part of too many labels
		tests = tests[:1]
	}
	for _, test := range tests {
		var places []int
		for i, h := range all {
			if test(h) {
				places = append(places, i)
			}
		}
		if places != nil {
			return places
		}
	}
	return nil
}

// Selectors returns for each column the word that [Match] takes for it alone: its label if that will do, or its number.
func Selectors(all []Heading) []string {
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

// IsIndex reports whether values count up from 0 or 1, once or again and again.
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
