package solver

import (
	"context"
	"sync"

	"ntflab/internal/base/parallel"
	"ntflab/internal/method"
	"ntflab/model"
)

// Sweep designs s at each of the orders, on all cores, and passes each result to found as soon as it is ready. The
// results may come in any order, but no two calls of found overlap.
func Sweep(ctx context.Context, s model.Spec, w *model.Weight, orders []int, found func(order int, r Result)) error {
	if len(orders) == 0 {
		return context.Cause(ctx)
	}
	for _, order := range orders {
		if err := method.CheckOrder(s, order); err != nil {
			return err
		}
	}
	s.Order = orders[0]
	m, err := methodOf(s)
	if err != nil {
		return err
	}
	var reporting sync.Mutex
	report := func(order int, solution method.Solution) error {
		r, err := resultOf(m, solution, s, w)
		if err != nil {
			return err
		}
		reporting.Lock()
		defer reporting.Unlock()
		found(order, r)
		return nil
	}
	if m.Sweep != nil {
		return m.Sweep(ctx, m.Problem(s, w), orders, report)
	}
	return designEach(ctx, m.Problem(s, w), orders, m.Design, report)
}

// designEach solves p at each of the orders, in parallel.
func designEach(ctx context.Context, p method.Problem, orders []int, design method.Designer, found method.Found) error {
	return parallel.Each(ctx, len(orders), func(ctx context.Context, i int) error {
		atOrder := p
		atOrder.Order = orders[i]
		solution, err := design(ctx, atOrder)
		if err != nil {
			return err
		}
		return found(orders[i], solution)
	})
}
