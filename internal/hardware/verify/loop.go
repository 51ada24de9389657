package verify

import (
	"math"
	"math/cmplx"

	"ntflab/internal/hardware/structure"
	"ntflab/internal/simulation/loop"
)

// Loop is a structure, with what it takes to read it as a floating-point loop.
type Loop struct {
	*structure.Structure
	// Target is the quantizer's input. Its value is TargetZero plus TargetUnit for each of its last bits.
	Target                 structure.Signal
	TargetZero, TargetUnit float64
	// Wraps tells that an overload can leave anything in its states.
	Wraps bool
	// Gain is the signal's, at a frequency in radians a sample. Nil is 1.
	Gain func(omega float64) complex128
}

// Value returns an output as a share of full scale.
func (l Loop) Value(output int32) float64 {
	if l.IsPCM() {
		return float64(output) * 2 / float64(l.Levels)
	}
	return float64(output)*2/float64(l.Levels-1) - 1
}

// Delay returns the group delay at a frequency, in samples from an input to the output that its own step gives.
func (l Loop) Delay(omega float64) float64 {
	const apart = 1e-7
	if l.Gain == nil {
		return 0
	}
	return cmplx.Phase(l.Gain(omega)/l.Gain(omega+apart)) / apart
}

// integerLoop is a loop.Loop. It makes its own dither.
type integerLoop struct {
	Loop
	model   *structure.Model
	samples int
	// overloaded tells of an overload after start-up.
	overloaded bool
}

func (r *integerLoop) Run(v, u []float64) (peak float64) {
	bits := r.InputBits()
	before := r.model.Overloads
	var highest, lowest int64 = math.MinInt64, math.MaxInt64
	for i := range u {
		v[i] = r.Value(r.model.Step(structure.Code(u[i], bits)))
		highest = max(highest, r.model.Value(r.Target))
		lowest = min(lowest, r.model.Value(r.Target))
	}
	r.samples += len(u)
	r.overloaded = r.overloaded || r.model.Overloads > before && r.samples > MaxRecoverySamples
	return max(r.TargetZero+float64(highest)*r.TargetUnit, -r.TargetZero-float64(lowest)*r.TargetUnit)
}

// idealLoop is a floating-point loop with the integer one's input, and with its levels.
type idealLoop struct {
	inner  loop.Loop
	bits   Bits
	levels float64
	input  []float64
}

func (r *idealLoop) Run(v, u []float64) (peak float64) {
	// PCM codes are L/(L − 1) times as close as the design's levels, and half a step lower.
	scale, offset := 1.0, 0.0
	if r.bits.Output > 0 {
		scale = r.levels / (r.levels - 1)
		offset = 1 / (r.levels - 1)
	}
	unit := math.Ldexp(scale, 1-r.bits.Input)
	r.input = r.input[:0]
	for _, x := range u {
		r.input = append(r.input, float64(structure.Code(x, r.bits.Input))*unit+offset)
	}
	peak = r.inner.Run(v, r.input)
	for i := range v {
		v[i] = (v[i] - offset) / scale
	}
	return peak
}
