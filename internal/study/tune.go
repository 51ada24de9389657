package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"ntflab/internal/invalid"
	"ntflab/internal/parallel"
	"ntflab/internal/si"
	"ntflab/model"
	"ntflab/model/modulator"
	"ntflab/solver"
)

const (
	// TuneSamples is the length of the runs that a tuned design has held through.
	TuneSamples = 1 << 22
	// screenSamples is the length of the runs that rank the candidates.
	screenSamples = 1 << 16
	// headroom is the factor above the amplitude at which a design must hold too.
	headroom = 1.05

	// The coarse search takes γ − 1 from leastExcess up by coarseRatio, a batch at a time.
	// The batch is fixed so that the answer does not depend on the number of cores.
	leastExcess = 0.05
	coarseRatio = 1.5
	coarseBatch = 3
	// fineSteps divide one coarse step on each side of the best.
	fineSteps = 8
	// warpNudge is the share of its distance from ±1 by which λ is also tried on either side of the predicted best.
	warpNudge = 0.06
)

// Tuning is the outcome of a search for the best simulated SNR.
type Tuning struct {
	// Holds tells whether any design held at the amplitude that was asked for. If
	// none did, Design is the one that held at the highest amplitude, or nil.
	Holds bool
	// Design has its amplitude set to the one that it held at.
	Design *Design
	Run    modulator.Run
}

// Verdict says in a sentence what the search found.
func (t *Tuning) Verdict(asked float64) string {
	switch {
	case t.Holds:
		return fmt.Sprintf("held for %s samples at amplitude %g and at 5%% above it; that is evidence, not proof", si.Count(TuneSamples), asked)
	case t.Design != nil:
		return fmt.Sprintf("nothing holds at amplitude %g; the highest that held for %s samples is %g, at γ = %g",
			asked, si.Count(TuneSamples), t.Design.Spec.Amplitude, t.Design.Spec.Gamma)
	}
	return fmt.Sprintf("nothing holds at amplitude %g, nor at any lower one; try a lower order or another method", asked)
}

// candidate is a design that has been through the short runs.
type candidate struct {
	design *Design
	passed bool
	snrDB  float64
}

// Tune searches γ, and λ for the warped method, for the best simulated SNR that holds at the amplitude.
// Simulated SNR is not smooth in either, so it ranks a grid by short runs, then tries the best at full length.
func (p *Problem) Tune(ctx context.Context, amplitude float64, progress Progress) (*Tuning, error) {
	if !p.hasGamma() {
		return nil, invalid.Key("ntf.method", "%s has no γ to tune; use any other method", p.Spec.Method)
	}
	if err := cmp.Or(invalid.Range("stable-at", amplitude, 1e-9, 10), solver.Check(p.Spec, p.Weight)); err != nil {
		return nil, err
	}
	if p.Weight.SignalPower(p.TonesHz, amplitude) == 0 {
		return nil, invalid.Key("signal.tones", "the filter passes none of them, so there is no SNR to tune; move a tone into the pass band")
	}
	stage := progress.Shares(3)
	coarse, err := p.coarseSearch(ctx, amplitude)
	if err != nil {
		return nil, err
	}
	stage(0)(1)
	var fine []candidate
	if ranked := rank(coarse); len(ranked) > 0 {
		gammas := []float64{p.Spec.Gamma}
		for k := 1 - fineSteps; k < fineSteps; k++ {
			gammas = append(gammas, gammaAt((ranked[0].design.Spec.Gamma-1)*math.Pow(coarseRatio, float64(k)/fineSteps)))
		}
		if fine, err = p.screen(ctx, slices.Compact(slices.Sorted(slices.Values(gammas))), amplitude, true, stage(1)); err != nil {
			return nil, err
		}
	}
	stage(1)(1)
	// Each failure lowers the ceiling on γ − 1 by more than the one before, so few long runs are spent.
	ceiling, backOff := math.Inf(1), 1.0
	for _, c := range rank(slices.Concat(fine, coarse)) {
		if c.design.Spec.Gamma-1 >= ceiling {
			continue
		}
		if t, err := confirm(ctx, c.design, amplitude, stage(2)); err != nil || t.Holds {
			return t, err
		}
		ceiling, backOff = (c.design.Spec.Gamma-1)*backOff, backOff*0.97
	}
	return highestThatHolds(ctx, coarse, amplitude, stage(2))
}

func gammaAt(excess float64) float64 {
	return min(max(si.Round(1+si.Round(excess, 3), 6), 1.001), 1000)
}

// rank returns the candidates that passed, best first.
func rank(all []candidate) []candidate {
	passed := slices.DeleteFunc(slices.Clone(all), func(c candidate) bool { return !c.passed })
	slices.SortStableFunc(passed, func(a, b candidate) int { return cmp.Compare(b.snrDB, a.snrDB) })
	return passed
}

// coarseSearch raises γ until it is at its limit, or two in a row have failed after one that passed.
// The lowest may fail too: they shape too little to hide a coarse quantizer's distortion.
func (p *Problem) coarseSearch(ctx context.Context, amplitude float64) (all []candidate, err error) {
	for excess := leastExcess; excess < 1000*coarseRatio; {
		var gammas []float64
		for range coarseBatch {
			gammas, excess = append(gammas, gammaAt(excess)), excess*coarseRatio
		}
		batch, err := p.screen(ctx, slices.Compact(gammas), amplitude, false, nil)
		if err != nil {
			return nil, err
		}
		if all = append(all, batch...); len(rank(all)) > 0 && len(rank(all[max(len(all)-2, 0):])) == 0 {
			break
		}
	}
	return all, nil
}

// screen designs at each γ and runs the short tests. With nudge set, a warped design's neighbours in λ join it.
func (p *Problem) screen(ctx context.Context, gammas []float64, amplitude float64, nudge bool, progress Progress) ([]candidate, error) {
	found := make([][]candidate, len(gammas))
	part := progress.Shares(len(gammas))
	err := parallel.Each(ctx, len(gammas), func(ctx context.Context, i int) error {
		defer part(i)(1)
		warps := []*float64{nil}
		for n := 0; n < len(warps); n++ {
			d, err := p.with(func(s *model.Spec) { s.Gamma, s.Warp = gammas[i], warps[n] }).solve(ctx)
			if invalid.Is(err) {
				return nil // a γ that this method cannot meet
			} else if err != nil {
				return err
			}
			c, err := shortRuns(ctx, d, amplitude)
			if err != nil {
				return err
			}
			found[i] = append(found[i], c)
			if best := d.NTF.Warp; n == 0 && nudge && c.passed && p.Spec.Method == "warped" {
				step := max(warpNudge*(1-math.Abs(best)), 0.001)
				warps = append(warps, new(math.Round(1000*(best-step))/1000), new(math.Round(1000*(best+step))/1000))
			}
		}
		return nil
	})
	return slices.Concat(found...), err
}

func shortRuns(ctx context.Context, d *Design, amplitude float64) (candidate, error) {
	c := candidate{design: d}
	run, err := d.Run(ctx, d.Test(amplitude*headroom, screenSamples))
	if err == nil && run.Stable {
		run, err = d.Run(ctx, d.Test(amplitude, screenSamples))
		c.snrDB, c.passed = run.SNRDB()
	}
	return c, err
}

var errUnstable = errors.New("unstable")

// confirm runs the two long tests side by side, and stops as soon as either fails.
func confirm(ctx context.Context, d *Design, amplitude float64, progress Progress) (*Tuning, error) {
	var runs [2]modulator.Run
	part := progress.Shares(len(runs))
	err := parallel.Each(ctx, len(runs), func(ctx context.Context, i int) (err error) {
		t := d.Test(amplitude*[]float64{headroom, 1}[i], TuneSamples)
		t.Progress = part(i)
		if runs[i], err = d.Run(ctx, t); err == nil && !runs[i].Stable {
			return errUnstable
		}
		return err
	})
	if errors.Is(err, errUnstable) {
		return &Tuning{}, nil
	} else if err != nil {
		return nil, err
	}
	tuned := d.with(func(s *model.Spec) {
		if s.Amplitude = amplitude; s.Method == "warped" {
			s.Warp = new(d.NTF.Warp)
		}
	}).designOf(d.Result)
	tuned.SolveTime = d.SolveTime
	tuned.assess()
	return &Tuning{Holds: true, Design: tuned, Run: runs[1]}, nil
}

// highestThatHolds bisects, by short runs, for the highest amplitude that any of
// the candidates takes, then backs off until the long runs agree.
func highestThatHolds(ctx context.Context, candidates []candidate, asked float64, progress Progress) (*Tuning, error) {
	var best *Design
	var low float64
	for _, c := range candidates {
		for high := asked; high-low > asked/200; {
			middle := (low + high) / 2
			tried, err := shortRuns(ctx, c.design, middle)
			if err != nil {
				return nil, err
			} else if tried.passed {
				best, low = c.design, middle
			} else {
				high = middle
			}
		}
	}
	for backOff := 0.99; best != nil && low > asked/200; low, backOff = low*backOff, backOff*backOff {
		t, err := confirm(ctx, best, si.Round(low, 3), progress)
		if err != nil {
			return nil, err
		} else if t.Holds {
			t.Holds = false
			return t, nil
		}
	}
	return &Tuning{}, nil
}
