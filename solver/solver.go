// Package solver finds an NTF for a specification, by any of its methods.
//
// The methods fir, warped and minmax solve a semidefinite program, and each
// result carries its duality gap: the proof of how near the optimum it is. The
// others are the conventional closed forms, there to be compared with.
package solver

import (
	"context"
	"math"

	"ntflab/internal/base/invalid"
	"ntflab/internal/method"
	"ntflab/model"
)

// optimalGap is the largest relative duality gap that counts as optimal.
const optimalGap = 1e-6

// Status says how a design was reached.
type Status string

const (
	// Optimal means that the duality gap is at most 1e-6.
	Optimal Status = "optimal"
	// Inaccurate means that the NTF keeps to γ, but the arithmetic gave out at a larger gap.
	Inaccurate Status = "inaccurate"
	// Direct means that the method solves no semidefinite program.
	Direct Status = "direct"
)

// Result is a design.
type Result struct {
	NTF        model.NTF
	Status     Status
	Gap        float64
	Iterations int
	PeakGain   float64
	// NoisePower is σ²_H. No NTF of this order and warp has less than NoiseBound,
	// which is 0 for the methods that do not minimise the noise, and under a band priority.
	NoisePower, NoiseBound float64
	// Objective is what the method minimised: the noise with its band priority, or BandPeak. No NTF of
	// this order and warp has less than ObjectiveBound, and Gap lies between them. Both are 0 if Status is Direct.
	Objective, ObjectiveBound float64
	// BandPeak is, for minmax, the highest |NTF|² at its points in the signal bands.
	BandPeak float64
}

// methodOf validates s and returns its method.
func methodOf(s model.Spec) (method.Method, error) {
	m, err := method.Lookup(s.Method)
	if err != nil {
		return m, err
	}
	if s.Order < 1 || s.Order > m.Orders.Max {
		return m, invalid.Key("ntf.order", "%d is out of range; use 1 to %d for %s", s.Order, m.Orders.Max, m.Name)
	}
	return m, s.Validate()
}

// Check returns the error that [Design] would return for bad input, without the cost of a solve.
// The weight is needed only if s has no signal bands and its method is a closed form that reads them.
func Check(s model.Spec, w *model.Weight) error {
	m, err := methodOf(s)
	if err != nil || m.Check == nil {
		return err
	}
	p := method.Problem{Spec: s}
	if m.ReadsBands {
		p.Bands = bands(s, w)
	}
	return m.Check(p)
}

// Design returns the NTF that s asks for. The weight must be that of s.
func Design(ctx context.Context, s model.Spec, w *model.Weight) (Result, error) {
	m, err := methodOf(s)
	if err != nil {
		return Result{}, err
	}
	found, err := m.Design(ctx, problemFor(m, s, w))
	if err != nil {
		return Result{}, err
	}
	return resultOf(m, found, s, w)
}

// problemFor gives a method what it says that it reads, and no more.
func problemFor(m method.Method, s model.Spec, w *model.Weight) method.Problem {
	p := method.Problem{Spec: s}
	if m.ReadsBands {
		p.Bands = bands(s, w)
	}
	if m.ReadsWeight {
		p.Weight = prioritized(s, w)
	}
	return p
}

// prioritized returns the weight under the band priority of s.
func prioritized(s model.Spec, w *model.Weight) *model.Weight {
	priorityDB := method.PriorityDB(s)
	if priorityDB == 0 {
		return w
	}
	bandsHz, _ := w.Signal(s)
	return w.Scaled(bandsHz, math.Pow(10, priorityDB/10), 1)
}

// bands returns the signal bands in radians a sample.
func bands(s model.Spec, w *model.Weight) [][2]float64 {
	hz := s.BandsHz
	if len(hz) == 0 {
		hz, _ = w.Signal(s)
	}
	omega := make([][2]float64, len(hz))
	for i, b := range hz {
		omega[i] = [2]float64{2 * math.Pi * b[0] / s.SampleRateHz, 2 * math.Pi * b[1] / s.SampleRateHz}
	}
	return omega
}

// resultOf checks a method's NTF, and adds its noise and status. Every design passes through it.
func resultOf(m method.Method, found method.Solution, s model.Spec, w *model.Weight) (Result, error) {
	if err := found.NTF.Validate(); err != nil {
		return Result{}, invalid.Key("ntf.method",
			"%s finds no NTF that a loop can run here (%v); use another order, γ or method", m.Name, err)
	}
	r := Result{
		NTF:        found.NTF,
		Status:     statusOf(m, found),
		Gap:        found.Gap,
		Iterations: found.Iterations,
		PeakGain:   found.PeakGain,
	}
	switch m.Minimises {
	case method.Noise:
		r.Objective = s.QuantizerNoise() * found.Objective
		r.ObjectiveBound = s.QuantizerNoise() * found.Bound
	case method.BandPeak:
		r.Objective = found.Objective
		r.ObjectiveBound = found.Bound
		r.BandPeak = found.Objective
	}
	if m.Minimises == method.Noise && method.PriorityDB(s) == 0 {
		r.NoisePower = r.Objective
		r.NoiseBound = r.ObjectiveBound
	} else {
		r.NoisePower = s.QuantizerNoise() * w.NoiseGain(r.NTF)
	}
	return r, nil
}

func statusOf(m method.Method, found method.Solution) Status {
	switch {
	case !m.Certified:
		return Direct
	case math.Abs(found.Gap) <= optimalGap:
		return Optimal
	}
	return Inaccurate
}
