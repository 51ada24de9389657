package response

import (
	"encoding/binary"
	"errors"
	"math"
	"strconv"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/input/delimited"
)

// These are the sizes of the values in a binary raw file, which are little-endian float64.
const (
	realBytes    = 8
	complexBytes = 2 * realBytes
)

var (
	// errNotBinary tells readRaw to try the text form. The user sees it only if the file is not text either.
	errNotBinary = errors.New("the raw file is damaged: it is not text, and has no line \"Binary:\"")
	// binaryMark matches the line "Binary:" that ends a header, in LTspice's UTF-16 or in ASCII.
	binaryMark = text.Pattern(`\n\x00B\x00i\x00n\x00a\x00r\x00y\x00:\x00(?:\r\x00)?\n\x00|\nBinary:\r?\n`)
	// plotStart matches the first line of a plot's header.
	plotStart = text.Pattern(`^\s*(Title|Date|Plotname):`)
)

// readBinaryPlots adds every plot of a binary raw file to found. It returns errNotBinary if a plot has no "Binary:"
// line.
func readBinaryPlots(data []byte, found *analyses) error {
	for {
		mark := binaryMark().FindIndex(data)
		if mark == nil {
			return errNotBinary
		}
		header, err := text.Decode(data[:mark[1]])
		if err != nil {
			return errors.New("the raw file is damaged: its header is not text")
		}
		p, _, err := readPlotHeader(strings.Split(header, "\n"), 0)
		if err != nil {
			return err
		}
		other := p.otherAnalysis()
		isResponse := other == ""
		// LTspice stores the values of other analyses in different sizes, so they cannot be skipped as below. There is
		// no need to, because its files hold only one plot.
		isUTF16 := data[mark[1]-1] == 0
		if !isResponse && (isUTF16 || strings.Contains(p.command, "ltspice")) {
			return wrongAnalysisError(other)
		}
		data = data[mark[1]:]
		size, err := p.binarySize(len(data))
		if err != nil {
			return err
		}
		if isResponse {
			var noLineNumbers []int
			found.add(p.traces(p.binaryValues(data), noLineNumbers))
		}
		found.skip(other)
		data = data[size:]
		// A remainder too short for a value, such as a final newline, is ignored.
		if len(data) < p.valueBytes(0) {
			return nil
		}
		if !plotStart().Match(data) {
			return p.overlongError()
		}
	}
}

// valueBytes returns the size of one value of the variable with that index. In a complex plot even the frequency is
// stored as a complex number, except by QSPICE.
func (p plot) valueBytes(variable int) int {
	if p.hasFlag("complex") && (variable > 0 || !strings.Contains(p.command, "qspice")) {
		return complexBytes
	}
	return realBytes
}

// binarySize returns the size in bytes of all the plot's values, or an error if fewer bytes than that are available.
func (p plot) binarySize(available int) (int, error) {
	// A point has one value of the axis, variable 0, and one of each result. All results are as wide as variable 1.
	record := p.valueBytes(0) + (len(p.variables)-1)*p.valueBytes(1)
	if p.points > available/record {
		return 0, p.cutShortError(available / record)
	}
	return p.points * record, nil
}

// binaryValues decodes the values of each variable. The caller must have checked the length of data with binarySize.
func (p plot) binaryValues(data []byte) [][]complex128 {
	values := make([][]complex128, len(p.variables))
	widths := make([]int, len(p.variables))
	for i := range values {
		values[i] = make([]complex128, 0, p.points)
		widths[i] = p.valueBytes(i)
	}
	number := func(at int) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(data[at:])) }
	for i := range p.valueOrder {
		z := complex(number(0), 0)
		if widths[i] == complexBytes {
			z = complex(number(0), number(realBytes))
		}
		values[i] = append(values[i], z)
		data = data[widths[i]:]
	}
	return values
}

// readTextPlots adds every plot of a text raw file to found.
func readTextPlots(lines []string, found *analyses) error {
	if lines == nil {
		return errNotBinary
	}
	for at := 0; ; {
		p, end, err := readPlotHeader(lines, at)
		if err != nil {
			return err
		}
		other := p.otherAnalysis()
		isResponse := other == ""
		found.skip(other)
		at = end
		for at < len(lines) && !startsPlot(lines[at]) {
			at++
		}
		if isResponse {
			traces, err := p.textTraces(lines[:at], end)
			if err != nil {
				return err
			}
			found.add(traces)
		}
		if at == len(lines) {
			return nil
		}
	}
}

// startsPlot reports whether a line starts a plot's header. Looking for the colon first is quicker than the pattern.
func startsPlot(line string) bool {
	return strings.Contains(line, ":") && plotStart().MatchString(line)
}

// textTraces reads the plot's values from lines[from:], and returns its traces. Each point is written as its index,
// followed by one value for each variable. A complex value is "re,im".
func (p plot) textTraces(lines []string, from int) ([]trace, error) {
	values := make([][]complex128, len(p.variables))
	var starts []int
	w := newWordScanner(lines, from)
	for i := range p.valueOrder {
		if i == 0 {
			word := w.next()
			if _, err := strconv.Atoi(word); err != nil && word != "" {
				return nil, w.damaged("a point's number, and then its values")
			}
			starts = append(starts, w.lineNumber())
		}
		word := w.next()
		if strings.HasSuffix(word, ",") { // Xyce writes a space after the comma.
			word += w.next()
		}
		if word == "" {
			return nil, p.cutShortError(len(starts) - 1)
		}
		z, ok := parseComplex(word, ",")
		if !ok || i > 0 && p.hasFlag("complex") && !strings.Contains(word, ",") {
			return nil, w.damaged("a value of " + text.Quote(p.variables[i].name))
		}
		values[i] = append(values[i], z)
	}
	if _, more := delimited.ParseFloat(w.next()); more {
		return nil, p.overlongError()
	}
	return p.traces(values, starts), nil
}
