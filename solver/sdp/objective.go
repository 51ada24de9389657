package sdp

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/numeric/dense"
)

// absorbRows is how many rows enter the QR factorization at a time: few enough that they stay in the cache.
const absorbRows = 64

// peakFloor times ‖a‖² is added to the min-max objective. So the objective cannot fall under about −160 dB, which keeps
// the problem solvable in float64.
const peakFloor = 1e-16

// Objective is what a solve minimises. It is safe for concurrent use.
type Objective struct {
	order  int
	scale  float64         // the total mass, which is divided out of root so that A = 1 has the value 1
	root   [2]dense.Matrix // R, the triangular square root of the objective, for each half
	points []float64       // the ω_j of a min-max objective
}

// SumOfSquares returns the objective Σ mass[j]·|A(omega[j])|², with omega in radians per sample. It can be used for the
// given order, and for every lower order of the same parity, since the factor R of such an order is a leading block of
// this one.
func SumOfSquares(order int, omega, mass []float64) (*Objective, error) {
	total := floats.Sum(mass)
	if len(omega) != len(mass) || !(total > 0) || math.IsInf(total, 0) || floats.Min(mass) < 0 {
		return nil, errors.New("sdp: need one mass for each frequency, none negative, with a finite sum above 0")
	}
	o, err := newObjective(order, total)
	if err != nil {
		return nil, err
	}
	arena := borrowArena(order)
	defer arenaPool.Put(arena)
	rows := [2]dense.Matrix{arena.Matrix(absorbRows, o.root[0].Cols), arena.Matrix(absorbRows, o.root[1].Cols)}
	scratch := arena.Vector(absorbRows + order + 1 + dense.QRScratchPadding)
	for from := 0; from < len(omega); from += absorbRows {
		count := min(absorbRows, len(omega)-from)
		for j := range count {
			sampleBases(rows[0].Row(j), rows[1].Row(j), omega[from+j], math.Sqrt(mass[from+j]/total))
		}
		for b := range rows {
			rows[b].Rows = count
			o.root[b].UpdateQR(&rows[b], dense.FullRows, scratch)
		}
	}
	return o, nil
}

// Largest returns the min-max objective: the largest |A(omega[j])|², with omega in radians per sample.
func Largest(order int, omega []float64) (*Objective, error) {
	if len(omega) == 0 {
		return nil, errors.New("sdp: need at least one frequency")
	}
	const scale = 1 // A = 1 already has the value 1.
	o, err := newObjective(order, scale)
	if err != nil {
		return nil, err
	}
	o.points = omega
	for b := range o.root {
		o.root[b].SetDiagonal(math.Sqrt(peakFloor))
	}
	return o, nil
}

// newObjective returns an objective whose R is 0.
func newObjective(order int, scale float64) (*Objective, error) {
	if order < 1 {
		return nil, fmt.Errorf("sdp: order is %d; it must be at least 1", order)
	}
	o := &Objective{order: order, scale: scale}
	var arena dense.Arena // not from the pool, since the objective outlives this call
	for b, half := range bases(order) {
		o.root[b] = arena.Matrix(half.size, half.size)
	}
	return o, nil
}
