package response

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/input/delimited"
)

// A Qucs dataset is a list of vectors. An independent one gives its length, and a dependent one names
// those that it varies over, the fastest first. A complex value is "+1.0e+00-j2.0e-01".

type qucsVector struct {
	name   string
	over   []string
	values []complex128
	lines  []int
}

var (
	qucsTag        = text.Pattern(`^<(indep|dep)\s+(\S+)\s*(.*?)\s*>$`)
	qucsCurrent    = text.Pattern(`(?i)\.i$|\bi\(|#branch`)
	imaginaryMarks = strings.NewReplacer("+j-", "j-", "+j", "j+", "-j", "j-")
)

func isQucs(f file) bool { return strings.HasPrefix(f.firstLine(), "<Qucs Dataset") }

func readQucs(f file) ([]trace, error) {
	independent := map[string]qucsVector{}
	var dependent []qucsVector
	for at := 0; at < len(f.lines); at++ {
		line := strings.TrimSpace(f.lines[at])
		if line == "" || strings.HasPrefix(line, "<Qucs") {
			continue
		}
		tag := qucsTag().FindStringSubmatch(line)
		if tag == nil {
			return nil, delimited.Damaged(at, line, "<indep …> or <dep …>")
		}
		v := qucsVector{name: text.Clean(tag[2]), over: strings.Fields(tag[3])}
		w := newWords(f.lines, at+1)
		for word := w.next(); word != "</"+tag[1]+">"; word = w.next() {
			z, ok := parseComplex(imaginaryMarks.Replace(word), "j")
			if !ok {
				return nil, w.damaged("the values of " + text.Quote(v.name) + ", and then </" + tag[1] + ">")
			}
			v.values = append(v.values, z)
			v.lines = append(v.lines, w.line())
		}
		if tag[1] == "dep" {
			dependent = append(dependent, v)
		} else if tag[3] == strconv.Itoa(len(v.values)) {
			independent[tag[2]] = v
		} else {
			return nil, fmt.Errorf("line %d: %s claims %s values, and has %d",
				at+1, text.Quote(v.name), text.Quote(tag[3]), len(v.values))
		}
		at = w.at
	}
	var found analyses
	for i, v := range dependent {
		if len(v.over) == 0 || len(v.values) == 0 {
			continue
		}
		if !frequencyLabel().MatchString(v.over[0]) {
			found.skip("a sweep over " + text.Quote(v.over[0]))
			continue
		}
		s, err := v.sweep(independent)
		if err != nil {
			return nil, err
		}
		t := complexTrace(delimited.Heading{Label: v.name, Number: i + 2}, s, v.values)
		t.vector, t.current = true, qucsCurrent().MatchString(v.name)
		found.add([]trace{t})
	}
	return found.traces()
}

// sweep returns a dependent vector's frequencies, with a run for each value of its other variables.
func (v qucsVector) sweep(independent map[string]qucsVector) (sweep, error) {
	rows := 1.0
	for _, name := range v.over {
		rows *= float64(len(independent[name].values))
	}
	if rows != float64(len(v.values)) {
		return sweep{}, fmt.Errorf("line %d: %s has %d values, and its variables call for %g",
			v.lines[0], text.Quote(v.name), len(v.values), rows)
	}
	hz := realParts(independent[v.over[0]].values)
	runs := len(v.values) / len(hz)
	s := sweep{hz: slices.Repeat(hz, runs), lines: v.lines, steps: map[int]string{}}
	const mostNamed = 8
	for run := range runs {
		var settings []string
		rest := run
		for _, name := range v.over[1:min(len(v.over), 1+mostNamed)] {
			values := independent[name].values
			settings = append(settings, fmt.Sprintf("%s=%g", text.Clean(name), real(values[rest%len(values)])))
			rest /= len(values)
		}
		s.steps[run*len(hz)] = strings.Join(settings, " ")
	}
	return s, nil
}
