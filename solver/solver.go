// Package solver finds a noise transfer function (NTF) for a specification, by any of its methods.
//
// The methods fir, warped, minmax and guaranteed solve a convex program, and each result carries its duality gap,
// which proves how near the optimum it is. The method iir is a local search. The others are there for comparison:
// the conventional closed forms, and an NTF that the user gives.
//
// Most methods keep the loop stable by Lee's criterion, a rule of thumb that limits the NTF's peak gain to γ
// ([model.Spec.Gamma]). The method guaranteed instead limits the sum of the taps' sizes, which proves that the
// quantizer cannot overload.
package solver

import (
	"cmp"
	"context"

	"ntflab/internal/base/invalid"
	"ntflab/internal/method"
	"ntflab/model"
)

// Result is a designed NTF, with what is known of how good it is.
type Result struct {
	NTF    model.NTF
	Status Status
	// Reason says why the solver stopped at a gap too large to be optimal, and then what to change.
	// It is a clause that can follow "because". It is set if Status is Inaccurate, and is empty otherwise.
	Reason string
	// Gap is the relative duality gap, 1 − ObjectiveBound/Objective, and Iterations is the number of the solver's
	// steps. Both are 0 if Status is Direct or Local.
	Gap        float64
	Iterations int
	// PeakGain is the maximum of |NTF| over frequency.
	PeakGain float64
	// NoisePower is σ²_H, the power of the quantization noise after the nominal filter. No NTF of this order and warp
	// that meets the constraints has less noise than NoiseBound. The bound is 0 unless a convex program minimised
	// that very noise, so it is 0 under [model.Spec.BandPriorityDB] or [model.Spec.Corners].
	NoisePower, NoiseBound float64
	// Objective is what the method minimised: the noise with its band priority and corners, or BandPeak. No NTF of
	// this order and warp that meets the constraints has less than ObjectiveBound. Both are 0 if Status is Direct,
	// and the bound is 0 if Status is Local.
	Objective, ObjectiveBound float64
	// BandPeak is, for minmax, the highest |NTF|² at the frequencies where it samples the signal bands, plus 1e-16 of
	// the taps' energy, which keeps the problem solvable in float64.
	BandPeak float64
	// LowestOrder is, for iir, the lowest order whose noise is within 0.1 dB of this design's.
	LowestOrder int
	// Warnings are the method's remarks about the NTF, for the user to read.
	Warnings []string
}

// methodOf validates s and returns its method.
func methodOf(s model.Spec) (method.Method, error) {
	return method.Of(s), cmp.Or(method.CheckOrder(s, method.OrderOf(s)), s.Validate())
}

// Check returns the error that [Design] would return for bad input, without the cost of a solve. The weight may be nil,
// unless the method needs signal bands or tones that s leaves to be derived from the filter.
func Check(s model.Spec, w *model.Weight) error {
	m, err := methodOf(s)
	if err != nil || m.Check == nil {
		return err
	}
	return m.Check(m.Unweighted(s, w))
}

// Design returns the NTF that s asks for. The weight must be the one that [model.NewWeight] returns for s.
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

// Follow is a quick stand-in for [Design] while s changes a little at a time. It starts from the NTF of the step
// before, and may end at another local optimum than Design would. It reports false if the method has no such warm
// start, or cannot use that NTF.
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

// resultOf validates the NTF that a method found, and adds its noise and its status. Every design passes through it, so
// no caller ever gets an NTF that a loop cannot run.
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
	// If the method minimised anything but the noise after the nominal filter, that noise has to be integrated.
	if m.Minimises == method.Noise && !method.Reweighted(s) {
		r.NoisePower = r.Objective
		r.NoiseBound = r.ObjectiveBound
	} else {
		r.NoisePower = s.QuantizerNoise() * w.NoiseGain(r.NTF)
	}
	return r, nil
}
