package response

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/input/delimited"
)

// A Touchstone file holds the parameter matrix of a network at each frequency. An option line such as
// "# MHz S DB R 50" gives the frequency's unit, the kind of parameter, the number format and the reference resistance.
// Version 2 adds keywords in brackets. A comment starts with "!". The numbers of one frequency are called a record
// here, and may take several lines.

// These are the counts of numbers on the lines of a version 1 file, from which the number of ports is inferred.
const (
	// onePortWidth is a frequency and one pair.
	onePortWidth = 3
	// twoPortWidth is a frequency and four pairs. The first line of a larger network, from four ports up, is as wide.
	twoPortWidth = 9
	// threePortRowWidth is one row of a 3×3 matrix. The first row of a record also has the frequency.
	threePortRowWidth = 6
	// fourPortRowWidth is one row of a 4×4 matrix.
	fourPortRowWidth = 8
	// noiseWidth is a frequency and four noise parameters. Such lines may follow the data of a two-port.
	noiseWidth = 5
)

var (
	// optionLine matches an option line, which may have its parts in any order and leave out any of them.
	optionLine = text.Pattern(`(?i)^#(\s*([kmgt]?hz|[syzgh]|db|ma|ri|r(\s*\d[\d.,]*(e[-+]?\d+)?|\s*\.\d+)+)\.?)*$`)
	// touchstoneOnlyOption matches the options that, unlike "Hz" and "dB", cannot be units in a table's header.
	touchstoneOnlyOption = text.Pattern(`(?i)\b([syzgh]|ma|ri)\b|\br\s*[\d.]`)
	// keywordLine matches "[Keyword] value", and captures the keyword and the value.
	keywordLine = text.Pattern(`^\[([^\]]+)\]\s*(.*)`)
	// spreadsheetMarks turns the quotes and separators that a spreadsheet adds on saving into spaces.
	spreadsheetMarks = strings.NewReplacer(`"`, " ", ";", " ", "\t", " ")
)

// cleanTouchstoneLine returns a line without its comment, and with a spreadsheet's quotes and separators replaced by
// spaces. A line of data keeps its commas, which may be decimal marks.
func cleanTouchstoneLine(line string) string {
	line, _, _ = strings.Cut(line, "!")
	line = spreadsheetMarks.Replace(line)
	if !strings.ContainsAny(line, "0123456789") || strings.ContainsAny(line, "#[") {
		line = strings.ReplaceAll(line, ",", " ")
	}
	return strings.TrimSpace(line)
}

// isTouchstone reports whether the file has an option line, or starts with [Version]. An option line such as "#" or "#
// MHz DB" could also be the header of a table. It counts only if it comes first and the lines after it have the widths
// of a network's data.
func isTouchstone(f file) bool {
	// maxSearchLines leaves room for long opening comments, and spares a search through all of a large table.
	const maxSearchLines = 1000
	var content []string
	for _, line := range f.lines[:min(len(f.lines), maxSearchLines)] {
		line = cleanTouchstoneLine(line)
		if strings.HasPrefix(line, "#") && optionLine().MatchString(line) && touchstoneOnlyOption().MatchString(line) {
			return true
		}
		if line != "" {
			content = append(content, line)
		}
	}
	if len(content) < 2 {
		return false
	}
	if strings.HasPrefix(strings.ToUpper(content[0]), "[VERSION]") {
		return true
	}
	if !optionLine().MatchString(content[0]) {
		return false
	}
	d, _, err := sniff(content[1:])
	if err != nil || !d.isRow(d.split(content[1])) {
		return false
	}
	width := func(i int) int { return len(d.split(content[min(i, len(content)-1)])) }
	// A table of frequency, dB and phase is as wide as a one-port. But a bare "#" selects magnitudes, which cannot be
	// negative.
	onePort := content[0] == "#" && width(1) == onePortWidth && !strings.HasPrefix(d.split(content[1])[1], "-")
	threePort := width(1) == 1+threePortRowWidth && width(2) == threePortRowWidth
	return onePort || width(1) == twoPortWidth || threePort
}

// readTouchstone reads a file of version 1 or 2, with any number of ports. Each S-parameter becomes a trace.
func readTouchstone(f file) ([]trace, error) {
	// Touchstone's defaults are those of the option line "# GHz S MA R 50".
	n := &network{hzPerUnit: 1e9, parameter: "S", numberFormat: "MA", matrixFormat: "FULL"}
	data, err := n.readKeywords(f.lines)
	if err != nil {
		return nil, err
	}
	records, lines, err := n.readRecords(data)
	if err != nil {
		return nil, err
	}
	if n.frequencyCount > 0 && n.frequencyCount != len(records) {
		return nil, fmt.Errorf("[Number of Frequencies] is %d, and the file has %d", n.frequencyCount, len(records))
	}
	// If the number of ports is not stated, it follows from the 1 + 2·ports² numbers of a record.
	n.ports = cmp.Or(n.ports, int(math.Sqrt(float64(len(records[0])/2))))
	for i, record := range records {
		if len(record) != n.recordLength() {
			return nil, delimited.DamagedLineError(lines[i]-1, f.lines[lines[i]-1], expectedRecord)
		}
	}
	return n.traces(records, lines)
}

// readKeywords fills in n from the option line and the keywords of version 2. It returns a copy of the lines in which
// everything but the network's data is blank, so that the data keeps its line numbers.
func (n *network) readKeywords(lines []string) ([]string, error) {
	data := make([]string, len(lines))
	hasOptions := false
	section := "" // the most recent keyword
	for i, line := range lines {
		upper := strings.ToUpper(cleanTouchstoneLine(line))
		if strings.HasPrefix(upper, "[") {
			m := keywordLine().FindStringSubmatch(upper)
			if m == nil {
				return nil, delimited.DamagedLineError(i, line, "a keyword in brackets")
			}
			section = m[1]
			if section == "NOISE DATA" || section == "END" {
				break
			}
			if !n.setKeyword(section, m[2]) {
				return nil, delimited.DamagedLineError(i, line, "a value that Touchstone 2 allows there")
			}
			continue
		}
		switch {
		case upper == "":
		case upper[0] == '#':
			// Only the first option line counts.
			if !hasOptions && optionLine().MatchString(upper) {
				hasOptions = true
				n.setOptions(upper[1:])
			}
		case section == "MIXED-MODE ORDER" || section == "REFERENCE" && len(n.portReferenceOhms) < n.ports:
			// The values of these two keywords may continue on further lines.
			if !n.setKeyword(section, upper) {
				return nil, delimited.DamagedLineError(i, line, "a resistance for each port")
			}
		case hasOptions && section != "BEGIN INFORMATION":
			data[i], _, _ = strings.Cut(line, "!")
		}
	}
	return data, nil
}

// setOptions applies the words of an option line, given in upper case and without the "#".
func (n *network) setOptions(options string) {
	for _, word := range strings.Fields(options) {
		switch {
		case strings.HasSuffix(word, "HZ"):
			n.hzPerUnit = hzPerUnit(word)
		case word == "DB" || word == "MA" || word == "RI":
			n.numberFormat = word
		case len(word) == 1 && strings.Contains("SYZGH", word):
			n.parameter = word
		case n.referenceOhms == 0:
			// The resistance is written "R50" or "R 50". A lone "R" leaves 0, so the next word is taken.
			n.referenceOhms, _ = delimited.ParseFloat(strings.TrimPrefix(word, "R"))
		}
	}
}

// setKeyword applies a keyword of version 2, and reports whether its value is valid. It ignores unknown keywords.
func (n *network) setKeyword(name, value string) bool {
	// maxPorts is more than real networks have. It keeps the length of a record, 1 + 2·ports², from overflowing.
	const maxPorts = 1000
	var err error
	switch name {
	case "VERSION":
		n.unnormalized = !strings.HasPrefix(value, "1")
	case "NUMBER OF PORTS":
		n.ports, err = strconv.Atoi(value)
		return err == nil && n.ports >= 1 && n.ports <= maxPorts
	case "NUMBER OF FREQUENCIES":
		n.frequencyCount, err = strconv.Atoi(value)
	case "TWO-PORT DATA ORDER":
		n.rowMajor = strings.HasPrefix(value, "12")
	case "MATRIX FORMAT":
		n.matrixFormat = value
		return n.ports > 0 && slices.Contains([]string{"FULL", "LOWER", "UPPER"}, value)
	case "MIXED-MODE ORDER":
		n.mixedMode = true
	case "REFERENCE":
		for _, word := range strings.Fields(value) {
			ohms, ok := delimited.ParseFloat(word)
			if !ok {
				return false
			}
			n.portReferenceOhms = append(n.portReferenceOhms, ohms)
		}
	}
	return err == nil
}

// expectedRecord says what was expected, in the error for a record of the wrong length.
const expectedRecord = "a frequency and two numbers for each parameter"

// readRecords returns the numbers of each record, and the number of the line on which each record starts.
//
// If the number of ports is known, a record ends when it is full. Otherwise a line with an odd count of numbers starts
// a record, since it has a frequency before its pairs, and a line with an even count continues one.
func (n *network) readRecords(lines []string) (records [][]float64, starts []int, err error) {
	errEmpty := errors.New("the Touchstone file has no data")
	d, _, err := sniff(lines)
	if !slices.ContainsFunc(lines, func(line string) bool { return line != "" }) {
		return nil, nil, errEmpty
	}
	if err != nil {
		return nil, nil, err
	}
	for i, line := range lines {
		cells := filledCells(line, d)
		numbers := make([]float64, len(cells))
		for j, cell := range cells {
			v, k := d.parseCell(cell)
			if k != cellPlain {
				return nil, nil, delimited.DamagedLineError(i, line, "numbers only")
			}
			numbers[j] = v
		}
		last := len(records) - 1
		switch {
		case len(numbers) == 0:
		case n.ports > 0 && last >= 0 && len(records[last]) < n.recordLength():
			records[last] = append(records[last], numbers...)
		case startsNoise(numbers, records, lines[i+1:], d):
			return records, starts, nil
		case n.ports > 0 || len(numbers)%2 == 1:
			records = append(records, numbers)
			starts = append(starts, i+1)
		case last < 0 || last > 0 && len(records[last]) >= len(records[0]):
			// The line would continue a record, but there is none, or the last one is full.
			return nil, nil, delimited.DamagedLineError(i, line, expectedRecord)
		case len(numbers) == fourPortRowWidth && len(records[last]) == twoPortWidth &&
			nextWidth(lines[i+1:], d) != fourPortRowWidth:
			// The second row of a four-port's matrix would be followed by a third. This is a two-port's record that
			// has lost a number.
			return nil, nil, delimited.DamagedLineError(i, line, expectedRecord)
		default:
			records[last] = append(records[last], numbers...)
		}
	}
	if len(records) == 0 || len(records[0]) < onePortWidth {
		return nil, nil, errEmpty
	}
	return records, starts, nil
}

// filledCells returns the cells of a line that are not empty.
func filledCells(line string, d dialect) []string {
	return slices.DeleteFunc(d.split(line), func(cell string) bool { return cell == "" })
}

// nextWidth returns the number of cells in the first line of rest that is not empty, or 0 if there is no such line.
func nextWidth(rest []string, d dialect) int {
	at := slices.IndexFunc(rest, func(line string) bool { return line != "" })
	if at < 0 {
		return 0
	}
	return len(filledCells(rest[at], d))
}

// startsNoise reports whether numbers is the first line of a two-port's noise parameters, and not a record that was
// cut short. rest holds the lines after it. Either another line of noise parameters must follow, or this is the last
// line and its frequency steps back from the end of a rising sweep.
func startsNoise(numbers []float64, records [][]float64, rest []string, d dialect) bool {
	last := len(records) - 1
	if len(numbers) != noiseWidth || last < 1 || len(records[last]) != twoPortWidth {
		return false
	}
	next := nextWidth(rest, d)
	return next == noiseWidth || next == 0 && numbers[0] <= records[last][0] && records[0][0] < records[last][0]
}
