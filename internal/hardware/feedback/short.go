package feedback

import (
	"cmp"
	"context"

	"ntflab/internal/hardware/code"
	"ntflab/internal/hardware/verify"
)

// This file shortens a loop's words until a 32-bit processor can compute it. Every language gets the same words, so
// that they still agree bit for bit.

const (
	// shortWordBits is the length of int32_t.
	shortWordBits = 32
	// maxShorteningLossDB is the SINAD, overall or in band, that words of 32 bits may cost.
	maxShorteningLossDB = 0.3
	// maxSafeMissingBits is how many of the fraction bits that the noise calls for can go with no need to simulate.
	// Each one multiplies maxRoundingNoiseShare by 4, so three make it 6.4%, or 0.27 dB.
	maxSafeMissingBits = 3
	// maxMissingBits is the most that are worth a simulation. The estimates of the rounding noise are upper bounds, but
	// five more bits make them a thousand times higher.
	maxMissingBits = maxSafeMissingBits + 5
)

// withShortWords returns the loop with the most fraction bits at which its C computes in 32 bits, if that costs under
// maxShorteningLossDB. Otherwise it returns l.
func (l *sizedLoop) withShortWords(ctx context.Context) *sizedLoop {
	if l.fitsShortWords() {
		return l
	}
	short := l.copyToShorten()
	for ; short.fractionBits >= max(l.minFractionBits, 1); short.fractionBits-- {
		short.sizeWords()
		missingBits := short.missingFractionBits()
		switch {
		case missingBits > maxMissingBits:
			return l
		case !short.fitsShortWords():
		case missingBits <= maxSafeMissingBits || short.simulatesAsWellAs(ctx, l):
			return short
		default:
			return l
		}
	}
	return l
}

// withFewestOperations returns the loop with the fraction bits at which its C is cheapest, among those that cost under
// maxShorteningLossDB by the linear model. A product that only just fits 32 bits is made in pieces, and a timer's
// interrupt has no time for those. Of equally cheap loops, the one with the most fraction bits is returned.
func (l *sizedLoop) withFewestOperations() *sizedLoop {
	best := l
	bestCost := l.costInC()
	for bits := l.fractionBits - 1; bits >= max(l.minFractionBits, 1); bits-- {
		short := l.copyToShorten()
		short.fractionBits = bits
		short.sizeWords()
		if short.missingFractionBits() > maxSafeMissingBits {
			break
		}
		cost := short.costInC()
		if cmp.Or(cost.WordBits-bestCost.WordBits, cost.Operations()-bestCost.Operations()) < 0 {
			best = short
			bestCost = cost
		}
	}
	return best
}

// copyToShorten returns a copy of the loop whose words can be sized again with fewer fraction bits.
func (l *sizedLoop) copyToShorten() *sizedLoop {
	short := *l
	short.filter = l.filter.clone()
	short.isShortened = true
	return &short
}

func (l *sizedLoop) costInC() code.Cost {
	built, _ := l.build()
	return code.CCost(built.Structure)
}

// fitsShortWords reports whether the loop's C has no int64_t.
func (l *sizedLoop) fitsShortWords() bool { return l.costInC().WordBits == shortWordBits }

// missingFractionBits returns how many more fraction bits the worst of the roundings would need to be negligible.
func (l *sizedLoop) missingFractionBits() int {
	needed := l.ditherFractionBits()
	if l.fractionBits < l.inputFractionBits() || l.correctsPulses() {
		// The NTF shapes neither the rounding of the input nor that of the correction. The factor 4 is the highest
		// power gain of fraction saving, which an exact mean adds to the former.
		needed = max(needed, fractionBitsFor(4*unshapedNoiseRatio(l.Reference)))
	}
	return max(needed-l.fractionBits, l.filter.missingFractionBits(l.Reference, l.fractionBits))
}

// simulatesAsWellAs reports whether the loop loses under maxShorteningLossDB against one with longer words.
func (l *sizedLoop) simulatesAsWellAs(ctx context.Context, long *sizedLoop) bool {
	longLoop, _ := long.build()
	shortLoop, _ := l.build()
	baseline, _ := l.RunLoop(ctx, longLoop, l.Test) // The only error is cancellation, which Fit finds too.
	run, _ := l.RunLoop(ctx, shortLoop, l.Test)
	overall, inBand := verify.LossDB(baseline, run)
	_, hasSINAD := run.SINADDB()
	return baseline.Stable && run.Stable && hasSINAD && max(overall, inBand) < maxShorteningLossDB
}
