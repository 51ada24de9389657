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

// A SPICE raw file holds one or more "plots", one for each analysis. A plot has a header of "Key: value" lines, which
// ends with a list of its variables. The values follow, as text after "Values:" or as float64 after "Binary:".
// This file reads the headers, and rawvalues.go reads the values.

// plot is the header of one analysis in a raw file.
type plot struct {
	// name is the header's Plotname, such as "AC Analysis".
	name string
	// flags is the header's Flags in lower case, such as "complex forward log stepped".
	flags string
	// command is the header's Command in lower case, which names the simulator.
	command string
	// points is the number of values of each variable, over all runs.
	points int
	// variables lists the axis first, and then the results.
	variables []variable
}

// variable is one vector of a plot.
type variable struct {
	name string
	// quantity is the variable's type in lower case, such as "frequency", "voltage" or "device_current".
	quantity string
	// points is the variable's length if the header gives it one with "dims=", and otherwise 0.
	points int
}

var (
	rawStart = text.Pattern(`(?is)^\W*(title|plotname):.*no\. variables:`)
	// variableLine matches a variable's number, name and type, and captures the last two. The first alternative is for
	// fields that are separated by tabs, where a name may contain spaces.
	variableLine = text.Pattern(`^\s*\d+\s+([^\t]+?)\t\s*(\S+)|^\s*\d+\s+(\S+)\s+(\S+)`)
	dimsSetting  = text.Pattern(`\sdims=(\d{1,9})\s*$`)
)

// isRaw reports whether the file starts with the header of a plot.
func isRaw(f file) bool {
	// maxHeaderBytes leaves room for the few lines before "No. Variables:", even with a long title in UTF-16.
	const maxHeaderBytes = 8192
	start := f.data[:min(len(f.data), maxHeaderBytes)]
	// Removing the zero bytes turns LTspice's UTF-16 header into ASCII.
	return rawStart().Match(bytes.ReplaceAll(start, []byte{0}, nil))
}

// readRaw returns the traces of all the AC analyses in a binary or a text raw file.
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

// readPlotHeader reads the header that starts at lines[at], and returns it with the index of the line after it.
func readPlotHeader(lines []string, at int) (p plot, end int, err error) {
	fields := map[string]string{}
	inVariables := false
	for ; at < len(lines); at++ {
		key, value, _ := strings.Cut(lines[at], ":")
		key = strings.ToLower(strings.TrimSpace(key))
		if key == "values" || key == "binary" {
			break
		}
		line := lines[at]
		if key == "variables" {
			inVariables = true
			line = value // The first variable may be on the same line.
		}
		if !inVariables {
			fields[key] = cmp.Or(fields[key], strings.TrimSpace(value))
		} else if strings.TrimSpace(line) != "" {
			v, ok := readVariable(line)
			if !ok {
				return p, 0, delimited.DamagedLineError(at, line, "a variable's number, name and type")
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
	// A short variable can be skipped only if it is padded to the full length, and is not the axis.
	for i, v := range p.variables {
		if p.isShort(v) && (i == 0 || p.hasFlag("unpadded")) {
			return p, 0, fmt.Errorf("%s has fewer points than the other vectors; write only those of one AC analysis",
				text.Quote(v.name))
		}
	}
	return p, at + 1, nil
}

// readVariable parses one line of the header's list of variables, and reports whether the line is valid.
func readVariable(line string) (variable, bool) {
	m := variableLine().FindStringSubmatch(line)
	if m == nil {
		return variable{}, false
	}
	v := variable{name: text.Clean(m[1] + m[3]), quantity: strings.ToLower(m[2] + m[4])}
	if m := dimsSetting().FindStringSubmatch(line); m != nil {
		v.points, _ = strconv.Atoi(m[1]) // The pattern captures only digits.
	}
	return v, true
}

func (p plot) hasFlag(flag string) bool { return strings.Contains(p.flags, flag) }

// isShort reports whether a variable has fewer points than the plot. An example is the single result of a "meas"
// command, which ngspice pads with zeros.
func (p plot) isShort(v variable) bool { return v.points > 0 && v.points < p.points }

// valueOrder yields, for each value in the file, the index of the variable to which it belongs. Values are normally
// stored point by point, but variable by variable in LTspice's "fast access" layout.
func (p plot) valueOrder(yield func(variable int) bool) {
	byVariable := p.hasFlag("fastaccess")
	// The condition divides, because the product of the counts in a damaged header could overflow.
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

// otherAnalysis describes the plot's analysis for an error message, or returns "" if the plot is a frequency response.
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

// cutShortError returns the error for a file that holds fewer points than its header claims.
func (p plot) cutShortError(held int) error {
	return fmt.Errorf("the raw file is cut short: its header claims %d points, and it has room for %d", p.points, held)
}

// overlongError returns the error for a file that holds more points than its header claims.
func (p plot) overlongError() error {
	return fmt.Errorf("the raw file has more than the %d points that its header claims; "+
		"let the simulation run to its end", p.points)
}

// traces returns a trace for each result of the plot. values holds the values of each variable, and lines holds the
// line number of each point, or is nil for a binary file.
func (p plot) traces(values [][]complex128, lines []int) []trace {
	s := sweep{hz: realParts(values[0]), lines: lines, runLabels: map[int]string{}}
	for row, hz := range s.hz {
		if row == 0 || p.hasFlag("stepped") && hz < s.hz[row-1] {
			s.runLabels[row] = p.runLabel(values, row)
		}
	}
	var traces []trace
	for i, v := range p.variables {
		if i == 0 || p.isShort(v) || v.quantity == "frequency" || v.isParameter() {
			continue
		}
		h := delimited.Heading{Label: v.name, Number: i + 1}
		if _, err := strconv.Atoi(v.name); err == nil {
			// In Options.Column, a node named by a bare number would be taken for the number of a column.
			h.Label = "V(" + v.name + ")"
		}
		t := complexTrace(h, s, values[i])
		t.isVector = true
		t.isCurrent = strings.Contains(v.quantity, "current")
		if v.quantity == "decibel" && !t.unitCertain {
			t.setCertainUnit(unitDB)
		} else if v.quantity == "phase" && !t.unitCertain {
			t.nonGain = aPhase
		}
		traces = append(traces, t)
	}
	return traces
}

// isParameter reports whether the variable is a stepped parameter of the circuit, and not a result.
func (v variable) isParameter() bool { return strings.HasPrefix(v.quantity, "param") }

// runLabel returns the parameter settings of the run that starts at a row, such as "R=4". QSPICE saves the stepped
// parameters as variables, and Xyce writes them in the plot's name.
func (p plot) runLabel(values [][]complex128, row int) string {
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
