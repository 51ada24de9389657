package compact

import (
	"context"
	"math"
	"slices"

	"ntflab/internal/base/parallel"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/simulation"
)

// maxRecoverySamples is how long the search lets a loop take to recover from an overload. It is half of what the user
// is promised, which leaves room for overloads that are worse than the ones tried.
const maxRecoverySamples = verify.MaxRecoverySamples / 2

// evaluation is what the simulation of a candidate in integers finds.
type evaluation struct {
	loss            sinadLoss
	recoverySamples int
	// overloadsEarly is set if the loop is unstable just under the amplitude that its words were sized for.
	overloadsEarly bool
}

// limitRatio returns the largest ratio of a figure to its limit. The candidate is acceptable if that is at most 1.
func (e evaluation) limitRatio() float64 {
	// earlyOverloadRatio makes an early overload fail, but only just. The loop still works at the design's amplitude,
	// so it ranks ahead of a loop that is clearly noisier.
	const earlyOverloadRatio = 1.2
	ratio := max(e.loss.limitRatio(), float64(e.recoverySamples)/maxRecoverySamples)
	if e.overloadsEarly {
		return max(ratio, earlyOverloadRatio)
	}
	return ratio
}

// evaluate simulates a candidate in integers. The three measurements run in parallel.
func (s *search) evaluate(ctx context.Context, c *candidate) (e evaluation, err error) {
	// highAmplitudeShare is the share of [stimuli.sizingAmplitude] at which the loop must be stable. The sizing
	// amplitude itself is so near the design's maximum amplitude that a sound loop may fail there by chance.
	const highAmplitudeShare = 0.95
	run := func(ctx context.Context, t simulation.Test) (simulation.Run, error) { return s.RunLoop(ctx, c.loop, t) }
	highAmplitude := highAmplitudeShare * s.stimuli.sizingAmplitude
	highRun := simulation.Run{Stable: true}
	const tasks = 3
	err = parallel.Each(ctx, tasks, func(ctx context.Context, task int) (err error) {
		switch {
		case task == 0:
			e.loss, err = s.lossMeter.measure(ctx, run)
		case task == 1:
			e.recoverySamples = s.Recovery(c.loop)
		case highAmplitude > s.Amplitude():
			highRun, err = run(ctx, s.SearchTest(highAmplitude))
		}
		return err
	})
	e.overloadsEarly = !highRun.Stable
	return e, err
}

// evaluateAndResize evaluates a candidate, and records it if it is the best so far. If it falls short, it gets more of
// the bits that it seems to lack and is evaluated again, for as long as that helps.
func (s *search) evaluateAndResize(ctx context.Context, c *candidate) error {
	const (
		// maxResizes allows one resizing of each kind: guard bits, integer bits and fraction bits.
		maxResizes = 3
		// improvementFactor is the factor by which a later loop must lower the limit ratio to count as better. Later
		// loops are usually larger, and a smaller improvement is not worth that.
		improvementFactor = 0.95
		// maxLimitRatio replaces the infinite ratio of an unstable loop, so that such a loop can be recorded when there
		// is no other, and is resized only once if that does not help.
		maxLimitRatio = 1000
		// headroomPerBit is the factor on the headroom that adds one integer bit.
		headroomPerBit = 2
		// truncationPerBit is the factor on the truncation noise that takes about one more fraction bit.
		truncationPerBit = 0.25
		// unchanged is the factor that leaves either of the two as it is.
		unchanged = 1
	)
	previousRatio := math.Inf(1)
	for resizes := 0; resizes <= maxResizes && c != nil; resizes++ {
		e, err := s.evaluate(ctx, c)
		if err != nil {
			return err
		}
		ratio := min(e.limitRatio(), maxLimitRatio)
		if ratio <= 1 || ratio < improvementFactor*s.bestRatio {
			s.best = c
			s.bestRatio = ratio
		}
		recoversSlowly := e.recoverySamples > maxRecoverySamples
		switch {
		case ratio <= 1:
			return nil
		case recoversSlowly && !e.loss.unstable && !c.guardsAll:
			c = c.sized(sizing{headroom: c.headroom, truncationScale: c.truncationScale, guardsAll: true})
			continue
		case ratio > improvementFactor*previousRatio:
			return nil
		case e.loss.unstable || e.overloadsEarly || recoversSlowly:
			c = c.enlarged(headroomPerBit, unchanged)
		default:
			c = c.enlarged(unchanged, truncationPerBit)
		}
		previousRatio = ratio
	}
	return nil
}

// enlarged returns the candidate with its headroom and its truncation scale multiplied by the factors, as often as it
// takes to change a word. It returns nil if no word changes, or if a word would be too long.
func (c *candidate) enlarged(headroomFactor, truncationFactor float64) *candidate {
	// maxSteps gives up on words whose lengths are set by something else, such as the input's bits.
	const maxSteps = 3
	s := c.sizing
	for range maxSteps {
		s.headroom *= headroomFactor
		s.truncationScale *= truncationFactor
		if larger := c.sized(s); larger == nil || !slices.Equal(larger.loop.Words, c.loop.Words) {
			return larger
		}
	}
	return nil
}
