// Package onenorm finds the FIR with the lowest noise under a limit on the one-norm of its taps:
//
//	minimise    Σ_j mass_j·|A(ω_j)|² = ‖R·a‖²
//	subject to  a_0 = 1,  Σ_{k≥1} |a_k| ≤ c,
//
// where A(ω) = Σ a_k·e^−jkω has the taps a_0 to a_P, the frequencies ω_j with their masses are a quadrature rule for
// the noise (see [ntflab/model.Weight.Nodes]), and R is the triangular QR factor of the objective. RᵀR is never formed:
// that would lose half the digits, and steep filters need them.
//
// With r_k the column of R that multiplies a_k, the feasible points R·a fill the polytope whose vertices are
// r_0 ± c·r_k. The optimum is the point of that polytope nearest to the origin, which Wolfe's minimum-norm-point
// algorithm (1976) finds in a finite number of steps.
//
// Any vector w proves that no point of the polytope is nearer to the origin than (w·r_0 − c·max_k |w·r_k|)/‖w‖.
// Taking the present point for w gives a lower bound at each step, and so a duality gap.
package onenorm

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/progress"
	"ntflab/internal/numeric/dense"
	"ntflab/internal/numeric/poly"
)

const (
	// targetGap is the relative duality gap at which the iteration stops. It is a tenth of the gap that package solver
	// calls optimal.
	targetGap = 1e-7
	// maxStepsPerTap, times the number of taps, limits the steps. It is only a guard against a cycle caused by
	// rounding, so it is far above the few steps for each tap that a solve takes.
	maxStepsPerTap = 50
	// absorbNodes is how many frequencies enter the QR factorization at a time: few enough that their rows stay in the
	// cache.
	absorbNodes = 32
)

// These are the values of [Result.Reason], one for each way in which the iteration can stop short of targetGap.
const (
	reasonStepLimit = "it reached its limit on steps"
	reasonStalled   = "rounding left it no step that lowers the noise"
)

// Problem is one minimisation.
type Problem struct {
	// Omega holds the frequencies, in radians per sample, and Mass holds a mass above 0 for each.
	Omega, Mass []float64
	Order       int
	// Limit is c, above 0. The lower bound is proved for this limit.
	Limit float64
	// Margin is how far under Limit the one-norm of the taps stays, to allow for rounding.
	Margin float64
}

// Result holds the best taps found, with the proof of how good they are.
type Result struct {
	Taps []float64
	// Value is the objective at Taps. No taps whose one-norm is within the Limit have an objective under Bound.
	Value, Bound float64
	// Steps is the number of major cycles of Wolfe's algorithm. It is 0 if the one-norm's limit does not bind.
	Steps int
	// Reason says why the iteration stopped short of its target gap, as a clause that can follow "because".
	// It is empty if the iteration reached that gap.
	Reason string
}

// Solve returns the optimum. Its only error is that of a cancelled context.
func Solve(ctx context.Context, p Problem) (Result, error) {
	total := floats.Sum(p.Mass)
	root, err := factor(ctx, p, total)
	if err != nil {
		return Result{}, err
	}
	columns := columnsOf(root)
	r := unconstrained(root)
	if floats.Norm(r.Taps[1:], 1) > p.Limit-p.Margin {
		r, err = nearestPoint(ctx, columns, p)
	}
	if err != nil {
		return Result{}, err
	}
	point := make([]float64, len(columns))
	for k, tap := range r.Taps {
		floats.AddScaled(point, tap, columns[k])
	}
	r.Value = total * floats.Dot(point, point)
	r.Bound *= total
	return r, nil
}

// factor returns R, with the masses divided by their total. Each frequency gives two rows, the real and the imaginary
// part of A. The columns belong to a_1 to a_P and last to a_0, which makes [unconstrained] a back substitution.
func factor(ctx context.Context, p Problem, total float64) (*dense.Matrix, error) {
	n := p.Order + 1
	var arena dense.Arena
	root := arena.Matrix(n, n)
	rows := arena.Matrix(2*absorbNodes, n)
	scratch := arena.Vector(2*absorbNodes + n + dense.QRScratchPadding)
	for from := 0; from < len(p.Omega) && ctx.Err() == nil; from += absorbNodes {
		count := min(absorbNodes, len(p.Omega)-from)
		for j := range count {
			cosines, sines := rows.Row(2*j), rows.Row(2*j+1)
			phasor := complex(math.Sqrt(p.Mass[from+j]/total), 0)
			turn := poly.Unit(p.Omega[from+j])
			for k := range n {
				column := (k + p.Order) % n // This is k − 1, except that a_0 goes last.
				cosines[column] = real(phasor)
				sines[column] = imag(phasor)
				phasor *= turn
			}
		}
		rows.Rows = 2 * count
		root.UpdateQR(&rows, dense.FullRows, scratch)
	}
	return &root, ctx.Err()
}

// columnsOf returns the columns of R in the order of the taps, r_0 to r_P.
func columnsOf(root *dense.Matrix) [][]float64 {
	n := root.Cols
	columns := make([][]float64, n)
	for j := range n {
		column := make([]float64, n)
		for i := range j + 1 {
			column[i] = root.At(i, j)
		}
		columns[(j+1)%n] = column
	}
	return columns
}

// unconstrained returns the least-squares optimum, which ignores the limit on the one-norm. There R·a is 0 except for
// its last element, which a_0 = 1 fixes.
func unconstrained(root *dense.Matrix) Result {
	order := root.Cols - 1
	residual := root.At(order, order)
	a := make([]float64, order+1)
	a[order] = residual
	root.SolveVec(a)
	return Result{Taps: append([]float64{1}, a[:order]...), Bound: residual * residual}
}

// nearestPoint runs the major cycles of Wolfe's algorithm. Each adds to the face the vertex that lies furthest in the
// direction from the present point w toward the origin, and then moves w to the face's nearest point. It sets all of
// the result but Value, for masses that sum to 1.
func nearestPoint(ctx context.Context, columns [][]float64, p Problem) (Result, error) {
	r := Result{Reason: reasonStepLimit}
	report := progress.From(ctx)
	f := &face{columns: columns}
	w := columns[0]
	for ; r.Steps < maxStepsPerTap*len(columns); r.Steps++ {
		if err := ctx.Err(); err != nil {
			return r, err
		}
		tap, slope := steepestTap(columns, w)
		value := floats.Dot(w, w)
		distance := max(floats.Dot(w, columns[0])-p.Limit*math.Abs(slope), 0)
		r.Bound = max(r.Bound, distance*distance/value)
		report.Report(r.Bound / value)
		next := vertex{tap: tap, value: -math.Copysign(p.Limit-p.Margin, slope)}
		// Before the first step the face is empty, and w is not yet one of its points.
		if r.Steps > 0 && r.Bound >= (1-targetGap)*value {
			r.Reason = ""
			break
		}
		// In exact arithmetic, a point that is not optimal always has a new vertex outside the span of its face.
		if slices.Contains(f.vertices, next) || len(f.vertices) == len(columns) || !f.add(next) {
			r.Reason = reasonStalled
			break
		}
		w = f.minorCycle()
	}
	r.Taps = f.taps()
	return r, nil
}

// steepestTap returns the k ≥ 1 with the largest |w·r_k|, and that product.
func steepestTap(columns [][]float64, w []float64) (tap int, slope float64) {
	tap = 1
	for k := 1; k < len(columns); k++ {
		product := floats.Dot(columns[k][:k], w[:k]) // r_k is column k − 1 of the triangular R, so the rest is 0
		if math.Abs(product) > math.Abs(slope) {
			tap = k
			slope = product
		}
	}
	return tap, slope
}
