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
	// waveFormsSourceLabel matches channel 1 of Digilent WaveForms, which measures the stimulus and not the output.
	waveFormsSourceLabel = text.Pattern(`(?i)^channel 1 magnitude`)
	// outputLabel matches the name of a node that is probably the circuit's output, such as V(out).
	outputLabel = text.Pattern(`(?i)out`)
)

// question builds an [invalid.Choice]. Every answer is tried before it is offered, so that the user is never offered
// an answer that ends in an error.
type question struct {
	invalid.Choice
	// firstFailure is the error of the first answer that was tried and rejected.
	firstFailure error
}

func newQuestion(key, problem string) *question {
	return &question{Choice: invalid.Choice{Key: key, Problem: problem}}
}

// offer adds an answer to the question, unless it fails. outcome is the error from reading the file with that answer.
func (q *question) offer(value, label string, outcome error) {
	if isReadable(outcome) {
		q.Add(value, label)
	} else if q.firstFailure == nil {
		q.firstFailure = outcome
	}
}

// isReadable reports whether an attempt to read a file succeeded, or needs only a further choice.
func isReadable(outcome error) bool {
	_, asksMore := errors.AsType[*invalid.Choice](outcome)
	return outcome == nil || asksMore
}

// err returns the question as an error, or the first failure if no answer could be offered.
func (q *question) err() error {
	if len(q.Values) == 0 {
		return q.firstFailure
	}
	return &q.Choice
}

// selectTraces returns a new slice of the traces for which good is true.
func selectTraces(traces []trace, good func(trace) bool) []trace {
	return slices.DeleteFunc(slices.Clone(traces), func(t trace) bool { return !good(t) })
}

// prefer returns the traces for which good is true, or all the traces if it is true for none.
func prefer(traces []trace, good func(trace) bool) []trace {
	if len(traces) == 1 {
		return traces
	}
	if kept := selectTraces(traces, good); len(kept) > 0 {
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

func mayBeGain(t trace) bool { return t.nonGain == "" }

func isPrimary(t trace) bool { return !t.secondary }

// gainCandidates returns the traces whose labels allow them to be a gain. It leaves out secondary traces, unless there
// are no others.
func gainCandidates(all []trace) []trace { return prefer(selectTraces(all, mayBeGain), isPrimary) }

// choose returns the tables of the trace and the runs that the options select.
func choose(traces []trace, o Options) ([]*filter.Table, error) {
	t, err := chooseTrace(traces, o)
	if err != nil {
		return nil, err
	}
	return t.read(o)
}

// chooseTrace returns the trace that o.Column names or, if no column is named, the trace that is evidently the gain.
// It returns a question if several different traces remain.
func chooseTrace(all []trace, o Options) (trace, error) {
	named := strings.TrimSpace(o.Column) != ""
	candidates := all
	if named {
		candidates = nil
		for _, i := range delimited.Match(headings(all), o.Column) {
			candidates = append(candidates, all[i])
		}
		if candidates == nil && slices.ContainsFunc(all, mayBeGain) {
			return trace{}, askColumn("no gain column matches "+text.Quote(o.Column), gainCandidates(all), all, o)
		}
	}
	// A label can mislead, so giving both a column and a unit overrules a label that says "no gain".
	overruled := named && o.Unit != ""
	if len(candidates) == 0 || !slices.ContainsFunc(candidates, mayBeGain) && !overruled {
		return trace{}, noGainError(candidates, named)
	}
	candidates = likeliestGains(candidates, o.Unit)
	differsFromFirst := func(t trace) bool { return !sameGain(candidates[0], t) }
	if slices.ContainsFunc(candidates[1:], differsFromFirst) {
		problem := fmt.Sprintf("the file has %d traces that could be the gain", len(candidates))
		return trace{}, askColumn(problem, candidates, all, o)
	}
	// The remaining traces are one response in different forms. A form in dB needs no conversion.
	t := prefer(candidates, func(t trace) bool { return t.unit == unitDB })[0]
	if !named && t.isVector && !outputLabel().MatchString(t.Label) && t.isFlat(idealSourceRippleDB) {
		return trace{}, askColumn(
			text.Quote(t.Name())+" is flat, as a source is, and no other trace is a gain that varies",
			gainCandidates(all), all, o)
	}
	return t, nil
}

// likeliestGains narrows the traces by a series of preferences, the strongest first. A preference that no remaining
// trace meets is skipped, so at least one trace is left. givenUnit is the user's unit, or "".
func likeliestGains(traces []trace, givenUnit string) []trace {
	for _, good := range []func(trace) bool{
		mayBeGain,
		isPrimary,
		// A trace that is to be read as a real part needs a column for its imaginary part.
		func(t trace) bool { return givenUnit != unitComplex || t.unitCertain || t.nextColumn != nil },
		func(t trace) bool { return t.isDefault },
		// The next three drop the circuit's source and its currents. An exactly flat trace is dropped first, then the
		// currents, and only then a trace that is merely nearly flat.
		func(t trace) bool {
			return !waveFormsSourceLabel().MatchString(t.Label) && !t.isFlat(idealSourceRippleDB)
		},
		func(t trace) bool { return !t.isCurrent },
		func(t trace) bool { return !t.isFlat(realSourceRippleDB) },
		// An instrument exports signal levels beside the gain, which stands out by its unit or its label.
		// That is no guide among a simulator's vectors, any of which may be the output.
		func(t trace) bool { return t.isVector || t.unit == unitDB },
		func(t trace) bool { return t.isVector || gainLabel().MatchString(t.Label) },
	} {
		traces = prefer(traces, good)
	}
	return traces
}

// noGainError returns the error for traces of which none is a gain, and says what they hold instead. named is true if
// the user chose them by [Options.Column].
func noGainError(traces []trace, named bool) error {
	// maxListed is the number of columns that the message describes. More would make it too long to read.
	const maxListed = 4
	if named && len(traces) > 0 {
		return fmt.Errorf("%s is %s, not a gain; name another column, or set unit too if it is one",
			text.Quote(traces[0].Name()), traces[0].nonGain)
	}
	var listed []string
	for _, t := range traces[:min(len(traces), maxListed)] {
		listed = append(listed, text.Quote(t.Name())+" is "+t.nonGain)
	}
	return fmt.Errorf("no column holds a gain: %s; a response needs a magnitude, or both parts of a complex value",
		cmp.Or(strings.Join(listed, ", "), "there is only the frequency"))
}

// askColumn returns a question that offers a choice among some traces, with those named like an output first. It needs
// all the traces of the file to find a value of [Options.Column] that selects each one alone.
func askColumn(problem string, offered, all []trace, o Options) error {
	selectors := map[int]string{}
	for i, selector := range delimited.Selectors(headings(all)) {
		selectors[all[i].Number] = selector
	}
	isOutput := func(t trace) bool { return t.isVector && outputLabel().MatchString(t.Label) }
	q := newQuestion("column", problem)
	outputs := selectTraces(offered, isOutput)
	others := selectTraces(offered, func(t trace) bool { return !isOutput(t) })
	for _, t := range append(outputs, others...) {
		_, err := t.read(o)
		q.offer(selectors[t.Number], t.nameInUnit(t.unitFor(o.Unit)), err)
	}
	return q.err()
}

// read returns a table for each run that the options select. It returns a question if the run or the unit is settled
// neither by the options nor by the file.
func (t trace) read(o Options) ([]*filter.Table, error) {
	if t.axisDoubt != nil && o.Unit == "" {
		return nil, t.axisDoubt
	}
	unit := t.unitFor(o.Unit)
	// An attenuation is the negative of a gain. Some instruments give it negative values already, so the sign is
	// changed only if the values are mainly positive.
	if lossLabel().MatchString(t.Label) && unit == unitDB && slices.Max(t.values) > -slices.Min(t.values) {
		t.Label += ", negated"
		t.values = slices.Clone(t.values)
		floats.Scale(-1, t.values)
	}
	// A label such as "abs(H)^2" marks a power gain, whose square root is the magnitude.
	if squaredLabel().MatchString(t.Label) && !t.unitCertain && unit != unitDB {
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
		chosen := runs[max(o.Run, 1)-1]
		return t.readRuns([]run{chosen}, unit)
	}
	return nil, t.askRun(runs, o.Run, unit)
}

// askRun returns a question that offers the runs. givenRun is the run that was asked for in vain, or 0.
func (t trace) askRun(runs []run, givenRun int, unit string) error {
	q := newQuestion("run", fmt.Sprintf("the file has %d stepped runs", len(runs)))
	if givenRun > 0 {
		q.Problem = fmt.Sprintf("the file has no run %d", givenRun)
	}
	for i, r := range runs {
		_, err := t.readRun(r, unit)
		q.offer(strconv.Itoa(i+1), cmp.Or(t.runLabels[r.from], "from "+t.describeRow(r.from)), err)
	}
	if len(runs) > 1 && q.firstFailure == nil {
		q.Add("all", "each run as a corner")
	}
	return q.err()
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

// readRun returns the labelled table of one run. If unit is "", it returns a question about the unit.
func (t trace) readRun(r run, unit string) (*filter.Table, error) {
	if unit == "" {
		return nil, t.askUnit(r)
	}
	if unit == unitComplex && t.nextColumn == nil {
		return nil, fmt.Errorf("no column after %s could be its imaginary part; set unit to db or linear",
			text.Quote(t.Name()))
	}
	table, err := t.table(r, func(row int) float64 { return t.gainDB(row, unit) })
	if err != nil {
		return nil, err
	}
	table.Label = t.nameInUnit(unit)
	if isOneOfSeveral := r.number > 0; isOneOfSeveral {
		table.Label += fmt.Sprint(", run ", r.number)
		table.Step = cmp.Or(t.runLabels[r.from], fmt.Sprint("run ", r.number))
	}
	return table, nil
}

// askUnit returns a question that offers each unit in which the run can be read.
func (t trace) askUnit(r run) error {
	doubt := cmp.Or(t.unitDoubt, "has no unit and no negative value, so it could be in dB or linear")
	q := newQuestion("unit", text.Quote(t.Name())+" "+doubt)
	for _, unit := range []string{unitDB, unitLinear} {
		_, err := t.readRun(r, unit)
		q.offer(unit, unit, err)
	}
	if t.unitDoubt != "" && t.nextColumn != nil {
		_, err := t.readRun(r, unitComplex)
		q.offer(unitComplex, "with "+t.nextColumn.Name()+" as its imaginary part", err)
	}
	return q.err()
}
