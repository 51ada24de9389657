package study

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/limits"
	"ntflab/internal/base/progress"
	"ntflab/internal/base/si"
	"ntflab/internal/input/same"
	"ntflab/internal/method"
	"ntflab/model"
	"ntflab/solver"
)

const (
	// SuggestedWithinDB is how near to the sweep's lowest noise the suggested order comes. A smaller gain is judged not
	// to be worth more hardware.
	SuggestedWithinDB = 0.5
	// everyOrderUpTo is the order up to which a default sweep takes each one. It is a power of two.
	everyOrderUpTo = 64
	// ordersPerOctave is how many it takes between two powers of two above that, where solves are slow and the curve is
	// smooth.
	ordersPerOctave = 8
)

// familyOrderShares are the orders of a default [Problem.Family], as shares of the problem's own, an octave apart.
var familyOrderShares = []float64{0.125, 0.25, 0.5, 1}

// Point is the result at one order.
type Point struct {
	Order int
	solver.Result
	// reachedIn is the time from the sweep's start until this order was solved.
	reachedIn time.Duration
}

// Sweep is σ²_H, the predicted noise power after the filter, against the order, for one method.
type Sweep struct {
	// Spec is the design that was swept, at its own order.
	Spec model.Spec
	// Points rise in order. There are Total of them once the sweep is done.
	Points []Point
	Total  int
	// NoiseLimit and ObjectiveLimit are as in [Design].
	NoiseLimit, ObjectiveLimit float64
}

// WeightedNoise returns a point's σ²_H under the band priority and the corners, which is what falls as the order rises.
func (s *Sweep) WeightedNoise(p Point) float64 { return weightedNoise(p.Result, s.Spec) }

// SuggestedOrder returns the lowest order within 0.5 dB of the best.
func (s *Sweep) SuggestedOrder() int {
	best := math.Inf(1)
	for _, p := range s.Points {
		best = min(best, s.WeightedNoise(p))
	}
	for _, p := range s.Points {
		if si.DB(s.WeightedNoise(p)/best) <= SuggestedWithinDB {
			return p.Order
		}
	}
	return 0
}

// Sweep solves at each order. If partial is set, it gets a copy of the sweep so far after each point.
func (p *Problem) Sweep(ctx context.Context, orders []int, partial func(*Sweep)) (*Sweep, error) {
	orders = slices.Compact(slices.Sorted(slices.Values(orders)))
	s := &Sweep{Spec: p.Spec, Total: len(orders)}
	s.NoiseLimit, s.ObjectiveLimit = p.limits()
	start := time.Now()
	err := solver.Sweep(progress.Muted(ctx), p.Spec, p.Weight, orders, func(order int, r solver.Result) {
		at, _ := slices.BinarySearchFunc(s.Points, order, func(p Point, order int) int {
			return cmp.Compare(p.Order, order)
		})
		s.Points = slices.Insert(s.Points, at, Point{Order: order, Result: r, reachedIn: time.Since(start)})
		progress.From(ctx).Report(float64(len(s.Points)) / float64(s.Total))
		if partial != nil {
			soFar := *s
			soFar.Points = slices.Clone(s.Points)
			partial(&soFar)
		}
	})
	return s, err
}

// SweepTop returns the highest order of the default sweep for s. It moves only
// in large steps, so that turning the order seldom asks for a new sweep.
func SweepTop(s model.Spec) int {
	m := method.Of(s)
	if m.HasFixedOrder() && m.Baseline != nil {
		return max(s.Order, SweepTop(m.Baseline(s)))
	}
	orders := m.Orders
	top := orders.MaxSwept
	for top < min(s.Order, orders.Max) {
		top = min(2*top, orders.Max)
	}
	return top
}

// SameSweep reports whether two specifications have the same default sweep.
func SameSweep(a, b model.Spec) bool { return same.Sweep(a, b) && SweepTop(a) == SweepTop(b) }

// CheckOrder returns why the problem cannot be designed at an order, if it cannot.
func (p *Problem) CheckOrder(order int) error {
	if err := method.CheckOrder(p.Spec, order); err != nil {
		return err
	}
	return solver.Check(p.with(func(s *model.Spec) { s.Order = order }).Spec, p.Weight)
}

// DefaultOrders returns the orders up to top that the method can take: all of them to 64, and then eight an octave.
func (p *Problem) DefaultOrders(top int) ([]int, error) {
	if p.Method().HasFixedOrder() {
		return []int{p.Spec.Order}, solver.Check(p.Spec, p.Weight)
	}
	var orders []int
	var refusal error
	step := 1
	for order := 1; order <= top; order += step {
		refusal = p.CheckOrder(order)
		if refusal == nil {
			orders = append(orders, order)
		}
		isPowerOfTwo := order&(order-1) == 0
		if order >= everyOrderUpTo && isPowerOfTwo {
			step = order / ordersPerOctave
		}
	}
	if len(orders) == 0 {
		return nil, cmp.Or(refusal, invalid.Input("there is no order to sweep"))
	}
	return orders, nil
}

// Sweeps returns the default sweep of the problem's method. If the method names a baseline to be compared with, the
// baseline's sweep comes first. If partial is set, it gets the sweeps so far after each point.
func (p *Problem) Sweeps(ctx context.Context, partial func([]*Sweep)) ([]*Sweep, error) {
	problems := []*Problem{p}
	if baseline := p.Method().Baseline; baseline != nil {
		beside := baseline(p.Spec)
		beside.Gamma = min(max(p.Ceiling(), limits.MinGamma), limits.MaxGamma)
		problems = []*Problem{p.with(func(s *model.Spec) { *s = beside }), p}
	}
	var sweeps []*Sweep
	for _, q := range problems {
		orders, err := q.DefaultOrders(SweepTop(q.Spec))
		if err != nil && q != p {
			continue // The baseline cannot take this problem at any order, so it is left out.
		}
		if err != nil {
			return nil, err
		}
		var report func(*Sweep)
		if partial != nil {
			report = func(s *Sweep) { partial(append(slices.Clip(sweeps), s)) }
		}
		s, err := q.Sweep(ctx, orders, report)
		if err != nil {
			return nil, err
		}
		sweeps = append(sweeps, s)
	}
	return sweeps, nil
}

// Family solves at a few orders, to show how the NTF converges as the order rises. If no orders are given, it takes
// four up to the problem's own.
func (p *Problem) Family(ctx context.Context, orders []int) (*Sweep, error) {
	if orders == nil {
		for _, share := range familyOrderShares {
			order := max(1, int(math.Round(share*float64(p.Spec.Order))))
			if p.CheckOrder(order) == nil {
				orders = append(orders, order)
			}
		}
	}
	var noPartial func(*Sweep)
	return p.Sweep(ctx, orders, noPartial)
}
