package solver

import (
	"cmp"
	"context"
	"slices"

	"ntflab/internal/base/si"
	"ntflab/internal/method"
	"ntflab/model"
	"ntflab/solver/internal/iir"
)

// asGoodDB is how much more noise a lower order may have and still count as just as good. It is a judgement of what is
// too little to pay another order for.
const asGoodDB = 0.1

// iirMethod minimises the noise after the filter over free zeros and poles, under γ, by a local search.
var iirMethod = method.Method{
	Name:    "iir",
	Summary: "free zeros and poles: the least noise at a low order",
	Keys:    []string{method.Gamma, method.BandPriority, method.DCZero, method.ZeroPlacement},
	Orders: method.Orders{
		Label:       "NTF order",
		Max:         iir.MaxOrder,
		Default:     6,
		FileDefault: 6,
		MaxSwept:    iir.MaxOrder,
		Family:      "iir",
	},
	Placements:  []string{model.NewSpec().ZeroPlacement, onCircle},
	ReadsWeight: true,
	Minimises:   method.Noise,
	Local:       true,
	Design:      designIIR,
	Sweep:       sweepIIR,
	Follow:      followIIR,
}

// onCircle is the zero placement that keeps the zeros on the unit circle.
const onCircle = "circle"

func iirProblem(p method.Problem) iir.Problem {
	return iir.Problem{Weight: p.Weight, Gamma: p.Gamma, DCZero: p.DCZero, OnCircle: p.ZeroPlacement == onCircle}
}

// iirSolution returns the last of the designs, which are in rising order. The earlier designs give its LowestOrder.
func iirSolution(designs []iir.Result) method.Solution {
	d := designs[len(designs)-1]
	asGood := func(lower iir.Result) bool { return si.DB(lower.NoiseGain/d.NoiseGain) <= asGoodDB }
	return method.Solution{
		NTF:         d.NTF,
		PeakGain:    d.NTF.PeakGain(),
		Objective:   d.NoiseGain,
		LowestOrder: designs[slices.IndexFunc(designs, asGood)].NTF.Order(),
	}
}

func designIIR(ctx context.Context, p method.Problem) (method.Solution, error) {
	var noCallback func(iir.Result)
	designs, err := iir.Search(ctx, iirProblem(p), p.Order, noCallback)
	if err != nil {
		return method.Solution{}, err
	}
	return iirSolution(designs), nil
}

// sweepIIR runs a single search to the highest order, since that passes through every lower order on its way.
func sweepIIR(ctx context.Context, p method.Problem, orders []int, found method.Found) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var designs []iir.Result
	_, err := iir.Search(ctx, iirProblem(p), slices.Max(orders), func(d iir.Result) {
		designs = append(designs, d)
		order := len(designs) // The designs come in rising order, from 1.
		if !slices.Contains(orders, order) {
			return
		}
		if err := found(order, iirSolution(designs)); err != nil {
			stop(err)
		}
	})
	return cmp.Or(context.Cause(ctx), err)
}

func followIIR(ctx context.Context, p method.Problem, from model.NTF) (method.Solution, bool) {
	d, ok := iir.Follow(ctx, iirProblem(p), from)
	if !ok {
		return method.Solution{}, false
	}
	return iirSolution([]iir.Result{d}), true
}
