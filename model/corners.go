package model

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/limits"
	"ntflab/internal/base/parallel"
	"ntflab/internal/numeric/quadrature"
	"ntflab/model/filter"
)

// Corner is a variant of the nominal filter, as in corner analysis: for example another load, or a part at the end of
// its tolerance.
type Corner struct {
	// Name identifies the corner in reports.
	Name string
	// Set holds the changes to the nominal filter, each as KEY=VALUE. It is empty for a corner that comes from a run of
	// a stepped simulation.
	Set []string
	// Filter is the whole cascade with those changes made. Reading a design file fills it in. [NewWeight] uses only
	// this field, and does not apply Set.
	Filter []filter.Stage
}

// cornerWeights returns the weight of each corner of s.
func cornerWeights(s Spec) ([]*Weight, error) {
	if len(s.Corners) > limits.MaxCorners {
		return nil, invalid.Key("corner", "there are %d corners; use at most %d", len(s.Corners), limits.MaxCorners)
	}
	weights := make([]*Weight, len(s.Corners))
	if len(weights) == 0 {
		return nil, nil
	}
	// The corners are built in parallel, but the error returned is always the one of the first faulty corner in the
	// list.
	faults := make([]error, len(weights))
	panicked := parallel.Each(context.Background(), len(weights), func(_ context.Context, i int) (err error) {
		weights[i], err = weightOf(s.Corners[i].Filter, s.SampleRateHz, s.Hold)
		if err != nil {
			faults[i] = invalid.Key(fmt.Sprint("corner.", i+1), "%v", err)
		}
		return nil
	})
	return weights, cmp.Or(append(faults, panicked)...)
}

// Corners returns the weight of each of the specification's corners. The nominal filter is not among them: its weight
// is w.
func (w *Weight) Corners() []*Weight { return slices.Clone(w.corners) }

// Averaged returns the mean of the nominal weight and the corners' weights. If there are no corners, it returns w.
func (w *Weight) Averaged() *Weight {
	if len(w.corners) == 0 {
		return w
	}
	return w.averaged()
}

// average computes the result of [Weight.Averaged].
func (w *Weight) average() *Weight {
	all := append([]*Weight{w}, w.corners...)
	count := float64(len(all))
	a := &Weight{filter: w.filter, passBands: w.passBands}
	a.value = func(omega float64) float64 {
		var sum float64
		for _, each := range all {
			sum += each.value(omega)
		}
		return sum / count
	}
	for _, each := range all {
		a.floor += each.floor / count
		a.degree = max(a.degree, each.degree)
		a.breaks = append(a.breaks, each.breaks...)
		a.poles = append(a.poles, each.poles...)
	}
	// The panels are refined for each weight in turn. Given all the poles at once, the quadrature would take the
	// corners' copies of a pole for a cluster, and make the panels far too narrow. The values are filled in afterwards.
	unsampled := func(float64) float64 { return 0 }
	a.base = quadrature.New(unsampled, w.shape(), a.breaks)
	for _, each := range w.corners {
		a.base = a.base.Refine(unsampled, each.shape())
	}
	for _, each := range all {
		floats.AddScaled(a.base.Value, 1/count, each.valuesAt(a.base.Omega))
	}
	a.mean = floats.Dot(a.base.Width, a.base.Value)
	a.prepare()
	return a
}

// valuesAt returns W, without [Weight.Floor], at the given frequencies. It reuses the base rule's values if that rule
// has the same nodes, as the runs of one stepped simulation usually do. The caller must not change the result.
func (w *Weight) valuesAt(omega []float64) []float64 {
	if slices.Equal(omega, w.base.Omega) {
		return w.base.Value
	}
	values := make([]float64, len(omega))
	for i, at := range omega {
		values[i] = w.value(at)
	}
	return values
}
