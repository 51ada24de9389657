package response

import (
	"math"
	"slices"
)

// A file with no labels may hold a gain and its phase, or a real and an imaginary part, in the same
// layout. All the evidence here is about the shape of the numbers, so that it holds at any gain.

// mostJudged bounds the work of fitting. The unit of a later column is asked for.
const mostJudged = 32

// judgeUnlabelled returns the traces of all groups, with what the evidence says of those whose labels say nothing.
// A group is the columns between two of frequency.
func judgeUnlabelled(groups [][]trace, simulated bool) []trace {
	groups = slices.DeleteFunc(groups, func(group []trace) bool { return len(group) == 0 })
	var traces []trace
	var groupOf []int
	for g, group := range groups {
		for _, t := range group {
			t.vector = t.vector || simulated && t.Label == ""
			traces = append(traces, t)
			groupOf = append(groupOf, g)
		}
	}
	for i := 0; i < len(traces); i++ {
		a := &traces[i]
		if !a.isUntold() {
			continue
		}
		size := len(groups[groupOf[i]])
		beside := i+1 < len(traces) && (groupOf[i+1] == groupOf[i] || size == 1 && len(groups[groupOf[i+1]]) == 1)
		if beside && traces[i+1].isUntold() {
			p := pair{a: a, b: &traces[i+1], simulated: simulated, repeated: len(groups) > 1}
			p.alone = size == 2 && a.Label == ""
			if i < mostJudged && (p.alone || !isConstant(a.values)) {
				p.clear, p.likeliest = judgeByFit(*p.a, *p.b)
			}
			if p.settle() {
				i++
				continue
			}
			if !isConstant(a.values) && (simulated && size > 1 || diesAway(*p.a, *p.b)) {
				a.doubt = couldBeComplex
			}
		}
		if looksLikePhase(*a, simulated) {
			a.doubt = "has no unit, and runs as a phase does, so it may be no gain at all"
		}
	}
	return traces
}

// isUntold reports whether neither the label nor the cells say what the trace is.
func (t trace) isUntold() bool {
	return t.unit == "" && t.holds == "" && !gainLabel().MatchString(t.Label) && !magnitudeLabel().MatchString(t.Label)
}

const couldBeComplex = "has no unit, and could be a real part as well as a gain"

// pair is two columns that may be one response.
type pair struct {
	a, b *trace
	// alone is set if they have no labels and a frequency column to themselves,
	// and repeated if the file has other such columns.
	simulated, alone, repeated bool
	clear, likeliest           reading
}

// settle reports whether the columns belong together, and if so marks how.
func (p pair) settle() bool {
	a, b := p.a, p.b
	switch {
	case p.alone && p.simulated && p.repeated: // a real vector would have a frequency column of its own
		a.unit, b.aside = unitComplex, true
	case p.clear.phaseFirst:
		b.unit, a.aside = p.clear.unit, true
	case p.clear.unit != "" && !(p.clear.unit == unitComplex && runsAway(b.values)):
		a.unit, b.aside = p.clear.unit, true
	case p.alone:
		p.judgeByShape()
	default:
		return false
	}
	return true
}

// judgeByShape decides on two columns that no circuit's response fits, as a measurement's or a few rows do not.
func (p pair) judgeByShape() {
	// A real and an imaginary part move about as far as each other. A gain in dB moves much farther than radians.
	const comparable = 8
	a, b := p.a, p.b
	moves := span(a.values) / span(b.values)
	inStep := max(moves, 1/moves) < comparable
	// A real part that is never negative leaves the imaginary part no room to change its sign.
	couldBeMagnitude := slices.Min(a.values) >= 0 && slices.Min(b.values)*slices.Max(b.values) < 0
	unfitted := p.likeliest.unit == ""
	likelyComplex := p.likeliest.unit == unitComplex
	likeFRD := fallsFar(a.values, 0) && halfTurn(b.values) > 0
	b.aside = true
	switch {
	case isConstant(a.values) && !isConstant(b.values): // the source, and then the gain; or an all-pass
		a.doubt = "has no label and is flat, so it may be the source, and the gain in " + b.Name()
		b.doubt = "has no unit, and could be a phase as well as a gain"
		b.aside = false
	case wraps(b.values) && !(likelyComplex && p.simulated):
	case p.simulated && (unfitted || likelyComplex) && inStep && diesAway(*a, *b) && !couldBeMagnitude:
		a.unit = unitComplex
	case p.simulated && (moves < comparable || diesAway(*a, *b) || peak(b.values) < 1 || p.likeliest.phaseFirst):
		a.doubt = couldBeComplex
		secondGain := !looksLikePhase(*b, true) && peak(b.values) > math.Pi && slices.Max(b.values) <= 0
		b.aside = !p.likeliest.phaseFirst && !secondGain
	case p.simulated || isConstant(b.values):
	case slices.Max(a.values) > loudestDB || peak(b.values) < 2*math.Pi && moves < comparable:
		a.doubt = couldBeComplex // an instrument gives its phase in degrees
	case (unfitted || likelyComplex && inStep) && diesAway(*a, *b):
		a.doubt = couldBeComplex
	case likelyComplex && inStep && !runsAway(b.values) && (startsFromNothing(*a, *b) || !likeFRD):
		a.doubt = couldBeComplex
	}
}

func span(values []float64) float64 { return slices.Max(values) - slices.Min(values) }

// fallsFar reports whether the values go further under 0 than over it, and by more than db, as a filter's gain does.
func fallsFar(values []float64, db float64) bool {
	return slices.Min(values) < -max(db, slices.Max(values))
}

func peak(values []float64) float64 { return max(slices.Max(values), -slices.Min(values)) }

// diesAway reports whether both columns come to nothing at the highest frequency, as the parts of a low-pass do.
func diesAway(a, b trace) bool {
	_, top := a.ends()
	return vanish(a, b, top)
}

// startsFromNothing is the same at the lowest frequency, for a high-pass.
func startsFromNothing(a, b trace) bool {
	bottom, _ := a.ends()
	return vanish(a, b, bottom)
}

func vanish(a, b trace, row int) bool {
	return math.Abs(a.values[row]) < 0.05*peak(a.values) && math.Abs(b.values[row]) < 0.2*peak(b.values)
}

// halfTurn returns π or 180, whichever is the least that holds all the values, or else 0.
func halfTurn(values []float64) float64 {
	const rounding = 1.001
	for _, half := range []float64{math.Pi, 180} {
		if peak(values) <= half*rounding {
			return half
		}
	}
	return 0
}

// wraps reports whether the values jump from one end of a turn to the other, and go on the way that they came.
func wraps(values []float64) bool {
	half := halfTurn(values)
	for i := 2; i < len(values) && half > 0; i++ {
		jump := values[i] - values[i-1]
		before := values[i-1] - values[i-2]
		if math.Abs(jump) > 1.5*half && jump*before < 0 && math.Abs(before) < half/2 {
			return true
		}
	}
	return false
}

// looksLikePhase tells a lone column that wraps, or settles on a quarter turn. A simulation's radians
// may do neither, but they leave 0 Hz in proportion to the frequency, where a gain goes with its square.
func looksLikePhase(t trace, simulated bool) bool {
	const fewestRows = 4
	values := t.values[:t.runs()[0].to]
	half := halfTurn(values)
	if len(values) < fewestRows || half == 0 || slices.Min(values) >= 0 {
		return false
	}
	if wraps(values) || settles(values, half/2) {
		return true
	}
	if !simulated || half != math.Pi || span(values) < 0.01 {
		return false
	}
	// at returns how far the values and the frequency have come when the values have made a share of their way.
	at := func(share float64) (moved, hz float64) {
		row := slices.IndexFunc(values, func(v float64) bool { return math.Abs(v-values[0]) > share*span(values) })
		row = max(row, 0)
		return values[row] - values[0], t.hz[row] - t.hz[0]
	}
	early, earlyHz := at(0.01)
	later, laterHz := at(0.1)
	return !(math.Log(later/early) > 1.4*math.Log(laterHz/earlyHz))
}

// settles reports whether the values come to rest, at either end, on a multiple of a quarter turn other than 0.
func settles(values []float64, quarter float64) bool {
	const slack = 0.01
	last := len(values) - 1
	rests := func(end, inner int) bool {
		off := math.Abs(math.Remainder(values[end], quarter))
		moved := math.Abs(values[end] - values[inner])
		return math.Abs(values[end]) > quarter/2 && max(off, moved/2) < slack*quarter && off <= 4*moved
	}
	return span(values) > quarter/2 && (rests(last, last-1-last/20) || rests(0, 1+last/20))
}

// runsAway tells an unwrapped phase with a delay in it. As an imaginary part, it would be fitted all too well.
func runsAway(values []float64) bool {
	return values[len(values)-1] < min(0.9*slices.Min(values), -math.Pi)
}
