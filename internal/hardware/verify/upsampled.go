package verify

import (
	"context"
	"math"

	"ntflab/internal/hardware/structure"
	"ntflab/internal/simulation"
	"ntflab/internal/simulation/loop"
	"ntflab/internal/simulation/stage"
)

// Upsampler is the hardware that raises the rate of PCM samples to the modulator's.
type Upsampler interface {
	// NewModel returns a function that is called once in each frame, with the input code of that moment. It returns the
	// code that the modulator gets.
	NewModel() func(x int32) int32
	// DelayFrames returns the delay at every frequency.
	DelayFrames() float64
}

// upsampledLoop is an integer loop behind the model of an [Upsampler].
type upsampledLoop struct {
	*integerLoop
	upsample func(x int32) int32
	// upsampled is a buffer that each call of Run reuses.
	upsampled []float64
}

// Run implements [loop.Loop].
func (l *upsampledLoop) Run(v, u []float64) (peak float64) {
	codeValue := math.Ldexp(l.gain, 1-l.InputBits())
	l.upsampled = l.upsampled[:0]
	for _, x := range u {
		l.upsampled = append(l.upsampled, codeValue*float64(l.upsample(structure.Code(x/l.gain, l.InputBits()))))
	}
	return l.integerLoop.Run(v, l.upsampled)
}

// RunUpsampled is like [Reference.RunLoop], but takes the tones as PCM through an upsampler, and measures the output
// behind a stage. The run has no prediction to meet, since the samples' images would count as excess noise.
func (r *Reference) RunUpsampled(
	ctx context.Context, up Upsampler, l Loop, output stage.Config, t simulation.Test,
) (simulation.Run, error) {
	integer := &integerLoop{Loop: l, model: l.NewModel(), gain: r.gain()}
	s := r.integerSetup(integer)
	s.Stage = output
	s.PredictedNoise = 0
	s.NewLoop = func() loop.Loop { return &upsampledLoop{integerLoop: integer, upsample: up.NewModel()} }
	loopPhase := s.Phase
	s.Phase = func(hz float64) float64 {
		phase := r.phaseOfDelay(hz, up.DelayFrames())
		if loopPhase != nil {
			phase += loopPhase(hz)
		}
		return phase
	}
	run, err := s.RunOne(ctx, t)
	run.Stable = run.Stable && !integer.overloaded
	return run, err
}
