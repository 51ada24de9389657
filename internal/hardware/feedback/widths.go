package feedback

import (
	"context"
	"math"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/numeric/quantizer"
	"ntflab/internal/simulation"
)

const (
	// roundingShare is the most that rounding the signals may add to the noise.
	roundingShare = 1e-3
	// errorMargin is the room that the error has over the largest seen in stable runs.
	errorMargin = 1.5
	// probeSamples is the length of the runs that find how large the error gets while the loop is well.
	probeSamples = 1 << 16
)

// fractionFor returns the bits that a rounding needs, if with none it would be so many times the design's noise.
func fractionFor(ratio float64) int {
	return int(math.Ceil(math.Log2(max(ratio/roundingShare, 4)) / 2))
}

// deriveWidths takes the fraction that the noise asks for, or as much of it as C can compute with.
func (l *loop) deriveWidths() error {
	least := max(l.Bits.Input-l.Bits.Output, 1)
	l.fraction = max(least, l.filter.fraction(l.Reference))
	excess := l.size()
	for excess > 0 && l.fraction > least {
		l.fraction = max(l.fraction-excess, least)
		excess = l.size()
	}
	if excess > 0 {
		return invalid.Input("this design takes words %d bits longer than C can compute with; "+
			"lower --input-bits, the levels, the order or γ", excess)
	}
	return nil
}

// size gives every word room for the worst case, so that none can overflow whatever the input is.
// It returns by how many bits they are too long.
func (l *loop) size() (excess int) {
	const spare = 2 // for the parts of a product
	step := math.Ldexp(1, l.fraction)
	l.errorBits = structure.SignedBits(errorMargin * l.largestError * step)
	feedback := l.filter.size(l.Reference, l.fraction, math.Ldexp(1, l.errorBits-1))
	l.quantizerBits = max(structure.SignedBits((float64(l.Levels)+l.Dither)*step+feedback), l.errorBits+1)
	excess = l.quantizerBits + spare - structure.MaxBits
	for _, state := range l.filter.states() {
		excess = max(excess, state.Bits-mostOperandBits)
	}
	return excess
}

// largestError returns the largest quantizer error, in steps, at the amplitudes within full scale that the design
// holds. Where the mean must be exact, those are constants too.
func largestError(ctx context.Context, r *verify.Reference) (float64, error) {
	own := r.Test.Amplitudes[0]
	probe := r.At(slices.Compact(slices.Sorted(slices.Values(append(slices.Clip(r.Amplitudes), own))))...)
	probe.Samples = probeSamples
	runs, err := r.Run(ctx, probe)
	if err != nil {
		return 0, err
	}
	_, maxAmplitude, _ := simulation.Peak(runs, simulation.Run.SINADDB)
	highest := r.WithinFullScale(maxAmplitude)
	step := quantizer.New(r.Levels).Step()
	largest := quantizer.New(r.Levels).MaxError(r.Dither) / step
	for _, run := range runs {
		if run.Amplitude <= highest || run.Amplitude == own && run.Stable {
			largest = max(largest, (run.PeakInput-1)/step)
		}
	}
	if r.DCZero {
		_, peakInput := r.HighestConstant()
		largest = max(largest, (peakInput-1)/step)
	}
	return largest, nil
}
