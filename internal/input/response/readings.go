package response

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
)

// This file decides what two unlabelled columns hold. The response of a lumped circuit is a ratio of two real
// polynomials in jω, of low degree. The same two columns, read in the wrong unit, are not. So each possible reading
// is fitted by such a ratio (rational.go), and a reading that fits far better than all others is taken as right.

// reading is an interpretation of two columns: a gain and its phase or, for unitComplex, a real and an imaginary
// part. The zero value means that there is no interpretation.
type reading struct {
	// unit is the unit of the gain.
	unit string
	// phaseFirst is true if the phase is in the first column and the gain in the second.
	phaseFirst bool
}

// trial is a reading with the further details that a fit needs, but that do not affect the magnitude.
type trial struct {
	reading
	// radiansPerUnit converts the phase column to radians.
	radiansPerUnit float64
	// imaginaryFirst is true if the imaginary part is in the first column.
	imaginaryFirst bool
}

// trials lists the interpretations that are fitted. A phase in the first column is tried only in radians.
var trials = []trial{
	{reading: reading{unit: unitComplex}},
	{reading: reading{unit: unitComplex}, imaginaryFirst: true},
	{reading: reading{unit: unitLinear}, radiansPerUnit: 1},
	{reading: reading{unit: unitLinear}, radiansPerUnit: math.Pi / 180},
	{reading: reading{unit: unitDB}, radiansPerUnit: 1},
	{reading: reading{unit: unitDB}, radiansPerUnit: math.Pi / 180},
	{reading: reading{unit: unitLinear, phaseFirst: true}, radiansPerUnit: 1},
	{reading: reading{unit: unitDB, phaseFirst: true}, radiansPerUnit: 1},
}

// response returns the complex response for a gain a and a phase b, or for a real part a and an imaginary part b.
func (t trial) response(a, b float64) complex128 {
	switch t.unit {
	case unitComplex:
		return complex(a, b)
	case unitDB:
		a = math.Pow(10, a/20)
	}
	return cmplx.Rect(a, b*t.radiansPerUnit)
}

const (
	// targetFitRows is roughly the number of rows that are fitted. It gives six rows to each support point (see
	// [rationalFit]), and makes the cost of a fit independent of the length of the file.
	targetFitRows = 48
	// maxSupports is the largest number of support points in a fit. Each adds two to the degree, so the degree
	// reaches 15. That covers usual filters; a much higher degree would fit wrong readings too.
	maxSupports = 8
	// minSupports is the number of support points that the rows must allow for a fit to be tried. A single one
	// gives a degree of only 1.
	minSupports = 2
	// minRowsPerSupport keeps a fit overdetermined. A support point's value and weight use up two rows, and a third
	// row checks them.
	minRowsPerSupport = 3

	// maxWinningError is the relative RMS error under which a fit can win. It admits values that were rounded to
	// four or five digits, but not the noise of a measurement.
	maxWinningError = 5e-4
	// clearMargin is how many times larger the error of every other reading must be for a fit to win. A larger
	// margin means fewer wrong readings, and more questions to the user.
	clearMargin = 100
	// complexMargin replaces clearMargin for real and imaginary parts. They need less evidence, because they are
	// what ngspice's wrdata writes by default.
	complexMargin = 10
	// negligibleError is the relative error under which all fits count as equally good, since only rounding is left.
	negligibleError = 1e-10
	// minImprovement is the factor by which a further support point must reduce the error of a close fit. A fit
	// that improves by less has reached the rounding of the file's numbers.
	minImprovement = 2

	// maxPlausibleDB is above any real gain or sound pressure level. A column with a larger value is not in dB.
	maxPlausibleDB = 200
)

// judgeByFit fits every trial to the columns a and b, with more and more support points, which are the rows through
// which a [rationalFit] passes exactly.
//
// likeliest is the reading with the smallest error over all the degrees (their geometric mean). winner is the same
// reading if it also won clearly at some degree, and no other reading ever did; otherwise winner is the zero value.
// Both are the zero value if the columns could not be fitted.
func judgeByFit(a, b trace) (winner, likeliest reading) {
	rows := fittedRows(a.sweep)
	var fits []*rationalFit
	for _, t := range trials {
		if f := newRationalFit(t, a, b, rows); f != nil {
			fits = append(fits, f)
		}
	}
	supports := min(maxSupports, len(rows)/minRowsPerSupport)
	if len(fits) == 0 || supports < minSupports {
		return reading{}, reading{}
	}
	hasWon := map[reading]bool{}
	for range supports {
		for _, f := range fits {
			previousError := f.rmsError
			f.addSupport()
			f.converged = f.converged || previousError < maxWinningError && f.rmsError > previousError/minImprovement
			f.sumLogError += math.Log(max(f.rmsError, negligibleError))
		}
		if best, isClear := clearWinner(fits); isClear {
			hasWon[best] = true
		}
	}
	bySumLogError := func(f, g *rationalFit) int { return cmp.Compare(f.sumLogError, g.sumLogError) }
	likeliest = slices.MinFunc(fits, bySumLogError).reading
	if len(hasWon) == 1 && hasWon[likeliest] {
		winner = likeliest
	}
	return winner, likeliest
}

// clearWinner returns the reading that fits best at the present degree, and whether it wins clearly. To do so it must
// fit closely, rest on enough rows, and have no rival: another reading that has converged or is within the margin.
func clearWinner(fits []*rationalFit) (reading, bool) {
	best := slices.MinFunc(fits, func(f, g *rationalFit) int { return cmp.Compare(f.rmsError, g.rmsError) })
	margin := float64(clearMargin)
	if best.unit == unitComplex {
		margin = complexMargin
	}
	isRival := func(f *rationalFit) bool {
		return f.reading != best.reading && (f.converged || f.rmsError < margin*max(best.rmsError, negligibleError))
	}
	hasEnoughRows := best.significantRows >= minRowsPerSupport*len(best.supports)
	return best.reading, best.rmsError < maxWinningError && hasEnoughRows && !slices.ContainsFunc(fits, isRival)
}

// fittedRows picks about targetFitRows rows of the first run. They are spread both over the rows and over the
// logarithm of the frequency, so that a linear sweep is covered at its low end as well as at its high end.
func fittedRows(s sweep) []int {
	var all, rows []int
	for row, hz := range s.hz[:s.runs()[0].to] {
		if hz > 0 && hz < maxFrequencyHz {
			all = append(all, row)
		}
	}
	logDistance := func(i, j int) float64 { return math.Abs(math.Log(s.hz[i] / s.hz[j])) }
	for _, row := range all {
		if rows == nil {
			rows = append(rows, row)
		}
		last := rows[len(rows)-1]
		// gap adds the fraction of the rows to the fraction of the decades, so the whole sweep has a length of 2.
		gap := float64(row-last)/float64(len(all)) + logDistance(row, last)/logDistance(all[0], all[len(all)-1])
		// The limit on the count matters only if the frequencies are out of order.
		if gap*targetFitRows >= 2 && s.hz[row] != s.hz[last] && len(rows) < 2*targetFitRows {
			rows = append(rows, row)
		}
	}
	return rows
}
