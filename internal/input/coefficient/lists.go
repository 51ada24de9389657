package coefficient

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/internal/input/delimited"
	"ntflab/model/filter"
)

// list is a column or a row of a table.
type list struct {
	delimited.Heading
	values []float64
	// lines holds the line of each value.
	lines []int
}

var (
	numeratorLabel   = text.Pattern(`(?i)^(b|num|numerator|zaehler)(\W*\w?\W+)?$`)
	denominatorLabel = text.Pattern(`(?i)^(a|den|denom|denominator|nenner)(\W*\w?\W+)?$`)
	indexLabel       = text.Pattern(`(?i)^(#|[nki]|idx|index|nr\.?|no\.?|(tap|sample)\W*(index|no\.?|number|#))$`)
	timeLabel        = text.Pattern(`(?i)^(t|time|zeit)\b`)
)

// roleOf returns "b" or "a" for the label of a numerator or a denominator, and else "".
func roleOf(label string) string {
	switch {
	case numeratorLabel().MatchString(label):
		return "b"
	case denominatorLabel().MatchString(label):
		return "a"
	}
	return ""
}

// withoutIndex drops a first list that counts the others.
func withoutIndex(lists []list) ([]list, error) {
	at := slices.IndexFunc(lists, func(l list) bool { return indexLabel().MatchString(l.Label) && countsUp(l.values) })
	if at > 0 {
		lists[0], lists[at] = lists[at], lists[0]
	}
	first := lists[0]
	if len(lists) == 1 && countsUp(first.values) && (len(first.values) > 4 || indexLabel().MatchString(first.Label)) {
		return nil, errors.New("these numbers only count up, as an index does; " +
			"the coefficients beside them are missing")
	}
	if len(lists) == 1 || roleOf(first.Label) != "" {
		return lists, nil
	}
	steps := 0
	for i, v := range first.values[1:] {
		if v == first.values[i]+1 {
			steps++
		}
	}
	if timeLabel().MatchString(first.Label) {
		return lists[1:], nil
	}
	if !indexLabel().MatchString(first.Label) && !countsUp(first.values) && 4*steps < 3*len(first.values) {
		return lists, nil
	}
	for i, v := range first.values[1:] {
		if v != first.values[i]+1 {
			return nil, fmt.Errorf("line %d: the index goes from %g to %g; give every coefficient, in order",
				first.lines[i+1], first.values[i], v)
		}
	}
	longest := slices.MaxFunc(lists[1:], func(a, b list) int { return len(a.values) - len(b.values) })
	if n := min(len(longest.values), len(first.values)); n < len(first.values) {
		return nil, fmt.Errorf("line %d: there is an index with no coefficient; write 0 for a coefficient of 0",
			first.lines[n])
	} else if n < len(longest.values) {
		return nil, fmt.Errorf("line %d: there is a coefficient with no index", longest.lines[n])
	}
	return lists[1:], nil
}

func chooseList(lists []list, column string) (*filter.Coefficients, error) {
	if len(lists) == 0 {
		return nil, errors.New("no numbers were found")
	}
	lists, err := withoutIndex(lists)
	if err != nil {
		return nil, err
	}
	if len(lists) == 1 && column == "" {
		if b, a, ok := lists[0].twoBlocks(); ok {
			return &filter.Coefficients{Format: "b and a", B: b, A: a}, nil
		}
	}
	if b, a, ok := numeratorAndDenominator(lists); ok && column == "" {
		return &filter.Coefficients{Format: "b and a", B: b, A: a}, nil
	}
	headings := make([]delimited.Heading, len(lists))
	for i, l := range lists {
		headings[i] = l.Heading
	}
	matches := delimited.Match(headings, column)
	if len(matches) == 1 && (column != "" || len(lists) == 1) { // else it is just the one that has no label
		return lists[matches[0]].taps(len(lists) > 1)
	}
	c := &invalid.Choice{Key: "column"}
	c.Problem = fmt.Sprintf("the file has %d lists that could be the taps, and none labelled b and a", len(lists))
	if column != "" {
		c.Problem = "no single list matches " + text.Quote(column)
	}
	for i, selector := range delimited.Selectors(headings) {
		l := lists[i]
		if _, err := l.taps(true); err == nil && slices.ContainsFunc(l.values, func(v float64) bool { return v != 0 }) {
			c.Add(selector, cmp.Or(l.Label, fmt.Sprintf("%d values from %g", len(l.values), l.values[0])))
		}
	}
	if c.Values == nil {
		return nil, errors.New("no list of the file could be a filter's taps")
	}
	return nil, c
}

// numeratorAndDenominator takes two lists that are labelled so, or two rows of which the second starts with 1.
func numeratorAndDenominator(lists []list) (b, a []float64, ok bool) {
	if len(lists) != 2 {
		return nil, nil, false
	}
	first, second := lists[0], lists[1]
	isRow := len(first.lines) > 1 && first.lines[0] == first.lines[1]
	rows := (isRow || first.lines[0] != second.lines[0] && first.Label == "") && second.Label == ""
	switch roleOf(first.Label) + roleOf(second.Label) {
	case "ba":
		return first.values, second.values, true
	case "ab":
		return second.values, first.values, true
	}
	return first.values, second.values, rows && second.values[0] == 1 && slices.ContainsFunc(second.values, hasFraction)
}

// twoBlocks takes a column with one break in it, after which it starts with 1, for a numerator and a denominator.
func (l list) twoBlocks() (b, a []float64, ok bool) {
	var breaks []int
	for i, line := range l.lines[1:] {
		if line > l.lines[i]+1 {
			breaks = append(breaks, i+1)
		}
	}
	if len(breaks) != 1 {
		return nil, nil, false
	}
	b = l.values[:breaks[0]]
	a = l.values[breaks[0]:]
	return b, a, len(b) > 1 && a[0] == 1 && slices.ContainsFunc(a, hasFraction)
}

func isSymmetric(values []float64) bool {
	mirrored := slices.Clone(values)
	slices.Reverse(mirrored)
	return slices.Equal(values, mirrored)
}

// taps returns the list as an FIR. A whole number before fractions is their count, or else no part of the
// filter. Before integers, only the symmetry of the rest can tell a count.
func (l list) taps(oneOfSeveral bool) (*filter.Coefficients, error) {
	const farLarger = 4
	b := l.values
	if len(b) < 2 {
		return nil, fmt.Errorf("line %d: one number is no filter; give at least two taps", l.lines[0])
	}
	first, rest := b[0], b[1:]
	if len(rest) > 2 && !hasFraction(first) && slices.ContainsFunc(rest, hasFraction) &&
		l.lines[0] != l.lines[1] && first > farLarger*max(slices.Max(rest), -slices.Min(rest), 0.5) {
		if first != float64(len(rest)) {
			return nil, fmt.Errorf("line %d: %g is far larger than the %d taps after it, and is not their count; "+
				"remove it, or put # before it", l.lines[0], first, len(rest))
		}
		b = rest
	} else if len(rest) > 2 && first == float64(len(rest)) && isSymmetric(rest) && !isSymmetric(b) {
		b = rest
	}
	c := taps("a list", b)
	if oneOfSeveral {
		c.Column = l.Name()
	}
	return c, nil
}
