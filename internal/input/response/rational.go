package response

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A circuit's response is a ratio of two real polynomials in jω, of low degree. Read in the wrong
// unit, the same two columns are not. So the reading that such a ratio fits far best is the right one.

// reading is what two columns hold: a gain in a unit, and its phase or its imaginary part.
type reading struct {
	unit string
	// phaseFirst puts the gain in the second column.
	phaseFirst bool
}

// trial is a reading, with the radians in a unit of its phase.
type trial struct {
	reading
	radians float64
	// swapped puts the imaginary part first, which leaves the magnitude as it is.
	swapped bool
}

var trials = []trial{
	{reading: reading{unit: unitComplex}},
	{reading: reading{unit: unitComplex}, swapped: true},
	{reading: reading{unit: unitLinear}, radians: 1},
	{reading: reading{unit: unitLinear}, radians: math.Pi / 180},
	{reading: reading{unit: unitDB}, radians: 1},
	{reading: reading{unit: unitDB}, radians: math.Pi / 180},
	{reading: reading{unit: unitLinear, phaseFirst: true}, radians: 1},
	{reading: reading{unit: unitDB, phaseFirst: true}, radians: 1},
}

func (t trial) gain(a, b float64) complex128 {
	switch t.unit {
	case unitComplex:
		return complex(a, b)
	case unitDB:
		a = math.Pow(10, a/20)
	}
	return cmplx.Rect(a, b*t.radians)
}

const (
	// mostFitted is about how many rows are fitted, and mostSupports how many the ratio passes through.
	mostFitted, mostSupports = 48, 8
	// A reading wins if its error is under closeFit, and that of every other is clearMargin times as large.
	// The parts of a complex value are what wrdata writes unless it is told otherwise, so they need less.
	closeFit      = 5e-4
	clearMargin   = 100
	complexMargin = 10
	// rounding is the error under which one fit is as good as another.
	rounding = 1e-10
	// loudestDB is more than any gain or sound level.
	loudestDB = 200
)

// judgeByFit returns the reading of two columns that fits clearly best, and the one that
// fits best over all degrees, clearly or not. Each is the zero value if there is none.
func judgeByFit(a, b trace) (clear, likeliest reading) {
	rows := fittedRows(a.sweep)
	var fits []*rationalFit
	for _, t := range trials {
		if f := newRationalFit(t, a, b, rows); f != nil {
			fits = append(fits, f)
		}
	}
	// Each support fixes two rows' worth of numbers. As many rows again must be left to check them.
	supports := min(mostSupports, len(rows)/3)
	if len(fits) == 0 || supports < 2 {
		return reading{}, reading{}
	}
	winners := map[reading]bool{}
	for range supports {
		for _, f := range fits {
			before := f.misfit
			f.addSupport()
			f.exact = f.exact || before < closeFit && f.misfit > before/2
			f.score += math.Log(max(f.misfit, rounding))
		}
		if winner, ok := clearBest(fits); ok {
			winners[winner] = true
		}
	}
	likeliest = slices.MinFunc(fits, func(a, b *rationalFit) int { return cmp.Compare(a.score, b.score) }).reading
	if len(winners) == 1 && winners[likeliest] {
		clear = likeliest
	}
	return clear, likeliest
}

func clearBest(fits []*rationalFit) (reading, bool) {
	best := slices.MinFunc(fits, func(a, b *rationalFit) int { return cmp.Compare(a.misfit, b.misfit) })
	margin := float64(clearMargin)
	if best.unit == unitComplex {
		margin = complexMargin
	}
	rival := func(f *rationalFit) bool {
		return f.reading != best.reading && (f.exact || f.misfit < margin*max(best.misfit, rounding))
	}
	return best.reading, best.misfit < closeFit &&
		best.heard >= 3*len(best.supports) && !slices.ContainsFunc(fits, rival)
}

// fittedRows picks rows of the first run, spread both over the file and over the logarithm of the frequency.
func fittedRows(s sweep) []int {
	var all, rows []int
	for row, hz := range s.hz[:s.runs()[0].to] {
		if hz > 0 && hz < 1e30 {
			all = append(all, row)
		}
	}
	distance := func(i, j int) float64 { return math.Abs(math.Log(s.hz[i] / s.hz[j])) }
	for _, row := range all {
		if rows == nil {
			rows = append(rows, row)
		}
		last := rows[len(rows)-1]
		apart := float64(row-last)/float64(len(all)) + distance(row, last)/distance(all[0], all[len(all)-1])
		if apart*mostFitted >= 2 && s.hz[row] != s.hz[last] && len(rows) < 2*mostFitted {
			rows = append(rows, row)
		}
	}
	return rows
}

// rationalFit is the AAA algorithm (Nakatsukasa, Sète and Trefethen, 2018), with each support mirrored at −jω:
//
//	r(s) = Σ w_k·H_k/(s − s_k) / Σ w_k/(s − s_k)
type rationalFit struct {
	reading
	hz   []float64
	gain []complex128
	// scale is what each row's error is measured against.
	scale []float64
	// heard counts the rows that are not too far down to be fitted.
	heard    int
	supports []int
	// worst is the row to support next, and misfit the least root-mean-square error so far.
	worst  int
	misfit float64
	// score adds up the logarithm of the misfit after each support.
	score float64
	// exact is set once a close fit has stopped improving: only the file's rounding is left, and nothing can beat it.
	exact bool
}

// newRationalFit returns nil if the columns cannot be read so.
//
// An error counts against the gain at its row, so that a stop band is heard. But a wrong reading can
// shrink one column to nothing beside the other, so it never counts against more than either's whole change.
func newRationalFit(r trial, a, b trace, rows []int) *rationalFit {
	const deepest = 1e-12
	if r.phaseFirst || r.swapped {
		a, b = b, a
	}
	impossible := r.unit == unitLinear && slices.Min(a.values) < 0 ||
		r.unit == unitDB && slices.Max(a.values) > loudestDB
	if impossible || len(rows) == 0 {
		return nil
	}
	f := &rationalFit{reading: r.reading, misfit: math.Inf(1)}
	changeA := cmp.Or(span(a.values), math.Inf(1))
	changeB := cmp.Or(span(b.values), math.Inf(1))
	for _, row := range rows {
		h := r.gain(a.values[row], b.values[row])
		scale := cmplx.Abs(h)
		switch r.unit {
		case unitComplex:
			scale = min(scale, changeA, changeB)
		case unitLinear:
			scale = min(scale, changeA)
		case unitDB:
			scale = min(scale, scale*changeA*math.Ln10/20, cmplx.Abs(h-1))
		}
		f.hz = append(f.hz, a.hz[row])
		f.gain = append(f.gain, h)
		f.scale = append(f.scale, scale)
	}
	top := slices.Max(f.scale)
	if !(top > 1e-100 && top < 1e100) {
		return nil
	}
	for row, scale := range f.scale {
		f.scale[row] = max(scale, deepest*top)
		if scale > deepest*top {
			f.heard++
		}
	}
	f.worst = slices.Index(f.scale, top)
	return f
}

// terms returns the parts that a support and its mirror image have in the denominator at a row.
func (f *rationalFit) terms(row, support int) (own, mirrored complex128) {
	hz, at := f.hz[row], f.hz[support]
	return complex(0, -at/(hz-at)), complex(0, -at/(hz+at))
}

// addSupport makes the ratio pass through the worst row too.
func (f *rationalFit) addSupport() {
	f.supports = append(f.supports, f.worst)
	var rows []int
	for row, hz := range f.hz {
		if !slices.ContainsFunc(f.supports, func(k int) bool { return f.hz[k] == hz }) {
			rows = append(rows, row)
		}
	}
	// The error that is minimised has the denominator for a factor. A second pass divides by that of the first.
	denominators := make([]float64, len(rows))
	for i, row := range rows {
		for _, k := range f.supports {
			own, _ := f.terms(row, k)
			denominators[i] = max(denominators[i], cmplx.Abs(own))
		}
	}
	for range 2 {
		if weights := f.weights(rows, denominators); weights != nil {
			f.measure(weights, rows, denominators)
		}
	}
}

// measure finds the misfit and the worst row, and the size of the denominator at each row.
func (f *rationalFit) measure(weights []complex128, rows []int, denominators []float64) {
	var sum, largest float64
	for i, row := range rows {
		var numerator, denominator complex128
		for j, k := range f.supports {
			own, mirrored := f.terms(row, k)
			numerator += weights[j]*own*f.gain[k] + cmplx.Conj(weights[j]*f.gain[k])*mirrored
			denominator += weights[j]*own + cmplx.Conj(weights[j])*mirrored
		}
		denominators[i] = cmplx.Abs(denominator)
		miss := cmplx.Abs(numerator/denominator-f.gain[row]) / f.scale[row]
		sum += miss * miss
		if miss >= largest {
			largest, f.worst = miss, row
		}
	}
	if misfit := math.Sqrt(sum / float64(len(rows))); misfit < f.misfit {
		f.misfit = misfit
	}
}

// weights returns the w that best makes Σ w_k·(H − H_k)/(s − s_k) vanish at the rows, or nil if none can be found.
func (f *rationalFit) weights(rows []int, denominators []float64) []complex128 {
	if len(rows) < len(f.supports) {
		return nil
	}
	// The Loewner matrix is kept transposed, with a row for the real and one for the imaginary part of each w.
	loewner := mat.NewDense(2*len(f.supports), 2*len(rows), nil)
	for i, row := range rows {
		scale := complex(f.scale[row]*denominators[i], 0)
		for j, k := range f.supports {
			own, mirrored := f.terms(row, k)
			own *= (f.gain[row] - f.gain[k]) / scale
			mirrored *= (f.gain[row] - cmplx.Conj(f.gain[k])) / scale
			for part, term := range []complex128{own + mirrored, 1i * (own - mirrored)} {
				loewner.Set(2*j+part, 2*i, real(term))
				loewner.Set(2*j+part, 2*i+1, imag(term))
			}
		}
	}
	// Supports that lie decades apart have terms of very different sizes.
	lengths := make([]float64, 2*len(f.supports))
	for j := range lengths {
		lengths[j] = floats.Norm(loewner.RawRowView(j), 2)
		if !(lengths[j] > 1e-300 && lengths[j] < 1e300) {
			return nil
		}
		floats.Scale(1/lengths[j], loewner.RawRowView(j))
	}
	var svd mat.SVD
	if !svd.Factorize(loewner, mat.SVDThinU) {
		return nil
	}
	var u mat.Dense
	svd.UTo(&u)
	least := mat.Col(nil, len(lengths)-1, &u)
	floats.Div(least, lengths)
	weights := make([]complex128, len(f.supports))
	for j := range weights {
		weights[j] = complex(least[2*j], least[2*j+1])
	}
	return weights
}
