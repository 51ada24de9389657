package verify

import (
	"context"
	"math"
	"slices"
)

// This file finds how loud an input an integer loop can take.

const (
	// limitStep is the distance between the levels that a limiter may have. A limiter then compares only the input's
	// top seven bits, and a gain that equals its level takes at most three adders.
	limitStep = 1.0 / 64
	// minLimitGap is how near to full scale a level may be. A loop of many levels needs very little room there, so the
	// levels crowd toward full scale, until what they cost is under 0.01 dB.
	minLimitGap = 1.0 / 1024
	// usualLimitMargin is how far the limit lies under the level at which the search saw no reset. Each limitStep made
	// resets four to ten times as rare in the one-bit loops of orders 5 and 7 that were measured.
	usualLimitMargin = 3 * limitStep
	// maxLimitMargin bounds the margin of a loop whose resets grow rarer only slowly, as with heavy dither.
	maxLimitMargin = 8 * limitStep
	// marginPerGap makes the margin a share of the distance from full scale, where that is less. A loop that holds
	// nearly full scale is of low order, and has a sharp limit.
	marginPerGap = 0.25
	// railClocksDivisor makes the test of each rail for a drift an eighth as long as the search at one level.
	railClocksDivisor = 8
	// thinMarginFactor is how many times as long as the search a limit is tested if it cannot have its whole margin.
	thinMarginFactor = 2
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

// Limit says how loud an input an integer loop can take. Its levels are shares of the loop's full scale.
type Limit struct {
	// Level is where the input is to be clipped. It is 1 if the loop needs no limiter.
	Level float64
	// Clean is the highest level at which no reset was seen.
	Clean float64
	// Safe lies under Clean by a margin, for the resets that are too rare to have been seen. Either may be 0.
	Safe float64
}

// MayReset reports whether loud signals of that peak reset the loop, or did so at most two steps higher. A run of some
// seconds may then reset it at the peak too.
func (l Limit) MayReset(peak float64) bool {
	const minClearance = 1.5 * limitStep // The level that reset the loop is one step above Clean.
	return peak > l.Safe && peak > l.Clean-minClearance
}

// fineLimitStep returns the distance between the levels of a limiter that has no margin to spare.
func (r *Reference) fineLimitStep() float64 {
	const maxBits = 9 // This is a quarter of limitStep.
	return math.Ldexp(1, 1-min(r.Bits.Input, maxBits))
}

// LowestLimit returns the lowest level of a limiter that passes a peak whole.
func (r *Reference) LowestLimit(peak float64) float64 {
	step := r.fineLimitStep()
	return min(max(math.Ceil(peak/step), 1)*step, 1)
}

// FindLimit returns the limit of an integer loop. Its Level is the safe level, but passes the Test's tones whole. The
// loop is proved never to overload up to the level proved, which may be 0. If that passes the tones, nothing is
// simulated.
func (r *Reference) FindLimit(ctx context.Context, l Loop, proved float64) (Limit, error) {
	lowest := r.LowestLimit(r.TestPeak())
	// An NTF that was designed for a proof at the tones' peak has no room for the roundings. The user who asked for
	// that proof keeps it, for a little of the level.
	if r.PromisedPeak != nil && proved > 0 && proved < lowest && proved > lowest-limitStep/2 {
		lowest = math.Floor(proved/r.fineLimitStep()) * r.fineLimitStep()
	}
	return r.findLimit(ctx, l, proved, func(safe float64) float64 { return max(safe, lowest) })
}

// CheckLimit is [Reference.FindLimit] for a Level that the user chose, which it rounds.
func (r *Reference) CheckLimit(ctx context.Context, l Loop, proved, level float64) (Limit, error) {
	// maxLimitBits gives a resolution of 0.00024. A limiter with more bits needs a comparator, which doubles its size.
	const maxLimitBits = 13
	code := math.Ldexp(1, 1-min(l.InputBits(), maxLimitBits))
	level = math.Round(level/code) * code
	// A level that a report gave with three decimals stands for the level itself, whose limiter is smaller.
	const printedResolution = 0.001
	if above := LevelAbove(level); above < 1 && above-level < printedResolution {
		level = above
	}
	return r.findLimit(ctx, l, proved, func(float64) float64 { return level })
}

// findLimit searches for the safe level, lets choose pick the Level from that, and tests that Level on further signals.
func (r *Reference) findLimit(
	ctx context.Context, l Loop, proved float64, choose func(safe float64) float64,
) (Limit, error) {
	// No loop can follow an input above the highest code that PWM may use.
	levels := levelsFrom(limitLevels(l.InputBits()), 1-r.Quantizer().Margin()*r.Quantizer().Step())
	provedSafe := levelsFrom(levels, proved)[0]
	if level := choose(provedSafe); level <= proved {
		return Limit{Level: level, Safe: max(level, provedSafe), Clean: max(level, provedSafe)}, nil
	}
	trial := r.newLoudTrial(l, limitSeed)
	limitFor := func(clean float64) Limit {
		// If resets took a long way to go from prompt to unseen, they take as long again to become rare enough.
		margin := min(usualLimitMargin, marginPerGap*(1-clean))
		margin = max(margin, min(trial.promptLevel()-clean, maxLimitMargin))
		safe := max(levelsFrom(levels, clean-margin)[0], provedSafe)
		return Limit{Level: choose(safe), Safe: safe, Clean: clean}
	}
	tried := levels
	if levels[0] == 1 && l.driftsAtARail(r.LoudClocks/railClocksDivisor) {
		tried = levels[1:]
	}
	clean, err := trial.highestClean(ctx, tried, r.LoudClocks)
	limit := limitFor(clean)
	if err != nil || limit.MayReset(limit.Level) {
		return limit, err
	}
	clocks := r.LoudClocks / 2
	if limit.Level > limit.Safe {
		clocks = thinMarginFactor * r.LoudClocks
	}
	fromLevel := slices.Compact(append([]float64{limit.Level}, levelsFrom(levels, limit.Level)...))
	confirmed, err := trial.highestClean(ctx, fromLevel, clocks)
	if confirmed < limit.Level {
		limit = limitFor(confirmed)
	}
	return limit, err
}
