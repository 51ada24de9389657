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
	blindToBands := a.Method == "fir" || a.Method == "warped"
	return a.Method == b.Method && a.Gamma == b.Gamma && a.Levels == b.Levels && a.ZeroPlacement == b.ZeroPlacement &&
		reflect.DeepEqual(a.Warp, b.Warp) && (blindToBands || slices.Equal(a.BandsHz, b.BandsHz)) && SameFilter(a, b)
}

// SameSweep reports whether they have the same default sweep.
func SameSweep(a, b model.Spec) bool { return sameButOrder(a, b) && SweepTop(a) == SweepTop(b) }

// SameNTF reports whether they have the same solution.
func SameNTF(a, b model.Spec) bool { return a.Order == b.Order && sameButOrder(a, b) }

// SameCurve reports whether they have the same SNR against amplitude.
func SameCurve(a, b model.Spec) bool {
	return slices.Equal(a.TonesHz, b.TonesHz) && slices.Equal(a.BandsHz, b.BandsHz) && SameNTF(a, b)
}

// SameRun reports whether they agree in all but their words.
func SameRun(a, b model.Spec) bool { return a.Amplitude == b.Amplitude && SameCurve(a, b) }

// SolveAfter is [Problem.Solve], but takes the solution from an earlier design, which may be nil, if that has it.
func (p *Problem) SolveAfter(ctx context.Context, earlier *Design) (*Design, error) {
	if earlier == nil || !SameNTF(earlier.Spec, p.Spec) {
		return p.Solve(ctx)
	}
	d := &Design{Problem: p, Result: earlier.Result, SolveTime: earlier.SolveTime, roots: earlier.roots}
	d.assess()
	return d, nil
}
