package response

import (
	"math"
	"slices"
)

// Two unlabelled columns may hold a gain and its phase, or a real and an imaginary part. This file infers which, first
// from a rational fit (readings.go) and then from the shape of the columns (shape.go). Where the evidence is weak it
// records a doubt, so that the user is asked.

// maxFittedColumns is the number of columns, from the left, for which a rational fit is tried. It bounds the time that
// a very wide table takes. Later columns are judged only by their layout and shape.
const maxFittedColumns = 32

// inferUnits returns the traces of all the groups in one list, and infers the unit and the role of each trace that its
// label does not identify. A group is the columns between one frequency column and the next. fromWrdata says that the
// table looks like the output of ngspice's wrdata command, and so is a simulation and not a measurement.
func inferUnits(groups [][]trace, fromWrdata bool) []trace {
	groups = slices.DeleteFunc(groups, func(group []trace) bool { return len(group) == 0 })
	var traces []trace
	var groupOf []int
	for g, group := range groups {
		for _, t := range group {
			t.isVector = t.isVector || fromWrdata && t.Label == ""
			traces = append(traces, t)
			groupOf = append(groupOf, g)
		}
	}
	for i := 0; i < len(traces); i++ {
		a := &traces[i]
		if !a.isUnidentified() {
			continue
		}
		groupSize := len(groups[groupOf[i]])
		// The next column can be a partner if it is in the same group, or if both columns are alone in their groups,
		// which is how wrdata writes two real vectors such as vdb(out) and vp(out).
		hasPartner := i+1 < len(traces) &&
			(groupOf[i+1] == groupOf[i] || groupSize == 1 && len(groups[groupOf[i+1]]) == 1)
		if hasPartner && traces[i+1].isUnidentified() {
			p := columnPair{
				a:             a,
				b:             &traces[i+1],
				fromWrdata:    fromWrdata,
				fillsGroup:    groupSize == 2 && a.Label == "",
				severalGroups: len(groups) > 1,
			}
			if i < maxFittedColumns && (p.fillsGroup || !isConstant(a.values)) {
				p.winner, p.likeliest = judgeByFit(*p.a, *p.b)
			}
			if p.resolve() {
				i++ // The partner is dealt with too.
				continue
			}
			if !isConstant(a.values) && (fromWrdata && groupSize > 1 || vanishAtHighEnd(*p.a, *p.b)) {
				a.unitDoubt = couldBeComplex
			}
		}
		if looksLikePhase(*a, fromWrdata) {
			a.unitDoubt = "has no unit, and runs as a phase does, so it may be no gain at all"
		}
	}
	return traces
}

// isUnidentified reports whether neither the label nor the cells say what the trace holds.
func (t trace) isUnidentified() bool {
	return t.unit == "" && t.nonGain == "" &&
		!gainLabel().MatchString(t.Label) && !magnitudeLabel().MatchString(t.Label)
}

// couldBeComplex is the unitDoubt of a column that may be a real part.
const couldBeComplex = "has no unit, and could be a real part as well as a gain"

// columnPair is two neighbouring, unidentified columns that may together be one complex response.
type columnPair struct {
	// a is the left column, and b the right.
	a, b *trace
	// fromWrdata is true if the table is formatted as ngspice's wrdata command formats it.
	fromWrdata bool
	// fillsGroup is true if a has no label, and the two are the only columns of their group.
	fillsGroup bool
	// severalGroups is true if the table has more than one group.
	severalGroups bool
	// winner and likeliest are the results of judgeByFit, or zero if no fit was tried.
	winner, likeliest reading
}

// resolve reports whether the two columns belong together. If so, it records on them what is known of their roles.
func (p columnPair) resolve() bool {
	hasWinner := p.winner != reading{}
	switch {
	case p.fillsGroup && p.fromWrdata && p.severalGroups:
		// Here wrdata repeats the frequency before each vector, so two columns in a group are one complex vector.
		p.a.unit = unitComplex
		p.b.secondary = true
	case p.winner.phaseFirst:
		p.b.unit = p.winner.unit
		p.a.secondary = true
	case hasWinner && !(p.winner.unit == unitComplex && looksLikeDelay(p.b.values)):
		p.a.unit = p.winner.unit
		p.b.secondary = true
	case p.fillsGroup:
		p.judgeByShape()
	default:
		return false
	}
	return true
}

const (
	// maxPartSpanRatio is the largest ratio between the ranges of a real and an imaginary part. The two parts vary
	// by similar amounts, whereas a gain in dB usually varies by tens of times as much as its phase in radians.
	maxPartSpanRatio = 8
	// minPhasePeakRadians is the size that a simulated phase must reach to be accepted without a fit. A filter's phase
	// passes 1 rad soon after the frequency of its first pole, so a smaller column may well be an imaginary part.
	minPhasePeakRadians = 1
)

// judgeByShape decides on two columns for which no fit won, as happens with noisy measurements or few rows.
//
// The default is a gain followed by its phase. The gain is then left without a unit, so trace.unitFor reads it as dB
// if it has a negative value. The cases below keep that default, choose the complex reading, or record a doubt.
func (p columnPair) judgeByShape() {
	a := p.a
	b := p.b
	spanRatio := span(a.values) / span(b.values)
	similarSpans := max(spanRatio, 1/spanRatio) < maxPartSpanRatio
	// A column that is never negative, beside one that changes its sign, may be a magnitude beside its phase.
	couldBeMagnitude := slices.Min(a.values) >= 0 && slices.Min(b.values)*slices.Max(b.values) < 0
	unfitted := p.likeliest.unit == ""
	likelyComplex := p.likeliest.unit == unitComplex
	// An FRD file, the usual form of a loudspeaker's measurement, holds a gain in dB and a phase within ±180°.
	const anyDropDB = 0
	fitsWrappedPhase := halfTurn(b.values) > 0
	likeFRD := fallsBelow(a.values, anyDropDB) && fitsWrappedPhase
	b.secondary = true
	switch {
	case isConstant(a.values) && !isConstant(b.values):
		// These are either a source and then the gain, or the gain and the phase of an all-pass.
		a.unitDoubt = "has no label and is flat, so it may be the source, and the gain in " + b.Name()
		b.unitDoubt = "has no unit, and could be a phase as well as a gain"
		b.secondary = false
	case wraps(b.values) && !(likelyComplex && p.fromWrdata):
		// The second column wraps as a phase does, so the default holds.
	case p.fromWrdata && (unfitted || likelyComplex) && similarSpans && vanishAtHighEnd(*a, *b) && !couldBeMagnitude:
		// These have the shape of a low-pass's real and imaginary parts, which wrdata writes by default.
		a.unit = unitComplex
	case p.fromWrdata && (spanRatio < maxPartSpanRatio || vanishAtHighEnd(*a, *b) ||
		peak(b.values) < minPhasePeakRadians || p.likeliest.phaseFirst):
		// Some evidence speaks against the default. The second column stays a candidate if it may be the gain.
		a.unitDoubt = couldBeComplex
		isSecondGainDB := !looksLikePhase(*b, p.fromWrdata) && peak(b.values) > math.Pi && slices.Max(b.values) <= 0
		b.secondary = !p.likeliest.phaseFirst && !isSecondGainDB
	case p.fromWrdata || isConstant(b.values):
		// Nothing speaks against the default. The remaining cases are for tables that wrdata did not write.
	case slices.Max(a.values) > maxPlausibleDB || peak(b.values) < 2*math.Pi && spanRatio < maxPartSpanRatio:
		// The first column is too large for dB, or the second is too small for the degrees that instruments write.
		a.unitDoubt = couldBeComplex
	case (unfitted || likelyComplex && similarSpans) && vanishAtHighEnd(*a, *b):
		// These may be the parts of a low-pass.
		a.unitDoubt = couldBeComplex
	case likelyComplex && similarSpans && !looksLikeDelay(b.values) && (vanishAtLowEnd(*a, *b) || !likeFRD):
		// The fit leans to complex parts, and the columns look like a high-pass or unlike an FRD file.
		a.unitDoubt = couldBeComplex
	}
}
