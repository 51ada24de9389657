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

var (
	// An option line has its parts in any order, and may leave out any of them.
	optionLine = text.Pattern(`(?i)^#(\s*([kmgt]?hz|[syzgh]|db|ma|ri|r(\s*\d[\d.,]*(e[-+]?\d+)?|\s*\.\d+)+)\.?)*$`)
	// ownOption is a part of one that no table has among its units.
	ownOption = text.Pattern(`(?i)\b([syzgh]|ma|ri)\b|\br\s*[\d.]`)
	keyword   = text.Pattern(`^\[([^\]]+)\]\s*(.*)`)
	unquote   = strings.NewReplacer(`"`, " ", ";", " ", "\t", " ")
)

// bare returns a line without its comment, and with spaces for what a spreadsheet put between its words.
func bare(line string) string {
	line, _, _ = strings.Cut(line, "!")
	line = unquote.Replace(line)
	if !strings.ContainsAny(line, "0123456789") || strings.ContainsAny(line, "#[") {
		line = strings.ReplaceAll(line, ",", " ")
	}
	return strings.TrimSpace(line)
}

// isTouchstone looks for an option line. One such as "#" or "# MHz DB" could
// be a table's comment, so it must come first, over a row of a network's width.
func isTouchstone(f file) bool {
	var content []string
	for _, line := range f.lines[:min(len(f.lines), 1000)] {
		line = bare(line)
		if strings.HasPrefix(line, "#") && optionLine().MatchString(line) && ownOption().MatchString(line) {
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
	onePort := content[0] == "#" && width(1) == 3 && !strings.HasPrefix(d.split(content[1])[1], "-")
	return onePort || width(1) == 9 || width(1) == 7 && width(2) == 6
}

// readTouchstone reads versions 1 and 2, with any number of ports. Each S-parameter is a trace.
func readTouchstone(f file) ([]trace, error) {
	n := &network{hertz: 1e9, parameter: "S", format: "MA", matrix: "FULL"}
	data, err := n.readKeywords(f.lines)
	if err != nil {
		return nil, err
	}
	records, lines, err := n.readRecords(data)
	if err != nil {
		return nil, err
	}
	if n.frequencies > 0 && n.frequencies != len(records) {
		return nil, fmt.Errorf("[Number of Frequencies] is %d, and the file has %d", n.frequencies, len(records))
	}
	n.ports = cmp.Or(n.ports, int(math.Sqrt(float64(len(records[0])/2))))
	for i, record := range records {
		if len(record) != n.recordLength() {
			return nil, delimited.Damaged(lines[i]-1, f.lines[lines[i]-1], expectedRecord)
		}
	}
	return n.traces(records, lines)
}

// readKeywords takes the option line and version 2's keywords, and returns the lines with all but the data blanked.
func (n *network) readKeywords(lines []string) ([]string, error) {
	data := make([]string, len(lines))
	begun, section := false, ""
	for i, line := range lines {
		upper := strings.ToUpper(bare(line))
		if strings.HasPrefix(upper, "[") {
			m := keyword().FindStringSubmatch(upper)
			if m == nil {
				return nil, delimited.Damaged(i, line, "a keyword in brackets")
			}
			section, upper = m[1], m[2]
			if section == "NOISE DATA" || section == "END" {
				break
			}
			if !n.takeKeyword(section, upper) {
				return nil, delimited.Damaged(i, line, "a value that Touchstone 2 allows there")
			}
			continue
		}
		switch {
		case upper == "":
		case upper[0] == '#':
			if !begun && optionLine().MatchString(upper) { // only the first counts
				begun = true
				n.takeOptions(upper[1:])
			}
		case section == "MIXED-MODE ORDER" || section == "REFERENCE" && len(n.references) < n.ports:
			if !n.takeKeyword(section, upper) {
				return nil, delimited.Damaged(i, line, "a resistance for each port")
			}
		case begun && section != "BEGIN INFORMATION":
			data[i], _, _ = strings.Cut(line, "!")
		}
	}
	return data, nil
}

func (n *network) takeOptions(options string) {
	for _, word := range strings.Fields(options) {
		switch {
		case strings.HasSuffix(word, "HZ"):
			n.hertz = frequencyScale(word)
		case word == "DB" || word == "MA" || word == "RI":
			n.format = word
		case len(word) == 1 && strings.Contains("SYZGH", word):
			n.parameter = word
		case n.resistance == 0:
			n.resistance, _ = delimited.Float(strings.TrimPrefix(word, "R")) // R alone gives 0
		}
	}
}

// takeKeyword reports whether the keyword's value is sound.
func (n *network) takeKeyword(name, value string) bool {
	const mostPorts = 1000
	var err error
	switch name {
	case "VERSION":
		n.inOhms = !strings.HasPrefix(value, "1")
	case "NUMBER OF PORTS":
		n.ports, err = strconv.Atoi(value)
		return err == nil && n.ports >= 1 && n.ports <= mostPorts
	case "NUMBER OF FREQUENCIES":
		n.frequencies, err = strconv.Atoi(value)
	case "TWO-PORT DATA ORDER":
		n.byRows = strings.HasPrefix(value, "12")
	case "MATRIX FORMAT":
		n.matrix = value
		return n.ports > 0 && slices.Contains([]string{"FULL", "LOWER", "UPPER"}, value)
	case "MIXED-MODE ORDER":
		n.mixed = true
	case "REFERENCE":
		for _, word := range strings.Fields(value) {
			ohms, ok := delimited.Float(word)
			if !ok {
				return false
			}
			n.references = append(n.references, ohms)
		}
	}
	return err == nil
}

const expectedRecord = "a frequency and two numbers for each parameter"

// readRecords gathers each frequency's numbers, which may go on over several lines, and the line that each starts on.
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
			v, k := d.value(cell)
			if k != plain {
				return nil, nil, delimited.Damaged(i, line, "numbers only")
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
			return nil, nil, delimited.Damaged(i, line, expectedRecord)
		case len(numbers) == 8 && len(records[last]) == 9 && nextWidth(lines[i+1:], d) != 8:
			// With no further row of a matrix to follow, this is a two-port's row that has lost a number.
			return nil, nil, delimited.Damaged(i, line, expectedRecord)
		default:
			records[last] = append(records[last], numbers...)
		}
	}
	if len(records) == 0 || len(records[0]) < 3 {
		return nil, nil, errEmpty
	}
	return records, starts, nil
}

func filledCells(line string, d dialect) []string {
	return slices.DeleteFunc(d.split(line), func(cell string) bool { return cell == "" })
}

// nextWidth returns the number of cells in the next row.
func nextWidth(rest []string, d dialect) int {
	at := slices.IndexFunc(rest, func(line string) bool { return line != "" })
	if at < 0 {
		return 0
	}
	return len(filledCells(rest[at], d))
}

// startsNoise tells the first of a two-port's noise parameters, which are rows of five, from a row that is cut short.
func startsNoise(numbers []float64, records [][]float64, rest []string, d dialect) bool {
	const width = 5
	last := len(records) - 1
	if len(numbers) != width || last < 1 || len(records[last]) != 9 {
		return false
	}
	next := nextWidth(rest, d)
	return next == width || next == 0 && numbers[0] <= records[last][0] && records[0][0] < records[last][0]
}
