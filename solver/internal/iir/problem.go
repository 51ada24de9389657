package iir

import (
	"cmp"

	"ntflab/internal/base/invalid"
	"ntflab/model"
)

// MaxOrder is the highest order that is designed.
const MaxOrder = 16

// The fine mesh is that on which designs are compared and polished. Its reach leaves F good to about 1e-5.
const (
	fineCells = 300
	fineReach = 0.5
)

// Problem is what an NTF is designed for.
type Problem struct {
	// Weight is already scaled by any band priority, and averaged over any corners.
	Weight *model.Weight
	// Gamma is the limit on the peak gain, from 1.001 to 1000.
	Gamma float64
	// DCZero holds one zero at exactly z = 1.
	DCZero bool
	// OnCircle holds every zero on the unit circle.
	OnCircle bool
}

// Design is a stable NTF that keeps to γ, as zeros and poles in exactly conjugate pairs.
type Design struct {
	NTF model.NTF
	// NoiseGain is that of the NTF under the problem's weight.
	NoiseGain float64
}

// task is a problem made ready for descents, which only read it.
type task struct {
	Problem
	// gamma is the problem's, less the margin.
	gamma float64
	grid  *grid
	fine  *mesh
}

func newTask(p Problem, order int) (*task, error) {
	err := cmp.Or(invalid.Range("ntf.order", order, 1, MaxOrder), invalid.Range("ntf.gamma", p.Gamma, 1.001, 1000))
	if err != nil {
		return nil, err
	}
	t := &task{Problem: p, gamma: p.Gamma * (1 - leastMargin), grid: newGrid(p.Weight, p.Gamma)}
	t.fine = t.mesh(fineCells, fineReach)
	return t, nil
}
