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

// FindLimit returns the limit of an integer loop. Its Level is the safe level, but no less than lowest.
func (r *Reference) FindLimit(ctx context.Context, l Loop, lowest float64) (Limit, error) {
	levels := limitLevels(l.InputBits())
	floor := 1.0
	for _, level := range levels {
		if level >= lowest && level > 0 {
			floor = level
		}
	}
	return r.findLimit(ctx, l, func(safe float64) float64 { return max(safe, floor) })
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
	clean, err := r.highestClean(ctx, l, levels, r.LoudClocks, searchRound)
	limit := limitFor(clean)
	if err != nil || limit.Level > clean {
		return limit, err
	}
	clocks := r.LoudClocks / 2
	if limit.Level > limit.Safe {
		clocks = thinMarginFactor * r.LoudClocks
	}
	fromLevel := slices.Compact(append([]float64{limit.Level}, levelsFrom(levels, limit.Level)...))
	confirmed, err := r.highestClean(ctx, l, fromLevel, clocks, confirmingRound)
	if confirmed < limit.Level {
		limit = limitFor(confirmed)
	}
	return limit, err
}
