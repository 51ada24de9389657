package compact

import (
	"cmp"
	"context"
	"math"
	"slices"

	"ntflab/internal/base/parallel"
	"ntflab/internal/base/progress"
)

// loudHeadrooms are the factors over the design's own peak at which a larger loop is tried on the loud signals, in
// turn. The first also serves to find the loop's worst signal. A loop that fails at the last would be safe only by
// luck.
var loudHeadrooms = []float64{1.16, 1.13, 1.1, 1.07, 1.04}

// wantedHeadroom is the factor at which a loop has the margin that its limit should have.
const wantedHeadroom = 1.1

// withstandHeldInput replaces the best candidate if it fails on PCM samples that are held for many clocks.
//
// The cheapest STF is a low-pass or a band-pass that overshoots at each step of such an input, and so can overload a
// loop at a level that the design holds. The replacement is the cheapest candidate that takes the held tones, and
// the loud signals with the wantedHeadroom. If none does, it is the one that takes the held tones and the loudest
// signals.
func (s *search) withstandHeldInput(ctx context.Context, report progress.Func) error {
	holdsTones, err := s.holdsHeldTones(ctx, s.best)
	if err != nil {
		return err
	}
	clean, err := s.CleanLevel(ctx, s.best.loop, s.LowestLimit(s.OwnPeak()))
	if err != nil || holdsTones && clean > 0 {
		return err
	}
	maxCells := s.maxSturdierCells()
	sturdier, err := s.sturdierCandidates(ctx, maxCells)
	if err != nil {
		return err
	}
	var levels []float64
	for _, headroom := range loudHeadrooms {
		levels = append(levels, min(headroom*s.OwnPeak(), 1))
	}
	cleanLevels := map[*candidate]float64{}
	for i, c := range sturdier {
		report.Report(float64(i) / float64(len(sturdier)))
		level, err := s.CleanLevel(ctx, c.loop, levels...)
		if err != nil {
			return err
		}
		if level < min(wantedHeadroom*s.OwnPeak(), 1) {
			cleanLevels[c] = level
		} else if accepted, err := s.acceptIfItHoldsTones(ctx, c, maxCells); accepted || err != nil {
			return err
		}
	}
	slices.SortStableFunc(sturdier, func(a, b *candidate) int { return cmp.Compare(cleanLevels[b], cleanLevels[a]) })
	for _, c := range sturdier {
		if level, isLeft := cleanLevels[c]; isLeft && (level > 0 || !holdsTones) {
			if accepted, err := s.acceptIfItHoldsTones(ctx, c, maxCells); accepted || err != nil {
				return err
			}
		}
	}
	return nil
}

// holdsHeldTones reports whether a candidate is stable on every held tone on which the floating-point loop is.
func (s *search) holdsHeldTones(ctx context.Context, c *candidate) (bool, error) {
	worst, err := s.WorstHeldTone(ctx, c.loop)
	return worst == nil || !math.IsInf(worst.LossDB(), 1), err
}

// acceptIfItHoldsTones makes a candidate the best, perhaps with longer words, if it takes the held tones, passes the
// tests that every candidate must, and still has at most maxCells. It reports whether it did.
func (s *search) acceptIfItHoldsTones(ctx context.Context, c *candidate, maxCells float64) (bool, error) {
	holds, err := s.holdsHeldTones(ctx, c)
	if !holds || err != nil {
		return false, err
	}
	trial := *s
	err = trial.evaluateAndResize(ctx, progress.From(ctx), c)
	if trial.best == s.best || trial.best.loop.PlacedCells() > maxCells {
		return false, err
	}
	if trial.best != c && err == nil { // A loop at its edge may fail after any change to its words.
		holds, err = s.holdsHeldTones(ctx, trial.best)
	}
	if holds {
		*s = trial
	}
	return holds, err
}

// sturdierCandidates returns candidates that may take a louder held input than the best one does, the cheapest first.
// They are the best one with more integer bits, and those with a lower held gain, each with and without more bits.
func (s *search) sturdierCandidates(ctx context.Context, maxCells float64) ([]*candidate, error) {
	const (
		// maxChains is how many chains get input coefficients of low overshoot. They are the cheapest.
		maxChains = 6
		// minGainReduction is the share by which the held gain must be lower to be worth a simulation.
		minGainReduction = 0.03
	)
	var bases []*candidate
	for _, c := range append([]*candidate{s.best}, s.rivals...) {
		if !slices.ContainsFunc(bases, func(base *candidate) bool { return slices.Equal(base.chain, c.chain) }) {
			bases = append(bases, c)
		}
	}
	bases = bases[:min(len(bases), maxChains)]
	variants := make([][]*candidate, len(bases))
	err := parallel.Each(ctx, len(bases), func(_ context.Context, i int) error {
		variants[i] = s.lowOvershootCandidates(bases[i].fork(), bases[i].chain)
		return nil
	})
	found := []*candidate{s.best.enlarged(headroomPerBit, unchanged)}
	maxGain := (1 - minGainReduction) * s.best.heldGain()
	for _, c := range slices.Concat(s.rivals, slices.Concat(variants...)) {
		if c.heldGain() <= maxGain {
			found = append(found, c, c.enlarged(headroomPerBit, unchanged))
		}
	}
	found = slices.DeleteFunc(found, func(c *candidate) bool { return c == nil || c.loop.PlacedCells() > maxCells })
	slices.SortStableFunc(found, func(a, b *candidate) int { return cmp.Compare(a.price(), b.price()) })
	return found, err
}

// maxSturdierCells returns how large a candidate may be to replace the best one for the sake of held input. A low-pass
// has no such limit. The input of a band-pass is seldom held, since that leaves images right beside the band. So unless
// the user has given the rate of such an input, a band-pass may grow only a little.
func (s *search) maxSturdierCells() float64 {
	// maxBandPassGrowth is about a tenth. It is just enough for the bp preset to get a loop of lower overshoot.
	const maxBandPassGrowth = 1.105
	if s.PassesDC() || s.InputRateHz > 0 {
		return math.Inf(1)
	}
	return maxBandPassGrowth * s.best.loop.PlacedCells()
}

// lowOvershootCandidates completes a chain with each set of input coefficients that has a low held gain.
func (s *search) lowOvershootCandidates(t *target, c chain) (found []*candidate) {
	rounder := t.fitFeedbackOf(c)
	if rounder == nil {
		return nil
	}
	for _, in := range t.lowOvershootInputGains(c, rounder.a) {
		if next := rounder.newCandidate(in, s.stimuli); next != nil {
			found = append(found, next)
		}
	}
	return found
}

// heldGain returns the candidate's held gain: see [heldResponse].
func (c *candidate) heldGain() float64 {
	return newHeldResponse(c.chain, c.a, c.HoldClocks()).gain(c.input)
}
