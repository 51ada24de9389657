package measure

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/progress"
	"ntflab/internal/base/si"
	"ntflab/internal/simulation/lanes"
)

const (
	// smallSamples is the length of a run on a small or a constant input.
	smallSamples = 1 << 18
	// deadGain is the power gain under which the loop ignores its tones: half their amplitude.
	deadGain = 0.25
	// deadTolerance is how closely the dead zone is found, as a share of it.
	deadTolerance = 0.03
	// leastAmplitude is the least that a design may have.
	leastAmplitude = 1e-9
)

// undithered returns |NTF|·Δ/2 at the tone where that is highest. While the output
// stays 0, y is u/NTF, and a smaller tone never takes that to the next level.
func (s *Setup) undithered(tonesHz []float64) float64 {
	var highest float64
	for _, hz := range tonesHz {
		highest = max(highest, s.NTF.Power(2*math.Pi*hz/s.SampleRateHz()))
	}
	return math.Sqrt(highest) * s.step() / 2
}

// DeadZoneEstimate returns the amplitude under which the loop may ignore one
// of the tones. Dither reaches the next level by itself from half a step on.
func (s *Setup) DeadZoneEstimate(tonesHz []float64) float64 {
	return s.undithered(tonesHz) * max(0, 1-2*s.Dither)
}

// DeadZone returns the highest amplitude at which the output has under half
// of the tones. It is 0 if they come through at a sixteenth of the estimate.
func (s *Setup) DeadZone(ctx context.Context, tonesHz []float64) (float64, error) {
	fullScale := 1 / float64(len(tonesHz))
	estimate := min(max(s.undithered(tonesHz), 16*leastAmplitude), fullScale)
	amplitudes := []float64{estimate / 16, estimate / 4, estimate / 2, estimate}
	b := bracket{high: math.Inf(1)}
	for {
		runs, err := s.Run(ctx, Test{TonesHz: tonesHz, Amplitudes: amplitudes, Samples: smallSamples})
		if err != nil {
			return 0, err
		}
		b.narrow(amplitudes, func(i int) bool { return runs[i].Stable && runs[i].Gain < deadGain })
		if b.low == 0 || b.low >= fullScale || b.high-b.low <= deadTolerance*b.low {
			return b.low, nil
		}
		amplitudes = b.inside(3 * b.low)
	}
}

const (
	// A line stands out if it is prominence (10 dB) over the median of the bins within neighbourhood of it.
	prominence    = 10
	neighbourhood = 24
	// idleSegments is the least length of a search for idle tones, so that noise cannot pass for a line.
	idleSegments = 8
)

// IdleTone is a line in the signal bands that a constant input leaves in the output.
type IdleTone struct {
	DC, Hz float64
	// Power is that in the output, before the filter.
	Power float64
}

// DBFS returns the tone's level against a full-scale sine.
func (t IdleTone) DBFS() float64 { return si.DB(2 * t.Power) }

// idleLevels returns the constant inputs to try: silence, those whose
// first-order pattern of fs·u/Δ falls in a band, and a few of any size.
func (s *Setup) idleLevels() []float64 {
	levels := []float64{0}
	for _, b := range s.BandsHz {
		for _, share := range []float64{0.23, 0.47, 0.83} {
			levels = append(levels, s.step()*detuning*(b[0]+share*(b[1]-b[0]))/s.SampleRateHz())
		}
	}
	for _, steps := range []float64{0.0005, 0.005, 0.02, 0.05} {
		levels = append(levels, s.step()*detuning*steps)
	}
	return levels
}

// IdleTone returns the strongest idle tone, or nil if none stands out.
func (s *Setup) IdleTone(ctx context.Context, report progress.Func) (*IdleTone, error) {
	p := s.plan(settling, smallSamples, smallSamples/idleSegments, longestSegment)
	if p.samples < idleSegments*p.size {
		p = p.lasting(idleSegments * p.size)
	}
	levels := s.idleLevels()
	found := make([]IdleTone, len(levels))
	err := inGroups(ctx, scaled(constant{}, levels), report, func(ctx context.Context, g group) error {
		st := s.stream(p, g)
		err := st.run(ctx)
		for lane, in := range g.inputs {
			if st.densities[lane] != nil {
				found[g.first+lane] = s.strongestLine(p, st.densities[lane])
				found[g.first+lane].DC = in.gain
			}
		}
		return err
	})
	var worst *IdleTone
	for i, tone := range found {
		if tone.Power > 0 && (worst == nil || tone.Power > worst.Power) {
			worst = &found[i]
		}
	}
	return worst, err
}

// strongestLine returns the strongest line in the bands that stands out, and is over the linear model's noise.
// The lowest bins hold the error of the constant itself, which is no tone.
func (s *Setup) strongestLine(p plan, density []float64) (strongest IdleTone) {
	around := func(k, bins int) []float64 {
		return density[max(k-bins, lanes.WindowLobe):min(k+bins+1, len(density))]
	}
	white := s.step() * s.step() / 12
	for k := lanes.WindowLobe; k < len(p.bandWeights); k++ {
		line := around(k, lanes.WindowLobe)
		if p.bandWeights[k] == 0 || density[k] < floats.Max(line) {
			continue
		}
		near := slices.Sorted(slices.Values(around(k, neighbourhood)))
		floor := near[len(near)/2]
		cycles := float64(k) / float64(p.size)
		if density[k] < max(prominence*floor, white*s.NTF.Power(2*math.Pi*cycles)) {
			continue
		}
		power := (floats.Sum(line) - floor*float64(len(line))) * 2 / float64(p.size)
		if power > strongest.Power {
			strongest = IdleTone{Hz: cycles * s.SampleRateHz(), Power: power}
		}
	}
	return strongest
}
