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
	for candidates = rank(candidates); len(candidates) > 0; backOff *= gammaBackOff {
		best := candidates[0].design
		next := done + (1-done)/3
		found, err := t.confirm(ctx, best, t.goal.Amplitude, report.Between(done, next))
		if err != nil || found.Holds {
			return found, err
		}
		ratio := backOff
		if found.shortLived != nil {
			failure = found
			done = next // The long runs alone are too quick to move the progress.
			minDecades += minMissingDecades
			ratio = math.Pow(gammaRatioPerDecade, max(t.missingDecades(*found.shortLived), minDecades))
		}
		maxOverOne := (best.Spec.Gamma - 1) * ratio
		candidates = slices.DeleteFunc(candidates, func(c candidate) bool { return c.design.Spec.Gamma-1 >= maxOverOne })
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
