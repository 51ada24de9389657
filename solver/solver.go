// Package solver finds an NTF for a specification, by any of its methods.
//
// The methods fir, warped, minmax and guaranteed solve a convex program, and each
// result carries its duality gap: the proof of how near the optimum it is. The method
// iir is a local search. The others are there to be compared with: the conventional
// closed forms, and an NTF that is given.
package solver

import (
	"cmp"
	"context"

	"ntflab/internal/base/invalid"
	"ntflab/internal/method"
	"ntflab/model"
)

// Result is a design.
type Result struct {
	NTF    model.NTF
	Status Status
	// Reason says why the solver stopped at a gap too large to be optimal, and what to change where that is known.
	// It is a clause that can follow "because". It is set if Status is Inaccurate, and is empty otherwise.
	Reason     string
	Gap        float64
	Iterations int
	PeakGain   float64
	// NoisePower is σ²_H. No NTF of this order and warp has less than NoiseBound,
	// which is 0 for the methods that do not minimise the noise, and under a band priority or corners.
	NoisePower, NoiseBound float64
	// Objective is what the method minimised: the noise with its band priority and corners, or BandPeak. No NTF of
	// this order and warp has less than ObjectiveBound, and Gap lies between them. Both are 0 if Status is Direct,
	// and the bound if it is Local.
	Objective, ObjectiveBound float64
	// BandPeak is, for minmax, the highest |NTF|² at its points in the signal bands.
	BandPeak float64
	// LowestOrder is, for iir, the lowest order that comes within 0.1 dB of this one.
	LowestOrder int
	// Warnings are what the method has to say of the NTF.
	Warnings []string
}

// methodOf validates s and returns its method.
func methodOf(s model.Spec) (method.Method, error) {
	return method.Of(s), cmp.Or(method.CheckOrder(s, method.OrderOf(s)), s.Validate())
}

// Check returns the error that [Design] would return for bad input, without the cost of a solve.
// The weight is needed only if s has no signal bands, and its method reads those or the tones that follow from them.
func Check(s model.Spec, w *model.Weight) error {
	m, err := methodOf(s)
	if err != nil || m.Check == nil {
		return err
	}
	return m.Check(m.Unweighted(s, w))
}

// Design returns the NTF that s asks for. The weight must be that of s.
func Design(ctx context.Context, s model.Spec, w *model.Weight) (Result, error) {
	m, err := methodOf(s)
	if err != nil {
		return Result{}, err
	}
	found, err := m.Design(ctx, m.Problem(s, w))
	if err != nil {
		return Result{}, err
	}
	return resultOf(m, found, s, w)
}

// Follow is a quick stand-in for [Design] while s changes a little at a time. It starts from the NTF
// of the step before, and may end at another local optimum. It reports false if the method, or that NTF, cannot.
func Follow(ctx context.Context, s model.Spec, w *model.Weight, from model.NTF) (Result, bool) {
	m, err := methodOf(s)
	if err != nil || m.Follow == nil || from.Order() != s.Order || from.Validate() != nil {
		return Result{}, false
	}
	found, ok := m.Follow(ctx, m.Problem(s, w), from)
	if !ok {
		return Result{}, false
	}
	r, err := resultOf(m, found, s, w)
	return r, err == nil
}

// resultOf checks a method's NTF, and adds its noise and status. Every design passes through it.
func resultOf(m method.Method, found method.Solution, s model.Spec, w *model.Weight) (Result, error) {
	if err := found.NTF.Validate(); err != nil {
		return Result{}, invalid.Key("ntf.method",
			"%s finds no NTF that a loop can run here (%v); use another order, γ or method", m.Name, err)
	}
	r := Result{
		NTF:         found.NTF,
		Status:      statusOf(m, found),
		Gap:         found.Gap,
		Iterations:  found.Iterations,
		PeakGain:    found.PeakGain,
		LowestOrder: found.LowestOrder,
		Warnings:    found.Warnings,
	}
	if r.Status == Inaccurate {
		r.Reason = reasonOf(m, found, s, w)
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
	if m.Minimises == method.Noise && !method.Reweighted(s) {
		r.NoisePower = r.Objective
		r.NoiseBound = r.ObjectiveBound
	} else {
		r.NoisePower = s.QuantizerNoise() * w.NoiseGain(r.NTF)
	}
	return r, nil
}
