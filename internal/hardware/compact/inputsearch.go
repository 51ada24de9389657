package compact

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"ntflab/internal/numeric/csd"
	"ntflab/internal/numeric/poly"
)

// findInputGains returns a few sets of input coefficients b that make the signal transfer function (STF) of the current
// chain flat in band, with the feedback coefficients a. The symbols, and the word "digit", are defined in doc.go. The
// first have the fewest digits that it finds. If all of those give the STF a high peak, they are followed by sets with
// the fewest digits that keep the peak mild.
func (t *target) findInputGains(a []float64) (found []inputGains) {
	const (
		// maxSetsPerLimit is how many sets are kept under each limit on the peak. Each set costs a run of all the
		// stimuli.
		maxSetsPerLimit = 3
		// peakOvershootDB allows for the limit being only a penalty, which a flat STF can pass by 0.8 dB.
		peakOvershootDB = 1
	)
	basis := t.newSTFBasis(a)
	hasMildPeak := func(in inputGains) bool { return in.peakDB <= mildPeakDB+peakOvershootDB }
	for _, peakLimitDB := range []float64{highPeakDB, mildPeakDB} {
		basis.peakLimitDB = peakLimitDB
		sets := t.beamSearchInputGains(basis, a)
		if sets == nil {
			sets = t.fitInputGains(basis, a)
		}
		for _, in := range sets[:min(maxSetsPerLimit, len(sets))] {
			in.peakDB = basis.peakDB(in)
			found = append(found, in)
		}
		if found == nil || slices.ContainsFunc(found, hasMildPeak) {
			break
		}
	}
	return found
}

// constrainedInputGains returns the part of the input gains that no search may choose. The unit is 0 if it is free.
// The first coefficient is fixed if the mean must be exact, which takes b[0] = a[0]. The free coefficients are 0.
func (t *target) constrainedInputGains(a []float64) (in inputGains, fixed int) {
	in.coefficients = make([]float64, len(a))
	switch {
	case t.Levels > 2 && t.exactMean:
		in.unit = t.Quantizer().Step()
		in.coefficients[0] = a[0] * t.Quantizer().StepsPerUnit()
		return in, 1
	case t.Levels > 2:
		in.unit = t.Quantizer().Step()
	case t.exactMean:
		in.unit = a[0]
		in.coefficients[0] = 1
		return in, 1
	}
	return in, 0
}

const (
	// beamWidth is how many sets of coefficients the beam search keeps for each number of digits.
	beamWidth = 24
	// maxBeamDigits is the number of digits, in all the coefficients together, at which the beam search gives up.
	maxBeamDigits = 9
	// beamOctavesDown is how many octaves below a state's nominal coefficient its smallest digit may lie. Such a digit
	// moves the gain by about 0.02 dB, a quarter of maxRippleDB.
	beamOctavesDown = 9
	// duplicateToleranceDB is the difference under which two sets count as the same. The search reaches one set by
	// adding its digits in different orders, and with a free unit it also finds multiples of a set.
	duplicateToleranceDB = 1e-9
)

// beamEntry is a set of input coefficients with its [stfBasis.penalisedRippleDB].
type beamEntry struct {
	inputGains
	errorDB float64
}

// beamSearchInputGains finds input coefficients with few digits by a beam search. Each step adds one signed power of
// two to one coefficient, in every way, and keeps the beamWidth flattest results. It returns the sets that are flat
// enough at the first step that has any, the flattest first, or nil if there are none within maxBeamDigits.
func (t *target) beamSearchInputGains(basis stfBasis, a []float64) (found []inputGains) {
	initial, fixed := t.constrainedInputGains(a)
	nominalExponents := basis.nominalExponents(cmp.Or(initial.unit, 1))
	var beam []beamEntry // It is sorted by errorDB.
	consider := func(coefficients []float64) {
		entry := beamEntry{inputGains: inputGains{coefficients: coefficients, unit: initial.unit}}
		// The ripple alone rules out most sets, and is far cheaper to compute than the peak.
		rippleDB := basis.rippleDB(&entry.inputGains)
		if len(beam) == beamWidth && rippleDB >= beam[beamWidth-1].errorDB {
			return
		}
		if t.PassesDC() && basis.invertsOrIsNonMinimumPhase(coefficients) {
			return
		}
		entry.errorDB = basis.penalisedRippleDB(entry.inputGains)
		at, _ := slices.BinarySearchFunc(beam, entry.errorDB-duplicateToleranceDB, func(e beamEntry, db float64) int {
			return cmp.Compare(e.errorDB, db)
		})
		isNew := at == len(beam) || beam[at].errorDB > entry.errorDB+duplicateToleranceDB
		if entry.errorDB < math.Inf(1) && isNew {
			entry.coefficients = slices.Clone(coefficients)
			beam = slices.Insert(beam, at, entry)
			beam = beam[:min(len(beam), beamWidth)]
		}
	}
	consider(initial.coefficients)
	parents := []beamEntry{{inputGains: initial}}
	for digits := fixed; ; digits++ {
		for _, entry := range beam {
			if entry.errorDB <= maxRippleDB {
				found = append(found, entry.inputGains)
			}
		}
		if found != nil || digits == maxBeamDigits {
			return found
		}
		beam = nil
		for _, parent := range parents {
			coefficients := slices.Clone(parent.coefficients)
			for k := fixed; k < len(a); k++ {
				for exponent := nominalExponents[k] + 1; exponent >= nominalExponents[k]-beamOctavesDown; exponent-- {
					for _, sign := range []float64{1, -1} {
						coefficients[k] = parent.coefficients[k] + math.Ldexp(sign, exponent)
						consider(coefficients)
					}
				}
				coefficients[k] = parent.coefficients[k]
			}
		}
		parents = beam
	}
}

// nominalExponents returns, for each state, the exponent of the power of two with which the input to that state alone
// would give a mean gain of about 1 in band.
func (s stfBasis) nominalExponents(unit float64) []int {
	exponents := make([]int, len(s.rows[0]))
	for k := range exponents {
		var meanGain float64
		for _, row := range s.rows[:s.signalRows] {
			meanGain += cmplx.Abs(row[k]) / float64(s.signalRows)
		}
		exponents[k] = int(math.Round(-math.Log2(meanGain * unit)))
	}
	return exponents
}

// fitInputGains is the fallback for when the beam search fails. It fits b in floating point, and then rounds it. It
// starts once from the phase of b = a, whose STF is 1 − NTF, and once from the phase of a delay of one sample. It
// returns the results that are flat enough.
func (t *target) fitInputGains(basis stfBasis, a []float64) (found []inputGains) {
	// minNonZero is the size under which a fitted feedback coefficient is only rounding error.
	const minNonZero = 1e-14
	firstNonZero := a[slices.IndexFunc(a, func(a float64) bool { return math.Abs(a) > minNonZero })]
	for _, startFromDelay := range []bool{false, true} {
		in, fixed := t.constrainedInputGains(a)
		in.unit = cmp.Or(in.unit, math.Abs(firstNonZero))
		for k := fixed; k < len(a); k++ {
			in.coefficients[k] = a[k] / in.unit
		}
		t.flattenSTF(basis, in, fixed, startFromDelay)
		for k := fixed; k < len(a) && basis.rippleDB(&in) <= maxRippleDB; k++ {
			in = t.roundInputCoefficient(basis, in, k)
		}
		if basis.rippleDB(&in) <= maxRippleDB {
			found = append(found, in)
		}
	}
	return found
}

const (
	// maxInputDigits is the finest rounding of one input coefficient. It is kept if no coarser rounding passes.
	maxInputDigits = 10
	// minRippleAllowanceDB is how much a rounding may always add to the error that there already is.
	minRippleAllowanceDB = 0.005
)

// roundingShare returns the share of a tolerance that may be used up once coefficient k of that many is rounded.
func roundingShare(k, count int) float64 {
	// baseShare is open to every coefficient. The rest is released evenly along the chain, so that the first
	// coefficients cannot use it all.
	const baseShare = 0.4
	return baseShare + (1-baseShare)*float64(k+1)/float64(count)
}

// roundInputCoefficient returns the input gains with coefficient k rounded to the fewest digits that keep the STF flat,
// and with the later coefficients refitted.
func (t *target) roundInputCoefficient(basis stfBasis, in inputGains, k int) inputGains {
	share := roundingShare(k, len(in.coefficients))
	allowedDB := max(maxRippleDB*share, basis.penalisedRippleDB(in)+minRippleAllowanceDB)
	rounded := inputGains{unit: in.unit}
	for digits := range maxInputDigits + 1 {
		rounded.coefficients = slices.Clone(in.coefficients)
		rounded.coefficients[k] = csd.Near(in.coefficients[k], digits)[0]
		const startFromDelay = false
		t.flattenSTF(basis, rounded, k+1, startFromDelay)
		if basis.penalisedRippleDB(rounded) <= allowedDB && basis.rippleDB(&rounded) <= maxRippleDB {
			break
		}
	}
	return rounded
}

// flattenSTF overwrites in.coefficients[fixed:] so that |STF| is near 1 in band, and small elsewhere. This is a
// magnitude least-squares problem, which it solves by variable exchange: each iteration fits the STF to e^(jφ) by
// linear least squares, where φ is the phase that the previous iteration left. If startFromDelay is set, the first
// iteration takes the phase of a delay of one sample.
func (t *target) flattenSTF(basis stfBasis, in inputGains, fixed int, startFromDelay bool) {
	const (
		// iterations is fixed, since the caller checks the ripple that results.
		iterations = 6
		// axisWeight is the weight of the equations STF = 0 over the whole axis. It is small enough to leave the band
		// flat, and only selects the solution with the least gain out of band.
		axisWeight = 1e-3
	)
	unit := complex(in.unit, 0)
	for iteration := 0; iteration < iterations && fixed < len(in.coefficients); iteration++ {
		t.solver.reset(len(basis.rows), len(in.coefficients)-fixed)
		for i, row := range basis.rows {
			fixedPart := unit * dot(in.coefficients[:fixed], row)
			if i >= basis.signalRows {
				t.solver.setEquation(i, axisWeight*unit, row[fixed:], -axisWeight*fixedPart)
				continue
			}
			phase := cmplx.Phase(dot(in.coefficients, row))
			if startFromDelay && iteration == 0 {
				phase = -basis.omega[i]
			}
			t.solver.setEquation(i, unit, row[fixed:], poly.Unit(phase)-fixedPart)
		}
		t.solver.solve(in.coefficients[fixed:])
	}
}
