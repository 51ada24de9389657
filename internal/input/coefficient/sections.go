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

var sectionLabels = []string{"b0", "b1", "b2", "a0", "a1", "a2"}

// sections returns a table of second-order sections, or nil if the grid is none.
func (g grid) sections() (*filter.Coefficients, error) {
	places := make([]int, len(sectionLabels))
	for i, name := range sectionLabels {
		places[i] = slices.IndexFunc(g.labels, func(label string) bool {
			return strings.EqualFold(strings.ReplaceAll(label, "_", ""), name)
		})
	}
	labelled := !slices.Contains(places[:3], -1) && !slices.Contains(places[4:], -1)
	if !labelled && places[1] >= 0 && places[4] >= 0 {
		return nil, errors.New("the labels are not those of sections; " +
			"use b0, b1, b2 for the numerator, and a0, a1, a2 for the denominator")
	}
	gains := g.cutGains()
	width := len(g.rows[0].values)
	if !labelled {
		skip := 0
		if width > 5 && countsUp(g.column(0).values) || width == 7 && len(g.rows) == 1 && g.labels != nil {
			skip = 1
		}
		switch width - skip {
		case 6:
			places = []int{skip, skip + 1, skip + 2, skip + 3, skip + 4, skip + 5}
		case 5:
			places = []int{skip, skip + 1, skip + 2, -1, skip + 3, skip + 4}
		default:
			return nil, nil
		}
	}
	sos := make([][6]float64, len(g.rows))
	var damaged error
	for i, r := range g.rows {
		sos[i][3] = 1
		for j, place := range places {
			if len(r.values) != width && !labelled || place >= len(r.values) ||
				place >= 0 && math.IsNaN(r.values[place]) {
				damaged = cmp.Or(damaged, fmt.Errorf("line %d is damaged: a section's number is missing, "+
					"or it has one too many", r.line))
			} else if place >= 0 {
				sos[i][j] = r.values[place]
			}
		}
	}
	if len(gains) > len(sos)+1 {
		damaged = cmp.Or(damaged, fmt.Errorf("there are %d gains; %d sections take 1 to %d",
			len(gains), len(sos), len(sos)+1))
	}
	scaleSections(sos, gains)
	switch {
	case !labelled && !g.looksLikeSections(sos, places[3] >= 0, damaged == nil):
		return nil, nil
	case damaged != nil:
		return nil, damaged
	case places[3] < 0:
		return signedByStability(sos)
	}
	return &filter.Coefficients{Format: "second-order sections", SOS: sos}, nil
}

var gainName = text.Pattern(`(?i)^(g|k|gain|scale\w*( values?)?)$`)

// cutGains returns the sections' gains, from a column of that name or a last row, which it cuts off.
func (g *grid) cutGains() []float64 {
	if last := len(g.rows) - 1; last > 0 && gainName().MatchString(g.rows[last].name) {
		gains := g.rows[last].values
		g.rows = g.rows[:last]
		return slices.DeleteFunc(slices.Clone(gains), math.IsNaN)
	}
	for j, label := range g.labels {
		values := g.column(j).values
		if gainName().MatchString(label) && !(j == 0 && strings.EqualFold(label, "k")) {
			return slices.DeleteFunc(values, math.IsNaN)
		}
	}
	return nil
}

// scaleSections puts each gain in the numerator of its section. One more scales the output.
func scaleSections(sos [][6]float64, gains []float64) {
	for i, gain := range gains {
		floats.Scale(gain, sos[min(i, len(sos)-1)][:3])
	}
}

// looksLikeSections judges unlabelled rows. Every a0 must be 1, or the one power of two that stands for 1.
// A single row must also be stable, and not symmetric as six taps are. Rows of five must each be stable with some sign.
func (g grid) looksLikeSections(sos [][6]float64, hasA0, whole bool) bool {
	first := sos[0]
	if !hasA0 {
		stable := func(sos [][6]float64) bool {
			return !slices.ContainsFunc(sos, func(row [6]float64) bool { return !isStable(row) })
		}
		return whole && len(sos) > 1 && !g.isOneList() && g.labels == nil && (stable(sos) || stable(negated(sos)))
	}
	fraction, _ := math.Frexp(first[3])
	if fraction != 0.5 || first[3] < 1 {
		return false
	}
	if len(sos) == 1 {
		return first[3] == 1 && isStable(first) &&
			!(first[0] == first[5] && first[1] == first[4] && first[2] == first[3])
	}
	alike := 0
	for _, row := range sos {
		if row[3] == first[3] {
			alike++
		}
	}
	return alike == len(sos) || !whole && alike >= len(sos)-1 && alike > 1
}

// isStable reports whether a section's poles lie inside the unit circle.
func isStable(row [6]float64) bool {
	a1, a2 := row[4]/row[3], row[5]/row[3]
	return math.Abs(a2) < 1 && math.Abs(a1) < 1+a2
}

// negated returns the sections with the other sign on a1 and a2.
func negated(sos [][6]float64) [][6]float64 {
	other := slices.Clone(sos)
	for i := range other {
		other[i][4], other[i][5] = -other[i][4], -other[i][5]
	}
	return other
}

// signedByStability returns sections whose file leaves out a0, and so does not
// say whether a1 and a2 are subtracted or added. Most filters are stable with only one of the signs.
func signedByStability(sos [][6]float64) (*filter.Coefficients, error) {
	unstable := func(row [6]float64) bool { return !isStable(row) }
	switch other := negated(sos); {
	case slices.ContainsFunc(other, unstable) || slices.Equal(other, sos):
		return &filter.Coefficients{Format: "second-order sections", SOS: sos}, nil
	case slices.ContainsFunc(sos, unstable):
		return &filter.Coefficients{Format: "second-order sections, a1 and a2 negated", SOS: other}, nil
	}
	return nil, errors.New("these sections have no a0, and are stable with either sign of a1 and a2; " +
		"give each as b0 b1 b2 1 a1 a2, where the denominator is 1 + a1 z^-1 + a2 z^-2")
}
