package coefficient

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/text"
	"ntflab/model/filter"
)

// A second-order section is H(z) = (b0 + b1·z⁻¹ + b2·z⁻²) / (a0 + a1·z⁻¹ + a2·z⁻²). It is stored as a [6]float64 in
// the order that SciPy and MATLAB use, and these constants index it.
const (
	colB0 = iota
	colB1
	colB2
	colA0
	colA1
	colA2
	sectionWidth
)

// sectionLabels are the labels of a table of sections, in the same order.
var sectionLabels = [sectionWidth]string{"b0", "b1", "b2", "a0", "a1", "a2"}

// sectionLayout holds, for each coefficient of a section, the index of the grid's column that has it, or −1 if none.
type sectionLayout [sectionWidth]int

// asSections reads the grid as a table of second-order sections. It returns nil and no error if the grid is something
// else.
func (g grid) asSections() (*filter.Coefficients, error) {
	layout := g.labelledLayout()
	labelled := !slices.Contains(layout[:colA0], -1) && !slices.Contains(layout[colA1:], -1)
	// Some texts call the numerator a0, a1, a2 and the feedback b1, b2. Such labels are refused, not guessed at.
	if !labelled && layout[colB1] >= 0 && layout[colA1] >= 0 {
		return nil, errors.New("the labels are not those of sections; " +
			"use b0, b1, b2 for the numerator, and a0, a1, a2 for the denominator")
	}
	gains := g.cutGains()
	if !labelled {
		var ok bool
		layout, ok = g.unlabelledLayout()
		if !ok {
			return nil, nil
		}
	}
	sos, damage := g.extractSections(layout, labelled)
	if len(gains) > len(sos)+1 {
		damage = cmp.Or(damage, fmt.Errorf("there are %d gains; %d sections take 1 to %d",
			len(gains), len(sos), len(sos)+1))
	}
	scaleSections(sos, gains)
	hasA0 := layout[colA0] >= 0
	intact := damage == nil
	switch {
	case !labelled && !g.looksLikeSections(sos, hasA0, intact):
		return nil, nil
	case damage != nil:
		return nil, damage
	case !hasA0:
		return withStableFeedbackSign(sos)
	}
	return &filter.Coefficients{Format: "second-order sections", SOS: sos}, nil
}

// labelledLayout finds the columns by their labels, which may be written b0, B0 or b_0.
func (g grid) labelledLayout() (layout sectionLayout) {
	for i, name := range sectionLabels {
		layout[i] = slices.IndexFunc(g.labels, func(label string) bool {
			return strings.EqualFold(strings.ReplaceAll(label, "_", ""), name)
		})
	}
	return layout
}

// unlabelledLayout returns the usual layout for rows of six numbers, or for rows of five that leave out a0. An index
// may come before them. It returns false for rows of any other length.
func (g grid) unlabelledLayout() (layout sectionLayout, ok bool) {
	width := len(g.rows[0].values)
	// The index of a single row cannot be seen to count up, so a single row has an index only if it has seven numbers
	// and a header.
	hasIndex := width >= sectionWidth && countsUp(g.column(0).values) ||
		width == sectionWidth+1 && len(g.rows) == 1 && g.labels != nil
	first := 0
	if hasIndex {
		first = 1
	}
	switch width - first {
	case sectionWidth:
		return sectionLayout{first, first + 1, first + 2, first + 3, first + 4, first + 5}, true
	case sectionWidth - 1:
		return sectionLayout{first, first + 1, first + 2, -1, first + 3, first + 4}, true
	}
	return layout, false
}

// extractSections returns a section for each row, with a0 = 1 where the layout has no a0. If a row lacks a number, or
// an unlabelled row differs in length from the first, it returns an error about the first such row. It still returns
// the sections then, so that the caller can tell a damaged table of sections from another kind of table.
func (g grid) extractSections(layout sectionLayout, labelled bool) (sos [][6]float64, damage error) {
	sos = make([][6]float64, len(g.rows))
	for i, r := range g.rows {
		sos[i][colA0] = 1
		wrongLength := !labelled && len(r.values) != len(g.rows[0].values)
		for j, column := range layout {
			if wrongLength || column >= len(r.values) || column >= 0 && math.IsNaN(r.values[column]) {
				damage = cmp.Or(damage, fmt.Errorf("line %d is damaged: a section's number is missing, "+
					"or it has one too many", r.line))
			} else if column >= 0 {
				sos[i][j] = r.values[column]
			}
		}
	}
	return sos, damage
}

// gainName matches the name of a row or a column that holds the sections' gains.
var gainName = text.Pattern(`(?i)^(g|k|gain|scale\w*( values?)?)$`)

// cutGains returns the sections' gains, or nil if the table has none. They are either a last row, such as MATLAB's G,
// which it removes from the grid, or a labelled column.
func (g *grid) cutGains() []float64 {
	if last := len(g.rows) - 1; last > 0 && gainName().MatchString(g.rows[last].name) {
		gains := g.rows[last].values
		g.rows = g.rows[:last]
		return slices.DeleteFunc(slices.Clone(gains), math.IsNaN)
	}
	for j, label := range g.labels {
		isIndex := j == 0 && strings.EqualFold(label, "k")
		if gainName().MatchString(label) && !isIndex {
			return slices.DeleteFunc(g.column(j).values, math.IsNaN)
		}
	}
	return nil
}

// scaleSections multiplies the numerator of each section by its gain. As in MATLAB, there may be one more gain than
// sections, for the output, and it goes into the last section.
func scaleSections(sos [][6]float64, gains []float64) {
	for i, gain := range gains {
		floats.Scale(gain, sos[min(i, len(sos)-1)][:colA0])
	}
}

// looksLikeSections reports whether unlabelled rows are second-order sections, as opposed to FIR taps that happen to
// be five or six to a line. The argument intact says that no number was missing from them.
func (g grid) looksLikeSections(sos [][6]float64, hasA0, intact bool) bool {
	if !hasA0 {
		// With no a0, stability is the only sign of sections. That is weak evidence, so the table must also be whole,
		// have several rows, and show no sign of being a list.
		return intact && len(sos) > 1 && !g.isWrappedList() && g.labels == nil &&
			(allStable(sos) || allStable(withFeedbackNegated(sos)))
	}
	// Every a0 must be 1, or the same power of two, which stands for 1 in fixed point.
	a0 := sos[0][colA0]
	mantissa, _ := math.Frexp(a0)
	if isPowerOfTwo := mantissa == 0.5; !isPowerOfTwo || a0 < 1 {
		return false
	}
	if len(sos) == 1 { // A symmetric row is taken for the six taps of a linear-phase filter.
		return a0 == 1 && isStable(sos[0]) && !isSymmetric(sos[0][:])
	}
	sameA0Count := 0
	for _, section := range sos {
		if section[colA0] == a0 {
			sameA0Count++
		}
	}
	// In a damaged table, the damaged row may have lost its a0.
	return sameA0Count == len(sos) || !intact && sameA0Count >= len(sos)-1 && sameA0Count > 1
}

// isStable reports whether a section's poles lie inside the unit circle. With a0 = 1, that is so exactly inside the
// stability triangle, |a2| < 1 and |a1| < 1 + a2.
func isStable(section [6]float64) bool {
	a1 := section[colA1] / section[colA0]
	a2 := section[colA2] / section[colA0]
	return math.Abs(a2) < 1 && math.Abs(a1) < 1+a2
}

func allStable(sos [][6]float64) bool {
	return !slices.ContainsFunc(sos, func(section [6]float64) bool { return !isStable(section) })
}

// withFeedbackNegated returns a copy of the sections with the opposite sign on a1 and a2.
func withFeedbackNegated(sos [][6]float64) [][6]float64 {
	negated := slices.Clone(sos)
	for i := range negated {
		negated[i][colA1] = -negated[i][colA1]
		negated[i][colA2] = -negated[i][colA2]
	}
	return negated
}

// withStableFeedbackSign returns the filter of sections whose file leaves out a0. Such a file does not show whether its
// denominators are 1 + a1·z⁻¹ + a2·z⁻² or 1 − a1·z⁻¹ − a2·z⁻². Most filters are stable with only one of the two signs,
// and that sign is chosen. If neither is stable, the sections are left as they are, for the filter's own check to
// refuse. If both are stable and they differ, the file is ambiguous.
func withStableFeedbackSign(sos [][6]float64) (*filter.Coefficients, error) {
	negated := withFeedbackNegated(sos)
	switch {
	case !allStable(negated) || slices.Equal(negated, sos):
		return &filter.Coefficients{Format: "second-order sections", SOS: sos}, nil
	case !allStable(sos):
		return &filter.Coefficients{Format: "second-order sections, a1 and a2 negated", SOS: negated}, nil
	}
	return nil, errors.New("these sections have no a0, and are stable with either sign of a1 and a2; " +
		"give each as b0 b1 b2 1 a1 a2, where the denominator is 1 + a1 z^-1 + a2 z^-2")
}
