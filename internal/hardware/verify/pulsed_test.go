package verify

import (
	"slices"
	"testing"

	"ntflab/internal/numeric/pulse"
	"ntflab/internal/simulation"
	"ntflab/internal/simulation/loop"
	"ntflab/internal/simulation/stage"
	"ntflab/internal/testkit"
	"ntflab/model"
)

func TestAPulsedLoopIsTheStageHoweverItsInputIsCut(t *testing.T) {
	const frames = 400
	format := pulse.Format{Shape: pulse.NearCenter, Steps: 16, Margin: 1, Correction: pulse.InLoop}
	config := loop.Config{NTF: model.NTF{Taps: []float64{1, -2, 1}}, Levels: 17, Pulse: format}
	setup := &simulation.Setup{Config: config, Stage: stage.Config{IsReal: true, Pulse: format, FrameRateHz: 1e6}}
	setup.NewLoop = func() loop.Loop { return loop.New(config) }
	u := slices.Repeat([]float64{0.31}, frames)
	levels := make([]float64, frames)
	loop.New(config).Run(levels, u)
	var codes []int32
	for _, level := range levels {
		codes = append(codes, int32(config.Quantizer().Index(level)))
	}
	shapeErrors := stage.New(setup.Stage).Start(codes).Next(frames)[stage.PulseShape]
	for _, length := range []int{1, 7, frames} {
		pulsed := asPulses(setup).NewLoop()
		v := make([]float64, frames)
		for chunk := range slices.Chunk(v, length) {
			pulsed.Run(chunk, u[:len(chunk)])
		}
		for n := stage.ReachFrames; n < frames-stage.ReachFrames; n++ {
			testkit.Near(t, "the output", v[n+stage.ReachFrames], levels[n]+shapeErrors[n], 1e-12)
		}
	}
}
