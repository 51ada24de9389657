// Package fixed is the modulator in integers. The exported C and Verilog are
// both written from a [Model], and match its [Loop] bit for bit.
//
// Signals count quantizer steps up from the lowest level, so the levels are the
// whole numbers 0 to L − 1, whatever L is, and the quantizer is a shift. With B
// input bits, F fraction bits in a signal and C in a coefficient:
//
//	w = (x + 2^(B−1))·(L − 1)·2^(F−B)
//	y = w + round(Σ g[k]·s[k] / 2^C)
//	v = round(y / 2^F), clipped to the levels
//	e = v·2^F − y
//
// Then e enters the chain s, as modulator.Feedback describes. Halves round up.
// An error past its limit is an overload. It saturates at half a step, and the
// chain is emptied: with saturation at the limit alone, a loop of few levels can
// go on oscillating from limit to limit after the overload has passed.
package fixed

import "math"

// Model is a modulator's integer coefficients and word lengths. Each length includes the sign.
type Model struct {
	Levels int
	// Gains are the g, and Warp is λ, times 2^CoefFraction.
	Gains []int64
	Warp  int64

	InputBits              int
	CoefBits, CoefFraction int
	// Fraction is that of every signal.
	Fraction  int
	ErrorBits int
	StateBits int
	// SumBits holds Σ g·s, ProductBits a product with λ, and QuantizerBits y and e before it saturates.
	SumBits, ProductBits, QuantizerBits int
}

// ErrorLimit returns the largest error that is no overload.
func (m *Model) ErrorLimit() int64 { return 1<<(m.ErrorBits-1) - 1 }

// Loop is a model with its state.
type Loop struct {
	*Model
	state []int64
	// overloads counts the samples at which the error saturated.
	overloads int
}

// NewLoop returns the loop at rest.
func (m *Model) NewLoop() *Loop { return &Loop{Model: m, state: make([]int64, len(m.Gains))} }

func round(x int64, bits int) int64 { return (x + 1<<(bits-1)) >> bits }

// Step takes one sample, and returns the output level's index.
func (l *Loop) Step(x int32) int32 {
	level, _ := l.step(x)
	return int32(level)
}

func (l *Loop) step(x int32) (level, y int64) {
	var sum int64
	for k, s := range l.state {
		sum += l.Gains[k] * s
	}
	top := int64(l.Levels - 1)
	y = (int64(x)+1<<(l.InputBits-1))*top<<(l.Fraction-l.InputBits) + round(sum, l.CoefFraction)
	level = min(max(round(y, l.Fraction), 0), top)
	e := level<<l.Fraction - y
	if limit := l.ErrorLimit(); e > limit || e < -limit {
		e = min(max(e, -1<<(l.Fraction-1)), 1<<(l.Fraction-1))
		clear(l.state)
		l.overloads++
	}
	if l.Warp == 0 {
		copy(l.state[1:], l.state)
		l.state[0] = e
		return level, y
	}
	var next int64
	for k, s := range l.state {
		next = e + round(l.Warp*(s-next), l.CoefFraction)
		l.state[k], e = next, s
	}
	return level, y
}

// Input returns the input word nearest to u, whose full scale is ±1.
func (m *Model) Input(u float64) int32 {
	full := math.Ldexp(1, m.InputBits-1)
	return int32(min(max(math.Round(u*full), -full), full-1))
}

// Run makes the loop a lanes.Single. It takes no dither.
func (l *Loop) Run(v, u, _ []float64) (peak float64) {
	step, unit := 2/float64(l.Levels-1), math.Ldexp(1, -l.Fraction)
	for i := range u {
		level, y := l.step(l.Input(u[i]))
		v[i], peak = float64(level)*step-1, max(peak, math.Abs(float64(y)*unit*step-1))
	}
	return peak
}
