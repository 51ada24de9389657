package feedback

import (
	"context"
	"slices"

	"ntflab/internal/hardware/verify"
	"ntflab/internal/simulation"
)

// probeSamples is the length of the runs that find the largest error. It is a quarter of study.DefaultSamples,
// since there is a run for every amplitude, and errorMargin covers the rarer peaks.
const probeSamples = 1 << 16

// maxLoudErrorFactor lets the loud signals lengthen the error's word by at most one bit.
const maxLoudErrorFactor = 2

// measureMaxErrorSteps returns the floating-point loop's largest quantizer error, in steps. It covers tones up to the
// maximum amplitude or to full scale, the test's own amplitude if the loop is stable there, loud signals held as PCM,
// and with DCZero constant inputs too. It is at least the largest error of a quantizer that does not clip.
func measureMaxErrorSteps(ctx context.Context, r *verify.Reference) (float64, error) {
	testAmplitude := r.Test.Amplitudes[0]
	amplitudes := append(slices.Clone(r.Amplitudes), testAmplitude)
	slices.Sort(amplitudes)
	probe := r.SearchTest(slices.Compact(amplitudes)...)
	probe.Samples = min(probe.Samples, probeSamples)
	runs, err := r.Run(ctx, probe)
	if err != nil {
		return 0, err
	}
	_, maxAmplitude, _ := simulation.Peak(runs, simulation.Run.SINADDB)
	maxAmplitude = r.WithinFullScale(maxAmplitude)
	q := r.Quantizer()
	// When the quantizer clips, its error is the distance from its input to the last level that may be used.
	clippingSteps := func(peakInput float64) float64 { return (peakInput-1)/q.Step() + q.Margin() }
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
	if peakInput, holds := r.PeakOnLoudSignals(r.SizingLevel()); holds {
		// A loop of many levels comes back from any error, but it is cheaper to limit its input than to hold that
		// error.
		maxSteps = max(maxSteps, min(clippingSteps(peakInput), maxLoudErrorFactor*maxSteps))
	}
	// These runs had no correction in front of the loop. Its overshoot at a loud step may be clipped whole.
	overshoot := r.Format().InputTerms().MaxCorrected(r.OwnPeak()) - r.OwnPeak()
	return maxSteps + overshoot/q.Step(), nil
}
