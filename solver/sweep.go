package solver

import (
	"context"
	"sync"

	"ntflab/internal/base/parallel"
	"ntflab/internal/method"
	"ntflab/model"
)

// Sweep designs s at each of the orders, on all cores, and hands each result to
// found as it comes. No two calls of found overlap.
func Sweep(ctx context.Context, s model.Spec, w *model.Weight, orders []int, found func(order int, r Result)) error {
	if len(orders) == 0 {
		return context.Cause(ctx)
	}
	for _, order := range orders {
		s.Order = order
		if _, err := methodOf(s); err != nil {
			return err
		}
	}
	m := method.Of(s)
	problem := problemFor(m, s, w)
	design := m.Design
	if m.Sweep != nil {
		design = m.Sweep(problem, orders)
	}
	var reporting sync.Mutex
	return parallel.Each(ctx, len(orders), func(ctx context.Context, i int) error {
		p := problem
		p.Order = orders[i]
		solution, err := design(ctx, p)
		if err != nil {
			return err
		}
		r, err := resultOf(m, solution, p.Spec, w)
		if err != nil {
			return err
		}
		reporting.Lock()
		defer reporting.Unlock()
		found(p.Order, r)
		return nil
	})
}
