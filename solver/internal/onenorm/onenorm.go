// Package onenorm finds the FIR with the least noise under a limit on the sum of its taps' sizes:
//
//	minimise    Σ_j mass_j·|A(ω_j)|² = ‖R·a‖²
//	subject to  a_0 = 1,  Σ_{k≥1} |a_k| ≤ c.
//
// With r_k the columns of R, the points R·a fill the polytope whose vertices are r_0 ± c·r_k. The optimum is its
// point nearest to the origin, which the method of Wolfe (1976) finds in a finite number of steps. Any vector w
// proves that no point is nearer than (w·r_0 − c·max|w·r_k|)/‖w‖. RᵀR is never formed: that would lose half the
// digits, and steep filters need them.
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
	// targetGap is the relative duality gap at which the iteration stops.
	targetGap = 1e-7
	// stepsPerTap ends an iteration that rounding keeps from ending by itself.
	stepsPerTap = 50
	// absorbNodes is how many nodes enter the QR factorization at a time, so that their rows stay in cache.
	absorbNodes = 32
)

// The values of [Result.Reason].
const (
	reasonStepLimit = "it reached its limit on steps"
	reasonStalled   = "rounding left it no step that lowers the noise"
)

// Problem is one minimisation. Each frequency has a mass above 0.
type Problem struct {
	Omega, Mass []float64
	Order       int
	// Limit is c, above 0. The bound is proved for it, and the taps keep Margin under it.
	Limit, Margin float64
}

// Result is the best taps found, with the proof of how good they are.
type Result struct {
	Taps []float64
	// Value is the objective at Taps; no taps within the limit are under Bound.
	Value, Bound float64
	Steps        int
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
	r := unlimited(root)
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

// factor returns R for masses that sum to 1. The column of a_0 is the last.
func factor(ctx context.Context, p Problem, total float64) (*dense.Matrix, error) {
	n := p.Order + 1
	var arena dense.Arena
	root := arena.Matrix(n, n)
	rows := arena.Matrix(2*absorbNodes, n)
	scratch := arena.Vector(2*absorbNodes + n + 8)
	for from := 0; from < len(p.Omega) && ctx.Err() == nil; from += absorbNodes {
		count := min(absorbNodes, len(p.Omega)-from)
		for j := range count {
			cosines, sines := rows.Row(2*j), rows.Row(2*j+1)
			phasor := complex(math.Sqrt(p.Mass[from+j]/total), 0)
			turn := poly.Unit(p.Omega[from+j])
			for k := range n {
				column := (k + p.Order) % n
				cosines[column] = real(phasor)
				sines[column] = imag(phasor)
				phasor *= turn
			}
		}
		rows.Rows = 2 * count
		root.Absorb(&rows, false, scratch)
	}
	return &root, ctx.Err()
}

// columnsOf returns r_0 to r_P.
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

// unlimited returns the optimum with no limit, where R·a is 0 but for its last element.
func unlimited(root *dense.Matrix) Result {
	order := root.Cols - 1
	least := root.At(order, order)
	a := make([]float64, order+1)
	a[order] = least
	root.SolveVec(a)
	return Result{Taps: append([]float64{1}, a[:order]...), Bound: least * least}
}

// nearestPoint adds the vertex that leads nearest to the origin, until none does.
func nearestPoint(ctx context.Context, columns [][]float64, p Problem) (Result, error) {
	r := Result{Reason: reasonStepLimit}
	report := progress.From(ctx)
	f := &face{columns: columns}
	w := columns[0]
	for ; r.Steps < stepsPerTap*len(columns); r.Steps++ {
		if err := ctx.Err(); err != nil {
			return r, err
		}
		tap, slope := steepest(columns, w)
		value := floats.Dot(w, w)
		distance := max(floats.Dot(w, columns[0])-p.Limit*math.Abs(slope), 0)
		r.Bound = max(r.Bound, distance*distance/value)
		report.Report(r.Bound / value)
		next := vertex{tap: tap, value: -math.Copysign(p.Limit-p.Margin, slope)}
		proved := r.Steps > 0 && r.Bound >= (1-targetGap)*value
		if proved {
			r.Reason = ""
			break
		}
		if slices.Contains(f.vertices, next) || len(f.vertices) == len(columns) || !f.add(next) {
			r.Reason = reasonStalled
			break
		}
		w = f.descend()
	}
	r.Taps = f.taps()
	return r, nil
}

// steepest returns the k ≥ 1 with the largest |w·r_k|, and that product.
func steepest(columns [][]float64, w []float64) (tap int, slope float64) {
	tap = 1
	for k := 1; k < len(columns); k++ {
		product := floats.Dot(columns[k][:k], w[:k]) // R is triangular
		if math.Abs(product) > math.Abs(slope) {
			tap, slope = k, product
		}
	}
	return tap, slope
}
