package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/limits"
	"ntflab/internal/base/progress"
	"ntflab/internal/base/si"
	"ntflab/internal/method"
	"ntflab/internal/numeric/pulse"
	"ntflab/internal/simulation"
	"ntflab/model"
	"ntflab/solver"
)

// maxBandLossDB is the in-band SNR that tuning for the overall SINAD may give away without a warning.
const maxBandLossDB = 10

// tuner is one search under way.
type tuner struct {
	*Problem
	goal Goal
	// shortSignals screen the candidates, and longSignals confirm one.
	shortSignals, longSignals *simulation.StressSignals
}

// searchesWarp reports whether the method has a warp λ, and the design leaves it open.
func (p *Problem) searchesWarp() bool { return p.Method().Uses(method.Warp) && p.Spec.Warp == nil }

// Tune searches for the design with the best SINAD that is stable at the goal's amplitude, and has the goal's lifetime.
// It varies γ, the limit on the NTF's gain, and also the warp λ of a warped FIR if the design leaves that open. The
// SINAD is smooth in neither, so this is a grid search: short runs rank the grid, and long runs confirm the best.
func (p *Problem) Tune(ctx context.Context, goal Goal, report progress.Func) (*Tuning, error) {
	m := p.Method()
	if !m.Uses(method.Gamma) && m.HasGamma() {
		return nil, invalid.Key("ntf.method", "%s has no γ to tune; use any other method", p.Spec.Method)
	}
	if err := invalid.Range("stable-at", goal.Amplitude, limits.MinAmplitude, limits.MaxAmplitude); err != nil {
		return nil, err
	}
	goal.InBand = goal.InBand || p.Stage.Pulse.Shape != pulse.NRZ && !goal.InsistsOnOverall
	goal.LifetimeSeconds = cmp.Or(goal.LifetimeSeconds, p.LastingSeconds())
	if !(goal.LifetimeSeconds > 0 && goal.LifetimeSeconds <= simulation.MaxLifetimeSeconds) {
		return nil, invalid.Key("lifetime", "%g s is out of range; use a time over 0, up to %g s",
			goal.LifetimeSeconds, simulation.MaxLifetimeSeconds)
	}
	if m.Uses(method.Peak) {
		p = p.with(func(s *model.Spec) { s.Peak = new(si.Round(p.peakAt(goal.Amplitude), 12)) })
	}
	err := solver.Check(p.Spec, p.Weight)
	if bad, ok := errors.AsType[*invalid.Error](err); ok && bad.Key == "ntf."+method.Peak {
		return nil, invalid.Key("stable-at", "%s", bad.Problem)
	}
	if err != nil {
		return nil, err
	}
	if p.Weight.SignalPower(p.TonesHz, goal.Amplitude) == 0 {
		return nil, invalid.Key("signal.tones",
			"the filter passes none of them, so there is no SINAD to tune; move a tone into the pass band")
	}
	t := &tuner{
		Problem:      p.with(func(s *model.Spec) { s.Amplitude = goal.Amplitude }),
		goal:         goal,
		shortSignals: p.stressSignals(screenSamples),
		longSignals:  p.stressSignals(simulation.StressSamples),
	}
	ctx = progress.Muted(ctx)
	search := t.search
	if !m.Uses(method.Gamma) {
		search = t.testOnly
	}
	found, err := search(ctx, report)
	if err != nil {
		return nil, err
	}
	if p.Method().Uses(method.Warp) && !p.searchesWarp() {
		found.Kept = fmt.Sprintf("λ stays at %g, as the design sets it; a warp of auto has it searched too",
			*p.Spec.Warp)
	}
	if !found.Holds {
		return found, nil
	}
	found.Warnings = append(found.Design.RunWarnings(TuneSamples, found.Run), t.bandWarning(ctx, found.Design)...)
	return found, ctx.Err()
}

// testOnly replaces the search for a method that has no γ, and so has only one design to try.
func (t *tuner) testOnly(ctx context.Context, report progress.Func) (*Tuning, error) {
	d, err := t.solveForGoal(ctx, t.Problem)
	if err != nil {
		return nil, err
	}
	found, err := t.confirm(ctx, d, t.goal.Amplitude, report.Between(0, 0.5))
	if err == nil && !found.Holds {
		found, err = t.highestThatHolds(ctx, []candidate{{design: d}}, found.shortLived, report.Between(0.5, 1))
	}
	if err != nil {
		return nil, err
	}
	found.Kept = "this NTF is never changed, so it was only tested"
	if peak, promised := t.PromisedPeak(); promised {
		found.Kept = fmt.Sprintf("there is no γ to search: the peak is set to %g, and the design for that was tested",
			peak)
	}
	return found, nil
}

// bandWarning returns a warning if a search for the overall SINAD has lost much SNR in band against the untuned design.
func (t *tuner) bandWarning(ctx context.Context, tuned *Design) []string {
	if t.goal.InBand || t.goal.BandSNRDB != nil {
		return nil
	}
	untuned, err := t.solve(ctx)
	if err != nil {
		return nil // There is no untuned design to compare with.
	}
	loss := si.DB(tuned.BandNoisePower / untuned.BandNoisePower)
	// What was lost overall too is the price of stability, and the other objective would not win it back.
	overallLoss := max(si.DB(tuned.NoisePower/untuned.NoisePower), 0)
	if !(loss-overallLoss > maxBandLossDB) {
		return nil
	}
	return []string{
		fmt.Sprintf("the predicted SNR in band fell by %.0f dB; to tune for that instead, use --objective band, or T",
			loss),
	}
}
