package compact

import (
	"cmp"
	"context"
	"slices"

	"ntflab/internal/numeric/csd"
)

// coefficient names a section's own, or its loop.
type coefficient struct {
	section int
	loop    bool
}

func (c chain) get(k coefficient) float64 {
	if k.loop {
		return c[k.section].loop
	}
	return c[k.section].own
}

func (c chain) with(k coefficient, value float64) chain {
	c = slices.Clone(c)
	if k.loop {
		c[k.section].loop = value
	} else {
		c[k.section].own = value
	}
	return c
}

// free returns the coefficients that rounding may move.
func (t *target) free(c chain) (free []coefficient) {
	kept := -1
	if t.exactMean {
		kept = slices.IndexFunc(c, section.isIntegrator)
	}
	for i, s := range c {
		if i != kept {
			free = append(free, coefficient{section: i})
		}
		if s.pair {
			free = append(free, coefficient{section: i, loop: true})
		}
	}
	return free
}

// trial is a chain in which one coefficient has lost a digit.
type trial struct {
	fitted
	shortened coefficient
}

// roundZeros gives the zeros enough signed digits to pass, and then takes away the one that is missed least, for as
// long as any can go. It returns the last chain, and the first to fall back on; or none, if no rounding passes.
func (t *target) roundZeros(ctx context.Context, exact chain) []chain {
	// The rest of the slack is left to the feedback's constants.
	const zerosShare, mostDigits = 0.8, 16
	limit := max(zerosShare, t.fit(exact, 1).score+0.3)
	free := t.free(exact)
	c := exact
	for digits := 2; ; digits++ {
		for _, k := range free {
			c = c.with(k, csd.Near(exact.get(k), digits)[0])
		}
		if f := t.fit(c, 1); f.score <= limit-0.2 && t.isStable(c, f.a) {
			break
		}
		if digits == mostDigits {
			return nil
		}
	}
	first := c
	for ctx.Err() == nil {
		trials := t.shortened(c, free)
		next := t.firstToPass(trials, limit)
		if next == nil {
			next = t.firstToPass(t.madeUpFor(trials, free), limit)
		}
		if next == nil {
			break
		}
		c = next
	}
	return slices.CompactFunc([]chain{c, first}, slices.Equal)
}

// shortened returns the trials of a chain.
func (t *target) shortened(c chain, free []coefficient) (trials []trial) {
	for _, k := range free {
		if value := c.get(k); value != 0 {
			near := csd.Near(value, csd.Count(value)-1)
			for _, shorter := range near[:min(2, len(near))] {
				trials = append(trials, trial{fitted: t.fit(c.with(k, shorter), 1), shortened: k})
			}
		}
	}
	return trials
}

// madeUpFor returns the best few trials, each with one other coefficient moved to a value of no more digits.
func (t *target) madeUpFor(trials []trial, free []coefficient) (moved []trial) {
	const tried = 4
	factors := []float64{0.6, 0.8, 0.9, 0.97, 0.99, 1.01, 1.03, 1.1, 1.25, 1.6}
	for _, from := range trials[:min(tried, len(trials))] {
		for _, k := range free {
			value := from.get(k)
			origin := from.chain[k.section].center
			if k.loop {
				origin = 0
			}
			seen := []float64{value}
			for _, factor := range factors {
				other := csd.Near(origin+factor*(value-origin), csd.Count(value))[0]
				if k != from.shortened && !slices.Contains(seen, other) {
					seen = append(seen, other)
					moved = append(moved, trial{fitted: t.fit(from.with(k, other), 1)})
				}
			}
		}
	}
	return moved
}

// firstToPass sorts the trials, and returns the chain of the best one that is stable and within the limit, or nil.
func (t *target) firstToPass(trials []trial, limit float64) chain {
	slices.SortStableFunc(trials, func(a, b trial) int { return cmp.Compare(a.score, b.score) })
	for _, next := range trials {
		if next.score <= limit && t.isStable(next.chain, next.a) {
			return next.chain
		}
	}
	return nil
}
