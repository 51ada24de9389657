package verify

import (
	"slices"

	"ntflab/internal/numeric/pulse"
	"ntflab/internal/numeric/quantizer"
	"ntflab/internal/simulation"
	"ntflab/internal/simulation/loop"
	"ntflab/internal/simulation/stage"
)

// pulsedLoop is a loop whose output is that of its pulses with perfect edges, stage.ReachFrames late.
type pulsedLoop struct {
	inner loop.Loop
	stage *stage.Stage
	// codes holds the last 2·stage.ReachFrames codes between calls of Run.
	codes []int32
}

// asPulses returns a Setup for a search that measures its loop's output with no stage. If the loop corrects PWM itself,
// the copy's loop puts out the pulses, since the codes have tones that the pulses cancel.
func asPulses(s *simulation.Setup) *simulation.Setup {
	if s.Pulse.Correction != pulse.InLoop {
		return s
	}
	perfect := stage.New(s.Stage.WithPerfectEdges())
	pulsed := *s
	pulsed.NewLoop = func() loop.Loop {
		atRest := slices.Repeat([]int32{int32(s.Pulse.Steps / 2)}, 2*stage.ReachFrames)
		return &pulsedLoop{inner: s.NewLoop(), stage: perfect, codes: atRest}
	}
	return &pulsed
}

// Run implements [loop.Loop].
func (l *pulsedLoop) Run(v, u []float64) (peak float64) {
	peak = l.inner.Run(v, u)
	q := quantizer.New(l.stage.Pulse.Steps + 1)
	for _, level := range v {
		l.codes = append(l.codes, int32(q.Index(level)))
	}
	run := l.stage.Start(l.codes)
	// The first frames lack what the frames before them add, and the last call put them out.
	run.Next(stage.ReachFrames)
	frame := stage.ReachFrames
	for chunk := range slices.Chunk(v, stage.MaxChunk) {
		for n, shapeError := range run.Next(len(chunk))[stage.PulseShape] {
			chunk[n] = l.stage.Pulse.Level(int(l.codes[frame])) + shapeError
			frame++
		}
	}
	l.codes = slices.Delete(l.codes, 0, len(v))
	return peak
}
