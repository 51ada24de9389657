package feedback

import (
	"math"

	"ntflab/internal/base/invalid"
	"ntflab/internal/hardware/structure"
)

const (
	// maxRoundingNoiseShare is the share by which rounding the signals may raise the noise. It is 0.004 dB, which is
	// negligible beside what rounding the coefficients may cost.
	maxRoundingNoiseShare = 1e-3
	// errorMargin is the least factor between the largest error seen in stable runs and the limit for an overload. It
	// is a judgement: a longer run can meet a larger error, but a higher limit lengthens every word.
	errorMargin = 1.5
)

// fractionBitsFor returns the number of fraction bits, at least 1, that brings the rounding noise down to
// maxRoundingNoiseShare. noiseRatio is the rounding noise with no fraction bits, over the loop's own noise. Each bit
// divides it by 4.
func fractionBitsFor(noiseRatio float64) int {
	return int(math.Ceil(math.Log2(max(noiseRatio/maxRoundingNoiseShare, 4)) / 2))
}

// deriveWidths sets all word lengths. It takes the fraction bits that the noise calls for, or as many of them as 64-bit
// arithmetic has room for, but never so few that a bit of the input would be dropped.
func (l *sizedLoop) deriveWidths() error {
	minFractionBits := max(l.Bits.Input-l.Bits.Output, 1)
	l.fractionBits = max(minFractionBits, l.filter.neededFractionBits(l.Reference))
	bitsOverLimit := l.sizeWords()
	for bitsOverLimit > 0 && l.fractionBits > minFractionBits {
		l.fractionBits = max(l.fractionBits-bitsOverLimit, minFractionBits)
		bitsOverLimit = l.sizeWords()
	}
	if bitsOverLimit > 0 {
		return invalid.Input("this design takes words %d bits longer than C can compute with; "+
			"lower --input-bits, the levels, the order or γ", bitsOverLimit)
	}
	return nil
}

// sizeWords sizes every word for its worst case at the present fractionBits, so that no input can make one overflow.
// It returns by how many bits the words are too long for 64-bit arithmetic, which is 0 or less if they fit.
func (l *sizedLoop) sizeWords() (bitsOverLimit int) {
	// spareBits leaves room for [builder.addInParts], whose parts are longer than the product that they add up to.
	const spareBits = 2
	step := math.Ldexp(1, l.fractionBits)
	l.errorBits = structure.SignedBits(errorMargin * l.maxErrorSteps * step)
	maxFeedback := l.filter.sizeWords(l.Reference, l.fractionBits, math.Ldexp(1, l.errorBits-1))
	l.quantizerBits = max(structure.SignedBits((float64(l.Levels)+l.Dither)*step+maxFeedback), l.errorBits+1)
	bitsOverLimit = l.quantizerBits + spareBits - structure.MaxBits
	for _, state := range l.filter.states() {
		bitsOverLimit = max(bitsOverLimit, state.Bits-maxOperandBits)
	}
	return bitsOverLimit
}
