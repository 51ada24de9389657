package response

import (
	"fmt"
	"math"
	"slices"

	"ntflab/internal/input/delimited"
)

// trace is one column of values over frequency, with all that is known about its meaning.
type trace struct {
	delimited.Heading
	sweep
	// values holds one number for each row of the sweep. A complex value is stored as its magnitude.
	values []float64
	// nextColumn is the following column of a table, if that column could be this trace's imaginary part.
	nextColumn *trace

	// unit is the unit that the file states or that was inferred, or "" if it is unknown.
	unit string
	// unitCertain is true if the format or the values prove the unit, so that [Options.Unit] cannot overrule it.
	unitCertain bool
	// unitDoubt, if set, says why the user must give the unit. It is the end of a sentence that starts with the
	// trace's name. Without a doubt, a trace that has no unit and a negative value is read as dB.
	unitDoubt string
	// axisDoubt, if set, says why the unlabelled first column may not be a frequency. The user overrules it by
	// giving a unit.
	axisDoubt error

	// nonGain is what the file says that the trace holds if that is not a gain, such as "a phase". Otherwise it is "".
	nonGain string
	// secondary is true if the trace was inferred to be the phase or the imaginary part of another trace.
	secondary bool
	// isDefault is true for the trace that the format's convention makes the response: Touchstone's S21.
	isDefault bool
	// isVector is true for a result of a circuit simulator (a "vector" in SPICE), such as a node's voltage.
	isVector bool
	// isCurrent is true for a branch current. Simulators save currents unasked, so voltages are preferred.
	isCurrent bool
}

// newTrace returns a trace of real values, and takes their unit and meaning from the label.
func newTrace(h delimited.Heading, s sweep, values []float64) trace {
	t := trace{Heading: h, sweep: s, values: values, isVector: vectorLabel().MatchString(h.Label)}
	t.unit, t.nonGain = readLabel(h.Label)
	return t
}

// setCertainUnit records that the trace is a gain in the given unit, whatever its label suggests.
func (t *trace) setCertainUnit(unit string) {
	t.unit = unit
	t.unitCertain = true
	t.nonGain = ""
}

// complexTrace returns the trace of a simulator's vector. Complex values become linear magnitudes. Simulators also
// store real results, such as a gain in dB, as complex numbers with imaginary parts of 0. Those values are kept as
// they are, and the label says what they mean.
func complexTrace(h delimited.Heading, s sweep, values []complex128) trace {
	t := newTrace(h, s, make([]float64, len(values)))
	// A node such as V(in) that is real and constant is the source's complex voltage. In a circuit with any loss, a
	// node's voltage hardly ever varies with frequency and stays real. So real values that vary are taken for a
	// computed result, despite a node's label.
	isComplex := slices.ContainsFunc(values, func(z complex128) bool { return imag(z) != 0 }) ||
		nodeLabel().MatchString(h.Label) && isConstant(realParts(values))
	for row, z := range values {
		t.values[row] = real(z)
		if isComplex {
			t.values[row] = math.Hypot(real(z), imag(z))
		}
	}
	if isComplex {
		t.setCertainUnit(unitLinear)
	}
	return t
}

// unitFor returns the unit in which to read the trace, or "" if it is unknown. given is the user's unit, or "". With
// no other evidence, a negative value means dB, because a linear magnitude cannot be negative.
func (t trace) unitFor(given string) string {
	switch {
	case given != "" && !t.unitCertain:
		return given
	case t.unit == "" && t.unitDoubt == "" && slices.ContainsFunc(t.values, func(v float64) bool { return v < 0 }):
		return unitDB
	}
	return t.unit
}

// ownUnit returns the unit in which to read the trace if the user gives none, or "" if it is unknown.
func (t trace) ownUnit() string { return t.unitFor("") }

// nameInUnit returns the name of the trace when it is read in a unit. A complex reading names both of its columns.
func (t trace) nameInUnit(unit string) string {
	if unit == unitComplex && t.nextColumn != nil {
		return fmt.Sprintf("|%s + j %s|", t.Name(), t.nextColumn.Name())
	}
	return t.Name()
}

// minGainDB replaces the −∞ dB of a linear gain of 0. It is far below the rounding of a float64 near 1 (−313 dB).
const minGainDB = -400

// gainDB reads the value of a row in the given unit, and returns it in decibels. An unknown unit is read as linear.
func (t *trace) gainDB(row int, unit string) float64 {
	v := t.values[row]
	switch unit {
	case unitDB:
		return v
	case unitComplex:
		v = math.Hypot(v, t.nextColumn.values[row])
	}
	return max(20*math.Log10(v), minGainDB)
}

// A trace whose gain hardly varies with frequency is the source that drives the circuit, and not its output.
const (
	// idealSourceRippleDB is the peak-to-peak variation allowed in a simulator's ideal source. It covers only the
	// rounding of printed values.
	idealSourceRippleDB = 1e-4
	// realSourceRippleDB is the variation allowed in a source that was measured, or that has some resistance.
	// A larger value would also take an output that droops gently for a source.
	realSourceRippleDB = 0.2
	// unityTolerance is how near to 1 a column of unknown unit must start to be taken for a linear gain in the
	// test for flatness. Sources usually have an amplitude of 1, and a measured one is a few percent off.
	unityTolerance = 0.1
)

// isFlat reports whether the gain varies by no more than withinDB over all rows. If the unit is unknown, a tolerance in
// dB has no meaning, and the values must be exactly constant. The same goes for a simulator's vector that states no
// unit. Any other column of unknown unit that starts near 1 is taken for linear.
func (t trace) isFlat(withinDB float64) bool {
	unit := t.ownUnit()
	if t.unit == "" && t.isVector || unit == "" && math.Abs(t.values[0]-1) > unityTolerance {
		return isConstant(t.values)
	}
	low := math.Inf(1)
	high := math.Inf(-1)
	for row := 0; row < len(t.values) && !(high-low > withinDB); row++ {
		db := t.gainDB(row, unit)
		low = min(low, db)
		high = max(high, db)
	}
	return high-low <= withinDB
}

func isConstant(values []float64) bool { return slices.Min(values) == slices.Max(values) }

// sameGain reports whether two traces are the same response in different forms, such as V(out) and VDB(out).
func sameGain(a, b trace) bool {
	// toleranceDB covers the rounding of a gain that was printed with two decimals in dB, or four linear digits.
	const toleranceDB = 0.01
	unitA := a.ownUnit()
	unitB := b.ownUnit()
	if unitA == "" || unitB == "" || !slices.Equal(a.hz, b.hz) {
		return false
	}
	for row := range a.values {
		if !(math.Abs(a.gainDB(row, unitA)-b.gainDB(row, unitB)) <= toleranceDB) {
			return false
		}
	}
	return true
}
