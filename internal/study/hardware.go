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

// ForHardware returns the design as an integer loop is fitted to it.
func (d *Design) ForHardware() hardware.Source {
	target := verify.FloatModel{
		Setup:          d.Setup(),
		PeakGain:       d.PeakGain,
		QuantizerNoise: d.Spec.QuantizerNoise(),
		Prioritised:    method.PriorityDB(d.Spec) > 0,
		DCZero:         method.HasDCZero(d.Spec),
		Test:           d.Test(DefaultSamples, d.Spec.Amplitude),
		Amplitudes:     d.DefaultAmplitudes(),
	}
	if method.AveragesCorners(d.Spec) {
		target.Averaged = d.Weight.Averaged()
	}
	if peak, promised := d.PromisedPeak(); promised {
		target.PromisedPeak = &peak
	}
	// A design that is an optimum stands for its noise. Of those, one that has poles has its order for a reason.
	isOptimum := d.Method().Minimises == method.Noise
	needless := d.LowestOrder > 0 && d.LowestOrder < d.Spec.Order
	reduction := compact.Reduction{Always: isOptimum && (d.NTF.Taps != nil || needless), Sweep: d.sweepWithPoles}
	return hardware.Source{FloatModel: target, Reduction: reduction}
}

var errEnough = errors.New("no more orders are wanted")

// sweepWithPoles is a [compact.Reduction]'s Sweep.
func (d *Design) sweepWithPoles(
	ctx context.Context, gamma, moreDB float64, most int, found func(model.NTF) bool,
) error {
	const mostPriorityDB = 120
	free := FreePoles()
	s := free.ApplyTo(d.Spec)
	s.Gamma = gamma
	s.BandPriorityDB = min(method.PriorityDB(d.Spec)+moreDB, mostPriorityDB)
	s.DCZero = method.HasDCZero(d.Spec)
	s.ZeroPlacement = model.NewSpec().ZeroPlacement
	var orders []int
	for order := range most {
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
