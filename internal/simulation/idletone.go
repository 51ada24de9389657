package simulation

import (
	"context"
	"math"

	"ntflab/internal/base/progress"
	"ntflab/internal/base/si"
	"ntflab/internal/simulation/lanes"
	"ntflab/internal/simulation/measure"
	"ntflab/internal/simulation/signal"
)

const (
	// idleSamples is the length of each run on a constant input. It equals study.DefaultSamples.
	idleSamples = 1 << 18
	// idleSegmentLengths is how many times as long as a segment such a run is, at the least. The segments overlap by
	// half, so 15 are averaged, and noise is then very unlikely to reach idleProminence.
	idleSegmentLengths = 8
	// idleProminence is the factor (10 dB) by which an idle tone stands over the noise around it.
	idleProminence = 10
	// idleFloorBins is how many bins on each side give that noise, as their median. The tone's own lobe is then a
	// seventh of the bins.
	idleFloorBins = 24
)

var (
	// idleBandPlaces are the places in each band, as shares of its width, at which the search aims an idle tone. They
	// are spread over the band, and are no simple fractions.
	idleBandPlaces = []float64{0.23, 0.47, 0.83}
	// idleOffsetsSteps are further constants to try, in quantizer steps. They span two decades of small offsets, whose
	// idle patterns may have a harmonic or an alias in band.
	idleOffsetsSteps = []float64{0.0005, 0.005, 0.02, 0.05}
)

// IdleTone is a spur in the signal bands that a constant input leaves in the output.
type IdleTone struct {
	// DC is the constant input.
	DC float64
	Hz float64
	// Power is the spur's power before the filter.
	Power float64
}

// DBFS returns the tone's level against a full-scale sine, whose power is 1/2.
func (t IdleTone) DBFS() float64 { return si.DB(2 * t.Power) }

// idleInputs returns the constants to try, with silence first. In a first-order loop with the quantizer step Δ, a
// constant u makes a pattern at the frequency fs·u/Δ, and loops of higher order keep a trace of it. So some of the
// constants put that frequency in a band.
func (s *Setup) idleInputs() []float64 {
	step := s.Quantizer().Step()
	constants := []float64{0}
	for _, b := range s.BandsHz {
		for _, place := range idleBandPlaces {
			constants = append(constants, step*signal.Detuning*(b[0]+place*(b[1]-b[0]))/s.SampleRateHz())
		}
	}
	for _, steps := range idleOffsetsSteps {
		constants = append(constants, step*signal.Detuning*steps)
	}
	return constants
}

// IdleTone returns the strongest idle tone, or nil if none stands out.
func (s *Setup) IdleTone(ctx context.Context, report progress.Func) (*IdleTone, error) {
	return s.IdleToneOn(ctx, s.idleInputs(), idleSamples, report)
}

// IdleToneOn is [Setup.IdleTone] on the caller's own constants, with runs of that many samples.
func (s *Setup) IdleToneOn(
	ctx context.Context, constants []float64, samples int, report progress.Func,
) (*IdleTone, error) {
	analysis := s.analysis(min(maxSettleSamples, samples/samplesPerSettleSample), samples)
	analysis.UsualSegment = samples / idleSegmentLengths
	analysis.MinSegmentLengths = idleSegmentLengths
	plan := measure.NewPlan(analysis)
	inputs := atGains(signal.Constant(1), constants)
	found := make([]IdleTone, len(inputs))
	err := inBatches(ctx, inputs, s.newBank, report, func(ctx context.Context, b *batch) error {
		return b.measure(ctx, plan, func(a *measure.Analyser, lane int) {
			found[b.first+lane] = s.strongestSpur(plan, a.Spectrum(lane))
			found[b.first+lane].DC = b.inputs[lane].gain
		})
	})
	var worst *IdleTone
	for i, tone := range found {
		if tone.Power > 0 && (worst == nil || tone.Power > worst.Power) {
			worst = &found[i]
		}
	}
	return worst, err
}

// strongestSpur returns the strongest spur in the bands that stands out of its neighbours, and is also over the linear
// model's noise without dither. Its Power is 0 if there is none.
func (s *Setup) strongestSpur(plan *measure.Plan, density []float64) (strongest IdleTone) {
	// The lowest bins hold the error of the constant itself, which is no tone.
	const firstBin = lanes.WindowLobe
	segment := float64(plan.Segment())
	bandWeights := plan.BandWeights()
	for k := firstBin; k < len(bandWeights); k++ {
		if bandWeights[k] == 0 {
			continue
		}
		spur, found := measure.SpurAt(density[firstBin:], k-firstBin, idleProminence, idleFloorBins)
		cyclesPerSample := float64(k) / segment
		if !found || density[k] < s.Quantizer().NoisePower(0)*s.NTF.Power(2*math.Pi*cyclesPerSample) {
			continue
		}
		if power := spur.Area * 2 / segment; power > strongest.Power {
			strongest = IdleTone{Hz: cyclesPerSample * s.SampleRateHz(), Power: power}
		}
	}
	return strongest
}
