package simulation

import (
	"context"
	"math"

	"ntflab/internal/base/limits"
)

const (
	// deadZoneSamples is the length of each run in the search for the dead zone. It equals study.DefaultSamples, so
	// that the search agrees with a default run at the same amplitude.
	deadZoneSamples = 1 << 18
	// deadGain is the power gain under which the loop counts as ignoring its tones: half of their amplitude.
	deadGain = 0.25
	// deadZoneTolerance is the relative accuracy to which the dead zone is found. It is shown with two digits.
	deadZoneTolerance = 0.03
	// lowestProbeShare is the share of the estimate at which the search starts. If the tones come through at that
	// amplitude, 24 dB down, the loop has no dead zone worth reporting.
	lowestProbeShare = 1.0 / 16
	// deadZoneGrowth is the factor by which the search looks higher while every amplitude so far was ignored.
	deadZoneGrowth = 3
)

// unditheredDeadZone returns |NTF|·Δ/2 at the tone where that is highest. While the output rests at 0, the quantizer's
// input is u/NTF, and a smaller tone never takes it half a step away, to the next level.
func (s *Setup) unditheredDeadZone(tonesHz []float64) float64 {
	var maxPower float64
	for _, hz := range tonesHz {
		maxPower = max(maxPower, s.NTF.Power(2*math.Pi*hz/s.SampleRateHz()))
	}
	return math.Sqrt(maxPower) * s.Quantizer().Step() / 2
}

// DeadZoneEstimate returns the amplitude under which the loop may ignore one of the tones: |NTF|·Δ/2·(1 − 2p) for the
// quantizer's step Δ and a dither whose peak is p steps. From half a step on, the dither reaches the next level by
// itself.
//
// The estimate assumes that the output can rest at 0, so it is close only if the quantizer has a level there. With an
// even number of levels the output idles in a limit cycle, which a far smaller tone can disturb, and the estimate is
// only a loose upper bound.
func (s *Setup) DeadZoneEstimate(tonesHz []float64) float64 {
	return s.unditheredDeadZone(tonesHz) * max(0, 1-2*s.Dither)
}

// DeadZone measures the highest amplitude at which under half of the tones' amplitude comes out. It returns 0 if the
// tones come through at a sixteenth of the estimate without dither.
func (s *Setup) DeadZone(ctx context.Context, tonesHz []float64) (float64, error) {
	fullScale := 1 / float64(len(tonesHz))
	estimate := min(max(s.unditheredDeadZone(tonesHz), limits.MinAmplitude/lowestProbeShare), fullScale)
	test := Test{TonesHz: tonesHz, Samples: deadZoneSamples, IgnoreEdgeSpurs: true}
	test.Amplitudes = []float64{estimate * lowestProbeShare, estimate / 4, estimate / 2, estimate}
	b := bracket{high: math.Inf(1)}
	for {
		runs, err := s.Run(ctx, test)
		if err != nil {
			return 0, err
		}
		b.narrow(test.Amplitudes, func(i int) bool { return runs[i].Stable && runs[i].Gain < deadGain })
		if b.low == 0 || b.low >= fullScale || b.high-b.low <= deadZoneTolerance*b.low {
			return b.low, nil
		}
		test.Amplitudes = b.probes(deadZoneGrowth * b.low)
	}
}
