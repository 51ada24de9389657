// Package modulator runs the real, nonlinear ΔΣ loop in time, and measures it.
//
// The loop is error feedback, so the signal passes unchanged. With input u:
//
//	y = u + (NTF − 1)·e
//	v = the level nearest to y, ties going up, clipped to ±1
//	e = v − y
//
// and therefore v = u + NTF·e. It starts from a zero state and has no dither.
package modulator

import (
	"math"

	"ntflab/internal/dense"
	"ntflab/internal/poly"
	"ntflab/model"
)

// Loop is a modulator with its state.
type Loop interface {
	// Run turns the input u into the output v, of the same length, and returns the highest |y|.
	Run(v, u []float64) (peak float64)
}

// New returns the floating-point loop for an NTF and a quantizer of at least two levels.
func New(ntf model.NTF, levels int) Loop {
	q := quantizer{step: 2 / float64(levels-1), perUnit: float64(levels-1) / 2, top: float64(levels - 1)}
	switch {
	case ntf.Taps == nil:
		return newSectionLoop(ntf, q)
	case ntf.Warp != 0:
		return &warpedLoop{q, ntf.Warp, Feedback(ntf), make([]float64, ntf.Order())}
	}
	return newFIRLoop(ntf.Taps, q)
}

type quantizer struct{ step, perUnit, top float64 }

func (q quantizer) level(y float64) float64 {
	if q.top == 1 {
		return math.Copysign(1, y+0) // with no branch, which the noise would defeat; adding 0 makes −0 a tie
	}
	index := math.Floor(y*q.perUnit + (q.perUnit + 0.5))
	if index >= q.top+1 {
		return 1
	} else if !(index >= 0) {
		return -1
	}
	return index*q.step - 1
}

// higher is max(peak, |y|) in a form that costs nothing while the peak stands. A NaN wins.
func higher(peak, y float64) float64 {
	if size := math.Abs(y); !(size <= peak) {
		return size
	}
	return peak
}

// stride is how many samples of an FIR loop share one pass over the older errors.
const stride = 8

// firLoop splits the feedback in two. What the errors before a stride add to
// each of its samples is one vector operation; only the few within it wait on the quantizer.
type firLoop struct {
	quantizer
	recent [stride]float64 // the first taps
	older  dense.Matrix    // row i holds the taps that carry error i of the window into each sample of the stride
	errors []float64       // the last errors, oldest first, with room to grow
	sums   []float64
}

func newFIRLoop(taps []float64, q quantizer) *firLoop {
	order := len(taps) - 1
	var arena dense.Arena
	l := &firLoop{quantizer: q, older: arena.Matrix(order, stride), sums: arena.Vector(stride), errors: make([]float64, order, order+4096)}
	copy(l.recent[:], taps)
	for i := range order {
		copy(l.older.Row(i), taps[order-i:])
	}
	return l
}

func (l *firLoop) Run(v, u []float64) (peak float64) {
	order := l.older.Rows
	for from := 0; from < len(u); from += stride {
		if len(l.errors)+stride > cap(l.errors) {
			l.errors = l.errors[:copy(l.errors, l.errors[len(l.errors)-order:])]
		}
		count, seen := copy(l.sums, u[from:]), len(l.errors)
		l.older.Combine(l.sums, l.errors[seen-order:], 1)
		l.errors = l.errors[:seen+count]
		// Each c holds what this stride's errors add to one of the samples to come.
		var c1, c2, c3, c4, c5, c6, c7 float64
		a, out, errors := &l.recent, v[from:][:count], l.errors[seen:][:count]
		for i, sum := range l.sums[:count] {
			y := sum + c1
			level := l.level(y)
			e := level - y
			c1, c2, c3, c4, c5, c6, c7 = c2+a[1]*e, c3+a[2]*e, c4+a[3]*e, c5+a[4]*e, c6+a[5]*e, c7+a[6]*e, a[7]*e
			out[i], errors[i], peak = level, e, higher(peak, y)
		}
	}
	return peak
}

// Feedback returns, for an NTF with taps, the g for which (NTF − 1)·e = Σ g[k]·s[k].
// The states s are those of a chain of all-pass sections, with one multiplier each:
//
//	s′[0] = e + λ·s[0]
//	s′[k] = s[k−1] + λ·(s[k] − s′[k−1])
//
// With λ = 0 the chain is a delay line, and g is the taps after the first.
func Feedback(ntf model.NTF) []float64 {
	g := make([]float64, ntf.Order())
	var sum float64
	for k := len(g) - 1; k >= 0; k-- {
		sum = ntf.Taps[k+1] - ntf.Warp*sum
		g[k] = (1 - ntf.Warp*ntf.Warp) * sum
	}
	return g
}

type warpedLoop struct {
	quantizer
	warp         float64
	gains, state []float64
}

func (l *warpedLoop) Run(v, u []float64) (peak float64) {
	for i, y := range u {
		var feedback float64
		for k, s := range l.state {
			feedback += l.gains[k] * s
		}
		y += feedback
		v[i], peak = l.level(y), higher(peak, y)
		l.push(v[i] - y)
	}
	return peak
}

func (l *warpedLoop) push(e float64) {
	var previous float64
	for k, s := range l.state {
		previous = (e + l.warp*s) - l.warp*previous
		l.state[k], e = previous, s
	}
}

// section is a second-order section in transposed direct form II.
type section struct{ b0, b1, b2, a1, a2, s1, s2 float64 }

func (s *section) step(x float64) float64 {
	y := s.b0*x + s.s1
	s.s1, s.s2 = s.b1*x+s.s2-s.a1*y, s.b2*x-s.a2*y
	return y
}

// sectionLoop runs an NTF as sections whose first samples are all 1, so that
// the feedback is the sum of their first states.
type sectionLoop struct {
	quantizer
	sections []section
}

func newSectionLoop(ntf model.NTF, q quantizer) *sectionLoop {
	l := &sectionLoop{quantizer: q}
	zeros := poly.Quadratics(ntf.Zeros)
	for i, p := range poly.Quadratics(ntf.Poles) {
		l.sections = append(l.sections, section{b0: 1, b1: zeros[i][0], b2: zeros[i][1], a1: p[0], a2: p[1]})
	}
	return l
}

func (l *sectionLoop) Run(v, u []float64) (peak float64) {
	for i, y := range u {
		for k := range l.sections {
			y += l.sections[k].s1
		}
		v[i], peak = l.level(y), higher(peak, y)
		l.push(v[i] - y)
	}
	return peak
}

func (l *sectionLoop) push(e float64) float64 {
	for k := range l.sections {
		e = l.sections[k].step(e)
	}
	return e
}
