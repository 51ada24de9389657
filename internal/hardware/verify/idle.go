package verify

import (
	"context"
	"math"

	"ntflab/internal/base/progress"
	"ntflab/internal/base/si"
	"ntflab/internal/simulation"
	"ntflab/internal/simulation/loop"
	"ntflab/internal/simulation/signal"
	"ntflab/model"
)

const (
	// MaxIdleExcessDB is how far an integer loop's strongest idle tone may stand over the floating-point loop's. The
	// level of such a tone moves by decibels with the least change to a loop.
	MaxIdleExcessDB = 6
	// minDitheredIdleShare is the share of the noise in the signal bands under which a dithered loop's idle tone does
	// not count. Such a tone hardly stands out of a spectrum with a thousand bins in band. With no dither every loop
	// has limit cycles that come and go, and only a tone over all of that noise counts.
	minDitheredIdleShare = 0.01
	// deadZonePowerFactor makes a dropped constant u count as much as the tone of a loop that passes it as single
	// pulses. That tone has the amplitude 2u, and so the power 2u².
	deadZonePowerFactor = 2
)

// idleConstants returns the constant inputs on which idle tones are compared.
//
// A constant u makes the first integrator ramp. The quantizer turns that ramp into a pattern at the frequency fs·u/Δ,
// and dropping the integrator's low bits turns it into a sawtooth at some power of two times that frequency. So the
// constants aim the pattern at the top of the first band, and then fall by octaves, to aim any such sawtooth there.
func (r *Reference) idleConstants() []float64 {
	const (
		// place is a share of the band's width. Both kinds of tone are shaped, and so are strongest near its top.
		place = 0.83
		// count with silence fills two vectors of runs.
		count = 7
		// factor is two octaves, so that each sawtooth lies in the upper three quarters of the band for one constant.
		factor = 4
	)
	band := r.BandsHz[0]
	aimed := r.Quantizer().Step() * signal.Detuning * (band[0] + place*(band[1]-band[0])) / r.SampleRateHz()
	constants := []float64{0}
	for k := range count {
		constants = append(constants, min(aimed, r.OwnPeak())/math.Pow(factor, float64(k)))
	}
	return constants
}

// IdleTones has the strongest idle tone in band of a loop, and of the floating-point loop. Either is nil if it has
// none.
type IdleTones struct {
	Loop, Ideal *simulation.IdleTone
	// ExcessDB is how far the first stands over the second, or over the level from which a tone counts, or over the
	// error of the floating-point loop's dead zone, whichever is highest. It is −Inf if the loop has no idle tone.
	ExcessDB float64
}

// IdleTonesOf compares an integer loop's idle tones with the floating-point loop's.
func (r *Reference) IdleTonesOf(ctx context.Context, l Loop) (IdleTones, error) {
	return r.compareIdleTones(ctx, r.setupWith(func() loop.Loop {
		return &integerLoop{Loop: l, model: l.NewModel(), gain: r.gain()}
	}))
}

// IdleTonesOfNTF is [Reference.IdleTonesOf] for the floating-point loop of another NTF.
func (r *Reference) IdleTonesOfNTF(ctx context.Context, ntf model.NTF) (IdleTones, error) {
	return r.compareIdleTones(ctx, r.WithNTF(ntf).idealSetup())
}

func (r *Reference) compareIdleTones(ctx context.Context, s *simulation.Setup) (tones IdleTones, err error) {
	tones.ExcessDB = math.Inf(-1)
	strongest := func(s *simulation.Setup) (*simulation.IdleTone, error) {
		return asPulses(s).IdleToneOn(ctx, r.idleConstants(), r.checkSamples(), progress.From(ctx))
	}
	if tones.Loop, err = strongest(s); tones.Loop == nil {
		return tones, err
	}
	if tones.Ideal, err = strongest(r.idealSetup()); err != nil {
		return tones, err
	}
	baseline := r.unfilteredBandNoise()
	if r.Dither > 0 {
		baseline *= minDitheredIdleShare
	}
	if tones.Ideal != nil {
		baseline = max(baseline, tones.Ideal.Power)
	}
	// A loop with a dead zone makes no tone on a small constant only because it drops that constant, which is no
	// better.
	test := r.SearchTest(tones.Loop.DC)
	test.Constant = true
	test.Samples = r.checkSamples()
	run, err := r.idealSetup().RunOne(ctx, test)
	if !run.RanAway {
		baseline = max(baseline, deadZonePowerFactor*(run.Mean-run.DC)*(run.Mean-run.DC))
	}
	tones.ExcessDB = si.DB(tones.Loop.Power / baseline)
	return tones, err
}

// unfilteredBandNoise returns the linear model's noise power in the signal bands, before the filter. It includes the
// rounding of the input, as it is when the input's samples are held.
func (r *Reference) unfilteredBandNoise() (power float64) {
	const points = 64 // The midpoint rule with this many is far closer than a threshold needs.
	for _, band := range r.BandsHz {
		share := 2 * (band[1] - band[0]) / r.SampleRateHz()
		for k := range points {
			hz := band[0] + (band[1]-band[0])*(float64(k)+0.5)/points
			power += share / points * r.QuantizerNoise * r.NTF.Power(2*math.Pi*hz/r.SampleRateHz())
		}
		power += min(share*float64(r.HoldClocks()), 1) * r.InputNoise()
	}
	return power
}
