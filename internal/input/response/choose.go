package response

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/internal/input/delimited"
	"ntflab/model/filter"
)

var (
	// firstChannel is the one with which WaveForms watches its source.
	firstChannel = text.Pattern(`(?i)^channel 1 magnitude`)
	outputLabel  = text.Pattern(`(?i)out`)
)

// question gathers the answers that work, so that none is offered in vain.
type question struct {
	invalid.Choice
	// failure is why the first answer that does not work fails.
	failure error
}

func ask(key, problem string) *question {
	return &question{Choice: invalid.Choice{Key: key, Problem: problem}}
}

// offer adds an answer, given what comes of it: a table, a further question or a failure.
func (q *question) offer(value, label string, outcome error) {
	if works(outcome) {
		q.Add(value, label)
	} else if q.failure == nil {
		q.failure = outcome
	}
}

func works(outcome error) bool {
	_, asksMore := errors.AsType[*invalid.Choice](outcome)
	return outcome == nil || asksMore
}

func (q *question) err() error {
	if len(q.Values) == 0 {
		return q.failure
	}
	return &q.Choice
}

func keep(traces []trace, good func(trace) bool) []trace {
	return slices.DeleteFunc(slices.Clone(traces), func(t trace) bool { return !good(t) })
}

// prefer keeps the traces for which good holds, if there are any.
func prefer(traces []trace, good func(trace) bool) []trace {
	if len(traces) == 1 {
		return traces
	}
	if kept := keep(traces, good); len(kept) > 0 {
		return kept
	}
	return traces
}

func headings(traces []trace) []delimited.Heading {
	all := make([]delimited.Heading, len(traces))
	for i, t := range traces {
		all[i] = t.Heading
	}
	return all
}

func mayBeGain(t trace) bool { return t.holds == "" }

func isOwn(t trace) bool { return !t.aside }

func gains(all []trace) []trace { return prefer(keep(all, mayBeGain), isOwn) }

func choose(traces []trace, o Options) ([]*filter.Table, error) {
	t, err := chooseTrace(traces, o)
	if err != nil {
		return nil, err
	}
	return t.read(o)
}

func chooseTrace(all []trace, o Options) (trace, error) {
	named := strings.TrimSpace(o.Column) != ""
	left := all
	if named {
		left = nil
		for _, i := range delimited.Match(headings(all), o.Column) {
			left = append(left, all[i])
		}
		if left == nil && slices.ContainsFunc(all, mayBeGain) {
			return trace{}, askColumn("no gain column matches "+text.Quote(o.Column), gains(all), all, o)
		}
	}
	// A label can mislead, so a column and a unit together overrule it.
	if len(left) == 0 || !slices.ContainsFunc(left, mayBeGain) && !(named && o.Unit != "") {
		return trace{}, noGain(left, named)
	}
	for _, good := range []func(trace) bool{
		mayBeGain,
		isOwn,
		func(t trace) bool { return o.Unit != unitComplex || t.certain || t.next != nil },
		func(t trace) bool { return t.standard },
		func(t trace) bool { return !firstChannel().MatchString(t.Label) && !t.isFlat(idealDB) },
		func(t trace) bool { return !t.current },
		func(t trace) bool { return !t.isFlat(flatDB) },
		// An instrument adds its levels to the gain. Of a simulator's vectors, any may be the one that is meant.
		func(t trace) bool { return t.vector || t.unit == unitDB },
		func(t trace) bool { return t.vector || gainLabel().MatchString(t.Label) },
	} {
		left = prefer(left, good)
	}
	if len(left) > 1 && slices.ContainsFunc(left[1:], func(t trace) bool { return !sameGain(left[0], t) }) {
		return trace{}, askColumn(fmt.Sprintf("the file has %d traces that could be the gain", len(left)), left, all, o)
	}
	t := prefer(left, func(t trace) bool { return t.unit == unitDB })[0]
	if !named && t.vector && !outputLabel().MatchString(t.Label) && t.isFlat(idealDB) {
		return trace{}, askColumn(
			text.Quote(t.Name())+" is flat, as a source is, and no other trace is a gain that varies",
			gains(all), all, o)
	}
	return t, nil
}

// noGain says what the traces hold instead.
func noGain(traces []trace, named bool) error {
	const mostListed = 4
	if named && len(traces) > 0 {
		return fmt.Errorf("%s is %s, not a gain; name another column, or set unit too if it is one",
			text.Quote(traces[0].Name()), traces[0].holds)
	}
	var listed []string
	for _, t := range traces[:min(len(traces), mostListed)] {
		listed = append(listed, text.Quote(t.Name())+" is "+t.holds)
	}
	return fmt.Errorf("no column holds a gain: %s; a response needs a magnitude, or both parts of a complex value",
		cmp.Or(strings.Join(listed, ", "), "there is only the frequency"))
}

// askColumn offers some of all the traces, the likeliest first.
func askColumn(problem string, offered, all []trace, o Options) error {
	selectors := map[int]string{}
	for i, selector := range delimited.Selectors(headings(all)) {
		selectors[all[i].Number] = selector
	}
	isOutput := func(t trace) bool { return t.vector && outputLabel().MatchString(t.Label) }
	q := ask("column", problem)
	for _, t := range append(keep(offered, isOutput), keep(offered, func(t trace) bool { return !isOutput(t) })...) {
		_, err := t.read(o)
		q.offer(selectors[t.Number], t.name(t.unitFor(o.Unit)), err)
	}
	return q.err()
}

// read returns the tables of the runs and in the unit that the options give, or that need no giving.
func (t trace) read(o Options) ([]*filter.Table, error) {
	if t.unnamedAxis != nil && o.Unit == "" {
		return nil, t.unnamedAxis
	}
	unit := t.unitFor(o.Unit)
	if lossLabel().MatchString(t.Label) && unit == unitDB && slices.Max(t.values) > -slices.Min(t.values) {
		t.Label += ", negated"
		t.values = slices.Clone(t.values)
		floats.Scale(-1, t.values)
	}
	if squaredLabel().MatchString(t.Label) && !t.certain && unit != unitDB {
		t.values = slices.Clone(t.values)
		for row, power := range t.values {
			t.values[row] = math.Sqrt(power)
		}
	}
	runs := t.runs()
	if o.Run == filter.AllRuns {
		return t.readRuns(runs, unit)
	}
	if o.Run <= len(runs) && (o.Run > 0 || len(runs) == 1) {
		return t.readRuns(runs[max(o.Run, 1)-1:][:1], unit)
	}
	q := ask("run", fmt.Sprintf("the file has %d stepped runs", len(runs)))
	if o.Run > 0 {
		q.Problem = fmt.Sprintf("the file has no run %d", o.Run)
	}
	for i, r := range runs {
		_, err := t.readRun(r, unit)
		q.offer(strconv.Itoa(i+1), cmp.Or(t.steps[r.from], "from "+t.place(r.from)), err)
	}
	if len(runs) > 1 && q.failure == nil {
		q.Add("all", "each run as a corner")
	}
	return nil, q.err()
}

func (t trace) readRuns(runs []run, unit string) (tables []*filter.Table, err error) {
	for _, r := range runs {
		table, err := t.readRun(r, unit)
		if err != nil {
			return nil, err
		}
		tables = append(tables, table)
	}
	return tables, nil
}

func (t trace) readRun(r run, unit string) (*filter.Table, error) {
	if unit == "" {
		return nil, t.askUnit(r)
	}
	if unit == unitComplex && t.next == nil {
		return nil, fmt.Errorf("no column after %s could be its imaginary part; set unit to db or linear",
			text.Quote(t.Name()))
	}
	table, err := t.table(r, func(row int) float64 { return t.gainDB(row, unit) })
	if err != nil {
		return nil, err
	}
	table.Label = t.name(unit)
	if r.number > 0 {
		table.Label += fmt.Sprint(", run ", r.number)
		table.Step = cmp.Or(t.steps[r.from], fmt.Sprint("run ", r.number))
	}
	return table, nil
}

func (t trace) askUnit(r run) error {
	doubt := cmp.Or(t.doubt, "has no unit and no negative value, so it could be in dB or linear")
	q := ask("unit", text.Quote(t.Name())+" "+doubt)
	for _, unit := range []string{unitDB, unitLinear} {
		_, err := t.readRun(r, unit)
		q.offer(unit, unit, err)
	}
	if t.doubt != "" && t.next != nil {
		_, err := t.readRun(r, unitComplex)
		q.offer(unitComplex, "with "+t.next.Name()+" as its imaginary part", err)
	}
	return q.err()
}
