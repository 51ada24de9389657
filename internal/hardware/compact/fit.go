package compact

import (
	"context"
	"errors"
	"math"

	"ntflab/internal/base/progress"
	"ntflab/internal/hardware/verify"
)

const (
	// MaxOrder is the highest order of NTF that is built as it is. An NTF of a higher order is reduced first.
	MaxOrder = 12
	// MaxLevels is the highest number of quantizer levels. Each state's feedback is a table with an entry for each
	// level, and doubles in size with each bit of its index past the fourth.
	MaxLevels = 33
)

// The errors that [Fit] returns when it finds no loop.
var (
	ErrUnstable = errors.New("the design is unstable or mute at every amplitude, so its states cannot be sized")
	ErrNoChain  = errors.New("no chain was found that holds this NTF")
)

// search is the state of one call of [Fit].
type search struct {
	*verify.Reference
	reduction Reduction
	lossMeter *lossMeter
	stimuli   *stimuli
	// gains is nil unless the candidates are to have their gain built in.
	gains *gainRange
	// minLifetime is the mean time to a runaway, in clocks, that an NTF must have to replace the design's.
	minLifetime float64
	// best is the best candidate that has been evaluated, and bestRatio is its [evaluation.limitRatio]. The search ends
	// when that ratio is at most 1.
	best      *candidate
	bestRatio float64
	// rivals are all the candidates of the pass that best came from, the cheapest first.
	rivals []*candidate
}

func newSearch(ctx context.Context, r *verify.Reference, stimuli *stimuli) (*search, error) {
	meter, err := newLossMeter(ctx, r)
	return &search{Reference: r, lossMeter: meter, stimuli: stimuli, bestRatio: math.Inf(1)}, err
}

// Fit returns the cheapest loop that it finds to simulate as well as the design. If it finds none that good, it returns
// the loop that comes nearest. It reports its progress through the context.
func Fit(ctx context.Context, r *verify.Reference, reduction Reduction) (*verify.Modulator, error) {
	const (
		// setupProgress is the progress that is reported after the ideal runs and the stimuli. It is a rough share of
		// the time.
		setupProgress = 0.1
		// passesProgress is the share of the progress that is left for the passes, once the prototypes are found.
		passesProgress = 0.7
		// cheapestProgress is the share of the whole that those make up. The rest is for the tests on held input.
		cheapestProgress = 0.6
	)
	if r.Amplitude() == 0 {
		return nil, ErrUnstable
	}
	report := progress.From(ctx).Between(0, cheapestProgress)
	reportHeld := progress.From(ctx).Between(cheapestProgress, 1)
	ctx = progress.Muted(ctx) // The solves and runs inside the search must not report their own progress.
	stimuli, err := newStimuli(ctx, r)
	if err != nil {
		return nil, err
	}
	s, err := newSearch(ctx, r, stimuli)
	if err != nil {
		return nil, err
	}
	s.reduction = reduction
	report.Report(setupProgress)
	groups, err := s.prototypeGroups(ctx)
	if err != nil {
		return nil, err
	}
	// An input with a given rate is as a rule scaled, and [FitWithGain] then replaces this loop.
	if takesGainSearch(r) && r.InputRateHz == 0 {
		c, err := gainSearch{alone: r, stimuli: stimuli}.find(ctx, groups, limitingRanges(r))
		if err != nil {
			return nil, err
		}
		if c != nil {
			return c.finish(ctx, r)
		}
	}
	// Each pass is needed less often than the pass before it, and so gets half of the progress that remains.
	remaining := passesProgress
	for _, p := range schedulePasses(groups) {
		if s.bestRatio > 1 && err == nil {
			report.Report(1 - remaining)
			remaining /= 2
			err = s.runPass(ctx, p, report.Between(1-2*remaining, 1-remaining))
		}
	}
	switch {
	case err != nil:
		return nil, err
	case s.best == nil:
		return nil, ErrNoChain
	}
	if err := s.withstandHeldInput(ctx, reportHeld); err != nil {
		return nil, err
	}
	return s.best.finish(ctx, r)
}

// prototypeGroups returns the prototypes, which are the NTFs to be rounded, in groups that are tried in turn. The NTFs
// of reduced order come first, if there are any. The design's own NTF comes last, unless its order is too high to
// build.
func (s *search) prototypeGroups(ctx context.Context) (groups [][]prototype, err error) {
	mustReduce := s.NTF.Order() > MaxOrder
	if mustReduce || s.reduction.OnlyNoiseMatters && s.NTF.Order() > 1 {
		r, err := s.reduceOrder(ctx)
		switch {
		case err != nil:
			return nil, err
		case r.accepted != nil:
			groups = append(groups, r.accepted)
		case mustReduce && r.nearest != nil:
			groups = append(groups, []prototype{*r.nearest})
		}
	}
	if mustReduce {
		return groups, nil
	}
	ntf, err := s.Roots(s.NTF)
	return append(groups, []prototype{{ntf: ntf, peakQuantizerInput: s.stimuli.peakQuantizerInput}}), err
}

// pass is one attempt of the search: it rounds some prototypes under one scale of the tolerances.
type pass struct {
	prototypes     []prototype
	toleranceScale float64
}

// schedulePasses returns the passes in the order in which they are tried. Each group gets a pass with the full
// tolerances, and then a pass with tight tolerances.
//
// A reduced NTF whose order is still high is slow to search and saves little. Its group is therefore cut to that one
// prototype, and its tight pass waits until the design's own NTF has been tried.
func schedulePasses(groups [][]prototype) []pass {
	const (
		// tightScale scales the tolerances in the second pass. Each coefficient then takes one or two more bits.
		tightScale = 0.3
		// minHighOrder is the lowest order that counts as high. It is just over half of MaxOrder.
		minHighOrder = 7
	)
	var passes, postponed []pass
	for i, prototypes := range groups {
		isHighOrder := prototypes[0].ntf.Order() >= minHighOrder
		if isHighOrder {
			prototypes = prototypes[:1]
		}
		passes = append(passes, pass{prototypes: prototypes, toleranceScale: 1})
		tight := pass{prototypes: prototypes, toleranceScale: tightScale}
		if isHighOrder && i < len(groups)-1 {
			postponed = append(postponed, tight)
		} else {
			passes = append(passes, tight)
		}
	}
	return append(passes, postponed...)
}

// maxEvaluated is how many candidates of a pass are evaluated. It is small because the integer simulations take most of
// the search's time.
const maxEvaluated = 3

// runPass makes the candidates of a pass, and evaluates the cheapest few until one is acceptable.
func (s *search) runPass(ctx context.Context, p pass, report progress.Func) error {
	candidates, err := s.candidates(ctx, p)
	if err != nil {
		return err
	}
	before := s.best
	err = s.evaluateAndResize(ctx, report, candidates[:min(maxEvaluated, len(candidates))]...)
	if s.best != before {
		s.rivals = candidates
	}
	return err
}
