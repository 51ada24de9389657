package response

import (
	"cmp"
	"slices"
)

// analyses collects the traces of a simulator's file, which may hold several analyses. AC analyses that repeat the
// same vectors become the runs of a stepped simulation. The zero value is ready to use.
type analyses struct {
	// runsOfTrace holds the runs of each distinct trace, in the order in which the traces first appeared.
	runsOfTrace [][]trace
	// indexOf gives the index of each distinct trace in runsOfTrace.
	indexOf map[traceKey]int
	// firstSkipped describes the first analysis that was not a frequency response, such as "a transient".
	firstSkipped string
}

// traceKey identifies a trace from one analysis to the next.
type traceKey struct {
	label string
	// occurrence counts the earlier traces with the same label in the same analysis.
	occurrence int
}

// add records the traces of one analysis. A trace whose label appeared in an earlier analysis becomes a further run of
// that trace, unless it is an exact copy of the first run.
func (a *analyses) add(traces []trace) {
	if a.indexOf == nil {
		a.indexOf = map[traceKey]int{}
	}
	uses := map[string]int{}
	for _, t := range traces {
		id := traceKey{label: t.Label, occurrence: uses[t.Label]}
		uses[t.Label]++
		at, again := a.indexOf[id]
		if !again {
			a.indexOf[id] = len(a.runsOfTrace)
			a.runsOfTrace = append(a.runsOfTrace, []trace{t})
			continue
		}
		first := a.runsOfTrace[at][0]
		isCopy := first.runLabels[0] == t.runLabels[0] &&
			slices.Equal(first.values, t.values) && slices.Equal(first.hz, t.hz)
		if !isCopy {
			a.runsOfTrace[at] = append(a.runsOfTrace[at], t)
		}
	}
}

// skip records an analysis that is not a frequency response, for the error in case the file holds nothing else. An
// empty description is ignored.
func (a *analyses) skip(description string) { a.firstSkipped = cmp.Or(a.firstSkipped, description) }

// traces returns each distinct trace with its runs joined, and with real and imaginary parts merged into magnitudes.
func (a *analyses) traces() ([]trace, error) {
	if len(a.runsOfTrace) == 0 {
		return nil, wrongAnalysisError(cmp.Or(a.firstSkipped, "a simulator's output with no vector over frequency"))
	}
	var all []trace
	number := 0
	for _, runs := range a.runsOfTrace {
		t := joinRuns(runs)
		// Every analysis numbers its columns anew, but a number must select only one trace.
		number = max(number+1, t.Number)
		t.Number = number
		all = append(all, t)
	}
	return mergeComplexParts(all), nil
}

// joinRuns returns one trace with the rows of all the runs, end to end, and a mark at the first row of each run.
func joinRuns(runs []trace) trace {
	t := runs[0]
	if len(runs) == 1 {
		return t
	}
	t.sweep = sweep{runLabels: map[int]string{}}
	t.values = nil
	for _, r := range runs {
		t.runLabels[len(t.hz)] = ""
		for row, label := range r.runLabels {
			t.runLabels[len(t.hz)+row] = label
		}
		t.hz = append(t.hz, r.hz...)
		t.lines = append(t.lines, r.lines...)
		t.values = append(t.values, r.values...)
		if r.unitCertain {
			t.setCertainUnit(r.unit)
		}
	}
	return t
}
