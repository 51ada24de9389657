package iir

import (
	"cmp"
	"math"

	"ntflab/internal/base/invalid"
	"ntflab/model"
)

// MaxOrder is the highest order that is designed.
const MaxOrder = 16

const (
	// fineCells is the size of the mesh on which designs are compared and polished.
	fineCells = 300
	// notchCost is the share of the noise, 0.01 dB, that is spent to keep a zero at DC from being cancelled.
	notchCost = 2.3e-3
	// notchDepth keeps that to a small part of ln γ too, which is all that there is to spend.
	notchDepth = 4
	// notchProbe is how far inside the notch its width is sensed.
	notchProbe = 1e-3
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
	t.fine = t.mesh(fineCells)
	return t, nil
}

// mesh returns a mesh of about so many cells.
//
// Where the weight has no use for a zero at DC, the least noise comes of cancelling it with a pole, and the
// loop would then take for ever to settle. So with DCZero the mesh has a node just above DC, whose noise is
// λ/δ² for a notch of width δ. The notch itself costs level·δ, and λ sets where the sum of the two is least.
func (t *task) mesh(cells int) *mesh {
	g := t.grid
	m := g.mesh(cells)
	if t.DCZero {
		width := notchCost * min(g.limit/g.level, notchDepth*math.Log(t.Gamma))
		shoulder := g.best[0] / g.mass[0]
		lambda := g.level * width * width * width / (2 * shoulder)
		omega := notchProbe * width
		m.addPoint(omega, lambda/(omega*omega))
	}
	return m
}
