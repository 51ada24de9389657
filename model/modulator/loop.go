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
	"ntflab/internal/simulation/lanes"
	"ntflab/internal/simulation/loopfilter"
	"ntflab/model"
)

// Loop is a modulator with its state.
type Loop interface {
	// Run turns the input u into the output v, of the same length, and returns the highest |y|.
	Run(v, u []float64) (peak float64)
}

// New returns the floating-point loop for an NTF and a quantizer of at least two levels.
func New(ntf model.NTF, levels int) Loop { return &undithered{loop: lanes.NewSingle(ntf, levels)} }

// undithered is a loop that is given no dither.
type undithered struct {
	loop lanes.Single
	none [1024]float64
}

func (l *undithered) Run(v, u []float64) (peak float64) {
	for from := 0; from < len(u); from += len(l.none) {
		to := min(from+len(l.none), len(u))
		peak = max(peak, l.loop.Run(v[from:to], u[from:to], l.none[:to-from]))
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
func Feedback(ntf model.NTF) []float64 { return loopfilter.Of(ntf).Gains }

// GuaranteedAmplitude returns the input peak up to which the quantizer can never
// overload, whatever the input's shape, and whether there is one. With h the
// NTF's impulse response it is 1 + Δ/2 − (Δ/2)·Σ_{k≥1} |h_k|.
func GuaranteedAmplitude(ntf model.NTF, levels int) (float64, bool) {
	return lanes.GuaranteedAmplitude(ntf, levels, 0)
}
