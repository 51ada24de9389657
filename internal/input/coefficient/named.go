package coefficient

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/input/delimited"
	"ntflab/model/filter"
)

// This file reads formats that name each coefficient, as in "b0=0.5," or "h[0] = 0.5". Room EQ Wizard (REW) writes
// biquads for miniDSP in this way, each under a heading such as "biquad1,". Their denominator is
// 1 − a1·z⁻¹ − a2·z⁻², so a1 and a2 have the opposite sign to those of SciPy and MATLAB.

var (
	// namedSignature matches any of three signs of such a file.
	namedSignature = text.Pattern(`(?im)` +
		// A line is a biquad's heading.
		`^\W*biquad ?\d+\W*$|` +
		// A first coefficient, such as h[0], h(1) or b0, is assigned, and another numbered name follows.
		`^\W*([a-z_]+ ?[\[(] ?[01] ?[\])]|[bh]0)\s*=\s*[-+.\d][^\n]*\s+\W*[a-z_]+ ?[\[(]? ?\d|` +
		// One line assigns b0 and b1.
		`b0\s*=[^\n=]+b1\s*=`)
	// namedItem matches the heading or the assignment at the start of a string. For a heading, group 1 is "biquad".
	// For an assignment, groups 2, 3 and 4 are the name, the index and the value.
	namedItem = text.Pattern(`(?i)^[\s,;"]*(?:(biquad) ?\d+:?|` +
		`([a-z_]+?) ?[\[(]? ?(\d+) ?[\])]?\s*=\s*([-+]?\d*[.,]?\d+(?:e[-+]?\d+)?|[-+]?\d+\.))(?:[\s,;"]+|$)`)
)

func isNamed(header string) bool { return namedSignature().MatchString(header) }

// namedGroup is the coefficients under one biquad's heading, or all the coefficients of a file that has no headings.
type namedGroup struct {
	// headingLine counts from 1.
	headingLine int
	// lists holds the values of each name, such as "b" for b0, b1 and b2.
	lists map[string][]float64
	// firstIndex holds the index at which each name's values start.
	firstIndex map[string]int
}

func newNamedGroup(headingLine int) *namedGroup {
	return &namedGroup{headingLine: headingLine, lists: map[string][]float64{}, firstIndex: map[string]int{}}
}

// add appends a value to a name's list. It reports whether that name's indices still count up from 0 or from 1.
func (g *namedGroup) add(name string, index int, v float64) (inOrder bool) {
	if g.lists[name] == nil {
		g.firstIndex[name] = index
	}
	g.lists[name] = append(g.lists[name], v)
	return g.firstIndex[name] <= 1 && index == g.firstIndex[name]+len(g.lists[name])-1
}

func readNamed(lines []string) (*filter.Coefficients, error) {
	unheaded, biquads, err := parseNamed(lines)
	switch {
	case err != nil:
		return nil, err
	case len(biquads) == 0:
		return unheaded.asFilter()
	case len(unheaded.lists) > 0:
		return nil, fmt.Errorf("line %d: coefficients come before the first biquad; give each biquad its heading",
			biquads[0].headingLine)
	}
	var sos [][6]float64
	for _, group := range biquads {
		section, ok := group.asSection()
		if !ok {
			return nil, fmt.Errorf("line %d: this biquad is not whole; it needs b0, b1, b2, a1 and a2",
				group.headingLine)
		}
		sos = append(sos, section)
	}
	return &filter.Coefficients{Format: "miniDSP biquads, a1 and a2 negated", SOS: withFeedbackNegated(sos)}, nil
}

// parseNamed returns the coefficients that come before any biquad's heading, and then a group for each heading.
func parseNamed(lines []string) (unheaded *namedGroup, biquads []*namedGroup, err error) {
	unheaded = newNamedGroup(0)
	current := unheaded
	for i, line := range lines {
		rest := withoutComment(line)
		nothingReadYet := len(biquads) == 0 && len(unheaded.lists) == 0
		if nothingReadYet && !namedItem().MatchString(rest) && !strings.Contains(rest, "=") {
			continue // The line is a title.
		}
		for strings.Trim(rest, " \t,;\"") != "" {
			match := namedItem().FindStringSubmatch(rest)
			if match == nil {
				return nil, nil, delimited.DamagedLineError(i, line, `a coefficient like "b0=0.5,"`)
			}
			rest = rest[len(match[0]):]
			if isHeading := match[1] != ""; isHeading {
				current = newNamedGroup(i + 1)
				biquads = append(biquads, current)
				continue
			}
			name := strings.ToLower(match[2])
			index, _ := strconv.Atoi(match[3]) // An index that overflows is refused below, as out of order.
			v, ok := delimited.Dialect{DecimalComma: strings.Contains(match[4], ",")}.Number(match[4])
			if !ok || !current.add(name, index, v) {
				return nil, nil, delimited.DamagedLineError(i, line,
					"a finite coefficient, numbered one more than the last of its name")
			}
		}
	}
	return unheaded, biquads, nil
}

// asSection returns the group as a second-order section, with a0 = 1 if that is left out. It returns false unless the
// group has b0, b1, b2, a1 and a2, and nothing else but a0.
func (g *namedGroup) asSection() (section [6]float64, ok bool) {
	b := g.lists["b"]
	a := g.lists["a"]
	if g.firstIndex["a"] == 1 {
		a = append([]float64{1}, a...)
	}
	if len(g.lists) != 2 || len(b) != 3 || len(a) != 3 || g.firstIndex["b"] != 0 {
		return section, false
	}
	return [6]float64(append(b, a...)), true
}

// asFilter interprets a file that has no headings: as the taps of an FIR filter, as a numerator and a denominator, or
// as one section without a0.
func (g *namedGroup) asFilter() (*filter.Coefficients, error) {
	if len(g.lists) == 1 {
		for _, taps := range g.lists {
			return newFIR("a list", taps), nil
		}
	}
	if len(g.lists) == 2 && g.lists["b"] != nil && g.lists["a"] != nil && g.firstIndex["a"] == g.firstIndex["b"] {
		return &filter.Coefficients{Format: "b and a", B: g.lists["b"], A: g.lists["a"]}, nil
	}
	if section, ok := g.asSection(); ok {
		return withStableFeedbackSign([][6]float64{section})
	}
	return nil, errors.New("the names make no filter; " +
		"use one name for taps, or b0, b1, … for the numerator and a0, a1, … for the denominator")
}
