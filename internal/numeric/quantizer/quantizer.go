// Package quantizer is the uniform quantizer whose levels run from −1 to +1. It is the one place that computes the
// step Δ, and all that follows from Δ: the levels, the noise power, and the input at which the quantizer overloads.
//
// Where a function takes ditherSteps, that is the peak p of a triangular (TPDF) dither, in steps.
package quantizer

import "math"

// Uniform has L levels, Δ = 2/(L − 1) apart. It is mid-tread if L is odd, and mid-rise if L is even.
type Uniform struct {
	step float64
	// maxIndex is L − 1, and stepsPerUnit is half of that.
	maxIndex, stepsPerUnit float64
	// margin is how many levels at each end are never chosen.
	margin float64
}

// New returns the quantizer with that number of levels, which must be at least 2.
func New(levels int) Uniform {
	maxIndex := float64(levels - 1)
	return Uniform{step: 2 / maxIndex, maxIndex: maxIndex, stepsPerUnit: maxIndex / 2}
}

// WithMargin returns the quantizer that never chooses that many of the lowest and of the highest levels. At least two
// levels must remain.
func (q Uniform) WithMargin(levels int) Uniform {
	q.margin = float64(levels)
	return q
}

// Margin returns how many levels at each end are never chosen.
func (q Uniform) Margin() float64 { return q.margin }

// Step returns Δ, the distance between two neighbouring levels.
func (q Uniform) Step() float64 { return q.step }

// StepsPerUnit returns 1/Δ with no rounding error. It is also the index, whole or not, at which the value 0 lies.
func (q Uniform) StepsPerUnit() float64 { return q.stepsPerUnit }

// MaxIndex returns the index of the level +1. The level −1 has the index 0.
func (q Uniform) MaxIndex() float64 { return q.maxIndex }

// HasZeroLevel reports whether 0 is a level, so that the output can rest there.
func (q Uniform) HasZeroLevel() bool { return q.stepsPerUnit == math.Floor(q.stepsPerUnit) }

// Level returns the value of the level with that index.
func (q Uniform) Level(index float64) float64 {
	return float64((index - q.stepsPerUnit) * q.step)
}

// Index returns the index of a level. The level may be off by rounding errors.
func (q Uniform) Index(level float64) int { return int(level*q.stepsPerUnit + (q.stepsPerUnit + 0.5)) }

// Nearest returns the level nearest to x. A tie goes to the higher level, and x beyond the last levels is clipped.
// With two levels the sign bit decides, so −0 gives −1.
func (q Uniform) Nearest(x float64) float64 {
	if q.maxIndex == 1 {
		return math.Copysign(1, x) // A branch on the sign of noise would be mispredicted half of the time.
	}
	// The conversions to float64 keep the compiler from fusing a product with a sum, which the AVX2 loops do not do.
	index := math.Floor(float64(x*q.stepsPerUnit) + (q.stepsPerUnit + 0.5))
	if index > q.maxIndex-q.margin {
		index = q.maxIndex - q.margin
	} else if !(index > q.margin) {
		index = q.margin
	}
	return float64((index - q.stepsPerUnit) * q.step)
}

// NoisePower returns the power of the error in the linear model: Δ²/12 from rounding, plus p²Δ²/6 from the dither.
func (q Uniform) NoisePower(ditherSteps float64) float64 {
	return q.step * q.step / 12 * (1 + 2*ditherSteps*ditherSteps)
}

// NoOverloadRange returns the size of input up to which the quantizer cannot overload: 1 + Δ/2 − pΔ, less Δ
// for each level of the margin.
func (q Uniform) NoOverloadRange(ditherSteps float64) float64 {
	return 1 + q.step/2 - (ditherSteps+q.margin)*q.step
}

// MaxError returns the largest error, dither included, within the no-overload range: Δ/2 + pΔ.
func (q Uniform) MaxError(ditherSteps float64) float64 {
	return q.step/2 + ditherSteps*q.step
}

// MaxFeedbackNorm returns the largest Σ_{k≥1} |h_k| with which an error-feedback loop keeps the quantizer within its
// no-overload range, on every input up to inputPeak. Here h is the NTF's impulse response. This is the one-norm
// criterion: inputPeak + MaxError·Σ_{k≥1} |h_k| ≤ NoOverloadRange.
func (q Uniform) MaxFeedbackNorm(inputPeak, ditherSteps float64) float64 {
	return (q.NoOverloadRange(ditherSteps) - inputPeak) / q.MaxError(ditherSteps)
}
