package iir

import (
	"cmp"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/limits"
	"ntflab/model"
)

// MaxOrder is the highest order that is designed. It sizes the arrays of a point, so that a step allocates nothing.
const MaxOrder = 16

// The fine mesh is the one on which designs are compared and polished. See doc.go for F and κ.
const (
	// fineCells is its number of cells before it is refined around the poles. More cells follow the weight more
	// closely, and the time of a step is in proportion to them.
	fineCells = 300
	// fineWidthRatio is its [mesh.maxWidthRatio], which usually leaves F accurate to 1e-5 or better. With a narrow band
	// and a high order the error can be several times that.
	fineWidthRatio = 0.5
	// fineTolerance is the fall in ln F that is not worth a step on it: a tenth of that usual error.
	fineTolerance = 1e-6
)

// Problem is what an NTF is designed for.
type Problem struct {
	// Weight is the W of the objective. Any [model.Spec.BandPriorityDB] and [model.Spec.Corners] are already part of
	// it.
	Weight *model.Weight
	// Gamma is the limit on the peak gain, from 1.001 to 1000.
	Gamma float64
	// DCZero holds one zero at exactly z = 1.
	DCZero bool
	// OnCircle holds every zero on the unit circle.
	OnCircle bool
}

// Result is a stable NTF whose gain stays under γ. Its complex zeros and poles are in exactly conjugate pairs.
type Result struct {
	NTF model.NTF
	// NoiseGain is the mean of |NTF|²·W, for the problem's weight W.
	NoiseGain float64
}

// task is a problem with the tables that every descent needs. Descents only read it, so they can run in parallel.
type task struct {
	Problem
	// gamma is the γ that descents work with: the problem's Gamma, less the share minMargin of it.
	gamma float64
	grid  *grid
	fine  *mesh
}

// newTask checks the order and γ, and tabulates the weight.
func newTask(p Problem, order int) (*task, error) {
	err := cmp.Or(
		invalid.Range("ntf.order", order, 1, MaxOrder),
		invalid.Range("ntf.gamma", p.Gamma, limits.MinGamma, limits.MaxGamma),
	)
	if err != nil {
		return nil, err
	}
	t := &task{Problem: p, gamma: p.Gamma * (1 - minMargin), grid: newGrid(p.Weight, p.Gamma)}
	t.fine = t.newMesh(fineCells, fineWidthRatio)
	return t, nil
}
