package study

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/limits"
	"ntflab/internal/base/parallel"
	"ntflab/internal/base/progress"
	"ntflab/internal/base/si"
	"ntflab/model"
)

// γ is the limit on the NTF's gain, and λ the warp of a warped FIR. No noise can be shaped at γ = 1, so the search
// works on γ − 1, on a logarithmic grid.
const (
	// firstGammaOverOne is the lowest γ − 1 of the coarse grid. A loop under it hardly shapes its noise.
	firstGammaOverOne = 0.05
	// coarseRatio is the factor between two points of the coarse grid. It gives about six to a decade.
	coarseRatio = 1.5
	// coarseBatch is how many points are tried at once. It is fixed, so that the result does not depend on the number
	// of cores.
	coarseBatch = 4
	// fineSteps is the number of steps into which the fine grid divides one coarse step, on each side of the best
	// point. They are 5% apart.
	fineSteps = 8

	// warpStepShare is the step by which λ leaves the linear model's best, as a share of its distance from ±1.
	warpStepShare = 0.08
	// maxWarpSteps is how many such steps are taken in one direction. Each costs a solve and the short runs.
	maxWarpSteps = 4
	// warpsPerUnit is the resolution of λ, which is written to the design file with three decimals.
	warpsPerUnit = 1000

	// smallPeak is the input peak (−20 dBFS) under which a failure is put down to the dead zone, if any candidate lost
	// its tone there. A still lower amplitude would not help then.
	smallPeak = 0.1
)

// search screens a coarse grid of γ and then a fine grid around the best point, and confirms the candidates from the
// best down. The shares of the progress are roughly the shares of the time.
func (t *tuner) search(ctx context.Context, report progress.Func) (*Tuning, error) {
	coarse, err := t.coarseSearch(ctx, report.Between(0, 0.05))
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
		gammas = slices.Compact(slices.Sorted(slices.Values(gammas)))
		const climbWarp = true
		fine, err = t.screen(ctx, gammas, climbWarp, report.Between(0.05, 0.15))
		if err != nil {
			return nil, err
		}
	}
	found, err := t.confirmBest(ctx, slices.Concat(fine, coarse), report.Between(0.15, 0.95))
	if err != nil || found.Holds {
		return found, err
	}
	if len(rank(coarse)) == 0 && t.peakAt(t.goal.Amplitude) < smallPeak &&
		slices.ContainsFunc(coarse, func(c candidate) bool { return c.inDeadZone }) {
		return &Tuning{Goal: t.goal, inDeadZone: true}, nil
	}
	return t.highestThatHolds(ctx, coarse, found.shortLived, report.Between(0.95, 1))
}

// gammaAt returns the allowed γ for a value of γ − 1, which is rounded to three digits so that it reads well in a file.
func gammaAt(overOne float64) float64 {
	return min(max(si.Round(1+si.Round(overOne, 3), 6), limits.MinGamma), limits.MaxGamma)
}

// rank returns the candidates that passed, best first.
func rank(all []candidate) []candidate {
	passed := slices.DeleteFunc(slices.Clone(all), func(c candidate) bool { return !c.passed })
	slices.SortStableFunc(passed, func(a, b candidate) int { return cmp.Compare(b.scoreDB, a.scoreDB) })
	return passed
}

// coarseSearch raises γ until it is at limits.MaxGamma, or until the last two candidates have failed after an earlier
// one passed. Failures before any pass do not end it, since a low γ can shape too little to hide the quantizer's
// distortion.
func (t *tuner) coarseSearch(ctx context.Context, report progress.Func) (all []candidate, err error) {
	var done float64
	for overOne := firstGammaOverOne; overOne < limits.MaxGamma*coarseRatio; {
		var gammas []float64
		for range coarseBatch {
			gammas = append(gammas, gammaAt(overOne))
			overOne *= coarseRatio
		}
		next := done + (1-done)/3
		const climbWarp = false // That is left to the fine grid.
		batch, err := t.screen(ctx, slices.Compact(gammas), climbWarp, report.Between(done, next))
		if err != nil {
			return nil, err
		}
		all = append(all, batch...)
		done = next
		if len(rank(all)) > 0 && len(rank(all[max(len(all)-2, 0):])) == 0 {
			break
		}
	}
	return all, nil
}

// solveForGoal solves p. If the goal asks for an in-band SNR, it first finds the band priority that gives it.
func (t *tuner) solveForGoal(ctx context.Context, p *Problem) (*Design, error) {
	if t.goal.BandSNRDB == nil {
		return p.solve(ctx)
	}
	return p.solveForBandSNR(ctx, *t.goal.BandSNRDB)
}

// design returns the candidate at a γ and a λ, or nil if the method, or the goal's in-band SNR, rules it out.
func (t *tuner) design(ctx context.Context, gamma float64, warp *float64) (*Design, error) {
	d, err := t.solveForGoal(ctx, t.with(func(s *model.Spec) {
		s.Gamma = gamma
		s.Warp = warp
	}))
	if _, unreachable := errors.AsType[*Unreachable](err); unreachable || invalid.Is(err) {
		return nil, nil
	}
	return d, err
}

// screen designs at each γ and runs the short tests. With climbWarp, a design whose λ is open is joined by the
// better designs at neighbouring values of λ.
func (t *tuner) screen(
	ctx context.Context, gammas []float64, climbWarp bool, report progress.Func,
) ([]candidate, error) {
	found := make([][]candidate, len(gammas))
	part := report.Shares(len(gammas))
	err := parallel.Each(ctx, len(gammas), func(ctx context.Context, i int) error {
		defer part(i)(1)
		c, err := t.try(ctx, gammas[i], t.Spec.Warp)
		if c.design == nil || err != nil {
			return err
		}
		found[i] = []candidate{c}
		if !climbWarp || !c.passed || !t.searchesWarp() {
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

// try designs a candidate and runs the short tests. The candidate's design is nil if it is ruled out.
func (t *tuner) try(ctx context.Context, gamma float64, warp *float64) (candidate, error) {
	d, err := t.design(ctx, gamma, warp)
	if d == nil {
		return candidate{}, err
	}
	return t.shortRuns(ctx, d, t.goal.Amplitude)
}

// climb is a hill climb on λ: it steps away from a candidate's λ in one direction for as long as the score improves.
// The best λ for the real loop is not quite the best for the linear model.
func (t *tuner) climb(ctx context.Context, from candidate, direction float64) (found []candidate, err error) {
	step := direction * max(warpStepShare*(1-math.Abs(from.design.NTF.Warp)), 1.0/warpsPerUnit)
	for range maxWarpSteps {
		warp := math.Round(warpsPerUnit*(from.design.NTF.Warp+step)) / warpsPerUnit
		next, err := t.try(ctx, from.design.Spec.Gamma, &warp)
		if err != nil || !next.passed || next.scoreDB <= from.scoreDB {
			return found, err
		}
		found = append(found, next)
		from = next
	}
	return found, nil
}
