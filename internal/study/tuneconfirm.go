package study

import (
	"context"
	"math"
	"slices"

	"ntflab/internal/base/progress"
	"ntflab/internal/base/si"
	"ntflab/internal/simulation"
)

// This file has the tuner's retreat from a candidate that fails its confirmation: to a lower γ, and when no γ will do,
// to a lower amplitude. A confirmation takes about a second, so the steps are sized to need few of them.

const (
	// gammaBackOff sets how far under a failed candidate's γ − 1 the next one must lie. After the k-th failed
	// confirmation, it must be under that γ − 1 times gammaBackOff^(k−1).
	gammaBackOff = 0.97
	// gammaRatioPerDecade is the factor on γ − 1 that makes a loop last about ten times as long.
	gammaRatioPerDecade = 0.96
	// minMissingDecades makes a step worth its confirmation, since the estimate scatters by about so much from one γ to
	// the next. The k-th step takes k times as many, which ends the search soon if a lower γ does not help.
	minMissingDecades = 0.5
	// maxMissingDecades keeps one step within about a fifth of γ − 1. The lifetime grows faster as it gets longer, so a
	// longer step would overshoot.
	maxMissingDecades = 5
	// scoreScatterDB is about how far a candidate's score, from short runs, lies from what long runs would give it. A
	// step back up in γ must gain more to be worth its confirmation.
	scoreScatterDB = 0.3

	// amplitudeTolerance is the share of the goal's amplitude to which the highest amplitude that holds is bisected.
	amplitudeTolerance = 1.0 / 200
	// firstAmplitudeBackOff is the factor by which that amplitude is lowered when its confirmation first fails. The
	// factor is squared after each failure.
	firstAmplitudeBackOff = 0.99
	// minAmplitudeRatio bounds the step to the amplitude at which a lifetime's line promises enough, since a flat line
	// points far too low.
	minAmplitudeRatio = 0.8
)

// confirmBest confirms the best candidate, and after each failure the best of those with a lower γ. If none holds, the
// result has only the lifetime of the last that was short-lived.
func (t *tuner) confirmBest(ctx context.Context, candidates []candidate, report progress.Func) (*Tuning, error) {
	failure := &Tuning{Goal: t.goal}
	backOff := 1.0
	var done, minDecades float64
	candidates = rank(candidates)
	hasOwnGamma := func(c candidate) bool { return c.design.Spec.Gamma == t.Spec.Gamma }
	var untriedOwn []candidate // This has the best candidate at the design's own γ, until that is confirmed.
	if i := slices.IndexFunc(candidates, hasOwnGamma); i >= 0 {
		untriedOwn = []candidate{candidates[i]}
	}
	for failedGamma := math.Inf(1); len(candidates) > 0; backOff *= gammaBackOff {
		best := candidates[0].design
		if hasOwnGamma(candidates[0]) {
			untriedOwn = nil
		}
		next := done + (1-done)/3
		found, err := t.confirm(ctx, best, t.goal.Amplitude, report.Between(done, next))
		if err != nil || found.Holds && failure.shortLived == nil {
			return found, err
		}
		if found.Holds {
			return t.regain(ctx, found, candidates[0], failedGamma, untriedOwn, report.Between(next, 1))
		}
		failedGamma = best.Spec.Gamma
		ratio := backOff
		if found.shortLived != nil {
			failure = found
			done = next // The long runs alone are too quick to move the progress.
			minDecades += minMissingDecades
			ratio = math.Pow(gammaRatioPerDecade, max(t.missingDecades(*found.shortLived), minDecades))
		}
		maxOverOne := (best.Spec.Gamma - 1) * ratio
		tooHigh := func(c candidate) bool { return c.design.Spec.Gamma-1 >= maxOverOne }
		candidates = slices.DeleteFunc(candidates, tooHigh)
		if found.shortLived == nil || maxOverOne < firstGammaOverOne {
			continue
		}
		// A step of the grid can cost 2 dB, and further down far more, so the bound itself is a candidate too.
		const climbWarp = true
		atBound, err := t.screen(ctx, []float64{gammaAt(maxOverOne)}, climbWarp, noProgress)
		if err != nil {
			return nil, err
		}
		candidates = rank(append(candidates, atBound...))
	}
	return failure, nil
}

// regain wins back what a step down in γ has overshot. The tuning found is the confirmation of the candidate from,
// whose γ lies under failedGamma. It tries the skipped candidates that may be better, and one γ that would spend most
// of the lifetime to spare, from the best down. It returns the first that holds and is better in the long run, or else
// the tuning that it was given.
func (t *tuner) regain(
	ctx context.Context, found *Tuning, from candidate, failedGamma float64, skipped []candidate, report progress.Func,
) (*Tuning, error) {
	overOne := from.design.Spec.Gamma - 1
	spareDecades := math.Log10(found.Lifetime.Worst.Seconds/t.goal.LifetimeSeconds) - minMissingDecades
	halfway := math.Sqrt(overOne * (failedGamma - 1))
	raised := min(overOne/math.Pow(gammaRatioPerDecade, max(spareDecades, 0)), halfway)
	const climbWarp = true
	higher, err := t.screen(ctx, []float64{gammaAt(raised)}, climbWarp, noProgress)
	if err != nil {
		return nil, err
	}
	higher = rank(higher)
	if len(higher) > 0 && higher[0].scoreDB >= from.scoreDB+scoreScatterDB {
		skipped = append(skipped, higher[0])
	}
	foundDB, _ := t.goal.figureDB(found.Run)
	part := report.Shares(len(skipped))
	for i, c := range rank(skipped) {
		// A higher γ is as a rule quieter, so it gets the benefit of the scores' scatter.
		minScoreDB := from.scoreDB
		if c.design.Spec.Gamma > from.design.Spec.Gamma {
			minScoreDB -= scoreScatterDB
		}
		if c.scoreDB <= minScoreDB {
			continue
		}
		better, err := t.confirm(ctx, c.design, t.goal.Amplitude, part(i))
		if err != nil {
			return nil, err
		}
		if betterDB, _ := t.goal.figureDB(better.Run); better.Holds && betterDB > foundDB {
			return better, nil
		}
	}
	return found, nil
}

// missingDecades returns by how many factors of ten a lifetime falls short of the goal, up to maxMissingDecades. A
// runaway in the estimate's short runs counts as one at least.
func (t *tuner) missingDecades(l simulation.Lifetime) float64 {
	missing := math.Log10(t.goal.LifetimeSeconds / l.Worst.Seconds)
	if l.RanAwayInCheck {
		missing = max(missing, 1)
	}
	return min(missing, maxMissingDecades)
}

// highestThatHolds bisects, by short runs, for the highest amplitude that any of the candidates takes, then backs off
// until a confirmation agrees. The lifetime shortLived, which may be nil, is what failed at the goal's amplitude.
func (t *tuner) highestThatHolds(
	ctx context.Context, candidates []candidate, shortLived *simulation.Lifetime, report progress.Func,
) (*Tuning, error) {
	var best *Design
	var low float64
	tolerance := min(t.goal.Amplitude, 1) * amplitudeTolerance
	for _, c := range candidates {
		for high := t.goal.Amplitude; high-low > tolerance; {
			middle := (low + high) / 2
			tried, err := t.shortRuns(ctx, c.design, middle)
			if err != nil {
				return nil, err
			}
			if tried.passed {
				best = c.design
				low = middle
			} else {
				high = middle
			}
		}
	}
	var done float64
	for backOff := firstAmplitudeBackOff; best != nil && low > tolerance; backOff *= backOff {
		next := done + (1-done)/3
		found, err := t.confirm(ctx, best, si.Round(low, 3), report.Between(done, next))
		if err != nil {
			return nil, err
		}
		if found.Holds {
			found.Holds = false
			found.shortLived = shortLived
			return found, nil
		}
		done = next
		ratio := backOff
		if l := found.shortLived; l != nil {
			// The step goes a little past the line's peak, since the next estimate scatters about that line.
			lasting := l.PeakThatLasts(t.goal.LifetimeSeconds)
			ratio = min(max(firstAmplitudeBackOff*lasting/l.Peak, minAmplitudeRatio), backOff)
		}
		low *= ratio
	}
	return &Tuning{Goal: t.goal, shortLived: shortLived}, nil
}
