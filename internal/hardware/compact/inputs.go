package compact

import (
	"math"
	"math/cmplx"
	"slices"

	"ntflab/internal/base/si"
	"ntflab/internal/numeric/poly"
)

const (
	// maxGainErrorDB is how far the finished loop's signal gain |STF| may be from 0 dB in band. It is about 1% of
	// amplitude.
	maxGainErrorDB = 0.1
	// maxRippleDB is the same limit for the search of the input coefficients. The rest is left for rounding the
	// feedback.
	maxRippleDB = 0.08
	// highPeakDB and mildPeakDB are the two limits on the peak of |STF|, at any frequency, under which that search is
	// run. A peak amplifies whatever the input holds out of band, which can overload the loop, but a lower peak takes
	// more digits. The high limit is a factor of about 2.8.
	highPeakDB = 9
	// mildPeakDB is a factor of about 1.4. A peak up to this adds nothing to a candidate's price.
	mildPeakDB = 3
	// peakPenalty is the decibels of ripple that each decibel of peak over the limit counts as. A perfectly flat STF
	// may thus pass the limit by 0.8 dB.
	peakPenalty = 0.1
)

// inputGains holds the input coefficients b of doc.go, as b[k] = unit·coefficients[k].
type inputGains struct {
	// coefficients are what the hardware multiplies the input by. Each is a sum of a few signed powers of two.
	coefficients []float64
	// unit is the signal value, with full scale as 1, that the number 1 in a state's word stands for. With more than
	// two levels it is the quantizer's step, divided by any gain. A two-level quantizer reads only the sign, so there
	// the unit is free, and serves as a gain that costs no adder.
	unit float64
	// gain is 0 unless the loop has its gain built in: see gain.go. The u of doc.go is then gain times the input, and
	// loudLevel is the peak of u up to which the loop must take loud signals.
	gain, loudLevel float64
	// peakDB is the highest |STF| at any frequency.
	peakDB float64
}

// scalesDown reports whether the loop has a gain under 1 built in, which keeps all louder input from it.
func (in inputGains) scalesDown() bool { return in.gain > 0 && in.gain < 1 }

// stfBasis evaluates the STF for many choices of b, with the chain and its feedback fixed. The STF is linear in b: at
// each frequency it is the dot product of b with a row that holds G[k]·NTF for every state k.
type stfBasis struct {
	// rows holds first the rows of the grid's signal points, and then rows that cover the whole axis from DC upwards.
	rows [][]complex128
	// omega holds the frequency of each row, in radians per sample.
	omega []float64
	// signalRows is the number of the rows for signal points.
	signalRows int
	// firstBandRows is the number of leading rows that lie at or below the upper edge of the first band.
	firstBandRows int
	// peakLimitDB is the peak of |STF| above which peakPenalty applies.
	peakLimitDB float64
}

// newSTFBasis returns the basis of the current chain, with the feedback coefficients a.
func (t *target) newSTFBasis(a []float64) stfBasis {
	const (
		// axisStride takes every second grid point for the whole axis. The peak need only be known roughly.
		axisStride = 2
		// edgeMargin widens the band enough to include the point at its edge, which the grid has shifted up.
		edgeMargin = 1.001
	)
	points := slices.Clone(t.signalPoints)
	for point := 0; point < len(t.z); point += axisStride {
		points = append(points, point)
	}
	basis := stfBasis{signalRows: len(t.signalPoints), peakLimitDB: highPeakDB}
	firstBandEdge := edgeMargin * 2 * math.Pi * t.BandsHz[0][1] / t.SampleRateHz()
	for basis.firstBandRows < basis.signalRows && t.omega[t.signalPoints[basis.firstBandRows]] <= firstBandEdge {
		basis.firstBandRows++
	}
	for _, point := range points {
		row := slices.Clone(t.pathGainsAt(point, len(a)))
		ntf := reciprocal(1 + dot(a, row))
		for k := range row {
			row[k] *= ntf
		}
		basis.rows = append(basis.rows, row)
		basis.omega = append(basis.omega, t.omega[point])
	}
	return basis
}

// powerRange returns the minimum and the maximum of |coefficients·row|² over the rows.
func powerRange(rows [][]complex128, coefficients []float64) (low, high float64) {
	low = math.Inf(1)
	for _, row := range rows {
		power := poly.Power(dot(coefficients, row))
		low = min(low, power)
		high = max(high, power)
	}
	return low, high
}

// rippleDB returns the largest deviation of |STF| from 0 dB in band. If in.unit is 0, it first sets the unit to the
// value that centers the ripple on 0 dB.
func (s stfBasis) rippleDB(in *inputGains) float64 {
	low, high := powerRange(s.rows[:s.signalRows], in.coefficients)
	if in.unit == 0 {
		in.unit = math.Pow(low*high, -0.25) // The square of the unit is 1 over the geometric mean of the two powers.
	}
	rippleDB := si.DB(max(high*in.unit*in.unit, 1/(low*in.unit*in.unit)))
	if math.IsNaN(rippleDB) {
		return math.Inf(1)
	}
	return rippleDB
}

// peakDB returns the highest |STF| at any frequency.
func (s stfBasis) peakDB(in inputGains) float64 {
	_, high := powerRange(s.rows, in.coefficients)
	return si.DB(high * in.unit * in.unit)
}

// penalisedRippleDB is what the search of the input coefficients minimises: the ripple, plus the penalty for a peak.
func (s stfBasis) penalisedRippleDB(in inputGains) float64 {
	return s.rippleDB(&in) + peakPenalty*max(s.peakDB(in)-s.peakLimitDB, 0)
}

// invertsOrIsNonMinimumPhase reports whether a low-pass STF is negative at DC, or has a zero outside the unit circle
// that acts within the first band. Such a zero gives the same magnitude as its mirror image inside the circle, but adds
// an all-pass factor: a long delay, and a step response that starts in the wrong direction.
//
// As the frequency rises from DC, a zero inside the circle advances the phase of the STF's numerator, and a zero
// outside it retards that phase. The first row at which the phase has clearly turned decides.
func (s stfBasis) invertsOrIsNonMinimumPhase(coefficients []float64) bool {
	// minTurnTangent is the tangent of the phase, about 27°, that counts as a clear turn. A real zero turns the phase
	// so far at half of its corner frequency.
	const minTurnTangent = 0.5
	dcRow := s.rows[s.signalRows]
	if real(dot(coefficients, dcRow)) <= 0 {
		return true
	}
	for _, row := range s.rows[:s.firstBandRows] {
		// row[0] is 1 over the STF's denominator, so this product has the phase of the numerator alone.
		numerator := dot(coefficients, row) * cmplx.Conj(row[0])
		if math.Abs(imag(numerator)) > minTurnTangent*math.Abs(real(numerator)) {
			return imag(numerator)*real(numerator) < 0
		}
	}
	return false
}
