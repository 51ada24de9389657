package feedback

import (
	"context"
	"fmt"
	"math"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/parallel"
	"ntflab/internal/base/progress"
	"ntflab/internal/hardware/verify"
)

const (
	// noiseSlackDB and peakSlack are how far rounding the coefficients may move the noise and the peak gain.
	noiseSlackDB = 0.1
	peakSlack    = 0.01
	// simulatedSlackDB and bandSlackDB are how much SINAD may be lost in simulation, overall and in band.
	// Up to mostExtraBits are spent on that.
	simulatedSlackDB = 0.4
	bandSlackDB      = 0.75
	mostExtraBits    = 6

	leastBits, mostBits = 2, 48
)

// fitter rounds one design.
type fitter struct {
	*verify.Reference
	// round returns the filter with coefficients of so many bits, or nil if they cannot hold it.
	round func(bits int) filter
	// largestError is that of every loop that is tried.
	largestError float64
}

func newFitter(r *verify.Reference) (fitter, error) {
	if r.NTF.Taps != nil {
		return fitter{Reference: r, round: func(bits int) filter { return roundTaps(r.FloatModel, bits) }}, nil
	}
	roots, err := r.Roots(r.NTF)
	cascade := pair(roots)
	return fitter{Reference: r, round: func(bits int) filter { return roundSections(cascade, bits) }}, err
}

// Fit derives the loop of a design, and measures it. Unless it is told the coefficients' bits it takes the fewest that
// are faithful, and then more if the real loop, whose noise is not white, loses what the linear model does not.
func Fit(ctx context.Context, r *verify.Reference) (*verify.Modulator, error) {
	f, err := newFitter(r)
	if err != nil {
		return nil, err
	}
	f.largestError, err = largestError(ctx, r)
	if err != nil {
		return nil, err
	}
	l, err := f.fit(ctx)
	if err == nil && l.excess > 1 && !r.Prioritised && r.NTF.Taps != nil {
		// The band may be far deeper than the noise overall, even if nobody asked for that.
		deep := *r
		deep.Prioritised = true
		forBand, err := fitter{Reference: &deep, round: f.round, largestError: f.largestError}.fit(ctx)
		if err == nil && forBand.beats(l) {
			l = forBand
		}
	}
	if err != nil {
		return nil, err
	}
	progress.From(ctx).Report(0.5)
	m := &verify.Modulator{Change: r.Compare(l.filter.ntf()), ExactMean: l.filter.hasExactMean()}
	m.Loop, m.AccumulatorBits = l.build()
	m.CoefBits, m.CoefFraction = l.filter.coefficients()
	m.Description = l.describe(m.Change)
	if !f.isFaithful(l.filter) {
		m.Warnings = []string{fmt.Sprintf(
			"%d-bit coefficients move the noise by %+.2f dB (%+.2f dB in band) and the peak gain by %+.1f%%; "+
				"use more bits",
			m.CoefBits, m.Change.NoiseDB, m.Change.BandDB, 100*m.Change.Peak)}
	}
	m.Measured, err = r.Measure(ctx, m.Loop)
	return m, err
}

// fit returns the loop that agrees best with the ideal one, as far as that is up to the choice of bits.
func (f fitter) fit(ctx context.Context) (l *loop, err error) {
	l = &loop{Reference: f.Reference, largestError: f.largestError}
	l.filter, err = f.choose()
	if err != nil {
		return nil, err
	}
	if err := l.deriveWidths(); err != nil {
		return nil, err
	}
	if f.Bits.Coef != 0 || !f.Ideal.Stable {
		return l, nil
	}
	l.simulate(ctx)
	return f.widened(ctx, l)
}

// isFaithful reports whether rounded coefficients keep the noise and the peak gain within their slack.
// Taps that were not designed for the band leave that to the simulation.
func (f fitter) isFaithful(rounded filter) bool {
	if rounded == nil {
		return false
	}
	change := f.Compare(rounded.ntf())
	switch {
	case f.NTF.Taps == nil:
		change.NoiseDB = max(change.NoiseDB, change.BandDB, 0) // a pole may have been moved, to the better
	case f.Prioritised:
		change.NoiseDB = max(math.Abs(change.NoiseDB), math.Abs(change.BandDB))
	}
	return math.Abs(change.NoiseDB) <= noiseSlackDB && math.Abs(change.Peak) <= peakSlack
}

// choose rounds to the bits that were asked for, or else to the fewest that are faithful.
func (f fitter) choose() (filter, error) {
	if bits := f.Bits.Coef; bits != 0 {
		if rounded := f.round(bits); rounded != nil {
			return rounded, nil
		}
		return nil, invalid.Key("coef-bits",
			"%d is too few to hold the coefficients at all; use more, or leave it out", bits)
	}
	for bits := leastBits; bits <= mostBits; bits++ {
		if rounded := f.round(bits); f.isFaithful(rounded) {
			return rounded, nil
		}
	}
	return nil, invalid.Input("this design is too deep for coefficients of %d bits; "+
		"lower its order or γ, or accept the loss with --coef-bits", mostBits)
}

// widened returns the loop with the fewest extra bits that make it agree with the ideal one, or else the nearest.
func (f fitter) widened(ctx context.Context, l *loop) (*loop, error) {
	const together = 2 // a run takes one core
	bits, _ := l.filter.coefficients()
	most := min(mostExtraBits, mostBits-bits)
	best := l
	for first := 1; first <= most && best.excess > 1; first += together {
		tried := make([]*loop, min(together, most-first+1))
		err := parallel.Each(ctx, len(tried), func(ctx context.Context, i int) error {
			wider := *l
			wider.extraBits = first + i
			wider.filter = f.round(bits + wider.extraBits)
			if f.isFaithful(wider.filter) && wider.deriveWidths() == nil {
				wider.simulate(ctx)
				tried[i] = &wider
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
		for _, wider := range tried {
			if wider != nil && wider.beats(best) {
				best = wider
			}
		}
	}
	return best, nil
}

// beats reports whether a loop is enough nearer to the ideal one than a smaller loop to be worth its bits.
func (l *loop) beats(smaller *loop) bool {
	const muchNearer = 0.6
	return smaller.excess > 1 && (l.excess <= 1 || l.excess < muchNearer*smaller.excess)
}

// simulate finds the loop's excess.
func (l *loop) simulate(ctx context.Context) {
	built, _ := l.build()
	run, err := l.RunLoop(ctx, built, l.Test)
	overall, inBand := verify.LossDB(l.Ideal, run)
	l.excess = max(math.Abs(overall)/simulatedSlackDB, inBand/bandSlackDB)
	if err != nil || !run.Stable {
		l.excess = math.Inf(1)
	}
}
