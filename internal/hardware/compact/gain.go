package compact

import (
	"context"

	"ntflab/internal/base/progress"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/numeric/pulse"
	"ntflab/model"
)

// This file searches for a loop that has its gain built in.
//
// A gain in front of a loop takes adders, a register and longer words. But the loop's own gain is about b[0]/a[0], and
// a[0] is in a table, where any value costs the same. So if any gain will do that keeps full scale from overloading the
// loop, b[0] can have one or two digits, and the loop needs neither a gain nor a limiter.

// takesGainSearch reports whether a design can be built by a gainSearch. It must be a low-pass with PWM. A correction
// at the input rules that out, since it needs the signal at its final size.
func takesGainSearch(r *verify.Reference) bool {
	format := r.Format()
	return format.Shape.IsPWM() && format.Correction != pulse.AtInput && r.PassesDC()
}

// gainRange holds the gains that a loop may have.
type gainRange struct {
	lowest, highest float64
	// limit is where a limiter is to clip the input, as a share of the output's full scale. It is 1 if there is none.
	limit float64
	// margin is how far over its largest input the loop must take loud signals, in the same unit.
	margin float64
}

func (g gainRange) holds(gain float64) bool { return gain >= g.lowest && gain <= g.highest }

// loudLevel returns the level up to which a loop with that gain must take loud signals.
func (g gainRange) loudLevel(gain float64) float64 {
	return verify.LevelAbove(min(gain, g.limit)) + g.margin
}

// scalingRanges returns the ranges of a gain with which nothing clips, to be tried in turn. The gain always reaches the
// peak of the design's tones. The first range has a limiter's whole margin, and the second the least with no warning.
func scalingRanges(r *verify.Reference) (ranges []gainRange) {
	const (
		// minShareOfHighest is −2.5 dB. It keeps a design with quiet tones from giving its range away for a few cells.
		minShareOfHighest = 0.75
		// minWidth is the least ratio of the highest gain to the lowest. It leaves room for a b[0] of three digits.
		minWidth = 1.04
	)
	for _, margin := range []float64{verify.WholeMargin, verify.ThinMargin} {
		highest := min(r.SizingLevel(), r.Pulse.Level(r.Pulse.MaxCode())-margin)
		lowest := max(r.OwnPeak(), minShareOfHighest*highest)
		highest = max(highest, minWidth*lowest)
		ranges = append(ranges, gainRange{lowest: lowest, highest: highest, limit: 1, margin: margin})
	}
	return ranges
}

// limitingRanges returns the [scalingRanges] for a loop that has a gain of 1, and a limiter at their lowest gain.
func limitingRanges(r *verify.Reference) (ranges []gainRange) {
	for _, scaling := range scalingRanges(r) {
		ranges = append(ranges, gainRange{lowest: 1, highest: 1, limit: scaling.lowest, margin: scaling.margin})
	}
	return ranges
}

// FitWithGain looks for a loop to replace the result of [Fit], where the input is to be scaled so that nothing clips.
// The argument built is that result's NTF, which may have a lower order than the design's. It returns the new loop and
// its gain, which its STF leaves out. The loop is judged by the real output.
//
// The result is nil if no such loop simulates as well as the design. It is also nil unless the design is a low-pass
// with PWM, and has no correction at its input, which would need the signal at its final size.
func FitWithGain(
	ctx context.Context, r *verify.Reference, built model.NTF,
) (m *verify.Modulator, gain float64, err error) {
	if !takesGainSearch(r) {
		return nil, 0, nil
	}
	ctx = progress.Muted(ctx)
	stimuli, err := newStimuli(ctx, r)
	if err != nil {
		return nil, 0, err
	}
	p := prototype{ntf: built, peakQuantizerInput: stimuli.peakQuantizerInput}
	if r.NTF.Order() <= min(built.Order(), MaxOrder) { // The order was not reduced, so nothing need be rounded twice.
		if p.ntf, err = r.Roots(r.NTF); err != nil {
			return nil, 0, err
		}
	}
	c, err := gainSearch{alone: r, stimuli: stimuli}.find(ctx, [][]prototype{{p}}, scalingRanges(r))
	if c == nil || err != nil {
		return nil, 0, err
	}
	m, err = c.finish(ctx, r)
	return m, c.input.gain, err
}

// gainSearch looks for a loop whose gain is in a given range, and which takes loud signals up to a given level.
type gainSearch struct {
	// alone is the reference for the loop alone, with a gain of 1.
	alone   *verify.Reference
	stimuli *stimuli
}

// find returns the cheapest acceptable candidate that has its gain built in, or nil if it finds none.
func (g gainSearch) find(ctx context.Context, groups [][]prototype, ranges []gainRange) (*candidate, error) {
	for _, gains := range ranges {
		// The lowest gain has the finest input, and so leaves the least room for other noise.
		s, err := g.searchAt(ctx, gains.lowest)
		if err != nil {
			return nil, err
		}
		s.gains = &gains
		for _, pass := range schedulePasses(groups) {
			candidates, err := s.candidates(ctx, pass)
			if err != nil {
				return nil, err
			}
			if c, err := g.firstAcceptable(ctx, candidates); c != nil || err != nil {
				return c, err
			}
		}
	}
	return nil, nil
}

// searchAt returns a search whose reference is the whole modulator with that gain.
func (g gainSearch) searchAt(ctx context.Context, gain float64) (*search, error) {
	whole, err := g.alone.Behind(ctx, structure.InputStage{Bits: g.alone.Bits.Input, Gain: gain, Limit: 1})
	if err != nil {
		return nil, err
	}
	return newSearch(ctx, whole, g.stimuli)
}

// firstAcceptable returns the first candidate that takes the loud signals at its loudLevel and passes the tests that
// every candidate must, perhaps with longer words. It returns nil if there is none.
func (g gainSearch) firstAcceptable(ctx context.Context, candidates []*candidate) (*candidate, error) {
	evaluated := 0
	for _, c := range candidates {
		isClean, err := g.alone.StaysClean(ctx, c.unscaledLoop(), c.input.loudLevel)
		if err != nil || evaluated == maxEvaluated {
			return nil, err
		}
		if !isClean {
			continue
		}
		evaluated++
		s, err := g.searchAt(ctx, c.input.gain)
		if err != nil {
			return nil, err
		}
		if err := s.evaluateAndResize(ctx, progress.From(ctx), c); err != nil || s.bestRatio <= 1 {
			return s.best, err
		}
	}
	return nil, nil
}

// unscaledLoop returns the candidate's loop with a gain of 1, for the tests that drive it into overload.
func (c *candidate) unscaledLoop() verify.Loop {
	if c.input.gain == 0 {
		return c.loop
	}
	return c.loop.WithoutGain(c.input.gain)
}
