// Package loopfilter turns an NTF into the filter NTF − 1, which feeds the quantizer's error back in an error-feedback
// loop. The floating-point loops, the integer loop and the exported matrices all start from its [Filter].
package loopfilter

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/numeric/poly"
	"ntflab/model"
)

// Form is the way that a filter's states are connected.
type Form int

const (
	// DelayLine is a direct-form FIR filter, whose states are the past errors.
	DelayLine Form = iota
	// AllPassChain is a warped FIR filter: each delay is replaced by the all-pass (z⁻¹ − λ)/(1 − λ·z⁻¹), built with one
	// multiplier. With s′ the next states:
	//
	//	s′[0] = e + λ·s[0]
	//	s′[k] = s[k−1] + λ·(s[k] − s′[k−1])
	AllPassChain
	// Biquads are in cascade, each in transposed direct form II. At an odd order the last is of first order, and has
	// one state.
	Biquads
)

// Biquad is (1 + B1·z⁻¹ + B2·z⁻²)/(1 + A1·z⁻¹ + A2·z⁻²).
type Biquad struct{ B1, B2, A1, A2 float64 }

// Filter takes the quantizer's error e into its states s, and gives (NTF − 1)·e = Σ Gains[k]·s[k].
type Filter struct {
	Form  Form
	Gains []float64
	// Warp is the λ of an AllPassChain.
	Warp float64
	// Biquads are set only for the form of that name.
	Biquads []Biquad
}

// Of returns the filter of a valid NTF.
func Of(ntf model.NTF) Filter {
	if ntf.Taps == nil {
		return ofRoots(ntf.Zeros, ntf.Poles)
	}
	// The states are the all-pass sections' outputs without their direct paths, so the gain on the state k is
	// (1 − λ²)·Σ_{m>k} taps[m]·(−λ)^(m−k−1). The sum is taken by Horner's rule.
	gains := make([]float64, ntf.Order())
	var sum float64
	for k := len(gains) - 1; k >= 0; k-- {
		sum = ntf.Taps[k+1] - ntf.Warp*sum
		gains[k] = (1 - ntf.Warp*ntf.Warp) * sum
	}
	return Chain(gains, ntf.Warp)
}

// Chain returns the filter with those gains on a chain of all-pass sections, or with no warp on a delay line.
func Chain(gains []float64, warp float64) Filter {
	if warp == 0 {
		return Filter{Form: DelayLine, Gains: gains}
	}
	return Filter{Form: AllPassChain, Gains: gains, Warp: warp}
}

// ChainNTF returns the NTF whose filter is [Chain] with those gains. It is the inverse of [Of].
func ChainNTF(gains []float64, warp float64) model.NTF {
	taps := make([]float64, len(gains)+1)
	taps[0] = 1
	for k, gain := range gains {
		sum := gain / (1 - warp*warp)
		taps[k] += warp * sum
		taps[k+1] = sum
	}
	return model.NTF{Taps: taps, Warp: warp}
}

// ofRoots returns the NTF as biquads in cascade. Each puts out its input plus its first state, so NTF − 1 is the sum of
// the first states.
func ofRoots(zeros, poles []complex128) Filter {
	f := Filter{Form: Biquads, Gains: make([]float64, len(poles))}
	nums := poly.Quadratics(zeros)
	for i, den := range poly.Quadratics(poles) {
		f.Biquads = append(f.Biquads, Biquad{B1: nums[i][0], B2: nums[i][1], A1: den[0], A2: den[1]})
		f.Gains[2*i] = 1
	}
	return f
}

// Step takes one error into the states. Each product is wrapped in float64(), which keeps the compiler from fusing it
// with a sum, so that a vector loop gives the same bits.
func (f Filter) Step(state []float64, e float64) {
	if f.Form == Biquads {
		f.stepBiquads(state, e)
		return
	}
	in := e
	next := 0.0
	for k, s := range state {
		next = in + float64(f.Warp*(s-next))
		state[k] = next
		in = s
	}
}

func (f Filter) stepBiquads(state []float64, in float64) {
	for i, b := range f.Biquads {
		own := state[2*i:]
		out := in + own[0]
		own[0] = float64(b.B1*in) - float64(b.A1*out)
		if len(own) > 1 {
			own[0] += own[1]
			own[1] = float64(b.B2*in) - float64(b.A2*out)
		}
		in = out
	}
}

// ABCD returns the loop filter in state-space form, as the Delta Sigma Toolbox lays it out: one matrix that takes the
// state, the input u and the output v to the next state and the quantizer's input y. Here y = u + Gains·state, and the
// filter is fed v − y. Each column is found by taking one step from a unit vector.
func (f Filter) ABCD() [][]float64 {
	order := len(f.Gains)
	rows := make([][]float64, order+1)
	for column := range order + 2 {
		unit := make([]float64, order+2)
		unit[column] = 1
		state := unit[:order]
		u := unit[order]
		v := unit[order+1]
		y := u + floats.Dot(f.Gains, state)
		f.Step(state, v-y)
		for i, value := range append(state, y) {
			rows[i] = append(rows[i], value)
		}
	}
	return rows
}

// ChainPeaks returns the largest value that each state of a [Chain] can reach while no error is larger than 1. That is
// the one-norm Σ|h| of the state's impulse response.
func ChainPeaks(order int, warp float64) []float64 {
	const (
		// negligibleRest ends the run. The sum that the responses still have to come is estimated as the order times
		// the sum of the states' sizes, over 1 − |λ|, and the run ends when that is under this value.
		negligibleRest = 1e-12
		// tailMargin is added to each peak of a warped chain for that rest. It is far more than that estimate, and only
		// 0.1% of a peak of 1.
		tailMargin = 1e-3
	)
	var noGains []float64 // Only the states are read.
	chain := Chain(noGains, warp)
	state := make([]float64, order)
	peaks := make([]float64, order)
	for e := 1.0; e != 0 || floats.Norm(state, 1)*float64(order) > negligibleRest*(1-math.Abs(warp)); e = 0 {
		chain.Step(state, e)
		for k, s := range state {
			peaks[k] += math.Abs(s)
		}
	}
	if warp != 0 {
		floats.AddConst(tailMargin, peaks)
	}
	return peaks
}
