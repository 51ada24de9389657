package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// scaledWeight is a cached result of [Weight.Scaled], with the arguments that gave it.
type scaledWeight struct {
	bandsHz         [][2]float64
	inside, outside float64
	weight          *Weight
}

// maxCachedScalings is how many results of [Weight.Scaled] are kept. A design asks for the same few again and again,
// but a search over band priorities would otherwise keep every weight that it tried.
const maxCachedScalings = 4

// Scaled returns a new weight: W plus [Weight.Floor], multiplied by one factor inside the bands and by another outside
// them. With the factors 1 and 0, its noise gain is the noise gain within the bands. With 10^(p/10) and 1, it is the
// weight for a [Spec.BandPriorityDB] of p.
//
// The factor inside must be positive. So must the factor outside, if [Weight.Limit] is to be called on the result.
func (w *Weight) Scaled(bandsHz [][2]float64, inside, outside float64) *Weight {
	if inside == 1 && outside == 1 {
		return w
	}
	w.mutex.Lock()
	defer w.mutex.Unlock()
	found := scaledWeight{bandsHz: slices.Clone(bandsHz), inside: inside, outside: outside}
	at := slices.IndexFunc(w.scaled, func(s scaledWeight) bool {
		return s.inside == inside && s.outside == outside && slices.Equal(s.bandsHz, bandsHz)
	})
	if at >= 0 {
		found = w.scaled[at]
		w.scaled = slices.Delete(w.scaled, at, at+1)
	} else {
		found.weight = w.scale(bandsHz, inside, outside)
	}
	w.scaled = slices.Insert(w.scaled[:min(len(w.scaled), maxCachedScalings-1)], 0, found)
	return found.weight
}

// scale computes a result of [Weight.Scaled]. The floor of w is part of the result's values, so the result's own floor
// is 0.
func (w *Weight) scale(bandsHz [][2]float64, inside, outside float64) *Weight {
	toOmega := 2 * math.Pi / w.filter.SampleRateHz()
	var edges []float64
	for _, b := range bandsHz {
		edges = append(edges, b[0]*toOmega, b[1]*toOmega)
	}
	factor := func(omega float64) float64 {
		for i := 0; i < len(edges); i += 2 {
			if omega >= edges[i] && omega <= edges[i+1] {
				return inside
			}
		}
		return outside
	}
	s := &Weight{filter: w.filter, degree: w.degree, poles: w.poles, passBands: w.passBands}
	s.breaks = slices.Concat(w.breaks, edges)
	s.value = func(omega float64) float64 {
		multiplier := factor(omega)
		if multiplier == 0 {
			return 0
		}
		return multiplier * (w.value(omega) + w.floor)
	}
	s.base = w.base.Cut(w.value, edges)
	for i, omega := range s.base.Omega {
		s.base.Value[i] = factor(omega) * (s.base.Value[i] + w.floor)
	}
	s.mean = floats.Dot(s.base.Width, s.base.Value)
	s.prepare()
	return s
}
