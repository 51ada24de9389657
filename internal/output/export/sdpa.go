package export

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/internal/method"
	"ntflab/internal/numeric/poly"
	"ntflab/internal/study"
)

// solvesNoiseProgram reports whether a method solves the convex program that sdpaFile writes: the least noise power
// with |NTF| ≤ γ at every frequency (Lee's criterion).
func solvesNoiseProgram(m method.Method) bool {
	return m.Certified && m.Minimises == method.Noise && m.Uses(method.Gamma)
}

// sdpaFile returns the dual of the design's semidefinite program, in SDPA's sparse format. For an NTF of order P it is
//
//	minimise γ²·y₀ − t over y₀ … y_P and t,
//	subject to T(y) ⪰ 0 (block 1) and Q + T(y) − t·v·vᵀ ⪰ 0 (block 2).
//
// T(y) is the symmetric Toeplitz matrix with the first row y, Q is the Toeplitz matrix of the noise power as a
// quadratic form in the taps, and v[k] = (−warp)ᵏ. The warp is the pole of the all-pass that replaces each delay of a
// warped FIR, and is 0 for a plain FIR.
//
// SDPA states a constraint as Σ xᵢ·Fᵢ − F₀ ⪰ 0. So matrix 0 is −Q, the matrices 1 to P + 1 belong to y₀ … y_P, and
// matrix P + 2 belongs to t. After the sizes and the objective, each line of the file is one entry of an upper
// triangle: "matrix block row column value", with rows and columns counted from 1.
func sdpaFile(d *study.Design, _ *Realisation) (string, error) {
	if !solvesNoiseProgram(d.Method()) {
		return "", invalid.Key("format",
			"sdpa is the program of least noise under γ, which %s does not solve; use the method %s",
			d.Spec.Method, text.List(method.Names(solvesNoiseProgram), "or"))
	}
	tapCount := d.Spec.Order + 1
	warp := d.NTF.Warp
	free := freeTapsOf(d)
	// Q is divided by a power of ten that puts the optimum near 1, where a solver's tolerances suit it.
	scale := math.Pow10(int(math.Round(math.Log10(d.Objective))))

	var out strings.Builder
	out.WriteString(sdpaHeader(d, free, scale))
	// The number of variables, the number of blocks, the size of each block, and the objective's coefficients.
	fmt.Fprintf(&out, "%d\n2\n%d %d\n%s%s -1\n",
		tapCount+1, tapCount, free.count, formatNumber(d.Spec.Gamma*d.Spec.Gamma), strings.Repeat(" 0", tapCount-1))

	writeToeplitz := func(matrix, block, size int, firstRow func(lag int) float64) {
		for lag := range size {
			value := formatNumber(firstRow(lag))
			for row := 1; row+lag <= size && value != "0"; row++ {
				fmt.Fprintf(&out, "%d %d %d %d %s\n", matrix, block, row, row+lag, value)
			}
		}
	}
	q := noiseAutocorrelation(d, free)
	// The first two arguments are the numbers of the matrix and of the block, as in this function's comment.
	writeToeplitz(0, 2, free.count, func(lag int) float64 { return -q[lag] * d.Spec.QuantizerNoise() / scale })
	for k := range tapCount {
		writeToeplitz(k+1, 1, tapCount, func(lag int) float64 { return convolvedDiagonal([]float64{1}, k, lag) })
		writeToeplitz(k+1, 2, free.count, func(lag int) float64 { return convolvedDiagonal(free.factor, k, lag) })
	}
	// The last matrix is −v·vᵀ. With a fixed factor, v is multiplied by that polynomial's value at −warp.
	factorGain := real(poly.At(free.factor, complex(-warp, 0)))
	for i := range free.count {
		for j := i; j < free.count; j++ {
			if value := -factorGain * factorGain * math.Pow(-warp, float64(i+j)); value != 0 {
				fmt.Fprintf(&out, "%d 2 %d %d %s\n", tapCount+1, i+1, j+1, formatNumber(value))
			}
		}
	}
	return out.String(), nil
}

// sdpaHeader returns the comment that states the program, and says how to get the noise power from its optimum.
func sdpaHeader(d *study.Design, free freeTaps, scale float64) string {
	objective := "noise_power"
	if method.Reweighted(d.Spec) {
		objective = "objective.value, the noise with its " + study.Weighting(d.Spec) + ","
	}
	return commentLines("*", slices.Concat([]string{
		"scale = " + formatNumber(scale),
		"The least " + objective + " is -scale times the optimal objective. Written by ntflab.",
		"Minimise gamma^2 y0 - t over y0..yP and t, with T(y) and Q + T(y) - t v v' positive semidefinite.",
		"T(y) is the symmetric Toeplitz matrix whose first row is y, and v[k] is (-warp)^k.",
		"Q loses digits that the solver in ntflab keeps, so a design deeper than about 90 dB will not agree.",
	}, free.notes, designFileSection(d)))
}

// noiseAutocorrelation returns the first row of Q for a quantizer noise of 1. Its entry k is the mean over ω of
// W(ω)·|factor(θ)|²·cos(kθ). W is the filter's power gain as the solver weights it, and θ is ω after the all-pass
// warping. The mean is a sum over quadrature nodes ω, each with a mass: its quadrature weight times W(ω).
func noiseAutocorrelation(d *study.Design, free freeTaps) []float64 {
	warp := d.NTF.Warp
	q := make([]float64, free.count)
	warped := warp != 0
	omegas, mass := d.ObjectiveWeight().Nodes(d.Spec.Order, warped)
	for i, omega := range omegas {
		theta := omega + 2*math.Atan2(warp*math.Sin(omega), 1-warp*math.Cos(omega))
		weight := mass[i] * poly.Power(poly.At(free.factor, poly.Unit(theta)))
		for k := range q {
			q[k] += weight * math.Cos(float64(k)*theta)
		}
	}
	return q
}

// freeTaps describes the unknowns of the program. The NTF's taps are the free taps convolved with a fixed factor.
type freeTaps struct {
	count int
	// factor is the polynomial 1 − z⁻¹ for a design with a zero at DC, and otherwise 1.
	factor []float64
	// notes are the lines that explain the factor in the file's header.
	notes []string
}

func freeTapsOf(d *study.Design) freeTaps {
	if !method.HasDCZero(d.Spec) {
		return freeTaps{count: d.Spec.Order + 1, factor: []float64{1}}
	}
	return freeTaps{count: d.Spec.Order, factor: []float64{1, -1}, notes: []string{
		"For the zero at DC, the second matrix M stands as N' M N, where N takes first differences.",
	}}
}

// convolvedDiagonal returns the entry at a lag in the first row of the Toeplitz matrix Nᵀ·T·N. T has ones on its
// diagonals ±k and zeros elsewhere, and N is the matrix that convolves with factor.
func convolvedDiagonal(factor []float64, k, lag int) (sum float64) {
	for i, left := range factor {
		for j, right := range factor {
			if distance := lag + j - i; distance == k || distance == -k {
				sum += left * right
			}
		}
	}
	return sum
}
