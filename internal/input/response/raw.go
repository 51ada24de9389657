package response

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/input/delimited"
)

// A SPICE raw file is one or more plots, each a header and then its values as text or in binary.

// plot is what a header says.
type plot struct {
	name, flags, command string
	points               int
	variables            []variable
}

type variable struct {
	name, quantity string
	// points is 0 unless the header gives the variable a number of its own.
	points int
}

var (
	rawStart     = text.Pattern(`(?is)^\W*(title|plotname):.*no\. variables:`)
	variableLine = text.Pattern(`^\s*\d+\s+([^\t]+?)\t\s*(\S+)|^\s*\d+\s+(\S+)\s+(\S+)`)
	dimension    = text.Pattern(`\sdims=(\d{1,9})\s*$`)
)

func isRaw(f file) bool {
	return rawStart().Match(bytes.ReplaceAll(f.data[:min(len(f.data), 8192)], []byte{0}, nil))
}

func readRaw(f file) ([]trace, error) {
	var found analyses
	err := readBinaryPlots(f.data, &found)
	if errors.Is(err, errNotBinary) {
		err = readTextPlots(f.lines, &found)
	}
	if err != nil {
		return nil, err
	}
	return found.traces()
}

// readHeader reads a plot's header from a line on, and returns the index of the line after it.
func readHeader(lines []string, at int) (p plot, end int, err error) {
	fields := map[string]string{}
	listing := false
	for ; at < len(lines); at++ {
		key, value, _ := strings.Cut(lines[at], ":")
		key = strings.ToLower(strings.TrimSpace(key))
		if key == "values" || key == "binary" {
			break
		}
		line := lines[at]
		if key == "variables" {
			listing, line = true, value
		}
		if !listing {
			fields[key] = cmp.Or(fields[key], strings.TrimSpace(value))
		} else if strings.TrimSpace(line) != "" {
			v, ok := readVariable(line)
			if !ok {
				return p, 0, delimited.Damaged(at, line, "a variable's number, name and type")
			}
			p.variables = append(p.variables, v)
		}
	}
	if at == len(lines) {
		return p, 0, errors.New(`the raw file is cut short: its header ends with no "Values:" or "Binary:"`)
	}
	p.name = text.Clean(fields["plotname"])
	p.flags = strings.ToLower(fields["flags"])
	p.command = strings.ToLower(fields["command"])
	count, _ := strconv.Atoi(fields["no. variables"])
	if count < 1 || count != len(p.variables) {
		return p, 0, fmt.Errorf("the raw file's header claims %s variables, and lists %d",
			text.Quote(fields["no. variables"]), len(p.variables))
	}
	p.points, err = strconv.Atoi(fields["no. points"])
	if err != nil || p.points < 1 {
		return p, 0, fmt.Errorf("the raw file's header gives %s points; let the simulation run to its end",
			text.Quote(fields["no. points"]))
	}
	for i, v := range p.variables {
		if p.pads(v) && (i == 0 || p.is("unpadded")) {
			return p, 0, fmt.Errorf("%s has fewer points than the other vectors; write only those of one AC analysis",
				text.Quote(v.name))
		}
	}
	return p, at + 1, nil
}

func readVariable(line string) (variable, bool) {
	m := variableLine().FindStringSubmatch(line)
	if m == nil {
		return variable{}, false
	}
	v := variable{name: text.Clean(m[1] + m[3]), quantity: strings.ToLower(m[2] + m[4])}
	if m := dimension().FindStringSubmatch(line); m != nil {
		v.points, _ = strconv.Atoi(m[1]) // the pattern has only digits
	}
	return v, true
}

func (p plot) is(flag string) bool { return strings.Contains(p.flags, flag) }

// pads reports whether a variable is shorter than the plot, as a single number is that ngspice fills out with zeros.
func (p plot) pads(v variable) bool { return v.points > 0 && v.points < p.points }

// order yields the variable of each value in the file: point by point or, for fast access, variable by variable.
func (p plot) order(yield func(variable int) bool) {
	byVariable := p.is("fastaccess")
	for k := 0; k/len(p.variables) < p.points; k++ {
		i := k % len(p.variables)
		if byVariable {
			i = k / p.points
		}
		if !yield(i) {
			return
		}
	}
}

// otherAnalysis returns what the plot is, or "" if it is a frequency response.
func (p plot) otherAnalysis() string {
	axis := p.variables[0]
	switch {
	case strings.Contains(strings.ToLower(p.name), "noise"):
		return "a noise analysis"
	case axis.quantity == "frequency" || frequencyLabel().MatchString(axis.name):
		return ""
	case timeLabel().MatchString(axis.name):
		return aTransient
	}
	return "the analysis " + text.Quote(p.name)
}

func (p plot) cutShort(held int) error {
	return fmt.Errorf("the raw file is cut short: its header claims %d points, and it has room for %d", p.points, held)
}

func (p plot) overlong() error {
	return fmt.Errorf("the raw file has more than the %d points that its header claims; "+
		"let the simulation run to its end", p.points)
}

// traces makes traces of a plot's values, which hold a list for each variable.
func (p plot) traces(values [][]complex128, lines []int) []trace {
	s := sweep{hz: realParts(values[0]), lines: lines, steps: map[int]string{}}
	for row, hz := range s.hz {
		if row == 0 || p.is("stepped") && hz < s.hz[row-1] {
			s.steps[row] = p.stepLabel(values, row)
		}
	}
	var traces []trace
	for i, v := range p.variables {
		if i == 0 || p.pads(v) || v.quantity == "frequency" || v.isParameter() {
			continue
		}
		h := delimited.Heading{Label: v.name, Number: i + 1}
		if _, err := strconv.Atoi(v.name); err == nil { // a node's number would pass for a column's
			h.Label = "V(" + v.name + ")"
		}
		t := complexTrace(h, s, values[i])
		t.vector = true
		t.current = strings.Contains(v.quantity, "current")
		if v.quantity == "decibel" && !t.certain {
			t.setUnit(unitDB)
		} else if v.quantity == "phase" && !t.certain {
			t.holds = aPhase
		}
		traces = append(traces, t)
	}
	return traces
}

func (v variable) isParameter() bool { return strings.HasPrefix(v.quantity, "param") }

// stepLabel names the run that starts at a row. QSPICE saves what it steps as variables, and Xyce in the plot's name.
func (p plot) stepLabel(values [][]complex128, row int) string {
	var settings []string
	for i, v := range p.variables {
		if v.isParameter() {
			settings = append(settings, fmt.Sprintf("%s=%g", v.name, real(values[i][row])))
		}
	}
	if _, stepped, ok := strings.Cut(p.name, "params:"); ok {
		settings = append(settings, strings.Fields(strings.TrimSuffix(stepped, "AC Analysis"))...)
	}
	return strings.Join(settings, " ")
}

func realParts(values []complex128) []float64 {
	parts := make([]float64, len(values))
	for i, z := range values {
		parts[i] = real(z)
	}
	return parts
}
