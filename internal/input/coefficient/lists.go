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

const (
	// maxRampTaps is the longest unlabelled ramp, such as 1 2 3 4, that is accepted as a filter's taps. A longer ramp
	// is far more likely to be an index whose coefficients were not exported.
	maxRampTaps = 4
	// minIndexStepShare is the share of an unlabelled list's values that must exceed the previous value by exactly 1
	// for the list to count as an index. It is under 1 so that an index with a gap is refused, not read as taps.
	minIndexStepShare = 0.75
	// minTapsAfterCount is how many taps must follow a first number before it is suspected of being their count.
	// Two numbers are too few to show a scale or a symmetry.
	minTapsAfterCount = 3
	// maxFirstTapRatio is how many times larger than all the later taps an integer first tap may be. A lower ratio
	// would refuse real filters with a dominant first tap, and a higher one would take short lists' counts for taps.
	maxFirstTapRatio = 4
	// minTapScale is the smallest magnitude that the later taps are taken to have in that comparison, so that a first
	// tap of 1 or 2 is always accepted, however small the others are.
	minTapScale = 0.5
)

// list is one column or one row of a table.
type list struct {
	delimited.Heading
	values []float64
	// lines holds the line number of each value, counted from 1.
	lines []int
}

// These patterns match the labels that say what a list is, in English or German. A numerator's or a denominator's
// label may have a suffix such as "[k]" or "(z)".
var (
	numeratorLabel   = text.Pattern(`(?i)^(b|num|numerator|zaehler)(\W*\w?\W+)?$`)
	denominatorLabel = text.Pattern(`(?i)^(a|den|denom|denominator|nenner)(\W*\w?\W+)?$`)
	indexLabel       = text.Pattern(`(?i)^(#|[nki]|idx|index|nr\.?|no\.?|(tap|sample)\W*(index|no\.?|number|#))$`)
	timeLabel        = text.Pattern(`(?i)^(t|time|zeit)\b`)
)

// role is the part of a transfer function that a list's label names.
type role int

const (
	noRole role = iota
	numerator
	denominator
)

func roleOf(label string) role {
	switch {
	case numeratorLabel().MatchString(label):
		return numerator
	case denominatorLabel().MatchString(label):
		return denominator
	}
	return noRole
}

// filterFromLists interprets a table's lists as a numerator and a denominator, or else as the taps of an FIR filter.
// If several lists could be the taps, column must choose one.
func filterFromLists(lists []list, column string) (*filter.Coefficients, error) {
	if len(lists) == 0 {
		return nil, errors.New("no numbers were found")
	}
	lists, err := withoutIndex(lists)
	if err != nil {
		return nil, err
	}
	if column == "" {
		if b, a, ok := numeratorAndDenominator(lists); ok {
			return &filter.Coefficients{Format: "b and a", B: b, A: a}, nil
		}
	}
	headings := make([]delimited.Heading, len(lists))
	for i, l := range lists {
		headings[i] = l.Heading
	}
	// An empty column matches a list that has no label, but lacking a label is no reason to be chosen over others.
	matches := delimited.Match(headings, column)
	if len(matches) == 1 && (column != "" || len(lists) == 1) {
		chosen := lists[matches[0]]
		c, err := chosen.asFIR()
		if err == nil && len(lists) > 1 {
			c.Column = chosen.Name()
		}
		return c, err
	}
	return nil, choiceAmong(lists, delimited.Selectors(headings), column)
}

// choiceAmong returns the error that offers the user each list that could be a filter's taps. For each list,
// selectors holds the value of column that would choose it.
func choiceAmong(lists []list, selectors []string, column string) error {
	choice := &invalid.Choice{Key: "column"}
	choice.Problem = fmt.Sprintf("the file has %d lists that could be the taps, and none labelled b and a", len(lists))
	if column != "" {
		choice.Problem = "no single list matches " + text.Quote(column)
	}
	for i, l := range lists {
		hasNonzero := slices.ContainsFunc(l.values, func(v float64) bool { return v != 0 })
		if _, err := l.asFIR(); err == nil && hasNonzero {
			choice.Add(selectors[i], cmp.Or(l.Label, fmt.Sprintf("%d values from %g", len(l.values), l.values[0])))
		}
	}
	if choice.Values == nil {
		return errors.New("no list of the file could be a filter's taps")
	}
	return choice
}

// withoutIndex drops the list that numbers the coefficients or gives their times, if there is one. It must be the
// first list, unless it is labelled as an index. The order of lists may change.
func withoutIndex(lists []list) ([]list, error) {
	at := slices.IndexFunc(lists, func(l list) bool { return indexLabel().MatchString(l.Label) && countsUp(l.values) })
	if at > 0 {
		lists[0], lists[at] = lists[at], lists[0]
	}
	first := lists[0]
	others := lists[1:]
	labelledIndex := indexLabel().MatchString(first.Label)
	switch {
	case len(others) == 0 && countsUp(first.values) && (len(first.values) > maxRampTaps || labelledIndex):
		return nil, errors.New("these numbers only count up, as an index does; " +
			"the coefficients beside them are missing")
	case len(others) == 0 || roleOf(first.Label) != noRole:
		return lists, nil
	case timeLabel().MatchString(first.Label):
		return others, nil
	case !labelledIndex && !countsUp(first.values) && !mostlyStepsByOne(first.values):
		return lists, nil
	}
	if err := checkIndex(first, others); err != nil {
		return nil, err
	}
	return others, nil
}

// mostlyStepsByOne reports whether values look like an index, perhaps with a few gaps.
func mostlyStepsByOne(values []float64) bool {
	unitSteps := 0
	for i, v := range values[1:] {
		if v == values[i]+1 {
			unitSteps++
		}
	}
	return float64(unitSteps) >= minIndexStepShare*float64(len(values))
}

// checkIndex refuses an index that has a gap, or whose length differs from that of the longest list beside it.
func checkIndex(index list, others []list) error {
	for i, v := range index.values[1:] {
		if v != index.values[i]+1 {
			return fmt.Errorf("line %d: the index goes from %g to %g; give every coefficient, in order",
				index.lines[i+1], index.values[i], v)
		}
	}
	longest := slices.MaxFunc(others, func(a, b list) int { return len(a.values) - len(b.values) })
	switch {
	case len(index.values) > len(longest.values):
		return fmt.Errorf("line %d: there is an index with no coefficient; write 0 for a coefficient of 0",
			index.lines[len(longest.values)])
	case len(index.values) < len(longest.values):
		return fmt.Errorf("line %d: there is a coefficient with no index", longest.lines[len(index.values)])
	}
	return nil
}

// numeratorAndDenominator recognises an IIR filter in three layouts: two lists that are labelled as b and a, two
// unlabelled rows, and one column in two blocks. Without labels, the second part must look like a denominator.
func numeratorAndDenominator(lists []list) (b, a []float64, ok bool) {
	if len(lists) == 1 {
		return lists[0].splitAtGap()
	}
	if len(lists) != 2 {
		return nil, nil, false
	}
	first := lists[0]
	second := lists[1]
	switch {
	case roleOf(first.Label) == numerator && roleOf(second.Label) == denominator:
		return first.values, second.values, true
	case roleOf(first.Label) == denominator && roleOf(second.Label) == numerator:
		return second.values, first.values, true
	}
	// Columns start on the same line and go down. Rows go along a line or, with one value, start on different lines.
	firstIsRow := len(first.lines) > 1 && first.lines[0] == first.lines[1]
	areRows := firstIsRow || first.lines[0] != second.lines[0] && first.Label == ""
	return first.values, second.values, areRows && second.Label == "" && looksLikeDenominator(second.values)
}

// splitAtGap reads a column with exactly one gap in it, such as a blank line, as a numerator and a denominator.
func (l list) splitAtGap() (b, a []float64, ok bool) {
	var gaps []int
	for i, line := range l.lines[1:] {
		if line > l.lines[i]+1 {
			gaps = append(gaps, i+1)
		}
	}
	if len(gaps) != 1 {
		return nil, nil, false
	}
	b = l.values[:gaps[0]]
	a = l.values[gaps[0]:]
	return b, a, len(b) > 1 && looksLikeDenominator(a)
}

// looksLikeDenominator reports whether values start with a0 = 1, and are not the integer taps of an FIR filter.
func looksLikeDenominator(values []float64) bool { return values[0] == 1 && !allIntegers(values) }

func isSymmetric(values []float64) bool {
	mirrored := slices.Clone(values)
	slices.Reverse(mirrored)
	return slices.Equal(values, mirrored)
}

// asFIR returns the list as an FIR filter. Some tools write the number of taps first, and that count is dropped.
func (l list) asFIR() (*filter.Coefficients, error) {
	if len(l.values) < 2 {
		return nil, fmt.Errorf("line %d: one number is no filter; give at least two taps", l.lines[0])
	}
	first := l.values[0]
	rest := l.values[1:]
	if len(rest) < minTapsAfterCount {
		return newFIR("a list", l.values), nil
	}
	equalsCount := first == float64(len(rest))
	// A large integer on its own line above fractional taps cannot be a tap: it is their count, or a stray number.
	restScale := max(slices.Max(rest), -slices.Min(rest), minTapScale)
	standsOut := !hasFraction(first) && !allIntegers(rest) && l.lines[0] != l.lines[1] &&
		first > maxFirstTapRatio*restScale
	// A count above integer taps does not stand out, but it spoils the symmetry of a linear-phase filter.
	spoilsSymmetry := isSymmetric(rest) && !isSymmetric(l.values)
	switch {
	case equalsCount && (standsOut || spoilsSymmetry):
		return newFIR("a list", rest), nil
	case standsOut:
		return nil, fmt.Errorf("line %d: %g is far larger than the %d taps after it, and is not their count; "+
			"remove it, or put # before it", l.lines[0], first, len(rest))
	}
	return newFIR("a list", l.values), nil
}
