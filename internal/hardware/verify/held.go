package verify

import (
	"context"
	"math"

	"ntflab/internal/base/parallel"
	"ntflab/internal/simulation"
	"ntflab/internal/simulation/loop"
	"ntflab/internal/simulation/signal"
	"ntflab/model"
)

// This file has the tests on PCM input, whose samples are each held for many of the modulator's clocks.

const (
	// ratePerTopEdge gives the rate of the PCM samples if the user does not: it is 48 kHz for a band that ends at 20
	// kHz.
	ratePerTopEdge = 2.4
	// maxLoudHoldClocks shortens a longer hold in the loud signals. Any practical loop has settled after this many
	// clocks, so a longer hold would only leave time for fewer steps.
	maxLoudHoldClocks = 2048
	// maxCyclesPerPCMSample keeps a held tone just under half of the PCM rate, where it would meet its own image.
	maxCyclesPerPCMSample = 0.46
	// maxHeldToneBands is how many bands get held tones. It bounds the time for a design of many bands.
	maxHeldToneBands = 3
)

// heldTonePlaces are the places of the held tones in each band, as shares of its width. A low tone has its harmonics in
// band, and a high one has the largest steps between samples. The places are no simple fractions.
var heldTonePlaces = []float64{0.171, 0.613, 0.967}

// HoldClocks returns the number of clocks for which each PCM sample is held.
func (f FloatModel) HoldClocks() int {
	rateHz := f.InputRateHz
	if rateHz == 0 {
		for _, band := range f.BandsHz {
			rateHz = max(rateHz, ratePerTopEdge*band[1])
		}
	}
	return max(int(math.Round(f.SampleRateHz()/rateHz)), 1)
}

// PCMRateHz returns the rate of the PCM samples, which is a whole fraction of the clock.
func (f FloatModel) PCMRateHz() float64 { return f.SampleRateHz() / float64(f.HoldClocks()) }

// OwnPeak returns the peak of the sum of the tones that the hardware is built for, up to full scale.
func (r *Reference) OwnPeak() float64 { return min(r.Amplitude()*float64(len(r.Test.TonesHz)), 1) }

// SizingLevel returns the level of the loud signals that a loop's words are sized for. It is near the highest peak of
// tones that the design holds, and at least a little over its own peak. For a design that holds tones of full scale it
// is full scale, so that such a loop may need no limiter.
func (r *Reference) SizingLevel() float64 {
	// shareOfMax leaves out the last tenth, in which the states' peaks grow so steeply that they would cost whole bits.
	const shareOfMax = 0.9
	maxPeak := r.MaxAmplitude * float64(len(r.Test.TonesHz))
	if maxPeak >= 1 {
		return 1
	}
	return min(max(simulation.Headroom*r.OwnPeak(), shareOfMax*maxPeak), 1)
}

// LoudSignals returns the loudest PCM inputs of the design.
func (f FloatModel) LoudSignals(seed uint64) signal.Loud {
	loud := signal.Loud{Clocks: min(f.HoldClocks(), maxLoudHoldClocks), Seed: seed}
	for _, band := range f.BandsHz {
		loud.Bands = append(loud.Bands, [2]float64{band[0] / f.PCMRateHz(), band[1] / f.PCMRateHz()})
	}
	return loud
}

// LoudSamples returns the loud signals on which word lengths are chosen, one after another, with a peak of level.
func (f FloatModel) LoudSamples(level float64) (samples []float64) {
	const (
		// rounds is the number of bursts of each kind. Two have both rails, and every candidate of a search runs them.
		rounds = 2
		// seed is arbitrary, but is not among those on which the limit is searched.
		seed = 1000
	)
	for number := range rounds * signal.LoudKinds {
		burst := f.LoudSignals(seed).Burst(number)
		samples = append(samples, signal.Samples(burst, burst.Length())...)
	}
	for n := range samples {
		samples[n] *= level
	}
	return samples
}

// PeakOnLoudSignals runs the floating-point loop on the LoudSamples at a level. It returns the highest size of the
// quantizer's input, and whether the loop counts as holding them.
func (r *Reference) PeakOnLoudSignals(level float64) (peakInput float64, holds bool) {
	u := r.LoudSamples(level)
	peakInput = r.newIdealLoop(r.Config).Run(make([]float64, len(u)), u)
	return peakInput, peakInput < maxHeldQuantizerInput
}

// HeldTonesHz returns the frequencies of the held tones, in rising order within each band. It leaves out those that the
// PCM rate cannot carry.
func (f FloatModel) HeldTonesHz() (tonesHz []float64) {
	for _, band := range f.BandsHz[:min(len(f.BandsHz), maxHeldToneBands)] {
		topHz := min(band[1], maxCyclesPerPCMSample*f.PCMRateHz())
		for _, place := range heldTonePlaces {
			if topHz > band[0] {
				tonesHz = append(tonesHz, band[0]+place*(topHz-band[0]))
			}
		}
	}
	return tonesHz
}

// holdingLoop gives its inner loop every so many samples of its input, and holds each until the next.
type holdingLoop struct {
	inner  loop.Loop
	clocks int
	// age is the number of clocks for which value has been held.
	age   int
	value float64
	// held is a buffer that each call of Run reuses.
	held []float64
}

// Run implements [loop.Loop].
func (l *holdingLoop) Run(v, u []float64) (peak float64) {
	l.held = l.held[:0]
	for _, x := range u {
		if l.age == 0 {
			l.value = x
		}
		l.age = (l.age + 1) % l.clocks
		l.held = append(l.held, l.value)
	}
	return l.inner.Run(v, l.held)
}

// holding returns a copy of a Setup whose loop takes its input as held PCM samples. The copy has no prediction, since
// the hold's images would count as excess noise.
func (r *Reference) holding(s *simulation.Setup) *simulation.Setup {
	clocks := r.HoldClocks()
	held := *s
	held.PredictedNoise = 0
	held.NewLoop = func() loop.Loop { return &holdingLoop{inner: s.NewLoop(), clocks: clocks} }
	held.Phase = func(hz float64) float64 {
		phase := -math.Pi * hz / r.SampleRateHz() * float64(clocks-1) // The hold delays by (clocks − 1)/2.
		if s.Phase != nil {
			phase += s.Phase(hz)
		}
		return phase
	}
	return &held
}

// HeldTone compares an integer loop with the floating-point loop, on one tone whose samples are held as PCM.
type HeldTone struct {
	Hz         float64
	Run, Ideal simulation.Run
}

// LossDB returns the in-band SINAD that the integer loop loses. It is infinite if that loop is unstable.
func (h HeldTone) LossDB() float64 {
	if !h.Run.Stable {
		return math.Inf(1)
	}
	_, inBand := LossDB(h.Ideal, h.Run)
	return inBand
}

// maxFittedHeldLossDB is how much a builder lets its loop lose on the held tones. It is under [MaxBandLossDB], so that
// the loop still meets that limit on other tones.
const maxFittedHeldLossDB = 1.0

// LossRatio returns the loss over the loss that a builder allows. It is 0 for a nil tone, and for a loop that was
// unstable, which longer coefficients would not cure.
func (h *HeldTone) LossRatio() float64 {
	if h == nil || !h.Run.Stable {
		return 0
	}
	return h.LossDB() / maxFittedHeldLossDB
}

// heldTest returns the test on one held tone, at the design's amplitude.
func (r *Reference) heldTest(hz float64) simulation.Test {
	test := r.SearchTest(min(r.Amplitude(), 1))
	test.TonesHz = []float64{hz}
	test.Samples = r.checkSamples()
	return test
}

// runHeldIdeals runs the floating-point loop on each of the held tones.
func (r *Reference) runHeldIdeals(ctx context.Context) error {
	tonesHz := r.HeldTonesHz()
	r.heldIdeals = make([]simulation.Run, len(tonesHz))
	return parallel.Each(ctx, len(tonesHz), func(ctx context.Context, i int) (err error) {
		r.heldIdeals[i], err = r.holding(r.idealSetup()).RunOne(ctx, r.heldTest(tonesHz[i]))
		return err
	})
}

// HeldLossDB returns the most in-band SINAD that the floating-point loop of another NTF loses against the
// design's, on the held tones that both loops hold.
func (r *Reference) HeldLossDB(ctx context.Context, ntf model.NTF) (float64, error) {
	other := r.WithNTF(ntf)
	err := other.runHeldIdeals(ctx)
	maxLossDB := math.Inf(-1)
	for i, run := range other.heldIdeals {
		if ideal := r.heldIdeals[i]; ideal.Stable && run.Stable {
			maxLossDB = max(maxLossDB, HeldTone{Run: run, Ideal: ideal}.LossDB())
		}
	}
	return maxLossDB, err
}

// WorstHeldTone runs an integer loop on each held tone, and returns the tone on which it loses most. The result is nil
// if the floating-point loop holds none of them, or the PCM rate can carry no tone in the signal bands.
func (r *Reference) WorstHeldTone(ctx context.Context, l Loop) (worst *HeldTone, err error) {
	tonesHz := r.HeldTonesHz()
	tones := make([]HeldTone, len(tonesHz))
	err = parallel.Each(ctx, len(tones), func(ctx context.Context, i int) error {
		if !r.heldIdeals[i].Stable {
			return nil // There is nothing to compare the integer loop with.
		}
		integer := &integerLoop{Loop: l, model: l.NewModel(), gain: r.gain(), endsAtOverload: true}
		run, err := r.holding(r.integerSetup(integer)).RunOne(ctx, r.heldTest(tonesHz[i]))
		tones[i] = HeldTone{Hz: tonesHz[i], Run: run, Ideal: r.heldIdeals[i]}
		return err
	})
	for i, tone := range tones {
		if tone.Ideal.Stable && (worst == nil || tone.LossDB() > worst.LossDB()) {
			worst = &tones[i]
		}
	}
	return worst, err
}
