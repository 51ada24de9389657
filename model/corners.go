package model

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/invalid"
	"ntflab/internal/numeric/quadrature"
	"ntflab/model/filter"
)

const maxCorners = 64

// Corner is another state of the filter, such as another load or a part at its tolerance.
type Corner struct {
	Name string
	// Set holds the changes to the nominal filter, each as KEY=VALUE. It is empty for a run of a stepped file.
	Set []string
	// Filter is the cascade with those changes made. Reading a design file fills it in, and [NewWeight] reads only it.
	Filter []filter.Stage
}

// cornerWeights returns the weight of each corner of s.
func cornerWeights(s Spec) ([]*Weight, error) {
	if len(s.Corners) > maxCorners {
		return nil, invalid.Key("corner", "there are %d corners; use at most %d", len(s.Corners), maxCorners)
	}
	var weights []*Weight
	for i, corner := range s.Corners {
		w, err := weightOf(corner.Filter, s.SampleRateHz, s.Hold)
		if err != nil {
			return nil, invalid.Key(fmt.Sprint("corner.", i+1), "%v", err)
		}
		weights = append(weights, w)
	}
	return weights, nil
}

// Corners returns the weight of each of the specification's corners. The nominal filter's is w itself.
func (w *Weight) Corners() []*Weight { return slices.Clone(w.corners) }

// Averaged returns the mean of the nominal weight and those of the corners. With no corners that is w.
func (w *Weight) Averaged() *Weight {
	if len(w.corners) == 0 {
		return w
	}
	return w.averaged()
}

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
	// The panels must suit each weight in turn. All the poles at once would make them far too narrow.
	unsampled := func(float64) float64 { return 0 }
	a.base = quadrature.New(unsampled, w.shape(), a.breaks)
	for _, each := range w.corners {
		a.base = a.base.Refine(unsampled, each.shape())
	}
	for i, omega := range a.base.Omega {
		a.base.Value[i] = a.value(omega)
	}
	a.mean = floats.Dot(a.base.Width, a.base.Value)
	a.prepare()
	return a
}
