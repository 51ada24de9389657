package response

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"ntflab/internal/text"
)

var (
	optionLine = text.Pattern(`(?i)^#(\s*([kmg]?hz|[syzgh]|db|ma|ri|r\s+[\d.,e+]+)\b)+$`)
	unquote    = strings.NewReplacer(`"`, " ", ";", " ", "\t", " ")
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

// isTouchstone looks for the option line before the first row.
func isTouchstone(lines []string) bool {
	for _, line := range lines[:min(len(lines), 1000)] {
		if line = bare(line); len(line) < 100 && optionLine().MatchString(line) {
			return slices.ContainsFunc(strings.Fields(strings.ToUpper(line[1:])), func(w string) bool { return len(w) == 1 || w == "MA" || w == "RI" })
		}
	}
	return false
}

// readTouchstone reads versions 1 and 2, with any number of ports. Each S-parameter is a trace.
func readTouchstone(lines []string, _ Options) (*sheet, error) {
	scale, format, byRows, begun := 1e9, "MA", false, false
	data := make([]string, len(lines))
scan:
	for i, line := range lines {
		upper := strings.ToUpper(bare(line))
		switch {
		case !begun && optionLine().MatchString(upper):
			begun = true
			for _, word := range strings.Fields(upper[1:]) {
				switch {
				case strings.HasSuffix(word, "HZ"):
					scale = frequencyScale(word)
				case word == "DB" || word == "MA" || word == "RI":
					format = word
				case len(word) == 1 && strings.Contains("YZGH", word):
					return nil, fmt.Errorf("line %d: these are %s-parameters; export S-parameters", i+1, word)
				}
			}
		case strings.HasPrefix(upper, "[NOISE DATA]") || strings.HasPrefix(upper, "[END]"):
			break scan
		case strings.HasPrefix(upper, "[NETWORK DATA]"):
			clear(data) // what went before belonged to the keywords
		case strings.HasPrefix(upper, "[MATRIX FORMAT]") && !strings.Contains(upper, "FULL"):
			return nil, fmt.Errorf("line %d: only the full matrix format is read; export it so", i+1)
		case strings.HasPrefix(upper, "["):
			byRows = byRows || strings.Contains(upper, "12_21")
		case begun && upper != "" && upper[0] != '#':
			data[i], _, _ = strings.Cut(line, "!")
		}
	}
	s := &sheet{}
	records, err := s.readRecords(data)
	if err != nil {
		return nil, err
	}
	ports := int(math.Sqrt(float64(len(records[0]) / 2)))
	for i, record := range records {
		if len(record) != 1+2*ports*ports {
			return nil, damaged(s.lines[i]-1, lines[s.lines[i]-1], "a frequency and two numbers for each S-parameter")
		}
		s.frequency = append(s.frequency, record[0]*scale)
	}
	for p := range ports * ports {
		to, from := p/ports+1, p%ports+1
		if ports == 2 && !byRows {
			to, from = from, to
		}
		t := trace{column: column{label: fmt.Sprintf("S%d%d", to, from), kind: magnitude}, number: 2*p + 2, standard: to == 2 && from == 1, unit: "linear"}
		if format == "DB" {
			t.kind, t.unit = decibels, "db"
		}
		for _, record := range records {
			v := record[2*p+1]
			if format == "RI" {
				v = math.Hypot(v, record[2*p+2])
			}
			t.values = append(t.values, v)
		}
		s.traces = append(s.traces, t)
	}
	return s, nil
}

// readRecords gathers each frequency's numbers, which may go on over several lines.
func (s *sheet) readRecords(lines []string) (records [][]float64, err error) {
	d, _, err := sniff(lines)
	if err != nil {
		return nil, err
	}
	for i, line := range lines {
		var numbers []float64
		for _, cell := range d.split(line) {
			v, k := d.value(cell)
			if cell == "" {
				continue
			} else if k != plain {
				return nil, damaged(i, line, "numbers only")
			}
			numbers = append(numbers, v)
		}
		last := len(records) - 1
		switch {
		case len(numbers) == 0:
		case len(numbers) == 5 && last > 0 && len(records[last]) == 9 && numbers[0] <= records[last][0] && records[0][0] < records[last][0]:
			return records, nil // a two-port's noise parameters start again from a low frequency
		case len(numbers)%2 == 1:
			records, s.lines = append(records, numbers), append(s.lines, i+1)
		case last < 0 || last > 0 && len(records[last]) >= len(records[0]) || len(numbers) == 8 && len(records[last]) == 9 && !continues(lines[i+1:], d):
			return nil, damaged(i, line, "a frequency and two numbers for each S-parameter")
		default:
			records[last] = append(records[last], numbers...)
		}
	}
	if len(records) == 0 || len(records[0]) < 3 {
		err = errors.New("the Touchstone file has no data")
	}
	return records, err
}

// continues reports whether the next row of a matrix follows, as in a four-port.
// Without one, eight numbers after nine are a two-port's row that has lost one.
func continues(rest []string, d dialect) bool {
	at := slices.IndexFunc(rest, func(line string) bool { return line != "" })
	return at >= 0 && len(slices.DeleteFunc(d.split(rest[at]), func(cell string) bool { return cell == "" })) == 8
}
