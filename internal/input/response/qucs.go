package response

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/input/delimited"
)

// A Qucs dataset is a list of vectors, each between an opening and a closing tag. An independent vector, such as the
// frequency, opens with <indep name length>. A dependent vector, which is a result, opens with <dep name variables…>
// and lists the independent vectors over which it varies, the fastest first. A complex value is "+1.0e+00-j2.0e-01".

// qucsVector is one vector of a dataset.
type qucsVector struct {
	name string
	// dependsOn names the independent vectors of a dependent vector.
	dependsOn []string
	values    []complex128
	// lines holds the line number of each value, counted from 1.
	lines []int
}

var (
	// qucsTag matches an opening tag. It captures "indep" or "dep", the vector's name, and the rest of the tag.
	qucsTag = text.Pattern(`^<(indep|dep)\s+(\S+)\s*(.*?)\s*>$`)
	// qucsCurrent matches the name of a current, such as V1.i, i(v1) or v1#branch.
	qucsCurrent = text.Pattern(`(?i)\.i$|\bi\(|#branch`)
	// imaginaryMarks moves the imaginary part's sign behind the j, so that the j separates two ordinary numbers.
	// Qucs-S writes a negative part as "+j-".
	imaginaryMarks = strings.NewReplacer("+j-", "j-", "+j", "j+", "-j", "j-")
)

func isQucs(f file) bool { return strings.HasPrefix(f.firstLine(), "<Qucs Dataset") }

// readQucs returns a trace for each dependent vector whose fastest variable is the frequency.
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
			return nil, delimited.DamagedLineError(at, line, "<indep …> or <dep …>")
		}
		v := qucsVector{name: text.Clean(tag[2]), dependsOn: strings.Fields(tag[3])}
		w := newWordScanner(f.lines, at+1)
		for word := w.next(); word != "</"+tag[1]+">"; word = w.next() {
			z, ok := parseComplex(imaginaryMarks.Replace(word), "j")
			if !ok {
				return nil, w.damaged("the values of " + text.Quote(v.name) + ", and then </" + tag[1] + ">")
			}
			v.values = append(v.values, z)
			v.lines = append(v.lines, w.lineNumber())
		}
		if tag[1] == "dep" {
			dependent = append(dependent, v)
		} else if tag[3] == strconv.Itoa(len(v.values)) {
			independent[tag[2]] = v
		} else {
			return nil, fmt.Errorf("line %d: %s claims %s values, and has %d",
				at+1, text.Quote(v.name), text.Quote(tag[3]), len(v.values))
		}
		at = w.lineIndex
	}
	var found analyses
	for i, v := range dependent {
		if len(v.dependsOn) == 0 || len(v.values) == 0 {
			continue
		}
		if !frequencyLabel().MatchString(v.dependsOn[0]) {
			found.skip("a sweep over " + text.Quote(v.dependsOn[0]))
			continue
		}
		s, err := v.sweep(independent)
		if err != nil {
			return nil, err
		}
		// Columns count from 1, and the frequency is column 1.
		t := complexTrace(delimited.Heading{Label: v.name, Number: i + 2}, s, v.values)
		t.isVector = true
		t.isCurrent = qucsCurrent().MatchString(v.name)
		found.add([]trace{t})
	}
	return found.traces()
}

// sweep returns the frequencies of a dependent vector, with one run for each combination of its other variables.
func (v qucsVector) sweep(independent map[string]qucsVector) (sweep, error) {
	rows := 1.0 // It is a float64 so that the product of many lengths cannot wrap around.
	for _, name := range v.dependsOn {
		rows *= float64(len(independent[name].values))
	}
	if rows != float64(len(v.values)) {
		return sweep{}, fmt.Errorf("line %d: %s has %d values, and its variables call for %g",
			v.lines[0], text.Quote(v.name), len(v.values), rows)
	}
	hz := realParts(independent[v.dependsOn[0]].values)
	runs := len(v.values) / len(hz)
	s := sweep{hz: slices.Repeat(hz, runs), lines: v.lines, runLabels: map[int]string{}}
	// maxNamed is the number of variables that a run's label names. It is more than real sweeps nest, and bounds the
	// size of the labels for a damaged file.
	const maxNamed = 8
	for run := range runs {
		var settings []string
		// The run's index is a mixed-radix number, with one digit for each variable.
		rest := run
		for _, name := range v.dependsOn[1:min(len(v.dependsOn), 1+maxNamed)] {
			values := independent[name].values
			settings = append(settings, fmt.Sprintf("%s=%g", text.Clean(name), real(values[rest%len(values)])))
			rest /= len(values)
		}
		s.runLabels[run*len(hz)] = strings.Join(settings, " ")
	}
	return s, nil
}
