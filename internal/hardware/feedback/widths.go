package feedback

import (
	"math"
	"math/bits"

	"ntflab/internal/base/invalid"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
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

// unshapedNoiseRatio returns the noise of rounding to whole steps where the NTF does not shape it, over the noise that
// the loop and its input have anyway. It is the higher of the ratios overall and in band.
func unshapedNoiseRatio(r *verify.Reference) float64 {
	overall := r.PredictedNoise/r.Weight.Mean() + r.InputNoise()
	inBand := r.PredictedBandNoise/r.BandWeight().Mean() + r.InputNoise()
	return r.QuantizerNoise / min(overall, inBand)
}

// stepsPerFullRange returns the number of quantizer steps that the 2^B input codes span.
func (l *sizedLoop) stepsPerFullRange() int {
	if l.Bits.Output > 0 {
		return l.Levels
	}
	return l.Levels - 1
}

// inputFractionBits returns the fewest fraction bits that hold the input exactly, in quantizer steps.
func (l *sizedLoop) inputFractionBits() int {
	return l.Bits.Input - bits.TrailingZeros(uint(l.stepsPerFullRange()))
}

// ditherFractionBits returns the fraction bits that resolve the dither to ditherBits, or 0 if there is none.
func (l *sizedLoop) ditherFractionBits() int {
	if l.Dither == 0 {
		return 0
	}
	_, exponent := math.Frexp(l.Dither)
	return ditherBits + 1 - exponent
}

// deriveWidths sets all word lengths. It takes the fraction bits that the noise calls for, or as many of them as 64-bit
// arithmetic has room for, but never so few that a bit of the input would be dropped.
func (l *sizedLoop) deriveWidths() error {
	l.correction = correctionFor(l.Pulse, l.filter)
	minFractionBits := max(l.inputFractionBits(), l.minFractionBits, 1)
	l.fractionBits = max(minFractionBits, l.filter.neededFractionBits(l.Reference), l.ditherFractionBits())
	if l.correctsPulses() {
		l.fractionBits = max(l.fractionBits, l.inputFractionBits()+correctionGuardBits)
	}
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
	if errorSteps := l.carriedErrorSteps(); errorSteps > 0 {
		l.sizeCarry(errorSteps)
	}
	maxStateBits := maxOperandBits
	if l.isShortened {
		maxStateBits = shortWordBits
	}
	errorLimit := math.Ldexp(1, l.errorBits-1)
	if l.correctsPulses() {
		// Each entry of the correction is rounded, by up to half of the lowest bit.
		stateCount, _ := l.filter.shape()
		errorLimit += l.correction.equivalentErrorSteps*step + float64(stateCount)/2
	}
	maxFeedback := l.filter.sizeWords(l.Reference, l.fractionBits, maxStateBits, errorLimit)
	maxFeedback += float64(l.maxExcess)
	l.quantizerBits = max(structure.SignedBits((float64(l.Levels)+l.Dither)*step+maxFeedback), l.errorBits+1)
	bitsOverLimit = l.quantizerBits + spareBits - structure.MaxBits
	for _, state := range l.filter.states() {
		bitsOverLimit = max(bitsOverLimit, state.Bits-maxOperandBits)
	}
	return bitsOverLimit
}
