package study

import (
	"context"
	"slices"

	"ntflab/internal/base/progress"
	"ntflab/internal/base/si"
	"ntflab/internal/simulation"
)

// Stress is what the stress signals, small tones and constant inputs do to a design.
type Stress struct {
	// Peak is the peak of the stress signals at which the verdicts were found.
	Peak     float64
	Verdicts []simulation.Verdict
	// Complete is true once each verdict's MaxPeak, the DeadZone and the IdleTone have been found too.
	Complete bool
	// DeadZone is the measured amplitude under which the tones are lost, or 0.
	DeadZone float64
	// IdleTone is the strongest idle tone, or nil if none stands out.
	IdleTone *simulation.IdleTone
}

// Broken returns the names of the signals that break the loop, that is, make it unstable.
func (s Stress) Broken() (names []string) {
	for _, v := range s.Verdicts {
		if !v.Holds {
			names = append(names, v.Signal)
		}
	}
	return names
}

// MaxPeak returns the highest peak that every signal holds at.
func (s Stress) MaxPeak() float64 {
	var peaks []float64
	for _, v := range s.Verdicts {
		peaks = append(peaks, v.MaxPeak)
	}
	return slices.Min(peaks)
}

// BreaksAtEveryPeak reports whether some signal breaks the loop however small it is. The dead zone and the idle
// tones of such a loop mean nothing.
func (s Stress) BreaksAtEveryPeak() bool { return s.Complete && s.MaxPeak() == 0 }

// SafePeak returns the input peak to advise, rounded down to two digits, from the design's stress test and lifetime. It
// leaves the tuner's headroom under the stress signals' highest peak, is at most full scale, and is low enough for the
// lifetime that the tuner asks for. It is 0 if no such peak is known.
func (d *Design) SafePeak(
	ctx context.Context, s *Stress, l simulation.Lifetime, report progress.Func,
) (float64, error) {
	peak := min(s.MaxPeak()/headroom, 1)
	if s.Broken() != nil && peak > 0 {
		// The estimate goes no lower than its peak. Where the loop fails at once, that shows nothing of lower peaks.
		test := d.LifetimeTest(report)
		test.Peak = peak
		var err error
		if l, err = d.Setup().Lifetime(ctx, test); err != nil {
			return 0, err
		}
	}
	lasting := l.PeakThatLasts(d.LastingSeconds())
	switch {
	case d.Lasts(l):
		lasting = max(lasting, l.Peak)
	case l.RanAwayInCheck:
		// The short runs may have failed where the line promises much, so the peak leaves its headroom under theirs.
		lasting = min(lasting, l.Peak/headroom)
	}
	peak = min(peak, max(lasting, d.GuaranteedPeak))
	if peak <= 0 {
		return 0, nil
	}
	return si.Floor(peak, 2), nil
}

// peakAt returns the peak of the tones together, when each has that amplitude.
func (p *Problem) peakAt(amplitude float64) float64 { return amplitude * float64(len(p.TonesHz)) }

func (p *Problem) stressSignals(samples int) *simulation.StressSignals {
	return simulation.NewStressSignals(p.BandsHz, p.Spec.SampleRateHz, samples)
}

// Stress runs the stress signals at the design's own peak, and hands the verdicts to early, if that is set. It then
// searches for each signal's highest peak, the dead zone and idle tones, which takes far longer. The shares of the
// progress are roughly the shares of the time.
func (d *Design) Stress(ctx context.Context, report progress.Func, early func(*Stress)) (*Stress, error) {
	setup := d.Setup()
	found := Stress{Peak: d.peakAt(d.Spec.Amplitude)}
	stress, err := setup.Stress(ctx, d.stressSignals(simulation.StressSamples))
	if err != nil {
		return nil, err
	}
	found.Verdicts, err = stress.Verdicts(ctx, found.Peak, report.Between(0, 0.1))
	if err != nil {
		return nil, err
	}
	if early != nil {
		early(new(found))
	}
	found.Verdicts, err = stress.MaxPeaks(ctx, found.Peak, found.Verdicts, report.Between(0.1, 0.9))
	if err != nil {
		return nil, err
	}
	found.DeadZone, err = setup.DeadZone(ctx, d.RunTonesHz())
	if err != nil {
		return nil, err
	}
	found.IdleTone, err = setup.IdleTone(ctx, report.Between(0.95, 1))
	found.Complete = true
	return &found, err
}

// holdsInShortRuns reports whether short runs of the tones and of the stress signals leave the loop stable.
func (d *Design) holdsInShortRuns(ctx context.Context, amplitude float64) (bool, error) {
	test := d.Test(screenSamples, amplitude)
	test.IgnoreEdgeSpurs = true
	run, err := d.Run(ctx, test)
	if err != nil || !run.Stable {
		return false, err
	}
	stress, err := d.Setup().Stress(ctx, d.stressSignals(screenSamples))
	if err != nil {
		return false, err
	}
	return stress.Holds(ctx, d.peakAt(amplitude), noProgress)
}
