package verify

import (
	"math"
	"math/cmplx"

	"ntflab/internal/hardware/structure"
	"ntflab/internal/numeric/quantizer"
	"ntflab/internal/simulation/loop"
)

// Loop is a modulator in integers, with the scales that convert its signals to those of a floating-point loop.
type Loop struct {
	*structure.Structure
	// Target is the quantizer's input. In units of full scale, its value is TargetZero + Target·TargetUnit.
	Target                 structure.Signal
	TargetZero, TargetUnit float64
	// Wraps is true if the states can wrap around, so that an overload can leave any values in them.
	Wraps bool
	// STF is the signal transfer function (STF), at a frequency in radians per sample. If it is nil the STF is 1.
	STF func(omega float64) complex128
}

// pcmQuantizer returns the quantizer whose levels include the values of a number of PCM codes. The codes run from −1 to
// one step under +1, so this quantizer has one more level, at +1, which no code stands for.
func pcmQuantizer(codes int) quantizer.Uniform { return quantizer.New(codes + 1) }

// outputScale returns the quantizer whose levels the loop's outputs stand for, and the index of the level for which the
// output is 0.
func (l Loop) outputScale() (levels quantizer.Uniform, indexOffset float64) {
	if l.IsPCM() {
		return pcmQuantizer(l.Levels), float64(l.Levels / 2)
	}
	return quantizer.New(l.Levels), 0
}

// Value converts an output of the loop, which is a level's index or a PCM code, to units of full scale.
func (l Loop) Value(output int32) float64 {
	levels, indexOffset := l.outputScale()
	return levels.Level(float64(output) + indexOffset)
}

// Delay returns the STF's group delay −dφ/dω in samples, at a frequency in radians per sample. A delay of 0 means that
// an input acts on the output which the same step of the model returns.
func (l Loop) Delay(omega float64) float64 {
	// omegaStep is the step of the finite difference, in radians per sample. It is small beside any signal band, and
	// the phase's rounding error of about 1e-16 still moves the delay by only about 1e-9 samples.
	const omegaStep = 1e-7
	if l.STF == nil {
		return 0
	}
	return cmplx.Phase(l.STF(omega)/l.STF(omega+omegaStep)) / omegaStep
}

// integerLoop adapts a Loop to the interface [loop.Loop], so that package simulation can measure it. Any dither comes
// from the structure's own generator.
type integerLoop struct {
	Loop
	model *structure.Model
	// gain is the gain of the structure's input stage. The input is divided by it, so that the output follows the
	// input.
	gain float64
	// samples counts the samples that have been run.
	samples int
	// overloaded is true once the model has overloaded in a call of Run that ended after the time allowed for start-up.
	overloaded bool
	// endsAtOverload makes such an overload count as a runaway, which ends the run at once.
	endsAtOverload bool
}

// Run implements [loop.Loop].
func (l *integerLoop) Run(v, u []float64) (peak float64) {
	inputBits := l.InputBits()
	levels, indexOffset := l.outputScale()
	overloadsBefore := l.model.Overloads
	maxTarget := int64(math.MinInt64)
	minTarget := int64(math.MaxInt64)
	for i := range u {
		output := l.model.Step(structure.Code(u[i]/l.gain, inputBits))
		v[i] = levels.Level(float64(output) + indexOffset)
		maxTarget = max(maxTarget, l.model.Value(l.Target))
		minTarget = min(minTarget, l.model.Value(l.Target))
	}
	l.samples += len(u)
	if l.model.Overloads > overloadsBefore && l.samples > MaxRecoverySamples {
		l.overloaded = true
	}
	if l.overloaded && l.endsAtOverload {
		return math.Inf(1)
	}
	return max(l.TargetZero+float64(maxTarget)*l.TargetUnit, -l.TargetZero-float64(minTarget)*l.TargetUnit)
}

// idealLoop is a floating-point loop with the interface of the hardware: its input is rounded to the input's word, and
// its output has the hardware's levels. It is the best that an integer loop can be expected to match.
type idealLoop struct {
	inner     loop.Loop
	inputBits int
	// gain is as in [integerLoop].
	gain float64
	// A value x of the hardware is scale·x + offset in the inner loop. The two differ only with PCM codes.
	scale, offset float64
	// innerInput is a buffer that each call of Run reuses.
	innerInput []float64
}

// newIdealLoop returns the floating-point loop of a configuration, with the reference's input word and output levels.
func (r *Reference) newIdealLoop(config loop.Config) loop.Loop {
	ideal := &idealLoop{inner: loop.New(config), inputBits: r.Bits.Input, gain: r.gain(), scale: 1}
	if r.Bits.Output > 0 {
		// The inner loop's levels run from −1 to +1. The same number of PCM codes runs from −1 to one step under +1, so
		// they lie a little closer together, and their middle is half a step lower.
		step := config.Quantizer().Step()
		ideal.scale = step / pcmQuantizer(config.Levels).Step()
		ideal.offset = step / 2
	}
	return ideal
}

// Run implements [loop.Loop].
func (l *idealLoop) Run(v, u []float64) (peak float64) {
	codeValue := math.Ldexp(l.scale*l.gain, 1-l.inputBits)
	l.innerInput = l.innerInput[:0]
	for _, x := range u {
		l.innerInput = append(l.innerInput, float64(structure.Code(x/l.gain, l.inputBits))*codeValue+l.offset)
	}
	peak = l.inner.Run(v, l.innerInput)
	for i := range v {
		v[i] = (v[i] - l.offset) / l.scale
	}
	return peak
}
