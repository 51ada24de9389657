package compact

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"ntflab/internal/base/si"
	"ntflab/internal/numeric/csd"
	"ntflab/internal/numeric/poly"
)

const (
	// flatDB is how near 1 the search brings the signal's gain in band. Rounding the feedback may take it to
	// mostGainDB.
	flatDB     = 0.08
	mostGainDB = 0.1
	// Each decibel by which the gain peaks over its limit, at any frequency, counts as peakPenalty of ripple.
	// The limit is first mostPeakDB, and if that is used then mildPeakDB.
	mostPeakDB, mildPeakDB = 9, 3
	peakPenalty            = 0.1
)

// inputs say how the input reaches the states: b = unit·digits.
type inputs struct {
	digits []float64
	// unit is what 1 in a state's word stands for. It is a quantizer step, but one bit ignores any scale.
	unit float64
	// peakDB is the highest gain that they give, at any frequency.
	peakDB float64
}

// signalPaths holds G·NTF at the signal's points, and then at some of all the others.
type signalPaths struct {
	rows   [][]complex128
	omega  []float64
	signal int
	// lowPass counts the first rows, which rise through the first band.
	lowPass int
	// peakLimitDB is where the penalty starts.
	peakLimitDB float64
}

func (t *target) signalPaths(a []float64) signalPaths {
	const stride = 2
	points := slices.Clone(t.signal)
	for i := 0; i < len(t.z); i += stride {
		points = append(points, i)
	}
	p := signalPaths{signal: len(t.signal), peakLimitDB: mostPeakDB}
	for p.lowPass < p.signal && t.omega[t.signal[p.lowPass]] <= 1.001*2*math.Pi*t.BandsHz[0][1]/t.SampleRateHz() {
		p.lowPass++
	}
	for _, i := range points {
		row := slices.Clone(t.pathsAt(i, len(a)))
		ntf := reciprocal(1 + weighted(a, row))
		for k := range row {
			row[k] *= ntf
		}
		p.rows = append(p.rows, row)
		p.omega = append(p.omega, t.omega[i])
	}
	return p
}

// powers returns the least and the most of |STF|² over some rows.
func powers(rows [][]complex128, b []float64) (low, high float64) {
	low = math.Inf(1)
	for _, row := range rows {
		power := poly.Power(weighted(b, row))
		low = min(low, power)
		high = max(high, power)
	}
	return low, high
}

// rippleDB returns how far the gain in band is from 1. With a unit of 0 it takes the best one.
func (p signalPaths) rippleDB(in *inputs) float64 {
	low, high := powers(p.rows[:p.signal], in.digits)
	if in.unit == 0 {
		in.unit = math.Pow(low*high, -0.25)
	}
	ripple := si.DB(max(high*in.unit*in.unit, 1/(low*in.unit*in.unit)))
	if math.IsNaN(ripple) {
		return math.Inf(1)
	}
	return ripple
}

func (p signalPaths) peakDB(in inputs) float64 {
	_, high := powers(p.rows, in.digits)
	return si.DB(high * in.unit * in.unit)
}

// inverts reports whether a low-pass gain is negative at DC, or turns so within the band by a zero outside the circle.
// Such a zero is as flat as its mirror image, but adds an all-pass: a long delay, and a step that starts backwards.
func (p signalPaths) inverts(digits []float64) bool {
	const turned = 0.5 // the tangent of a phase
	if real(weighted(digits, p.rows[p.signal])) <= 0 {
		return true
	}
	for _, row := range p.rows[:p.lowPass] {
		numerator := weighted(digits, row) * cmplx.Conj(row[0])
		if math.Abs(imag(numerator)) > turned*math.Abs(real(numerator)) {
			return imag(numerator)*real(numerator) < 0
		}
	}
	return false
}

// faultDB is the ripple, with the penalty for a peak.
func (p signalPaths) faultDB(in inputs) float64 {
	return p.rippleDB(&in) + peakPenalty*max(p.peakDB(in)-p.peakLimitDB, 0)
}

// given returns the unit, or 0 if it is free, and the digits that are not.
func (t *target) given(a []float64) (in inputs, fixed int) {
	in.digits = make([]float64, len(a))
	switch {
	case t.Levels > 2 && t.exactMean:
		in.unit = 2 / float64(t.Levels-1)
		in.digits[0] = a[0] * float64(t.Levels-1) / 2
		return in, 1
	case t.Levels > 2:
		in.unit = 2 / float64(t.Levels-1)
	case t.exactMean:
		in.unit = a[0]
		in.digits[0] = 1
		return in, 1
	}
	return in, 0
}

// findInputs returns a few ways to bring the input in with a flat gain: with the fewest digits that it finds,
// and with the fewest that leave the gain no high peak.
func (t *target) findInputs(a []float64) (found []inputs) {
	const few = 3
	p := t.signalPaths(a)
	isMild := func(in inputs) bool { return in.peakDB <= mildPeakDB+1 }
	for _, limitDB := range []float64{mostPeakDB, mildPeakDB} {
		p.peakLimitDB = limitDB
		more := t.searchInputs(p, a)
		if more == nil {
			more = t.fitInputs(p, a)
		}
		for _, in := range more[:min(few, len(more))] {
			in.peakDB = p.peakDB(in)
			found = append(found, in)
		}
		if found == nil || slices.ContainsFunc(found, isMild) {
			break
		}
	}
	return found
}

// searchInputs is a beam search, which adds one signed power of two at a time.
func (t *target) searchInputs(p signalPaths, a []float64) (found []inputs) {
	const width, mostDigits, finest = 24, 9, -9
	first, fixed := t.given(a)
	// A move is around the size at which its state alone would carry the signal.
	sizes := make([]int, len(a))
	for k := range sizes {
		var mean float64
		for _, row := range p.rows[:p.signal] {
			mean += cmplx.Abs(row[k]) / float64(p.signal)
		}
		sizes[k] = int(math.Round(-math.Log2(mean * cmp.Or(first.unit, 1))))
	}
	type candidate struct {
		inputs
		faultDB float64
	}
	var beam []candidate
	consider := func(digits []float64) {
		c := candidate{inputs: inputs{digits: digits, unit: first.unit}}
		c.faultDB = p.rippleDB(&c.inputs)
		full := len(beam) == width
		if full && c.faultDB >= beam[width-1].faultDB || t.PassesDC() && p.inverts(digits) {
			return
		}
		c.faultDB = p.faultDB(c.inputs)
		at, _ := slices.BinarySearchFunc(beam, c.faultDB-1e-9, func(b candidate, db float64) int {
			return cmp.Compare(b.faultDB, db)
		})
		if c.faultDB < math.Inf(1) && (at == len(beam) || beam[at].faultDB > c.faultDB+1e-9) {
			c.digits = slices.Clone(digits)
			beam = slices.Insert(beam, at, c)
			beam = beam[:min(len(beam), width)]
		}
	}
	consider(first.digits)
	from := []candidate{{inputs: first}}
	for count := fixed; ; count++ {
		for _, c := range beam {
			if c.faultDB <= flatDB {
				found = append(found, c.inputs)
			}
		}
		if found != nil || count == mostDigits {
			return found
		}
		beam = nil
		for _, c := range from {
			digits := slices.Clone(c.digits)
			for k := fixed; k < len(a); k++ {
				for exponent := sizes[k] + 1; exponent >= sizes[k]+finest; exponent-- {
					for _, sign := range []float64{1, -1} {
						digits[k] = c.digits[k] + math.Ldexp(sign, exponent)
						consider(digits)
					}
				}
				digits[k] = c.digits[k]
			}
		}
		from = beam
	}
}

// fitInputs fits b, and then gives each in turn its fewest digits, refitting the rest. It starts from b = a, whose
// gain is 1 − NTF, and from one sample's delay.
func (t *target) fitInputs(p signalPaths, a []float64) (found []inputs) {
	const mostDigits = 10
	for _, fromDelay := range []bool{false, true} {
		in, fixed := t.given(a)
		in.unit = cmp.Or(in.unit, math.Abs(a[slices.IndexFunc(a, func(a float64) bool { return math.Abs(a) > 1e-14 })]))
		for k := fixed; k < len(a); k++ {
			in.digits[k] = a[k] / in.unit
		}
		t.flatten(p, in, fixed, fromDelay)
		for k := fixed; k < len(a) && p.rippleDB(&in) <= flatDB; k++ {
			allowedDB := max(flatDB*(0.4+0.6*float64(k+1)/float64(len(a))), p.faultDB(in)+0.005)
			rounded := inputs{unit: in.unit}
			for digits := range mostDigits + 1 {
				rounded.digits = slices.Clone(in.digits)
				rounded.digits[k] = csd.Near(in.digits[k], digits)[0]
				t.flatten(p, rounded, k+1, false)
				if p.faultDB(rounded) <= allowedDB && p.rippleDB(&rounded) <= flatDB {
					break
				}
			}
			in = rounded
		}
		if p.rippleDB(&in) <= flatDB {
			found = append(found, in)
		}
	}
	return found
}

// flatten changes all but the first few digits, so that the gain in band has size 1, and little size elsewhere.
// Each pass keeps the phase that the last one left.
func (t *target) flatten(p signalPaths, in inputs, fixed int, fromDelay bool) {
	const passes, elsewhere = 6, 1e-3
	unit := complex(in.unit, 0)
	for pass := 0; pass < passes && fixed < len(in.digits); pass++ {
		t.solver.start(len(p.rows), len(in.digits)-fixed)
		for i, row := range p.rows {
			given := unit * weighted(in.digits[:fixed], row)
			if i >= p.signal {
				t.solver.set(i, elsewhere*unit, row[fixed:], -elsewhere*given)
				continue
			}
			phase := cmplx.Phase(weighted(in.digits, row))
			if fromDelay && pass == 0 {
				phase = -p.omega[i]
			}
			t.solver.set(i, unit, row[fixed:], poly.Unit(phase)-given)
		}
		t.solver.solve(in.digits[fixed:])
	}
}
