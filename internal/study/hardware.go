package study

import (
	"context"
	"errors"

	"ntflab/internal/hardware"
	"ntflab/internal/hardware/compact"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/method"
	"ntflab/model"
	"ntflab/solver"
)

const (
	// lifetimeSamplesPerLoudClock gives the search for an export's limit 2^21 clocks at each level, which takes a
	// fraction of the time of the lifetime's estimate. A test that shortens that estimate shortens the search with it.
	lifetimeSamplesPerLoudClock = 16
	// minLoudClocks leaves the shortest search several loud signals of each kind.
	minLoudClocks = 1 << 17
)

// ForHardware returns what the hardware builder needs to know of the design.
func (d *Design) ForHardware() hardware.Source {
	target := verify.FloatModel{
		Setup:           d.Setup(),
		PeakGain:        d.PeakGain,
		QuantizerNoise:  d.Spec.QuantizerNoise(),
		BandPrioritised: method.PriorityDB(d.Spec) > 0,
		DCZero:          method.HasDCZero(d.Spec),
		LoudClocks:      max(LifetimeSamples/lifetimeSamplesPerLoudClock, minLoudClocks),
		Test:            d.Test(DefaultSamples, d.Spec.Amplitude),
		Amplitudes:      d.DefaultAmplitudes(),
	}
	if method.AveragesCorners(d.Spec) {
		target.CornerWeight = d.Weight.Averaged()
	}
	if peak, promised := d.PromisedPeak(); promised {
		target.PromisedPeak = &peak
	}
	// If the method minimises the noise, the user wants the NTF only for its low noise, so the builder may replace it
	// by a smaller NTF that is as quiet. That is worth trying for an FIR, and for an NTF with poles whose order is
	// higher than it needs.
	isOptimum := d.Method().Minimises == method.Noise
	orderTooHigh := d.LowestOrder > 0 && d.LowestOrder < d.Spec.Order
	isFIR := d.NTF.Taps != nil
	reduction := compact.Reduction{OnlyNoiseMatters: isOptimum && (isFIR || orderTooHigh), Sweep: d.sweepWithPoles}
	return hardware.Source{FloatModel: target, Reduction: reduction}
}

// errEnough cancels a sweep whose caller has found what it wanted.
var errEnough = errors.New("no more orders are wanted")

// sweepWithPoles is the Sweep of a [compact.Reduction]. It designs NTFs with free poles for the same filter, at the
// orders from 1 to maxOrder, until found returns false. Their band priority is the design's plus extraPriorityDB.
func (d *Design) sweepWithPoles(
	ctx context.Context, gamma, extraPriorityDB float64, maxOrder int, found func(model.NTF) bool,
) error {
	free := FreePoles()
	s := free.ApplyTo(d.Spec)
	s.Gamma = gamma
	s.BandPriorityDB = min(method.PriorityDB(d.Spec)+extraPriorityDB, MaxPriorityDB)
	s.DCZero = method.HasDCZero(d.Spec)
	s.ZeroPlacement = model.NewSpec().ZeroPlacement
	var orders []int
	for order := range maxOrder {
		orders = append(orders, order+1)
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	err := solver.Sweep(ctx, s, d.Weight, orders, func(_ int, r solver.Result) {
		if ctx.Err() == nil && !found(r.NTF) {
			stop(errEnough)
		}
	})
	if errors.Is(context.Cause(ctx), errEnough) {
		return nil
	}
	return err
}
