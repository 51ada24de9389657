package response

import (
	"fmt"
	"strconv"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/input/delimited"
)

// Probe's common simulation data format has, for each analysis, settings after #H, names after #N,
// a frequency and its values after each #C, and #; at the end. A value is "re/im:number".

var (
	csdSetting = text.Pattern(`(\w+)\s*=\s*'([^']*)'`)
	csdName    = text.Pattern(`'([^']*)'(?:;\s*'[^']*')*|([^\s;]+)`) // a node's other names follow after semicolons
)

func isCSD(f file) bool {
	if f.firstLine() != "#H" {
		return false
	}
	return strings.Contains(strings.Join(f.lines[:min(len(f.lines), 100)], "\n"), "SWEEPVAR")
}

func readCSD(f file) ([]trace, error) {
	var found analyses
	start := -1
	for i, line := range f.lines {
		switch strings.TrimSpace(line) {
		case "#H":
			if start >= 0 {
				return nil, delimited.Damaged(i, line, `"#;" to end the analysis before it`)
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

// readCSDAnalysis reads from a #H to the last of the lines.
func readCSDAnalysis(lines []string, at int, found *analyses) error {
	settings := map[string]string{}
	var nameLines []string
	naming := false
	for ; at < len(lines) && !strings.HasPrefix(strings.TrimSpace(lines[at]), "#C"); at++ {
		line, starts := strings.CutPrefix(strings.TrimSpace(lines[at]), "#N")
		naming = naming || starts
		if naming {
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
	s, values, err := readCSDPoints(newWords(lines, at), len(names))
	if err != nil || len(s.hz) == 0 {
		return err
	}
	s.steps = map[int]string{0: strings.Join(strings.Fields(settings["SUBTITLE"]), " ")}
	traces := make([]trace, len(names))
	for i, name := range names {
		traces[i] = complexTrace(delimited.Heading{Label: name, Number: i + 2}, s, values[i])
		traces[i].vector = true
		traces[i].current = strings.HasPrefix(strings.ToUpper(name), "I")
	}
	found.add(traces)
	return nil
}

func readCSDPoints(w *words, vectors int) (s sweep, values [][]complex128, err error) {
	values = make([][]complex128, vectors)
	for word := w.next(); word != ""; word = w.next() {
		hz, ok := delimited.Float(w.next())
		if word != "#C" || !ok || w.next() != strconv.Itoa(vectors) {
			return s, nil, w.damaged(fmt.Sprintf("#C, a frequency and the count %d", vectors))
		}
		s.hz = append(s.hz, hz)
		s.lines = append(s.lines, w.line())
		for i := range values {
			// HSPICE sets the slash off with spaces, and leaves out the vector's number.
			value := w.next()
			if len(w.left) > 1 && w.left[0] == "/" {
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
