package response

import "slices"

// traces makes a trace of every column that is not a frequency or a leading index.
//
// A table may have several frequency columns: ngspice repeats the frequency before each vector, and some analysers
// write one for each channel. The columns from one frequency column up to the next form a group, and share that axis.
func (s *sheet) traces() ([]trace, error) {
	at, err := s.findAxis()
	if err != nil {
		return nil, err
	}
	axis := s.columns[at]
	over := sweep{hz: s.frequenciesHz(axis), lines: s.lines, runLabels: s.runLabels}
	groups := make([][]trace, 1)
	for i, c := range s.columns {
		switch {
		case i == at || i < at && c.isIndex():
			// The axis itself and an index before it are not traces.
		case slices.Equal(c.values, axis.values):
			over.hz = s.frequenciesHz(axis)
			groups = append(groups, nil)
		case i > at && c.isFrequency() && c.isSeparateAxis():
			over.hz = s.frequenciesHz(c)
			groups = append(groups, nil)
		default:
			last := len(groups) - 1
			groups[last] = s.appendTrace(groups[last], c, over)
		}
	}
	traces := mergeComplexParts(inferUnits(groups, s.fromWrdata))
	named := axis.isFrequency() || s.header.isFrequencyCaption()
	for i := range traces {
		t := &traces[i]
		if !named && !t.unitCertain {
			t.axisDoubt = checkUnnamedAxis(axis.values, *t)
		}
		if i+1 < len(traces) && !t.unitCertain && slices.Equal(t.hz, traces[i+1].hz) {
			t.nextColumn = &traces[i+1]
		}
	}
	return traces, nil
}

// isSeparateAxis reports whether a column whose label mentions frequency is a further axis, and not a gain with a
// label such as "Frequency response".
func (c column) isSeparateAxis() bool {
	unit, _ := readLabel(c.Label)
	return unit == "" && c.isSweep() && !gainLabel().MatchString(c.Label) && !magnitudeLabel().MatchString(c.Label)
}

// appendTrace appends the trace of a column to its group. ngspice and LTspice can write a complex vector as two
// columns under the same label. The second column is then merged into the first as its imaginary part.
func (s *sheet) appendTrace(group []trace, c column, over sweep) []trace {
	t := newTrace(c.Heading, over, c.values)
	switch c.kind {
	case cellMagnitude:
		t.setCertainUnit(unitLinear)
	case cellDB:
		t.setCertainUnit(unitDB)
	case cellDegrees:
		t.nonGain = aPhase
	}
	if t.unit == "" && s.header.isFrequencyCaption() && decibelLabel().MatchString(s.header.text) {
		t.unit = unitDB
	}
	last := len(group) - 1
	inParts := s.header.splitComplex || s.fromWrdata && t.unit != unitDB
	if inParts && last >= 0 && t.Label != "" && t.Label == group[last].Label && !group[last].unitCertain {
		group[last].mergeImaginary(t)
		return group
	}
	return append(group, t)
}
