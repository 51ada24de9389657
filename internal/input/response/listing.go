package response

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/input/delimited"
)

// A listing is a simulator's log that contains the output of SPICE's print command, among other messages. That output
// is a table of numbered rows under a heading that starts with "Index", and the heading is repeated on each page.
// Vectors that do not fit the page's width go into further tables. A complex value is written "re,<tab>im".

// listingRow matches the start of a row: its index, a tab, and a number with an exponent.
var listingRow = text.Pattern(`^\d+\t\s*-?\d\.?\d*e[-+]\d`)

func isListingHeading(line string) bool {
	return strings.HasPrefix(line, "Index ") || strings.HasPrefix(line, "Index\t")
}

// isListing reports whether the file has a heading followed by a row, with either a rule of dashes between them or a
// complex value in the row. A file with neither is left to the reader of plain tables.
func isListing(f file) bool {
	var headed, ruled bool
	for _, line := range f.lines {
		switch {
		case isListingHeading(line):
			headed = true
			ruled = false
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

// printedTable is one table of a listing, joined across its pages.
type printedTable struct {
	heading string
	// labels holds the label of each column. The index is not a column.
	labels []string
	// labelPerPart is true if the heading labels the two parts of a complex value separately, as Xyce's does.
	// Each part then has a column to itself.
	labelPerPart bool
	// isComplex says which values of the first row were written as pairs. Every other row must agree.
	isComplex []bool
	columns   [][]complex128
	// lines holds the line number of each row, counted from 1.
	lines []int
}

// readListing returns the traces of the tables in a listing. A row with the index 0 starts a new table.
func readListing(f file) ([]trace, error) {
	var tables []*printedTable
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
			tables = append(tables, &printedTable{heading: heading})
		}
		table := tables[len(tables)-1]
		if index != len(table.lines) || heading != table.heading {
			return nil, fmt.Errorf("line %d: row %d follows a gap; row %d is missing or damaged",
				i+1, index, len(table.lines))
		}
		if !table.addRow(rest) {
			return nil, delimited.DamagedLineError(i, line, "a number under each label of the heading")
		}
		table.lines = append(table.lines, i+1)
	}
	return printedTraces(tables)
}

// printedValues parses a row after its index, and says which of the values were written as complex pairs. Xyce may
// write a comma after the frequency with no imaginary part to follow it.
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

// addRow appends a row, given without its index, and reports whether it is valid. The first row decides how the
// heading divides into labels.
func (p *printedTable) addRow(row string) bool {
	values, isComplex, ok := printedValues(row)
	if !ok {
		return false
	}
	// parts is the row with every complex value after the axis split into two real values.
	parts := []complex128{values[0]}
	for i, z := range values[1:] {
		parts = append(parts, complex(real(z), 0))
		if isComplex[i+1] {
			parts = append(parts, complex(imag(z), 0))
		}
	}
	if p.columns == nil {
		p.labels = strings.Fields(p.heading)[1:]
		p.labelPerPart = len(p.labels) == len(parts) && slices.ContainsFunc(p.labels, imaginaryLabel().MatchString)
		if !p.labelPerPart && len(p.labels) != len(values) {
			p.labels = labelsByWidth(p.heading, isComplex)
		}
		p.columns = make([][]complex128, len(p.labels))
		p.isComplex = isComplex
	}
	if p.labelPerPart {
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

// labelsByWidth cuts a heading at ngspice's fixed column widths, for labels that contain spaces, such as "v(out) * 2".
// It returns nil if that does not give exactly one label for each value.
func labelsByWidth(heading string, isComplex []bool) (labels []string) {
	const (
		// indexWidth is the width of the index column, in bytes.
		indexWidth = 8
		// realWidth is the width of a real value's column. A complex value takes twice as much.
		realWidth = 16
	)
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

// isPrintedFrequency reports whether a label names the frequency, with or without a plot's prefix as in
// "ac1.frequency".
func isPrintedFrequency(label string) bool {
	label = strings.ToLower(label[strings.LastIndexByte(label, '.')+1:])
	return label == "frequency" || label == "freq"
}

// printedTraces returns the traces of the tables that are over frequency. A table that was printed with no axis uses
// the most recent frequency column, provided that it has the same number of rows.
func printedTraces(tables []*printedTable) ([]trace, error) {
	var found analyses
	var hz []float64
	for _, p := range tables {
		at := slices.IndexFunc(p.labels, isPrintedFrequency)
		// A first column such as v(out) is a result in a table with no axis, and not the axis of a DC sweep.
		other := ""
		if !vectorLabel().MatchString(p.labels[0]) {
			other = analysisOfAxis(p.labels[0])
		}
		if at >= 0 {
			hz = realParts(p.columns[at])
		} else if len(hz) != len(p.lines) || other != "" {
			found.skip(cmp.Or(other, `a printout without the vector "frequency"`))
			continue
		}
		var traces []trace
		for j, label := range p.labels {
			if !isPrintedFrequency(label) {
				// Columns count from 1, and the index, which has no entry in labels, is column 1.
				h := delimited.Heading{Label: text.Clean(label), Number: j + 2}
				t := complexTrace(h, sweep{hz: hz, lines: p.lines}, p.columns[j])
				t.isVector = true
				t.isCurrent = strings.HasSuffix(label, "#branch")
				traces = append(traces, t)
			}
		}
		found.add(traces)
	}
	return found.traces()
}

// A vector list is the output of ngspice's "print line", which writes each vector by itself over as many lines as it
// needs: name = ( value value … ).

// vectorStart matches the first line of a vector, and captures its name and the values on that line.
var vectorStart = text.Pattern(`^(\S.*?) = \(\s+(-?\d\.?\d*e[-+]\d.*)$`)

// startsVector reports whether a line starts a vector. Looking for " = (" first is quicker than the pattern.
func startsVector(line string) bool {
	return strings.Contains(line, " = (") && vectorStart().MatchString(line)
}

func isVectorList(f file) bool { return slices.ContainsFunc(f.lines, startsVector) }

// readVectorList returns the traces of a vector list. It treats each vector as a printed table with one column.
func readVectorList(f file) ([]trace, error) {
	var tables []*printedTable
	for i := 0; i < len(f.lines); i++ {
		if !startsVector(f.lines[i]) {
			continue
		}
		m := vectorStart().FindStringSubmatch(f.lines[i])
		p := &printedTable{labels: m[1:2], columns: make([][]complex128, 1)}
		w := &wordScanner{lines: f.lines, lineIndex: i, pending: strings.Fields(m[2])}
		for word := w.next(); word != ")"; word = w.next() {
			z, ok := parseComplex(word, ",")
			if !ok {
				return nil, w.damaged("the values of " + text.Quote(m[1]) + ", and a closing parenthesis")
			}
			p.columns[0] = append(p.columns[0], z)
			p.lines = append(p.lines, w.lineNumber())
		}
		tables = append(tables, p)
		i = w.lineIndex
	}
	// The frequency is copied to the front, so that it is also the axis of the vectors that were printed before it.
	at := slices.IndexFunc(tables, func(p *printedTable) bool { return isPrintedFrequency(p.labels[0]) })
	if at > 0 {
		tables = slices.Insert(tables, 0, tables[at])
	}
	return printedTraces(tables)
}
