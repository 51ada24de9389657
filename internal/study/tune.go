package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/parallel"
	"ntflab/internal/base/progress"
	"ntflab/internal/base/si"
	"ntflab/internal/method"
	"ntflab/internal/simulation"
	"ntflab/model"
	"ntflab/solver"
)

const (
	// The coarse search takes γ − 1 from leastExcess up by coarseRatio, a batch at a time.
	// The batch is fixed so that the answer does not depend on the number of cores.
	leastExcess = 0.05
	mostExcess  = 1000
	coarseRatio = 1.5
	coarseBatch = 4
	// Under smallPeak, a failure to hold is not for want of a lower amplitude.
	smallPeak = 0.1
	// fineSteps divide one coarse step on each side of the best.
	fineSteps = 8
	// warpNudge is the share of its distance from ±1 by which λ steps away from the
	// predicted best, up to mostNudges times.
	warpNudge  = 0.08
	mostNudges = 4
)

// tuner is one search.
type tuner struct {
	*Problem
	goal Goal
	// shortSignals screen the candidates, and longSignals confirm one.
	shortSignals, longSignals *simulation.StressSignals
}

// searchesWarp reports whether the method has a λ, and the design leaves it open.
func (p *Problem) searchesWarp() bool { return p.Method().Uses(method.Warp) && p.Spec.Warp == nil }

// Tune searches γ, and a λ that the design leaves open, for the best SINAD that holds at the amplitude.
// SINAD is not smooth in either, so it ranks a grid by short runs, then tries the best at full length.
func (p *Problem) Tune(ctx context.Context, goal Goal, report progress.Func) (*Tuning, error) {
	m := p.Method()
	if !m.Uses(method.Gamma) && m.Ceiling == nil {
		return nil, invalid.Key("ntf.method", "%s has no γ to tune; use any other method", p.Spec.Method)
	}
	if err := invalid.Range("stable-at", goal.Amplitude, 1e-9, 10); err != nil {
		return nil, err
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
	ctx = progress.With(ctx, nil)
	search := t.search
	if !m.Uses(method.Gamma) {
		search = t.test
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

// test stands in for the search where there is only one design to try.
func (t *tuner) test(ctx context.Context, report progress.Func) (*Tuning, error) {
	d, err := t.solveForGoal(ctx, t.Problem)
	if err != nil {
		return nil, err
	}
	found, err := t.confirm(ctx, d, t.goal.Amplitude, report.Between(0, 0.5))
	if err == nil && !found.Holds {
		found, err = t.highestThatHolds(ctx, []candidate{{design: d}}, report.Between(0.5, 1))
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

// bandWarning says so if a search that did not look at the signal bands has given much of them away.
func (t *tuner) bandWarning(ctx context.Context, tuned *Design) []string {
	const mostLossDB = 10
	if t.goal.InBand || t.goal.BandSNRDB != nil {
		return nil
	}
	untuned, err := t.solve(ctx)
	if err != nil {
		return nil // there is nothing to compare with
	}
	loss := si.DB(tuned.BandNoisePower / untuned.BandNoisePower)
	if !(loss > mostLossDB) {
		return nil
	}
	return []string{
		fmt.Sprintf("the predicted SNR in band fell by %.0f dB; to tune for that instead, use --objective band, or T",
			loss),
	}
}

func (t *tuner) search(ctx context.Context, report progress.Func) (*Tuning, error) {
	coarse, err := t.coarseSearch(ctx, report.Between(0, 0.2))
	if err != nil {
		return nil, err
	}
	var fine []candidate
	if ranked := rank(coarse); len(ranked) > 0 {
		gammas := []float64{t.Spec.Gamma}
		for k := 1 - fineSteps; k < fineSteps; k++ {
			gammas = append(gammas,
				gammaAt((ranked[0].design.Spec.Gamma-1)*math.Pow(coarseRatio, float64(k)/fineSteps)))
		}
		fine, err = t.screen(ctx, slices.Compact(slices.Sorted(slices.Values(gammas))), true, report.Between(0.2, 0.6))
		if err != nil {
			return nil, err
		}
	}
	// Each failure lowers the ceiling on γ − 1 by more than the one before, so few long runs are spent.
	ceiling := math.Inf(1)
	backOff := 1.0
	done := 0.6
	for _, c := range rank(slices.Concat(fine, coarse)) {
		if c.design.Spec.Gamma-1 >= ceiling {
			continue
		}
		next := done + (1-done)/3
		found, err := t.confirm(ctx, c.design, t.goal.Amplitude, report.Between(done, next))
		if err != nil || found.Holds {
			return found, err
		}
		ceiling = (c.design.Spec.Gamma - 1) * backOff
		done = next
		backOff *= 0.97
	}
	if len(rank(coarse)) == 0 && t.peakAt(t.goal.Amplitude) < smallPeak &&
		slices.ContainsFunc(coarse, func(c candidate) bool { return c.deaf }) {
		return &Tuning{Goal: t.goal, deaf: true}, nil
	}
	return t.highestThatHolds(ctx, coarse, report.Between(done, 1))
}

func gammaAt(excess float64) float64 {
	return min(max(si.Round(1+si.Round(excess, 3), 6), 1.001), 1000)
}

// rank returns the candidates that passed, best first.
func rank(all []candidate) []candidate {
	passed := slices.DeleteFunc(slices.Clone(all), func(c candidate) bool { return !c.passed })
	slices.SortStableFunc(passed, func(a, b candidate) int { return cmp.Compare(b.figureDB, a.figureDB) })
	return passed
}

// coarseSearch raises γ until it is at its limit, or two in a row have failed after one that passed.
// The lowest may fail too: they shape too little to hide a coarse quantizer's distortion.
func (t *tuner) coarseSearch(ctx context.Context, report progress.Func) (all []candidate, err error) {
	var done float64
	for excess := leastExcess; excess < mostExcess*coarseRatio; {
		var gammas []float64
		for range coarseBatch {
			gammas = append(gammas, gammaAt(excess))
			excess *= coarseRatio
		}
		next := done + (1-done)/3
		batch, err := t.screen(ctx, slices.Compact(gammas), false, report.Between(done, next))
		if err != nil {
			return nil, err
		}
		all, done = append(all, batch...), next
		if len(rank(all)) > 0 && len(rank(all[max(len(all)-2, 0):])) == 0 {
			break
		}
	}
	return all, nil
}

// solveForGoal designs p, at the band priority that the goal's in-band SNR takes if it has one.
func (t *tuner) solveForGoal(ctx context.Context, p *Problem) (*Design, error) {
	if t.goal.BandSNRDB == nil {
		return p.solve(ctx)
	}
	return p.solveForBandSNR(ctx, *t.goal.BandSNRDB)
}

// design returns the candidate at a γ and a λ, or nil if the method, or the goal's in-band SNR, rules it out.
func (t *tuner) design(ctx context.Context, gamma float64, warp *float64) (*Design, error) {
	d, err := t.solveForGoal(ctx, t.with(func(s *model.Spec) { s.Gamma, s.Warp = gamma, warp }))
	if _, unreachable := errors.AsType[*Unreachable](err); unreachable || invalid.Is(err) {
		return nil, nil
	}
	return d, err
}

// screen designs at each γ and runs the short tests. With nudge set, a warped design's neighbours in λ join it.
func (t *tuner) screen(ctx context.Context, gammas []float64, nudge bool, report progress.Func) ([]candidate, error) {
	found := make([][]candidate, len(gammas))
	part := report.Shares(len(gammas))
	err := parallel.Each(ctx, len(gammas), func(ctx context.Context, i int) error {
		defer part(i)(1)
		c, err := t.try(ctx, gammas[i], t.Spec.Warp)
		if c.design == nil || err != nil {
			return err
		}
		found[i] = []candidate{c}
		if !nudge || !c.passed || !t.searchesWarp() {
			return nil
		}
		for _, direction := range []float64{-1, 1} {
			neighbours, err := t.climb(ctx, c, direction)
			if err != nil {
				return err
			}
			found[i] = append(found[i], neighbours...)
		}
		return nil
	})
	return slices.Concat(found...), err
}

// try designs a candidate and runs the short tests. It has no design if it is ruled out.
func (t *tuner) try(ctx context.Context, gamma float64, warp *float64) (candidate, error) {
	d, err := t.design(ctx, gamma, warp)
	if d == nil {
		return candidate{}, err
	}
	return t.shortRuns(ctx, d, t.goal.Amplitude)
}

// climb steps λ away from a candidate's for as long as that helps. The real loop's best is not the linear model's.
func (t *tuner) climb(ctx context.Context, from candidate, direction float64) (found []candidate, err error) {
	step := direction * max(warpNudge*(1-math.Abs(from.design.NTF.Warp)), 0.001)
	for range mostNudges {
		next, err := t.try(ctx, from.design.Spec.Gamma, new(math.Round(1000*(from.design.NTF.Warp+step))/1000))
		if err != nil || !next.passed || next.figureDB <= from.figureDB {
			return found, err
		}
		found = append(found, next)
		from = next
	}
	return found, nil
}

// highestThatHolds bisects, by short runs, for the highest amplitude that any of
// the candidates takes, then backs off until the long runs agree.
func (t *tuner) highestThatHolds(ctx context.Context, candidates []candidate, report progress.Func) (*Tuning, error) {
	var best *Design
	var low float64
	tolerance := min(t.goal.Amplitude, 1) / 200
	for i, c := range candidates {
		for high := t.goal.Amplitude; high-low > tolerance; {
			middle := (low + high) / 2
			tried, err := t.shortRuns(ctx, c.design, middle)
			if err != nil {
				return nil, err
			}
			if tried.passed {
				best, low = c.design, middle
			} else {
				high = middle
			}
		}
		report(float64(i+1) / float64(len(candidates)+1))
	}
	for backOff := 0.99; best != nil && low > tolerance; backOff *= backOff {
		found, err := t.confirm(ctx, best, si.Round(low, 3), nil)
		if err != nil {
			return nil, err
		}
		if found.Holds {
			found.Holds = false
			return found, nil
		}
		low *= backOff
	}
	return &Tuning{Goal: t.goal}, nil
}
