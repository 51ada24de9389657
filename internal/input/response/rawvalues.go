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

var (
	errNotBinary = errors.New("the raw file is damaged: it is not text, and has no line \"Binary:\"")
	// LTspice writes its header in UTF-16.
	binaryMark = text.Pattern(`\n\x00B\x00i\x00n\x00a\x00r\x00y\x00:\x00(?:\r\x00)?\n\x00|\nBinary:\r?\n`)
	plotStart  = text.Pattern(`^\s*(Title|Date|Plotname):`)
)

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
		p, _, err := readHeader(strings.Split(header, "\n"), 0)
		if err != nil {
			return err
		}
		other := p.otherAnalysis()
		// LTspice has one plot to a file, and packs the real ones in ways of its own.
		if other != "" && (data[mark[1]-1] == 0 || strings.Contains(p.command, "ltspice")) {
			return notASweep(other)
		}
		data = data[mark[1]:]
		size, err := p.binarySize(len(data))
		if err != nil {
			return err
		}
		if other == "" {
			found.add(p.traces(p.binaryValues(data), nil))
		}
		found.skip(other)
		data = data[size:]
		if len(data) < p.width(0) {
			return nil
		}
		if !plotStart().Match(data) {
			return p.overlong()
		}
	}
}

// width returns the bytes of one value of a variable. QSPICE alone keeps its frequency real.
func (p plot) width(variable int) int {
	if p.is("complex") && (variable > 0 || !strings.Contains(p.command, "qspice")) {
		return 16
	}
	return 8
}

// binarySize returns the bytes that the values take, if the file has that many.
func (p plot) binarySize(available int) (int, error) {
	record := p.width(0) + (len(p.variables)-1)*p.width(1)
	if p.points > available/record {
		return 0, p.cutShort(available / record)
	}
	return p.points * record, nil
}

func (p plot) binaryValues(data []byte) [][]complex128 {
	values := make([][]complex128, len(p.variables))
	widths := make([]int, len(p.variables))
	for i := range values {
		values[i] = make([]complex128, 0, p.points)
		widths[i] = p.width(i)
	}
	number := func(at int) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(data[at:])) }
	for i := range p.order {
		z := complex(number(0), 0)
		if widths[i] == 16 {
			z = complex(number(0), number(8))
		}
		values[i] = append(values[i], z)
		data = data[widths[i]:]
	}
	return values
}

func readTextPlots(lines []string, found *analyses) error {
	if lines == nil {
		return errNotBinary
	}
	for at := 0; ; {
		p, end, err := readHeader(lines, at)
		if err != nil {
			return err
		}
		other := p.otherAnalysis()
		found.skip(other)
		at = end
		for at < len(lines) && !startsPlot(lines[at]) {
			at++
		}
		if other == "" {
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

func startsPlot(line string) bool {
	return strings.Contains(line, ":") && plotStart().MatchString(line)
}

// textTraces reads the values from a line to the last. Each point has its number before its first value.
func (p plot) textTraces(lines []string, from int) ([]trace, error) {
	values := make([][]complex128, len(p.variables))
	var starts []int
	w := newWords(lines, from)
	for i := range p.order {
		if i == 0 {
			word := w.next()
			if _, err := strconv.Atoi(word); err != nil && word != "" {
				return nil, w.damaged("a point's number, and then its values")
			}
			starts = append(starts, w.line())
		}
		word := w.next()
		if strings.HasSuffix(word, ",") { // Xyce has a space after it
			word += w.next()
		}
		if word == "" {
			return nil, p.cutShort(len(starts) - 1)
		}
		z, ok := parseComplex(word, ",")
		if !ok || i > 0 && p.is("complex") && !strings.Contains(word, ",") {
			return nil, w.damaged("a value of " + text.Quote(p.variables[i].name))
		}
		values[i] = append(values[i], z)
	}
	if _, more := delimited.Float(w.next()); more {
		return nil, p.overlong()
	}
	return p.traces(values, starts), nil
}
