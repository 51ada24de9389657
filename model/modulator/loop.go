// Package modulator runs the real, nonlinear ΔΣ loop in time, and measures it.
//
// The loop is error feedback, so the signal passes unchanged. With the input u and the dither d, if there is any:
//
//	y = u + (NTF − 1)·e
//	v = the level nearest to y + d, ties going up, clipped to ±1
//	e = v − y
//
// Therefore v = u + NTF·e. A new loop starts with all its states at 0.
package modulator

import (
	"ntflab/internal/simulation/loop"
	"ntflab/internal/simulation/loopfilter"
	"ntflab/model"
)

// Loop is a modulator with its state.
type Loop interface {
	// Run turns the input u into the output v, of the same length, and returns the highest |y|.
	// The state carries over from one call to the next.
	Run(v, u []float64) (peak float64)
}

// New returns the floating-point loop for an NTF and a quantizer of at least two levels. It has no dither.
func New(ntf model.NTF, levels int) Loop {
	const (
		noDither   = 0
		unusedSeed = 0
	)
	return NewDithered(ntf, levels, noDither, unusedSeed)
}

// NewDithered is [New] with triangular dither at the quantizer. The dither's peak is in quantizer steps, as
// [model.Spec.Dither] is. The seed chooses its samples; the commands use the seed 1.
func NewDithered(ntf model.NTF, levels int, dither float64, seed uint64) Loop {
	config := loop.Config{NTF: ntf, Levels: levels, Dither: dither, Seed: seed}
	return &floatLoop{Loop: loop.New(config), config: config}
}

// floatLoop is a loop of this package. It remembers what it was made from, so that [Simulate] can predict its noise.
type floatLoop struct {
	loop.Loop
	config loop.Config
}

// Feedback returns, for an NTF with taps, the g for which (NTF − 1)·e = Σ g[k]·s[k].
// The states s belong to a chain of first-order all-pass sections, with one multiplier each. Here λ is the
// NTF's Warp, and s′ is the state at the next sample:
//
//	s′[0] = e + λ·s[0]
//	s′[k] = s[k−1] + λ·(s[k] − s′[k−1])
//
// With λ = 0 the chain is a delay line, and g is the taps after the first.
func Feedback(ntf model.NTF) []float64 { return loopfilter.Of(ntf).Gains }

// GuaranteedAmplitude returns the input peak up to which the quantizer of a loop without dither can never overload,
// whatever the input's shape, and whether there is such a peak. This is the one-norm criterion: with h the NTF's
// impulse response, the peak is 1 + Δ/2 − (Δ/2)·Σ_{k≥1} |h_k|.
func GuaranteedAmplitude(ntf model.NTF, levels int) (float64, bool) {
	return loop.Config{NTF: ntf, Levels: levels}.GuaranteedAmplitude()
}
