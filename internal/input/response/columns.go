package response

import "slices"

// traces makes a trace of each column beside the frequency. Where that comes again, as ngspice writes
// it before each vector and an analyser before each channel, it serves the columns up to the next.
func (s *sheet) traces() ([]trace, error) {
	at, err := s.findAxis()
	if err != nil {
		return nil, err
	}
	axis := s.columns[at]
	over := sweep{hz: s.hertz(axis), lines: s.lines, steps: s.steps}
	groups := make([][]trace, 1)
	for i, c := range s.columns {
		switch {
		case i == at || i < at && c.isIndex():
		case slices.Equal(c.values, axis.values):
			over.hz = s.hertz(axis)
			groups = append(groups, nil)
		case i > at && c.isFrequency() && c.isAxisOfItsOwn():
			over.hz = s.hertz(c)
			groups = append(groups, nil)
		default:
			last := len(groups) - 1
			groups[last] = s.appendTrace(groups[last], c, over)
		}
	}
	traces := pairParts(judgeUnlabelled(groups, s.simulated))
	named := axis.isFrequency() || s.head.speaksOfFrequency()
	for i := range traces {
		t := &traces[i]
		if !named && !t.certain {
			t.unnamedAxis = doubtAxis(axis.values, *t)
		}
		if i+1 < len(traces) && !t.certain && slices.Equal(t.hz, traces[i+1].hz) {
			t.next = &traces[i+1]
		}
	}
	return traces, nil
}

// isAxisOfItsOwn tells a second frequency column from a gain whose label speaks of frequency.
func (c column) isAxisOfItsOwn() bool {
	unit, _ := readLabel(c.Label)
	return unit == "" && c.isSweep() && !gainLabel().MatchString(c.Label) && !magnitudeLabel().MatchString(c.Label)
}

// appendTrace adds a column to its group. One under the label of the last is that vector's imaginary part.
func (s *sheet) appendTrace(group []trace, c column, over sweep) []trace {
	t := newTrace(c.Heading, over, c.values)
	switch c.kind {
	case magnitude:
		t.setUnit(unitLinear)
	case decibels:
		t.setUnit(unitDB)
	case degrees:
		t.holds = aPhase
	}
	if t.unit == "" && s.head.speaksOfFrequency() && decibelLabel().MatchString(s.head.text) {
		t.unit = unitDB
	}
	last := len(group) - 1
	inParts := s.head.pairs || s.simulated && t.unit != unitDB
	if inParts && last >= 0 && t.Label != "" && t.Label == group[last].Label && !group[last].certain {
		group[last].merge(t)
		return group
	}
	return append(group, t)
}
