package verify

import (
	"context"
	"math"
	"slices"

	"ntflab/internal/base/parallel"
	"ntflab/internal/hardware/structure"
)

// This file finds how loud an input an integer loop can take.

const (
	// limitStep is the distance between the levels that a limiter may have. A limiter then compares only the input's
	// top seven bits, and a gain that equals its level takes at most three adders.
	limitStep = 1.0 / 64
	// minLimitGap is how near to full scale a level may be. A loop of many levels needs very little room there, so the
	// levels crowd toward full scale, until what they cost is under 0.01 dB.
	minLimitGap = 1.0 / 1024
	// maxLimitMargin is how far the limit lies under the level at which the search saw no reset. Each limitStep made
	// resets four to ten times as rare in the one-bit loops of orders 5 and 7 that were measured.
	maxLimitMargin = 3 * limitStep
	// marginPerGap makes the margin a share of the distance from full scale, where that is less. A loop that holds
	// nearly full scale is of low order, and has a sharp limit.
	marginPerGap = 0.25
	// loudStreams is the number of independent runs among which a test's clocks are shared. It does not depend on the
	// number of cores, and so neither does the result.
	loudStreams = 4
	// railClocksDivisor makes the test of each rail for a drift an eighth as long as the search at one level.
	railClocksDivisor = 8
	// thinMarginFactor is how many times as long as the search a limit is tested if it cannot have its whole margin.
	thinMarginFactor = 4
)

// limitLevels returns the levels that a limiter may have for an input of that length, from full scale down to 0.
func limitLevels(inputBits int) []float64 {
	code := math.Ldexp(1, 1-inputBits)
	levels := []float64{1}
	for gap := max(minLimitGap, code); gap <= 1; gap += max(min(gap, limitStep), code) {
		levels = append(levels, 1-gap)
	}
	return levels
}

// levelsFrom returns those of the falling levels that are at most top. They always include the level 0.
func levelsFrom(levels []float64, top float64) []float64 {
	return levels[slices.IndexFunc(levels, func(level float64) bool { return level <= max(top, 0) }):]
}

// highestClean returns the highest of the falling levels at which an integer loop takes loud signals for that many
// clocks without an overload, or 0 if there is none. Each stream of signals starts at the first level, and at each
// overload goes one level down and starts again from rest. Different rounds have different signals.
func (r *Reference) highestClean(
	ctx context.Context, l Loop, levels []float64, clocks, round int,
) (level float64, err error) {
	var clean [loudStreams]float64
	err = parallel.Each(ctx, loudStreams, func(ctx context.Context, stream int) error {
		loud := r.LoudSignals(uint64(round*loudStreams + stream))
		number := 0
		for _, level := range levels {
			model := l.NewModel()
			for done := 0; done < clocks/loudStreams && model.Overloads == 0; number++ {
				if err := ctx.Err(); err != nil {
					return err
				}
				burst := loud.Burst(number)
				for i := 0; i < len(burst.PCM) && model.Overloads == 0; i++ {
					x := structure.Code(level*burst.PCM[i], l.InputBits())
					for range burst.Clocks {
						model.Step(x)
					}
				}
				done += burst.Length()
			}
			if model.Overloads == 0 {
				clean[stream] = level
				break
			}
			number-- // The burst that overloaded the loop is the likeliest to do so at the next level too.
		}
		return nil
	})
	return slices.Min(clean[:]), err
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

// These number the rounds of loud signals, so that a level is never confirmed on the signals that it was found with.
const (
	buildersRound = iota
	searchRound
	confirmingRound
)

// HoldsLoudSignals reports whether an integer loop takes loud signals at a level without an overload, in a run that is
// short enough for a builder to compare candidates.
func (r *Reference) HoldsLoudSignals(ctx context.Context, l Loop, level float64) (bool, error) {
	clean, err := r.highestClean(ctx, l, []float64{level}, r.LoudClocks/2, buildersRound)
	return clean == level, err
}

// Limit says how loud an input an integer loop can take. Its levels are shares of the loop's full scale.
type Limit struct {
	// Level is where the input is to be clipped. It is 1 if the loop needs no limiter.
	Level float64
	// Clean is the highest level at which no reset was seen. Loud signals reset the loop at any Level above it.
	Clean float64
	// Safe lies under Clean by a margin, for the resets that are too rare to have been seen. Either may be 0.
	Safe float64
}

// LowestLimit returns the lowest level of a limiter that passes a peak whole.
func (r *Reference) LowestLimit(peak float64) float64 {
	// maxBits is finer than limitStep, since a loop whose limit is this low has no margin to spare.
	const maxBits = 9
	step := math.Ldexp(1, 1-min(r.Bits.Input, maxBits))
	return min(max(math.Ceil(peak/step), 1)*step, 1)
}

// FindLimit returns the limit of an integer loop. Its Level is the safe level, but passes the Test's tones whole.
func (r *Reference) FindLimit(ctx context.Context, l Loop) (Limit, error) {
	return r.findLimit(ctx, l, func(safe float64) float64 { return max(safe, r.LowestLimit(r.TestPeak())) })
}

// CheckLimit is [Reference.FindLimit] for a Level that the user chose, which it rounds.
func (r *Reference) CheckLimit(ctx context.Context, l Loop, level float64) (Limit, error) {
	// maxLimitBits gives a resolution of 0.00024. A limiter with more bits needs a comparator, which doubles its size.
	const maxLimitBits = 13
	code := math.Ldexp(1, 1-min(l.InputBits(), maxLimitBits))
	level = math.Round(level/code) * code
	// A level that a report gave with three decimals stands for the level itself, whose limiter is smaller.
	const printedResolution = 0.001
	if above := limitStep * math.Ceil(level/limitStep); above < 1 && above-level < printedResolution {
		level = above
	}
	return r.findLimit(ctx, l, func(float64) float64 { return level })
}

// findLimit searches for the safe level, lets choose pick the Level from that, and tests that Level on other signals.
func (r *Reference) findLimit(ctx context.Context, l Loop, choose func(safe float64) float64) (Limit, error) {
	levels := limitLevels(l.InputBits())
	limitFor := func(clean float64) Limit {
		safe := levelsFrom(levels, clean-min(maxLimitMargin, marginPerGap*(1-clean)))[0]
		return Limit{Level: choose(safe), Safe: safe, Clean: clean}
	}
	tried := levels
	if l.driftsAtARail(r.LoudClocks / railClocksDivisor) {
		tried = levels[1:]
	}
	clean, err := r.highestClean(ctx, l, tried, r.LoudClocks, searchRound)
	limit := limitFor(clean)
	// A Level between the clean level and the next, which reset the loop, has not been tried yet.
	if err != nil || len(levelsFrom(levels, limit.Level)) > len(levelsFrom(levels, clean)) {
		return limit, err
	}
	clocks := r.LoudClocks / 2
	if limit.Level > limit.Safe {
		clocks = thinMarginFactor * r.LoudClocks
	}
	fromLevel := slices.Compact(append([]float64{limit.Level}, levelsFrom(levels, limit.Level)...))
	confirmed, err := r.highestClean(ctx, l, fromLevel, clocks, confirmingRound)
	if confirmed < limit.Level {
		limit = limitFor(min(confirmed, clean))
	} else {
		limit.Clean = max(limit.Clean, limit.Level)
	}
	return limit, err
}
