package solver

import (
	"context"
	"slices"
	"sync"

	"ntflab/internal/base/parallel"
	"ntflab/model"
	"ntflab/solver/sdp"
)

// Sweep designs s at each of the orders, on all cores, and hands each result to
// found as it comes. No two calls of found overlap.
func Sweep(ctx context.Context, s model.Spec, w *model.Weight, orders []int, found func(order int, r Result)) error {
	at := func(order int) model.Spec {
		changed := s
		changed.Order = order
		return changed
	}
	var method Method
	for _, order := range orders {
		var err error
		if method, err = check(at(order)); err != nil {
			return err
		}
	}
	design := func(ctx context.Context, order int) (Result, error) { return Design(ctx, at(order), w) }
	if method.Name == "fir" {
		// One factorization serves all the odd orders, and one all the even.
		var objectives [2]func() (*sdp.Objective, error)
		for _, order := range []int{slices.Max(orders), slices.Max(orders) - 1} {
			objectives[order%2] = sync.OnceValues(func() (*sdp.Objective, error) {
				omega, mass := prioritized(s, w).Nodes(order, false)
				return sdp.SumOfSquares(order, omega, mass)
			})
		}
		design = func(ctx context.Context, order int) (Result, error) {
			objective, err := objectives[order%2]()
			if err != nil {
				return Result{}, err
			}
			r, err := leastNoise(ctx, at(order), sdp.Problem{Objective: objective})
			if err != nil {
				return Result{}, err
			}
			return withNoise(r, s, w), nil
		}
	}
	var reporting sync.Mutex
	return parallel.Each(ctx, len(orders), func(ctx context.Context, i int) error {
		r, err := design(ctx, orders[i])
		if err == nil {
			reporting.Lock()
			defer reporting.Unlock()
			found(orders[i], r)
		}
		return err
	})
}
