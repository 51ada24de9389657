package compact

import (
	"cmp"
	"context"
	"math"
	"slices"

	"ntflab/internal/base/parallel"
	"ntflab/internal/base/progress"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/simulation"
)

// maxRecoverySamples is how long the search lets a loop take to recover from an overload. It is half of what the user
// is promised, which leaves room for overloads that are worse than the ones tried.
const maxRecoverySamples = verify.MaxRecoverySamples / 2

// improvementFactor is the factor by which a later loop must lower the limit ratio to count as better. Later loops are
// usually larger, and a smaller improvement is not worth that.
const improvementFactor = 0.95

// These are the factors for [candidate.enlarged].
const (
	// headroomPerBit is the factor on the headroom that adds one integer bit.
	headroomPerBit = 2
	// truncationPerBit is the factor on the truncation noise that takes about one more fraction bit.
	truncationPerBit = 0.25
	// unchanged is the factor that leaves either of the two as it is.
	unchanged = 1
)

// evaluation is what the simulation of a candidate in integers finds.
type evaluation struct {
	loss            sinadLoss
	recoverySamples int
	// held is the held tone on which the loop loses most. It may be nil.
	held *verify.HeldTone
	// idleExcessDB is how far the idle tone stands over the floating-point loop's. It is measured for a loop that has
	// dither, or whose words are sized under the noise of a real output.
	idleExcessDB float64
	// needsGuardBits is set if the loop recovers slowly and some states have no guard bit. Nothing else is then
	// measured, and the loop ranks last.
	needsGuardBits bool
	// overloadsEarly is set if the loop is unstable just under the amplitude that its words were sized for.
	overloadsEarly bool
}

// limitRatio returns the largest ratio of a figure to its limit. The candidate is acceptable if that is at most 1.
func (e evaluation) limitRatio() float64 {
	// earlyOverloadRatio makes an early overload fail, but only just. The loop still works at the design's amplitude,
	// so it ranks ahead of a loop that is clearly noisier.
	const earlyOverloadRatio = 1.2
	if e.needsGuardBits {
		return math.Inf(1)
	}
	ratio := max(e.loss.limitRatio(), e.held.LossRatio(), float64(e.recoverySamples)/maxRecoverySamples)
	ratio = max(ratio, e.idleExcessDB/verify.MaxIdleExcessDB)
	if e.overloadsEarly {
		return max(ratio, earlyOverloadRatio)
	}
	return ratio
}

// evaluate simulates a candidate in integers. It leaves out the slower measurements if the candidate fails the earlier
// ones.
func (s *search) evaluate(ctx context.Context, c *candidate) (e evaluation, err error) {
	// highAmplitudeShare is the share of [stimuli.sizingAmplitude] at which the loop must be stable. The sizing
	// amplitude itself is so near the design's maximum amplitude that a sound loop may fail there by chance.
	const highAmplitudeShare = 0.95
	run := func(ctx context.Context, t simulation.Test) (simulation.Run, error) { return s.RunLoop(ctx, c.loop, t) }
	highAmplitude := highAmplitudeShare * s.stimuli.sizingAmplitude
	highRun := simulation.Run{Stable: true}
	e.recoverySamples = s.Recovery(c.unscaledLoop())
	if e.recoverySamples > maxRecoverySamples && !c.guardsAll {
		e.needsGuardBits = true
		return e, nil
	}
	const tasks = 2
	err = parallel.Each(ctx, tasks, func(ctx context.Context, task int) (err error) {
		switch {
		case task == 0:
			e.loss, err = s.lossMeter.measure(ctx, run)
		case highAmplitude > s.Amplitude() && !c.input.scalesDown():
			highRun, err = run(ctx, s.SearchTest(highAmplitude))
		}
		return err
	})
	e.overloadsEarly = !highRun.Stable
	if err == nil && e.limitRatio() <= 1 {
		e.held, err = s.WorstHeldTone(ctx, c.loop)
	}
	if err == nil && e.limitRatio() <= 1 && (s.Dither > 0 || c.input.gain != 0) {
		var idle verify.IdleTones
		idle, err = s.IdleTonesOf(ctx, c.loop)
		e.idleExcessDB = idle.ExcessDB
	}
	return e, err
}

// attempt is a candidate that waits to be evaluated.
type attempt struct {
	*candidate
	// resizes counts the times that the candidate has been given more bits.
	resizes int
	// previousRatio is its limit ratio before the last of them, or +Inf.
	previousRatio float64
}

// evaluateAndResize evaluates candidates until one is acceptable, and records the best. A candidate that falls short
// gets more of the bits that it seems to lack, for as long as that helps, and then waits its turn again. The cheapest
// always comes next (best-first search).
func (s *search) evaluateAndResize(ctx context.Context, report progress.Func, candidates ...*candidate) error {
	const (
		// maxResizes allows one resizing of each kind: guard bits, integer bits and fraction bits.
		maxResizes = 3
		// maxLimitRatio replaces the infinite ratio of an unstable loop, so that such a loop can be recorded when there
		// is no other, and is resized only once if that does not help.
		maxLimitRatio = 1000
	)
	var waiting []attempt
	for _, c := range candidates {
		waiting = append(waiting, attempt{candidate: c, previousRatio: math.Inf(1)})
	}
	for done := 0; len(waiting) > 0; done++ {
		report.Report(float64(done) / float64(len(candidates)*(1+maxResizes)))
		slices.SortStableFunc(waiting, func(a, b attempt) int { return cmp.Compare(a.price(), b.price()) })
		next := waiting[0]
		waiting = waiting[1:]
		e, err := s.evaluate(ctx, next.candidate)
		if err != nil {
			return err
		}
		ratio := min(e.limitRatio(), maxLimitRatio)
		if ratio <= 1 || ratio < improvementFactor*s.bestRatio {
			s.best = next.candidate
			s.bestRatio = ratio
		}
		if ratio <= 1 {
			return nil
		}
		if resized := next.resized(e, ratio); resized.candidate != nil && resized.resizes <= maxResizes {
			waiting = append(waiting, resized)
		}
	}
	return nil
}

// resized returns the attempt with the bits that its evaluation calls for. Its candidate is nil if more bits are no
// use.
func (a attempt) resized(e evaluation, ratio float64) attempt {
	next := attempt{resizes: a.resizes + 1, previousRatio: ratio}
	recoversSlowly := e.recoverySamples > maxRecoverySamples
	switch {
	case e.needsGuardBits:
		next.candidate = a.sized(sizing{headroom: a.headroom, truncationScale: a.truncationScale, guardsAll: true})
		next.previousRatio = a.previousRatio
	case ratio > improvementFactor*a.previousRatio:
	case e.loss.unstable || e.overloadsEarly || recoversSlowly:
		next.candidate = a.enlarged(headroomPerBit, unchanged)
	default:
		next.candidate = a.enlarged(unchanged, truncationPerBit)
	}
	return next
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
