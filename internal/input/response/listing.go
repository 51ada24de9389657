package response

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/input/delimited"
)

// A listing is what SPICE's print writes, among whatever else the simulator says: tables of numbered rows,
// cut into pages. Vectors that do not fit the width go in further tables. A complex value is "re,<tab>im".

var listingRow = text.Pattern(`^\d+\t\s*-?\d\.?\d*e[-+]\d`)

func isListingHeading(line string) bool {
	return strings.HasPrefix(line, "Index ") || strings.HasPrefix(line, "Index\t")
}

// isListing looks for a heading over a rule or over complex values. Without either it is a plain table.
func isListing(f file) bool {
	headed, ruled := false, false
	for _, line := range f.lines {
		switch {
		case isListingHeading(line):
			headed, ruled = true, false
		case !headed || strings.TrimSpace(line) == "":
		case strings.HasPrefix(line, "---"):
			ruled = true
		case listingRow().MatchString(line) && (ruled || strings.Contains(line, ",\t")):
			return true
		default:
			headed = false
		}
	}
	return false
}

// printed is one table of a listing.
type printed struct {
	heading string
	labels  []string
	// split is set where the heading has a label for each part of a complex value, as Xyce's has.
	split     bool
	isComplex []bool
	columns   [][]complex128
	lines     []int
}

func readListing(f file) ([]trace, error) {
	var tables []*printed
	heading := ""
	for i, line := range f.lines {
		if isListingHeading(line) {
			heading = line
			continue
		}
		number, rest, tabbed := strings.Cut(line, "\t")
		index, err := strconv.Atoi(number)
		if !tabbed || err != nil || heading == "" {
			continue
		}
		if index == 0 || tables == nil {
			tables = append(tables, &printed{heading: heading})
		}
		table := tables[len(tables)-1]
		if index != len(table.lines) || heading != table.heading {
			return nil, fmt.Errorf("line %d: row %d follows a gap; row %d is missing or damaged",
				i+1, index, len(table.lines))
		}
		if !table.addRow(rest) {
			return nil, delimited.Damaged(i, line, "a number under each label of the heading")
		}
		table.lines = append(table.lines, i+1)
	}
	return printedTraces(tables)
}

// printedValues reads a row. Xyce may leave a comma after the frequency, with no imaginary part.
func printedValues(row string) (values []complex128, isComplex []bool, ok bool) {
	words := strings.Fields(row)
	for i := 0; i < len(words); i++ {
		word := words[i]
		pair := strings.HasSuffix(word, ",") && i+1 < len(words) && !strings.HasSuffix(words[i+1], ",")
		if pair {
			i++
			word += words[i]
		} else if i == 0 {
			word = strings.TrimSuffix(word, ",")
		}
		z, ok := parseComplex(word, ",")
		if !ok {
			return nil, nil, false
		}
		values = append(values, z)
		isComplex = append(isComplex, pair)
	}
	return values, isComplex, len(values) > 0
}

func (p *printed) addRow(row string) bool {
	values, isComplex, ok := printedValues(row)
	if !ok {
		return false
	}
	parts := []complex128{values[0]}
	for i, z := range values[1:] {
		parts = append(parts, complex(real(z), 0))
		if isComplex[i+1] {
			parts = append(parts, complex(imag(z), 0))
		}
	}
	if p.columns == nil {
		p.labels = strings.Fields(p.heading)[1:]
		p.split = len(p.labels) == len(parts) && slices.ContainsFunc(p.labels, imaginaryLabel().MatchString)
		if !p.split && len(p.labels) != len(values) {
			p.labels = labelsByWidth(p.heading, isComplex)
		}
		p.columns = make([][]complex128, len(p.labels))
		p.isComplex = isComplex
	}
	if p.split {
		values = parts
	}
	if len(values) != len(p.columns) || !slices.Equal(isComplex, p.isComplex) {
		return false
	}
	for j, z := range values {
		p.columns[j] = append(p.columns[j], z)
	}
	return true
}

// labelsByWidth cuts a heading whose labels hold spaces. It returns none if the heading is not as wide as the row.
func labelsByWidth(heading string, isComplex []bool) (labels []string) {
	const indexWidth, realWidth = 8, 16
	rest := heading[min(indexWidth, len(heading)):]
	for _, twice := range isComplex {
		width := realWidth
		if twice {
			width *= 2
		}
		width = min(width, len(rest))
		labels = append(labels, strings.TrimSpace(strings.ToValidUTF8(rest[:width], "")))
		rest = rest[width:]
	}
	if strings.TrimSpace(rest) != "" || slices.Contains(labels, "") {
		return nil
	}
	return labels
}

func isPrintedFrequency(label string) bool {
	label = strings.ToLower(label[strings.LastIndexByte(label, '.')+1:]) // ac1.frequency
	return label == "frequency" || label == "freq"
}

// printedTraces takes the tables over frequency. One with no scale has that of the table before it, if it is as long.
func printedTraces(tables []*printed) ([]trace, error) {
	var found analyses
	var hz []float64
	for _, p := range tables {
		at := slices.IndexFunc(p.labels, isPrintedFrequency)
		other := otherAxis(p.labels[0])
		if at >= 0 {
			hz = realParts(p.columns[at])
		} else if len(hz) != len(p.lines) || other != "" && !vectorLabel().MatchString(p.labels[0]) {
			if other == "" || vectorLabel().MatchString(p.labels[0]) {
				other = "a printout without the vector \"frequency\""
			}
			found.skip(other)
			continue
		}
		var traces []trace
		for j, label := range p.labels {
			if !isPrintedFrequency(label) {
				h := delimited.Heading{Label: text.Clean(label), Number: j + 2}
				t := complexTrace(h, sweep{hz: hz, lines: p.lines}, p.columns[j])
				t.vector = true
				t.current = strings.HasSuffix(label, "#branch")
				traces = append(traces, t)
			}
		}
		found.add(traces)
	}
	return found.traces()
}

// "print line" writes each vector by itself: name = ( value value … ).

var vectorStart = text.Pattern(`^(\S.*?) = \(\s+(-?\d\.?\d*e[-+]\d.*)$`)

func startsVector(line string) bool {
	return strings.Contains(line, " = (") && vectorStart().MatchString(line)
}

func isVectorList(f file) bool { return slices.ContainsFunc(f.lines, startsVector) }

func readVectorList(f file) ([]trace, error) {
	var tables []*printed
	for i := 0; i < len(f.lines); i++ {
		if !startsVector(f.lines[i]) {
			continue
		}
		m := vectorStart().FindStringSubmatch(f.lines[i])
		p := &printed{labels: m[1:2], columns: make([][]complex128, 1)}
		w := &words{lines: f.lines, at: i, left: strings.Fields(m[2])}
		for word := w.next(); word != ")"; word = w.next() {
			z, ok := parseComplex(word, ",")
			if !ok {
				return nil, w.damaged("the values of " + text.Quote(m[1]) + ", and a closing parenthesis")
			}
			p.columns[0] = append(p.columns[0], z)
			p.lines = append(p.lines, w.line())
		}
		tables = append(tables, p)
		i = w.at
	}
	// The frequency serves the vectors that were printed before it, too.
	at := slices.IndexFunc(tables, func(p *printed) bool { return isPrintedFrequency(p.labels[0]) })
	if at > 0 {
		tables = slices.Insert(tables, 0, tables[at])
	}
	return printedTraces(tables)
}
