package response

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// minRelativeScale is the smallest error scale of a row, as a fraction of the largest (−240 dB). Values further
	// down are likely to be rounding, and would otherwise dominate the relative error.
	minRelativeScale = 1e-12
	// The largest error scale must lie between minErrorScale and maxErrorScale, so that the squares and products in
	// the fit neither underflow nor overflow.
	minErrorScale = 1e-100
	maxErrorScale = 1e100
	// A row of the Loewner matrix (see [rationalFit.solveWeights]) must have a norm between minRowNorm and maxRowNorm.
	// They are near the ends of the range of a float64, and ensure that the norm and its reciprocal are both finite.
	minRowNorm = 1e-300
	maxRowNorm = 1e300
	// weightPasses is how often the barycentric weights of [rationalFit] are solved for each new support point: once
	// with a rough estimate of the denominator, and once with the denominator that the first pass found. Each pass
	// costs an SVD.
	weightPasses = 2
)

// rationalFit fits a rational function to one reading of two columns by the AAA algorithm (Nakatsukasa, Sète and
// Trefethen, 2018). The function has the barycentric form
//
//	r(s) = N(s)/D(s) = Σ w_k·H_k/(s − s_k) / Σ w_k/(s − s_k)
//
// which passes through the response H_k at each support point s_k = jω_k. Each step adds the row with the largest
// error as a support point, and chooses the weights w_k by least squares. Every support point has a mirror image at
// −jω_k with the conjugate value and weight, so that r has real coefficients, as a circuit's response does.
//
// A "row" in its methods is an index into hz, response and errorScale.
type rationalFit struct {
	reading
	hz       []float64
	response []complex128
	// errorScale holds the size by which the error of each row is divided to make it relative.
	errorScale []float64
	// significantRows counts the rows whose error scale is more than minRelativeScale times the largest.
	significantRows int
	// supports holds the rows that are support points.
	supports []int
	// worstRow is the row with the largest error, which becomes the next support point.
	worstRow int
	// rmsError is the smallest relative RMS error that the fit has reached so far.
	rmsError float64
	// sumLogError is the sum of ln(rmsError) over the steps. It favours a fit that is good at a low degree.
	sumLogError float64
	// converged is true once a close fit has stopped improving. Only the file's rounding is then left, so a smaller
	// error in another reading is no evidence against this one.
	converged bool
}

// newRationalFit prepares to fit the given rows of the columns a and b, read as the trial r says. It returns nil if
// that reading is impossible, as a negative magnitude is.
//
// The error at a row is taken relative to |H| there, so that the stop band counts as much as the pass band. But a
// wrong reading can make H nearly constant, which any rational function fits: small values read as dB all give H ≈ 1.
// So the scale is limited to the range over which the gain column (or either complex part) varies and, for dB,
// to |H − 1|.
func newRationalFit(r trial, a, b trace, rows []int) *rationalFit {
	if r.phaseFirst || r.imaginaryFirst {
		a, b = b, a
	}
	impossible := r.unit == unitLinear && slices.Min(a.values) < 0 ||
		r.unit == unitDB && slices.Max(a.values) > maxPlausibleDB
	if impossible || len(rows) == 0 {
		return nil
	}
	f := &rationalFit{reading: r.reading, rmsError: math.Inf(1)}
	// A constant column sets no limit.
	spanA := cmp.Or(span(a.values), math.Inf(1))
	spanB := cmp.Or(span(b.values), math.Inf(1))
	for _, row := range rows {
		h := r.response(a.values[row], b.values[row])
		scale := cmplx.Abs(h)
		switch r.unit {
		case unitComplex:
			scale = min(scale, spanA, spanB)
		case unitLinear:
			scale = min(scale, spanA)
		case unitDB:
			// A small change of x dB changes |H| by |H|·x·ln(10)/20.
			scale = min(scale, scale*spanA*math.Ln10/20, cmplx.Abs(h-1))
		}
		f.hz = append(f.hz, a.hz[row])
		f.response = append(f.response, h)
		f.errorScale = append(f.errorScale, scale)
	}
	top := slices.Max(f.errorScale)
	if !(top > minErrorScale && top < maxErrorScale) {
		return nil
	}
	for row, scale := range f.errorScale {
		f.errorScale[row] = max(scale, minRelativeScale*top)
		if scale > minRelativeScale*top {
			f.significantRows++
		}
	}
	f.worstRow = slices.Index(f.errorScale, top)
	return f
}

// cauchyTerms returns ω_k/(s − s_k) for a support point and ω_k/(s + s_k) for its mirror image, at the s of a row.
// The factor ω_k makes the terms dimensionless, and is absorbed by the weight.
func (f *rationalFit) cauchyTerms(row, support int) (direct, mirrored complex128) {
	hz := f.hz[row]
	supportHz := f.hz[support]
	return complex(0, -supportHz/(hz-supportHz)), complex(0, -supportHz/(hz+supportHz))
}

// addSupport is one step of AAA: it makes the worst row a support point, and fits the weights to the remaining rows.
func (f *rationalFit) addSupport() {
	f.supports = append(f.supports, f.worstRow)
	var rows []int
	for row, hz := range f.hz {
		if !slices.ContainsFunc(f.supports, func(k int) bool { return f.hz[k] == hz }) {
			rows = append(rows, row)
		}
	}
	// Least squares minimises the linearised error D·H − N, which is the true error times D. So each row is divided
	// by an estimate of |D|, as in the Sanathanan–Koerner iteration. The first estimate is the largest Cauchy term.
	denominators := make([]float64, len(rows))
	for i, row := range rows {
		for _, k := range f.supports {
			direct, _ := f.cauchyTerms(row, k)
			denominators[i] = max(denominators[i], cmplx.Abs(direct))
		}
	}
	for range weightPasses {
		if weights := f.solveWeights(rows, denominators); weights != nil {
			f.evaluate(weights, rows, denominators)
		}
	}
}

// evaluate computes r(s) with the given weights at the rows. It updates rmsError and worstRow, and stores |D(s)| of
// each row in denominators.
func (f *rationalFit) evaluate(weights []complex128, rows []int, denominators []float64) {
	var sum, largest float64
	for i, row := range rows {
		var numerator, denominator complex128
		for j, k := range f.supports {
			direct, mirrored := f.cauchyTerms(row, k)
			numerator += weights[j]*direct*f.response[k] + cmplx.Conj(weights[j]*f.response[k])*mirrored
			denominator += weights[j]*direct + cmplx.Conj(weights[j])*mirrored
		}
		denominators[i] = cmplx.Abs(denominator)
		relativeError := cmplx.Abs(numerator/denominator-f.response[row]) / f.errorScale[row]
		sum += relativeError * relativeError
		if relativeError >= largest {
			largest = relativeError
			f.worstRow = row
		}
	}
	if rms := math.Sqrt(sum / float64(len(rows))); rms < f.rmsError {
		f.rmsError = rms
	}
}

// solveWeights returns the weights w, of a fixed norm, that minimise the linearised error Σ w_k·(H − H_k)/(s − s_k)
// over the rows, with each row divided by its error scale and its denominator. They are the singular vector for the
// smallest singular value of the Loewner matrix (H − H_k)/(s − s_k). It returns nil if they cannot be computed.
func (f *rationalFit) solveWeights(rows []int, denominators []float64) []complex128 {
	if len(rows) < len(f.supports) {
		return nil
	}
	// The Loewner matrix is stored real and transposed. Its rows 2j and 2j+1 belong to the real and the imaginary part
	// of weight j, and its columns 2i and 2i+1 to the real and the imaginary part of the error at rows[i].
	loewner := mat.NewDense(2*len(f.supports), 2*len(rows), nil)
	for i, row := range rows {
		scale := complex(f.errorScale[row]*denominators[i], 0)
		for j, k := range f.supports {
			direct, mirrored := f.cauchyTerms(row, k)
			direct *= (f.response[row] - f.response[k]) / scale
			mirrored *= (f.response[row] - cmplx.Conj(f.response[k])) / scale
			for part, term := range []complex128{direct + mirrored, 1i * (direct - mirrored)} {
				loewner.Set(2*j+part, 2*i, real(term))
				loewner.Set(2*j+part, 2*i+1, imag(term))
			}
		}
	}
	// Support points that lie decades apart have terms of very different sizes, so each row of the matrix is scaled
	// to a norm of 1. The scaling is undone in the solution.
	norms := make([]float64, 2*len(f.supports))
	for j := range norms {
		norms[j] = floats.Norm(loewner.RawRowView(j), 2)
		if !(norms[j] > minRowNorm && norms[j] < maxRowNorm) {
			return nil
		}
		floats.Scale(1/norms[j], loewner.RawRowView(j))
	}
	var svd mat.SVD
	if !svd.Factorize(loewner, mat.SVDThinU) {
		return nil
	}
	var u mat.Dense
	svd.UTo(&u)
	solution := mat.Col(nil, len(norms)-1, &u)
	floats.Div(solution, norms)
	weights := make([]complex128, len(f.supports))
	for j := range weights {
		weights[j] = complex(solution[2*j], solution[2*j+1])
	}
	return weights
}
