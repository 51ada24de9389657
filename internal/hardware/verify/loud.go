package verify

import (
	"context"
	"math"
	"slices"

	"ntflab/internal/base/parallel"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/simulation/signal"
)

// This file runs an integer loop on loud signals, at falling levels.

const (
	// loudStreams is the number of independent runs among which a test's clocks are shared. It does not depend on the
	// number of cores, and so neither does the result.
	loudStreams = 4
	// promptShare is the share of a run within which a reset counts as prompt.
	promptShare = 1.0 / 32
)

// These are the first seeds of the streams, so that a limit is not found on the signals that the loop was chosen on.
const (
	buildersSeed = 0
	limitSeed    = loudStreams
)

// loudTrial is a test of one integer loop on several streams of loud signals.
type loudTrial [loudStreams]loudStream

// loudStream is one sequence of bursts. Once a burst has overloaded the loop, the stream spends half of its time on
// that burst. So it comes to dwell on the worst signal, as a user's input may, where each kind and frequency alone
// would have only a hundredth of the time.
type loudStream struct {
	loop   Loop
	bursts signal.Loud
	// next is the number of the next new burst.
	next int
	// worst is the burst that last overloaded the loop. It is empty at first.
	worst signal.Held
	// lastPrompt is the lowest level so far at which a reset was prompt, or 0 if none was.
	lastPrompt float64
}

// AlsoTestsEachFrame reports whether half of the loud signals have a new sample in every frame. They do for PWM whose
// input's rate is not given, since its frames are slow enough to be fed so, and its top module asks for that.
func (f FloatModel) AlsoTestsEachFrame() bool {
	return f.Stage.Pulse.Shape.IsPWM() && f.InputRateHz == 0 && f.HoldClocks() > 1
}

func (r *Reference) newLoudTrial(l Loop, firstSeed uint64) *loudTrial {
	var trial loudTrial
	for i := range trial {
		source := r.FloatModel
		if i%2 == 1 && source.AlsoTestsEachFrame() {
			source.InputRateHz = source.SampleRateHz()
		}
		trial[i] = loudStream{loop: l, bursts: source.LoudSignals(firstSeed + uint64(i))}
	}
	return &trial
}

// highestClean returns the highest of the falling levels at which the loop takes that many clocks without an overload,
// or 0 if there is none. Each stream starts at the first level, and at each overload goes one level down.
func (t *loudTrial) highestClean(ctx context.Context, levels []float64, clocks int) (float64, error) {
	var clean [loudStreams]float64
	err := parallel.Each(ctx, loudStreams, func(ctx context.Context, i int) error {
		holds := func(level float64) bool { return t[i].holds(ctx, level, clocks/loudStreams) }
		if at := slices.IndexFunc(levels, holds); at >= 0 {
			clean[i] = levels[at]
		}
		return ctx.Err()
	})
	return slices.Min(clean[:]), err
}

// promptLevel returns the mean over the streams of the lowest level at which a reset was prompt.
func (t *loudTrial) promptLevel() (level float64) {
	for _, stream := range t {
		level += stream.lastPrompt / loudStreams
	}
	return level
}

// holds runs the loop from rest for that many clocks at a level, and reports whether it never overloaded.
func (s *loudStream) holds(ctx context.Context, level float64, clocks int) bool {
	model := s.loop.NewModel()
	var done, onWorst int
	for done < clocks && ctx.Err() == nil {
		burst := s.worst
		if burst.PCM != nil && 2*onWorst <= done {
			onWorst += burst.Length()
		} else {
			burst = s.bursts.Burst(s.next)
			s.next++
		}
		for _, sample := range burst.PCM {
			x := structure.Code(level*sample, s.loop.InputBits())
			for range burst.Clocks {
				model.Step(x)
			}
			done += burst.Clocks
			if model.Overloads > 0 {
				s.worst = burst
				if float64(done) < promptShare*float64(clocks) {
					s.lastPrompt = level
				}
				return false
			}
		}
	}
	return true
}

// CleanLevel returns the highest of the falling levels at which an integer loop takes loud signals without an overload,
// or 0 if there is none. Its runs are short enough for a builder to compare candidates.
func (r *Reference) CleanLevel(ctx context.Context, l Loop, levels ...float64) (float64, error) {
	return r.newLoudTrial(l, buildersSeed).highestClean(ctx, levels, r.LoudClocks/2)
}

// StaysClean reports whether an integer loop takes loud signals at a level for twice as long as the search for its
// limit will try it there. A loop with little margin often passes [Reference.CleanLevel] and then fails that search.
func (r *Reference) StaysClean(ctx context.Context, l Loop, level float64) (bool, error) {
	clean, err := r.newLoudTrial(l, buildersSeed).highestClean(ctx, []float64{level}, thinMarginFactor*r.LoudClocks)
	return clean > 0, err
}

// driftsAtARail reports whether the lowest or the highest input code overloads the loop, or would in time. A loop whose
// gain is a little over 1 cannot follow such an input. Its output sticks at the end level, while its quantizer's input
// moves away so slowly that no burst would last until the reset.
func (l Loop) driftsAtARail(clocks int) bool {
	for _, rail := range []float64{-1, 1} {
		model := l.NewModel()
		x := structure.Code(rail, l.InputBits())
		// farthest has the quantizer's farthest input toward the rail, in each part of the run. The first is for
		// settling.
		const parts = 3
		var farthest [parts]float64
		isStuck := true
		for part := range parts {
			farthest[part] = math.Inf(-1)
			for range clocks / parts {
				output := l.Value(model.Step(x))
				isStuck = isStuck && (part == 0 || output == rail)
				farthest[part] = max(farthest[part], rail*float64(model.Value(l.Target)))
			}
		}
		if model.Overloads > 0 || isStuck && farthest[2] > farthest[1] {
			return true
		}
	}
	return false
}
