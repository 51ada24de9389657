package response

import (
	"cmp"
	"slices"
)

// analyses gathers the traces of a file that may hold several analyses.
type analyses struct {
	// repeats holds each trace as every analysis gave it, in the order of their first appearance.
	repeats [][]trace
	places  map[identity]int
	// other is what the first analysis that is no frequency response is, such as "a transient".
	other string
}

// identity is a label, with the number of times that its analysis has had it before.
type identity struct {
	label  string
	before int
}

// add takes an analysis's traces. One that comes again under its label is another run, unless it only repeats itself.
func (a *analyses) add(traces []trace) {
	if a.places == nil {
		a.places = map[identity]int{}
	}
	uses := map[string]int{}
	for _, t := range traces {
		id := identity{label: t.Label, before: uses[t.Label]}
		uses[t.Label]++
		at, again := a.places[id]
		if !again {
			a.places[id] = len(a.repeats)
			a.repeats = append(a.repeats, []trace{t})
			continue
		}
		first := a.repeats[at][0]
		if first.steps[0] != t.steps[0] || !slices.Equal(first.values, t.values) || !slices.Equal(first.hz, t.hz) {
			a.repeats[at] = append(a.repeats[at], t)
		}
	}
}

// skip notes an analysis that is no frequency response.
func (a *analyses) skip(holds string) { a.other = cmp.Or(a.other, holds) }

// traces returns each trace with its runs end to end, and real and imaginary parts paired.
func (a *analyses) traces() ([]trace, error) {
	if len(a.repeats) == 0 {
		return nil, notASweep(cmp.Or(a.other, "a simulator's output with no vector over frequency"))
	}
	var all []trace
	number := 0
	for _, runs := range a.repeats {
		t := joinRuns(runs)
		number = max(number+1, t.Number)
		t.Number = number
		all = append(all, t)
	}
	return pairParts(all), nil
}

func joinRuns(runs []trace) trace {
	t := runs[0]
	if len(runs) == 1 {
		return t
	}
	t.sweep = sweep{steps: map[int]string{}}
	t.values = nil
	for _, r := range runs {
		t.steps[len(t.hz)] = ""
		for row, label := range r.steps {
			t.steps[len(t.hz)+row] = label
		}
		t.hz = append(t.hz, r.hz...)
		t.lines = append(t.lines, r.lines...)
		t.values = append(t.values, r.values...)
		if r.certain {
			t.setUnit(r.unit)
		}
	}
	return t
}
