package response

import (
	"fmt"
	"strconv"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/input/delimited"
)

// PSpice's Probe, Xyce and HSPICE write the Common Simulation Data Format (CSDF, .csd). Each analysis in it has:
//
//	#H  followed by settings, such as SWEEPVAR='FREQ'
//	#N  followed by the names of the vectors, in single quotes
//	#C  once for each point: the frequency, the number of vectors, and a value "re/im:index" for each vector
//	#;  at its end

var (
	// csdSetting matches NAME='value', and captures the name and the value.
	csdSetting = text.Pattern(`(\w+)\s*=\s*'([^']*)'`)
	// csdName captures a vector's name, with or without quotes. It skips the aliases that follow after semicolons.
	csdName = text.Pattern(`'([^']*)'(?:;\s*'[^']*')*|([^\s;]+)`)
)

// isCSD reports whether the file starts with "#H" and a block of settings that names the swept variable.
func isCSD(f file) bool {
	// maxSettingLines is several times the length of a block of settings.
	const maxSettingLines = 100
	if f.firstLine() != "#H" {
		return false
	}
	return strings.Contains(strings.Join(f.lines[:min(len(f.lines), maxSettingLines)], "\n"), "SWEEPVAR")
}

// readCSD returns the traces of all the AC analyses in a CSD file.
func readCSD(f file) ([]trace, error) {
	var found analyses
	start := -1 // the index of the current analysis's "#H", or −1 between analyses
	for i, line := range f.lines {
		switch strings.TrimSpace(line) {
		case "#H":
			if start >= 0 {
				return nil, delimited.DamagedLineError(i, line, `"#;" to end the analysis before it`)
			}
			start = i
		case "#;":
			if start < 0 {
				continue
			}
			if err := readCSDAnalysis(f.lines[:i], start, &found); err != nil {
				return nil, err
			}
			start = -1
		}
	}
	if start >= 0 {
		return nil, fmt.Errorf(`the file is cut short: the analysis from line %d does not end with "#;"`, start+1)
	}
	return found.traces()
}

// readCSDAnalysis adds one analysis to found. The analysis starts with the "#H" at lines[at], and runs to the last
// line.
func readCSDAnalysis(lines []string, at int, found *analyses) error {
	settings := map[string]string{}
	var nameLines []string
	inNames := false
	for ; at < len(lines) && !strings.HasPrefix(strings.TrimSpace(lines[at]), "#C"); at++ {
		line, starts := strings.CutPrefix(strings.TrimSpace(lines[at]), "#N")
		inNames = inNames || starts
		if inNames {
			nameLines = append(nameLines, line)
			continue
		}
		for _, m := range csdSetting().FindAllStringSubmatch(line, -1) {
			settings[m[1]] = text.Clean(strings.TrimSpace(m[2]))
		}
	}
	if axis := settings["SWEEPVAR"]; timeLabel().MatchString(axis) {
		found.skip(aTransient)
		return nil
	} else if !frequencyLabel().MatchString(axis) {
		found.skip("the analysis " + text.Quote(settings["ANALYSIS"]))
		return nil
	}
	var names []string
	for _, m := range csdName().FindAllStringSubmatch(strings.Join(nameLines, " "), -1) {
		names = append(names, text.Clean(m[1]+m[2]))
	}
	s, values, err := readCSDPoints(newWordScanner(lines, at), len(names))
	if err != nil || len(s.hz) == 0 {
		return err
	}
	s.runLabels = map[int]string{0: strings.Join(strings.Fields(settings["SUBTITLE"]), " ")}
	traces := make([]trace, len(names))
	for i, name := range names {
		// Columns count from 1, and the frequency is column 1.
		traces[i] = complexTrace(delimited.Heading{Label: name, Number: i + 2}, s, values[i])
		traces[i].isVector = true
		traces[i].isCurrent = strings.HasPrefix(strings.ToUpper(name), "I")
	}
	found.add(traces)
	return nil
}

// readCSDPoints reads the "#C" blocks of an analysis with the given number of vectors. It returns their frequencies,
// and the values of each vector.
func readCSDPoints(w *wordScanner, vectors int) (s sweep, values [][]complex128, err error) {
	values = make([][]complex128, vectors)
	for word := w.next(); word != ""; word = w.next() {
		hz, ok := delimited.ParseFloat(w.next())
		if word != "#C" || !ok || w.next() != strconv.Itoa(vectors) {
			return s, nil, w.damaged(fmt.Sprintf("#C, a frequency and the count %d", vectors))
		}
		s.hz = append(s.hz, hz)
		s.lines = append(s.lines, w.lineNumber())
		for i := range values {
			// HSPICE writes "re / im", with spaces and with no index.
			value := w.next()
			if len(w.pending) > 1 && w.pending[0] == "/" {
				value += w.next() + w.next()
			}
			value, _, _ = strings.Cut(value, ":")
			z, ok := parseComplex(value, "/")
			if !ok {
				return s, nil, w.damaged(fmt.Sprintf("%d values, each like 0.5/-0.1:1", vectors))
			}
			values[i] = append(values[i], z)
		}
	}
	return s, values, nil
}
