package feedback

import (
	"context"
	"math"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/simulation"
)

const (
	// maxRoundingNoiseShare is the share by which rounding the signals may raise the noise. It is 0.004 dB, which is
	// negligible beside what rounding the coefficients may cost.
	maxRoundingNoiseShare = 1e-3
	// errorMargin is the least factor between the largest error seen in stable runs and the limit for an overload. It
	// is a judgement: a longer run can meet a larger error, but a higher limit lengthens every word.
	errorMargin = 1.5
	// probeSamples is the length of the runs that find the largest error. It is a quarter of study.DefaultSamples,
	// since there is a run for every amplitude, and errorMargin covers the rarer peaks.
	probeSamples = 1 << 16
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

// measureMaxErrorSteps returns the floating-point loop's largest quantizer error, in steps. It covers tones up to the
// maximum amplitude or to full scale, the test's own amplitude if the loop is stable there, and with DCZero constant
// inputs too. It is at least the largest error of a quantizer that does not clip.
func measureMaxErrorSteps(ctx context.Context, r *verify.Reference) (float64, error) {
	testAmplitude := r.Test.Amplitudes[0]
	amplitudes := append(slices.Clone(r.Amplitudes), testAmplitude)
	slices.Sort(amplitudes)
	probe := r.SearchTest(slices.Compact(amplitudes)...)
	probe.Samples = probeSamples
	runs, err := r.Run(ctx, probe)
	if err != nil {
		return 0, err
	}
	_, maxAmplitude, _ := simulation.Peak(runs, simulation.Run.SINADDB)
	maxAmplitude = r.WithinFullScale(maxAmplitude)
	q := r.Quantizer()
	// When the quantizer clips, its error is the distance from its input to the end level at ±1.
	clippingSteps := func(peakInput float64) float64 { return (peakInput - 1) / q.Step() }
	maxSteps := q.MaxError(r.Dither) / q.Step()
	for _, run := range runs {
		if run.Amplitude <= maxAmplitude || run.Amplitude == testAmplitude && run.Stable {
			maxSteps = max(maxSteps, clippingSteps(run.PeakInput))
		}
	}
	if r.DCZero {
		_, peakInput := r.HighestConstant()
		maxSteps = max(maxSteps, clippingSteps(peakInput))
	}
	return maxSteps, nil
}
