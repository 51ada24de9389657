package study

import (
	"context"
	"reflect"
	"slices"

	"ntflab/model"
)

// These tell what a change leaves alone, so that work need not be done again.

// SameFilter reports whether two specifications have the same weight.
func SameFilter(a, b model.Spec) bool {
	return a.SampleRateHz == b.SampleRateHz && a.Hold == b.Hold && reflect.DeepEqual(a.Filter, b.Filter)
}

func sameButOrder(a, b model.Spec) bool {
	blindToBands := HeedsPriority(a) && a.BandPriorityDB == 0
	return a.Method == b.Method && a.Gamma == b.Gamma && a.ZeroPlacement == b.ZeroPlacement &&
		a.Levels == b.Levels && a.Dither == b.Dither && a.BandPriorityDB == b.BandPriorityDB &&
		reflect.DeepEqual(a.Warp, b.Warp) && (blindToBands || slices.Equal(a.BandsHz, b.BandsHz)) && SameFilter(a, b)
}

// SameSweep reports whether they have the same default sweep.
func SameSweep(a, b model.Spec) bool { return sameButOrder(a, b) && SweepTop(a) == SweepTop(b) }

// SameNTF reports whether they have the same solution.
func SameNTF(a, b model.Spec) bool { return a.Order == b.Order && sameButOrder(a, b) }

// SameCurve reports whether they have the same SINAD against amplitude.
func SameCurve(a, b model.Spec) bool {
	return slices.Equal(a.TonesHz, b.TonesHz) && slices.Equal(a.BandsHz, b.BandsHz) && SameNTF(a, b)
}

// SameRun reports whether they agree in all but their words.
func SameRun(a, b model.Spec) bool { return a.Amplitude == b.Amplitude && SameCurve(a, b) }

// SameTradeoff reports whether they agree in all but their words and their band priority.
func SameTradeoff(a, b model.Spec) bool {
	a.BandPriorityDB = b.BandPriorityDB
	return SameRun(a, b)
}

// SolveAfter is [Problem.Solve], but takes the solution from an earlier design, which may be nil, if that has it.
func (p *Problem) SolveAfter(ctx context.Context, earlier *Design) (*Design, error) {
	if earlier == nil || !SameNTF(earlier.Spec, p.Spec) {
		return p.Solve(ctx)
	}
	d := p.designOf(earlier.Result)
	d.SolveTime, d.roots = earlier.SolveTime, earlier.roots
	d.assess()
	return d, nil
}
