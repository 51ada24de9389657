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

// Some files name each coefficient: "b0=0.5," or "h[0] = 0.5". REW writes biquads for
// miniDSP so, each after a line "biquad1,". Those add a1 and a2 where SciPy and MATLAB subtract them.

var (
	namedStart = text.Pattern(
		`(?im)^\W*biquad ?\d+\W*$|^\W*([a-z_]+ ?[\[(] ?[01] ?[\])]|[bh]0)\s*=\s*[-+.\d][^\n]*\s+\W*[a-z_]+ ?[\[(]? ?\d|b0\s*=[^\n=]+b1\s*=`)
	namedPart = text.Pattern(
		`(?i)^[\s,;"]*(?:(biquad) ?\d+:?|([a-z_]+?) ?[\[(]? ?(\d+) ?[\])]?\s*=\s*([-+]?\d*[.,]?\d+(?:e[-+]?\d+)?|[-+]?\d+\.))(?:[\s,;"]+|$)`)
)

func isNamed(start string) bool { return namedStart().MatchString(start) }

// section is the values that one filter, or one biquad, names: a list for each name.
type section struct {
	line  int
	lists map[string][]float64
	// first holds the number that each list starts at.
	first map[string]int
}

func (s *section) add(name string, index int, v float64) bool {
	if s.lists == nil {
		s.lists = map[string][]float64{}
		s.first = map[string]int{}
	}
	if s.lists[name] == nil {
		s.first[name] = index
	}
	s.lists[name] = append(s.lists[name], v)
	return s.first[name] <= 1 && index == s.first[name]+len(s.lists[name])-1
}

func readNamed(lines []string) (*filter.Coefficients, error) {
	sections := []*section{{}}
	for i, line := range lines {
		rest := uncommented(line)
		if len(sections) == 1 && sections[0].lists == nil &&
			!namedPart().MatchString(rest) && !strings.Contains(rest, "=") {
			continue // a title
		}
		for strings.Trim(rest, " \t,;\"") != "" {
			m := namedPart().FindStringSubmatch(rest)
			if m == nil {
				return nil, delimited.Damaged(i, line, `a coefficient like "b0=0.5,"`)
			}
			rest = rest[len(m[0]):]
			if m[1] != "" {
				sections = append(sections, &section{line: i + 1})
				continue
			}
			index, _ := strconv.Atoi(m[3]) // one that overflows is out of order
			v, ok := delimited.Dialect{DecimalComma: strings.Contains(m[4], ",")}.Number(m[4])
			if !ok || !sections[len(sections)-1].add(strings.ToLower(m[2]), index, v) {
				return nil, delimited.Damaged(i, line,
					"a finite coefficient, numbered one more than the last of its name")
			}
		}
	}
	if len(sections) == 1 {
		return sections[0].filter()
	}
	if sections[0].lists != nil {
		return nil, fmt.Errorf("line %d: coefficients come before the first biquad; give each biquad its heading",
			sections[1].line)
	}
	var sos [][6]float64
	for _, s := range sections[1:] {
		row, ok := s.biquad()
		if !ok {
			return nil, fmt.Errorf("line %d: this biquad is not whole; it needs b0, b1, b2, a1 and a2", s.line)
		}
		sos = append(sos, row)
	}
	return &filter.Coefficients{Format: "miniDSP biquads, a1 and a2 negated", SOS: negated(sos)}, nil
}

func (s *section) biquad() (row [6]float64, ok bool) {
	b, a := s.lists["b"], s.lists["a"]
	if s.first["a"] == 1 {
		a = append([]float64{1}, a...)
	}
	if len(s.lists) != 2 || len(b) != 3 || len(a) != 3 || s.first["b"] != 0 {
		return row, false
	}
	return [6]float64(append(b, a...)), true
}

// filter returns what a file with no biquad's heading names.
func (s *section) filter() (*filter.Coefficients, error) {
	if len(s.lists) == 1 {
		for _, b := range s.lists {
			return taps("a list", b), nil
		}
	}
	if len(s.lists) == 2 && s.lists["b"] != nil && s.lists["a"] != nil && s.first["a"] == s.first["b"] {
		return &filter.Coefficients{Format: "b and a", B: s.lists["b"], A: s.lists["a"]}, nil
	}
	if row, ok := s.biquad(); ok {
		return signedByStability([][6]float64{row})
	}
	return nil, errors.New("the names make no filter; " +
		"use one name for taps, or b0, b1, … for the numerator and a0, a1, … for the denominator")
}
