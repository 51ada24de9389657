package study

import (
	"context"
	"fmt"
	"slices"

	"ntflab/internal/numeric/pulse"
	"ntflab/internal/simulation"
	"ntflab/internal/simulation/stage"
	"ntflab/model"
	"ntflab/model/filter"
)

const (
	// usualSkewS is about how much the rising and falling edges of an FPGA's or a microcontroller's pin differ.
	usualSkewS = 1e-9
	// maxUnmentionedSkewCostDB is what that skew may cost a design with no [output] before a report mentions it.
	maxUnmentionedSkewCostDB = 3
)

// Remeasure returns what a run of an earlier design gives behind this design's output stage, without running the loop
// again. The run must be from [Design.Record], and [same.Loop] must be true of the two designs.
func (d *Design) Remeasure(ctx context.Context, earlier simulation.Run) (simulation.Run, error) {
	runs, err := d.Setup().Remeasure(ctx, []simulation.Run{earlier})
	if err != nil {
		return simulation.Run{}, err
	}
	return runs[0], nil
}

// RemeasureCurve is [Design.Remeasure] for a curve from [Design.CurveWithCodes].
func (d *Design) RemeasureCurve(ctx context.Context, earlier *Curve) (*Curve, error) {
	runs, err := d.Setup().Remeasure(ctx, earlier.Runs)
	return curveOf(runs), err
}

// RealPin is what a design with no [output] would give on a pin with the usual skew.
type RealPin struct {
	// Design has that skew as its output, and Run is its run.
	Design *Design
	Run    simulation.Run
	// Note says that a perfect pin is assumed, and what the skew would leave. It is "" if the skew costs little.
	Note string
}

// OnRealPin takes a run of a design with no [output] through a pin with the usual skew. If the run has kept no codes,
// such as the zero Run, the loop is run at the design's amplitude instead. The result is nil if the design has an
// [output] of its own, if its samples are too short for that skew, or if the run has no SINAD.
func (d *Design) OnRealPin(ctx context.Context, ideal simulation.Run) (pin *RealPin, err error) {
	if d.Stage.IsReal {
		return nil, nil
	}
	skewed := *d
	skewed.Problem = d.with(func(s *model.Spec) { s.Output = model.Output{SkewS: usualSkewS} })
	if skewed.Spec.Validate() != nil {
		return nil, nil
	}
	if ideal.Codes() == nil {
		test := d.Test(DefaultSamples, d.Spec.Amplitude)
		test.KeepCodes = true
		if ideal, err = d.Run(ctx, test); err != nil {
			return nil, err
		}
	}
	before := SINAD(ideal).InBand
	if !before.Exists {
		return nil, nil
	}
	pin = &RealPin{Design: &skewed}
	if pin.Run, err = skewed.Remeasure(ctx, ideal); err != nil {
		return nil, err
	}
	const decimals = 0 // No pin has just that skew.
	if after := SINAD(pin.Run).InBand; before.Value-after.Value > maxUnmentionedSkewCostDB {
		pin.Note = fmt.Sprintf("A perfect pin is assumed: %s would leave %s of the %s in band.",
			skewed.FlawsText(), after.Text(decimals), before.Text(decimals))
	}
	return pin, nil
}

// outputWarnings returns the warnings about a design's output stage.
func (d *Design) outputWarnings() (warnings []string) {
	format := d.Stage.Pulse
	if format.Shape.IsPWM() && format.Correction == pulse.Uncorrected && !d.Spec.Output.Uncorrected {
		warnings = append(warnings, fmt.Sprintf("no correction applies: %s is corrected only for N from %d to %d, "+
			"and for one low-pass band; center and edge always are",
			format.Shape, pulse.MinInLoopSteps, pulse.MaxInLoopSteps))
	}
	if format.Shape != pulse.NRZ && !d.Stage.CountsCarrier {
		warnings = append(warnings, "the overall SINAD leaves out the pulses' carrier, "+
			"since only an analog stage with hold = true has a gain above fs/2")
	}
	digital := slices.IndexFunc(d.Spec.Filter, func(s filter.Stage) bool { return !stage.IsAnalog(s) })
	if format.Shape != pulse.NRZ && d.Stage.CountsCarrier && digital >= 0 {
		warnings = append(warnings, fmt.Sprintf("the %s stage is digital, so it passes the pulses' carrier at fs "+
			"as it passes DC; for a circuit, use rc, lc, analog or response", d.Spec.Filter[digital].Type))
	}
	if peak, promised := d.PromisedPeak(); promised && format.Correction == pulse.InLoop && d.GuaranteedPeak < peak {
		warnings = append(warnings, fmt.Sprintf("the correction in the loop takes some of its range, so no overload "+
			"is proved only up to a peak of %s; raise ntf.peak", d.Guaranteed(2).Exact()))
	}
	return warnings
}
