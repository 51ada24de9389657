package response

import (
	"fmt"
	"math"
	"slices"

	"ntflab/internal/input/delimited"
)

// trace is a column that may be the gain, with all that is known of it.
type trace struct {
	delimited.Heading
	sweep
	values []float64
	// next is the column after it, if that could be its imaginary part.
	next *trace

	// unit is what the file or the evidence says, or "". If certain is set, no option overrules it.
	unit    string
	certain bool
	// doubt says why the unit must be asked for, though a negative value would otherwise mean dB.
	doubt string
	// unnamedAxis says why the first column may be no frequency. A unit from the user settles that it is.
	unnamedAxis error

	// holds is what the label calls it, if that is no gain: "a phase".
	holds string
	// aside marks a column that the evidence takes for another's phase or imaginary part.
	aside bool
	// standard marks the one that the format itself names.
	standard bool
	// vector marks a simulator's node or branch, and current one that was saved without being asked for.
	vector, current bool
}

// newTrace makes a trace of real values, which mean what their label says.
func newTrace(h delimited.Heading, s sweep, values []float64) trace {
	t := trace{Heading: h, sweep: s, values: values, vector: vectorLabel().MatchString(h.Label)}
	t.unit, t.holds = readLabel(h.Label)
	return t
}

// setUnit records a unit that the values themselves show, whatever their label suggests.
func (t *trace) setUnit(unit string) {
	t.unit = unit
	t.certain = true
	t.holds = ""
}

// complexTrace makes a trace of a simulator's vector. Simulators store a real
// result, such as a gain in dB, with imaginary parts of 0; its label then says what it is.
func complexTrace(h delimited.Heading, s sweep, values []complex128) trace {
	t := newTrace(h, s, make([]float64, len(values)))
	// A node's voltage cannot vary with frequency and stay real.
	isComplex := slices.ContainsFunc(values, func(z complex128) bool { return imag(z) != 0 }) ||
		nodeLabel().MatchString(h.Label) && isConstant(realParts(values))
	for row, z := range values {
		t.values[row] = real(z)
		if isComplex {
			t.values[row] = math.Hypot(real(z), imag(z))
		}
	}
	if isComplex {
		t.setUnit(unitLinear)
	}
	return t
}

// unitFor returns the unit to read the trace in, given the user's, or "" if that is not known.
func (t trace) unitFor(given string) string {
	switch {
	case given != "" && !t.certain:
		return given
	case t.unit == "" && t.doubt == "" && slices.ContainsFunc(t.values, func(v float64) bool { return v < 0 }):
		return unitDB
	}
	return t.unit
}

// name returns what the trace is called when it is read in a unit.
func (t trace) name(unit string) string {
	if unit == unitComplex && t.next != nil {
		return fmt.Sprintf("|%s + j %s|", t.Name(), t.next.Name())
	}
	return t.Name()
}

// deepestNullDB stands for a linear gain of exactly 0.
const deepestNullDB = -400

// gainDB returns the value of a row, read in a unit, in decibels.
func (t *trace) gainDB(row int, unit string) float64 {
	v := t.values[row]
	switch unit {
	case unitDB:
		return v
	case unitComplex:
		v = math.Hypot(v, t.next.values[row])
	}
	return max(20*math.Log10(v), deepestNullDB)
}

// A simulator's source is flat within idealDB, and a measured one, or one with some resistance, within flatDB.
const idealDB, flatDB = 1e-4, 0.2

// isFlat tells a source, whose level is the same at every frequency.
func (t trace) isFlat(withinDB float64) bool {
	unit := t.unitFor("")
	if t.unit == "" && t.vector || unit == "" && math.Abs(t.values[0]-1) > 0.1 {
		return isConstant(t.values)
	}
	low, high := math.Inf(1), math.Inf(-1)
	for row := 0; row < len(t.values) && !(high-low > withinDB); row++ {
		db := t.gainDB(row, unit)
		low, high = min(low, db), max(high, db)
	}
	return high-low <= withinDB
}

func isConstant(values []float64) bool { return slices.Min(values) == slices.Max(values) }

// sameGain reports whether two traces are one response in two forms.
func sameGain(a, b trace) bool {
	const slackDB = 0.01
	unitA, unitB := a.unitFor(""), b.unitFor("")
	if unitA == "" || unitB == "" || !slices.Equal(a.hz, b.hz) {
		return false
	}
	for row := range a.values {
		if !(math.Abs(a.gainDB(row, unitA)-b.gainDB(row, unitB)) <= slackDB) {
			return false
		}
	}
	return true
}
