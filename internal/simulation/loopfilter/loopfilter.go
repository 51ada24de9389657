// Package loopfilter realizes NTF − 1 in time, whichever form the NTF has. The floating-point
// loops, the integer one and the exported matrices all start from its [Filter].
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
	// DelayLine holds past errors.
	DelayLine Form = iota
	// AllPassChain has one multiplier a section. With λ = 0 it would be a delay line:
	//
	//	s′[0] = e + λ·s[0]
	//	s′[k] = s[k−1] + λ·(s[k] − s′[k−1])
	AllPassChain
	// Biquads are in cascade, each in transposed direct form II. At an odd order the last has one state.
	Biquads
)

// Biquad is (1 + B1·z⁻¹ + B2·z⁻²)/(1 + A1·z⁻¹ + A2·z⁻²).
type Biquad struct{ B1, B2, A1, A2 float64 }

// Filter takes the quantizer's error e into its states s, and gives (NTF − 1)·e = Σ Gains[k]·s[k].
type Filter struct {
	Form    Form
	Gains   []float64
	Warp    float64
	Biquads []Biquad
}

// Of returns the filter of a valid NTF.
func Of(ntf model.NTF) Filter {
	if ntf.Taps == nil {
		return ofRoots(ntf.Zeros, ntf.Poles)
	}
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

// ChainNTF returns the NTF of [Chain]. It undoes [Of].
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

func ofRoots(zeros, poles []complex128) Filter {
	f := Filter{Form: Biquads, Gains: make([]float64, len(poles))}
	nums := poly.Quadratics(zeros)
	for i, den := range poly.Quadratics(poles) {
		f.Biquads = append(f.Biquads, Biquad{B1: nums[i][0], B2: nums[i][1], A1: den[0], A2: den[1]})
		f.Gains[2*i] = 1
	}
	return f
}

// Step takes one error into the states.
func (f Filter) Step(state []float64, e float64) {
	if f.Form == Biquads {
		f.stepBiquads(state, e)
		return
	}
	in, next := e, 0.0
	for k, s := range state {
		next = in + f.Warp*(s-next)
		state[k] = next
		in = s
	}
}

func (f Filter) stepBiquads(state []float64, in float64) {
	for i, b := range f.Biquads {
		own := state[2*i:]
		out := in + own[0]
		own[0] = b.B1*in - b.A1*out
		if len(own) > 1 {
			own[0] += own[1]
			own[1] = b.B2*in - b.A2*out
		}
		in = out
	}
}

// ABCD returns the whole loop filter as the matrix that takes the state, the input u and the output v to the
// next state and the quantizer's input y. Here y = u + Gains·state, and the filter is fed v − y.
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

// ChainPeaks returns the most that each state of a [Chain] can hold, for errors of size 1:
// the sum of its impulse response's sizes.
func ChainPeaks(order int, warp float64) []float64 {
	// tail is what the responses can still add once the states have fallen under died.
	const died, tail = 1e-12, 1e-3
	chain := Chain(nil, warp)
	state := make([]float64, order)
	peaks := make([]float64, order)
	for e := 1.0; e != 0 || floats.Norm(state, 1)*float64(order) > died*(1-math.Abs(warp)); e = 0 {
		chain.Step(state, e)
		for k, s := range state {
			peaks[k] += math.Abs(s)
		}
	}
	if warp != 0 {
		floats.AddConst(tail, peaks)
	}
	return peaks
}
