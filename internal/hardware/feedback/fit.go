package feedback

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/parallel"
	"ntflab/internal/base/progress"
	"ntflab/internal/hardware/verify"
)

const (
	// maxNoiseChangeDB is how far rounding the coefficients may move the predicted noise. It is a fifth of
	// [verify.MaxLossDB], and so leaves most of that limit for what the linear model does not predict.
	maxNoiseChangeDB = 0.1
	// maxPeakChange is the share by which rounding the coefficients may move the NTF's peak gain. The peak gain governs
	// stability (Lee's criterion), so it must stay close.
	maxPeakChange = 0.01
	// maxSimulatedLossDB is how far the simulated SINAD may be from the ideal loop's, in either direction, before
	// longer coefficients are tried. It is a little under [verify.MaxLossDB], where the export warns.
	maxSimulatedLossDB = 0.4
	// maxSimulatedBandLossDB is the same for a loss of in-band SINAD. It is half of [verify.MaxBandLossDB].
	maxSimulatedBandLossDB = 0.75
	// maxExtraBits limits the coefficient bits that are added to meet those two limits. Each costs a simulation, and a
	// loss that remains with coefficients 64 times as fine is unlikely to be due to them.
	maxExtraBits = 6

	// minCoefBits is where the search for the coefficients' length starts: a sign and one more bit.
	minCoefBits = 2
	// maxCoefBits is where that search ends. The coefficients are rounded and summed in float64, which has 53 bits.
	maxCoefBits = 48
)

// fitter searches for the coefficient length of one floating-point loop.
type fitter struct {
	*verify.Reference
	// round returns the filter with coefficients of the given length, or nil if that length cannot represent it.
	round func(bits int) errorFilter
	// maxErrorSteps is the result of [measureMaxErrorSteps], which every candidate shares.
	maxErrorSteps float64
}

// newFitter returns a fitter that rounds to a [tapFilter] if the NTF is given by taps, and else to a [cascadeFilter].
func newFitter(r *verify.Reference) (fitter, error) {
	if r.NTF.Taps != nil {
		return fitter{Reference: r, round: func(bits int) errorFilter { return roundTaps(r.FloatModel, bits) }}, nil
	}
	roots, err := r.Roots(r.NTF)
	cascade := pairIntoSections(roots)
	return fitter{Reference: r, round: func(bits int) errorFilter { return roundSections(cascade, bits) }}, err
}

// Fit builds the integer loop for a reference, and measures it.
//
// Unless the user chose the coefficients' length, it takes the shortest that keeps the NTF by the linear model. The
// error of a real quantizer is not white, so the loop may still lose SINAD in simulation. Fit then adds bits.
func Fit(ctx context.Context, r *verify.Reference) (*verify.Modulator, error) {
	f, err := newFitter(r)
	if err != nil {
		return nil, err
	}
	f.maxErrorSteps, err = measureMaxErrorSteps(ctx, r)
	if err != nil {
		return nil, err
	}
	l, err := f.fit(ctx)
	if err == nil && l.lossRatio > 1 && !r.BandPrioritised && r.NTF.Taps != nil {
		// The in-band noise may lie far under the overall noise even where that was no goal of the design. Try again
		// with words that are sized for the band.
		prioritised := *r
		prioritised.BandPrioritised = true
		forBand, err := fitter{Reference: &prioritised, round: f.round, maxErrorSteps: f.maxErrorSteps}.fit(ctx)
		if err == nil && forBand.isWorthMoreBitsThan(l) {
			l = forBand
		}
	}
	if err != nil {
		return nil, err
	}
	progress.From(ctx).Report(0.5) // The measurements below count as the second half of the work.
	m := &verify.Modulator{NTF: l.filter.ntf(), ExactMean: l.hasExactMean(), ProvedPeak: l.provedPeak()}
	m.Change = r.Compare(m.NTF)
	m.CoefBits, m.CoefFraction = l.filter.coefficientBits()
	m.Built = l.finish(m.Change)
	m.WithInputBits = func(bits int) (verify.Built, error) { return l.withInputBits(bits).rebuild(m.Change) }
	m.WithProvedInput = func(bits int, peak float64) (verify.Built, error) {
		proved := l.withInputBits(bits)
		proved.assumePeak(peak)
		return proved.rebuild(m.Change)
	}
	if !f.keepsNTF(l.filter) {
		m.Warnings = []string{fmt.Sprintf(
			"%d-bit coefficients move the noise by %+.2f dB (%+.2f dB in band) and the peak gain by %+.1f%%; "+
				"use more bits",
			m.CoefBits, m.Change.NoiseDB, m.Change.BandDB, 100*m.Change.PeakGainShare)}
	}
	m.Warnings = append(m.Warnings, l.railWarnings(m.Loop)...)
	m.Measured, err = r.Measure(ctx, m.Loop)
	return m, err
}

// withInputBits returns a copy of the loop for another length of input. Its words must then be derived again.
func (l *sizedLoop) withInputBits(bits int) *sizedLoop {
	other := *l
	other.Reference = l.WithInputBits(bits)
	other.filter = l.filter.clone()
	return &other
}

// rebuild derives the loop's words again, and finishes it.
func (l *sizedLoop) rebuild(change verify.Change) (verify.Built, error) {
	if err := l.deriveWidths(); err != nil {
		return verify.Built{}, err
	}
	return l.finish(change), nil
}

// finish returns the loop as a structure, with its description.
func (l *sizedLoop) finish(change verify.Change) (b verify.Built) {
	if l.Pulse.Shape.IsPWM() {
		l = l.withFewestOperations()
	}
	b.Loop, b.AccumulatorBits = l.build()
	b.Description = l.describe(change)
	return b
}

// fit rounds the coefficients and sizes the words. It adds coefficient bits where simulation calls for them, unless the
// user fixed their length or the ideal loop is itself unstable.
func (f fitter) fit(ctx context.Context) (l *sizedLoop, err error) {
	l = &sizedLoop{Reference: f.Reference, maxErrorSteps: f.maxErrorSteps}
	l.filter, err = f.roundCoefficients()
	if err != nil {
		return nil, err
	}
	if err := l.deriveWidths(); err != nil {
		return nil, err
	}
	if f.Bits.Coef != 0 || !f.Ideal.Stable {
		return l.withShortWords(ctx), nil
	}
	l.measureLoss(ctx)
	l, err = f.withExtraBits(ctx, l)
	if err != nil {
		return nil, err
	}
	return l.withShortWords(ctx), nil
}

// keepsNTF reports whether a rounded filter keeps the predicted noise and the peak gain within their limits. For taps
// that were not designed for the band, the in-band noise is not checked here but left to the simulation.
func (f fitter) keepsNTF(rounded errorFilter) bool {
	if rounded == nil {
		return false
	}
	change := f.Compare(rounded.ntf())
	switch {
	case f.NTF.Taps == nil:
		// Less noise is no fault here, since [verify.FloatModel.Roots] may have moved a pole on purpose.
		change.NoiseDB = max(change.NoiseDB, change.BandDB, 0)
	case f.BandPrioritised:
		change.NoiseDB = max(math.Abs(change.NoiseDB), math.Abs(change.BandDB))
	}
	return math.Abs(change.NoiseDB) <= maxNoiseChangeDB && math.Abs(change.PeakGainShare) <= maxPeakChange
}

// roundCoefficients rounds to the length that the user asked for, or else to the shortest that keeps the NTF.
func (f fitter) roundCoefficients() (errorFilter, error) {
	if bits := f.Bits.Coef; bits != 0 {
		if rounded := f.round(bits); rounded != nil {
			return rounded, nil
		}
		return nil, invalid.Key("coef-bits",
			"%d is too few to hold the coefficients at all; use more, or leave it out", bits)
	}
	for bits := minCoefBits; bits <= maxCoefBits; bits++ {
		if rounded := f.round(bits); f.keepsNTF(rounded) {
			return rounded, nil
		}
	}
	return nil, invalid.Input("this design is too deep for coefficients of %d bits; "+
		"lower its order or γ, or accept the loss with --coef-bits", maxCoefBits)
}

// withExtraBits returns the loop with the fewest extra coefficient bits that bring its simulated loss within the
// limits. If no length does, it returns the last one that was clearly better than the shorter ones, which may be l.
func (f fitter) withExtraBits(ctx context.Context, l *sizedLoop) (*sizedLoop, error) {
	// batchSize is the number of lengths that are simulated at once, each on one core. A larger batch would waste more
	// runs when the first length serves.
	const batchSize = 2
	bits, _ := l.filter.coefficientBits()
	maxExtra := min(maxExtraBits, maxCoefBits-bits)
	best := l
	for first := 1; first <= maxExtra && best.lossRatio > 1; first += batchSize {
		tried := make([]*sizedLoop, min(batchSize, maxExtra-first+1))
		err := parallel.Each(ctx, len(tried), func(ctx context.Context, i int) error {
			wider := *l
			wider.extraBits = first + i
			wider.filter = f.round(bits + wider.extraBits)
			if f.keepsNTF(wider.filter) && wider.deriveWidths() == nil {
				wider.measureLoss(ctx)
				tried[i] = &wider
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
		for _, wider := range tried {
			if wider != nil && wider.isWorthMoreBitsThan(best) {
				best = wider
			}
		}
	}
	return best, nil
}

// isWorthMoreBitsThan reports whether l should replace a loop with shorter words. The smaller loop must be over the
// limits on the loss, and l must either meet them or lose much less.
func (l *sizedLoop) isWorthMoreBitsThan(smaller *sizedLoop) bool {
	// maxLossShare is the share of the smaller loop's loss under which l counts as losing much less. It is a judgement,
	// which keeps bits from being spent on the scatter between runs.
	const maxLossShare = 0.6
	return smaller.lossRatio > 1 && (l.lossRatio <= 1 || l.lossRatio < maxLossShare*smaller.lossRatio)
}

// measureLoss simulates the loop on the reference's test and on held tones, and sets lossRatio.
func (l *sizedLoop) measureLoss(ctx context.Context) {
	built, _ := l.build()
	run, err := l.RunLoop(ctx, built, l.Test)
	overall, inBand := verify.LossDB(l.Ideal, run)
	held, heldErr := l.WorstHeldTone(ctx, built)
	l.lossRatio = max(math.Abs(overall)/maxSimulatedLossDB, inBand/maxSimulatedBandLossDB, held.LossRatio())
	if cmp.Or(err, heldErr) != nil || !run.Stable {
		l.lossRatio = math.Inf(1)
	}
}
