// Package solver finds an NTF for a specification, by any of its methods.
//
// The methods fir, warped and minmax solve a semidefinite program, and each
// result carries its duality gap: the proof of how near the optimum it is. The
// others are the conventional closed forms, there to be compared with.
package solver

import (
	"context"
	"math"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/model"
	"ntflab/solver/classic"
	"ntflab/solver/sdp"
)

// optimalGap is the largest relative duality gap that counts as optimal.
const optimalGap = 1e-6

// farOverGamma is the factor over γ from which a classic design is refused.
const farOverGamma = 2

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

// Method is a way to design an NTF.
type Method struct {
	Name, Summary          string
	MaxOrder, DefaultOrder int
	// Keys are the keys of a design file's [ntf] table that the method heeds, besides order.
	Keys []string
	// HasTaps tells whether its NTFs are taps, not zeros and poles.
	HasTaps bool
	design  func(context.Context, model.Spec, *model.Weight) (Result, error)
}

var methods = []Method{
	{"fir", "the least noise after the filter, of any FIR", 512, 12, []string{"gamma", "band_priority"}, true, fir},
	{"warped", "the same over all-pass sections, for a far lower order", 64, 12, []string{"gamma", "warp", "band_priority"}, true, warped},
	{"minmax", "the FIR with the lowest peak in the signal bands", 512, 12, []string{"gamma"}, true, minmax},
	{"maxflat", "maximally flat poles, as synthesizeNTF", 16, 4, []string{"gamma", "zero_placement"}, false, maxflat},
	{"chebyshev", "inverse Chebyshev, as synthesizeChebyshevNTF", 16, 4, []string{"gamma"}, false, chebyshev},
	{"differentiator", "(1 - z^-1)^N, whatever γ is", 16, 4, nil, false, differentiator},
}

// Methods returns every method.
func Methods() []Method { return slices.Clone(methods) }

// Lookup returns the method of that name, in any letter case.
func Lookup(name string) (Method, error) {
	names := make([]string, len(methods))
	for i, m := range methods {
		names[i] = m.Name
	}
	name, err := text.Choose(name, names)
	if err != nil {
		return Method{}, invalid.Under("ntf.method", err)
	}
	return methods[slices.Index(names, name)], nil
}

// check validates s and returns its method.
func check(s model.Spec) (Method, error) {
	m, err := Lookup(s.Method)
	if err == nil && (s.Order < 1 || s.Order > m.MaxOrder) {
		err = invalid.Key("ntf.order", "%d is out of range; use 1 to %d for %s", s.Order, m.MaxOrder, m.Name)
	}
	if err == nil {
		err = s.Validate()
	}
	return m, err
}

// Check returns the error that [Design] would return for bad input, without the cost of a solve.
// The weight is needed only if s has no signal bands and its method has no taps.
func Check(s model.Spec, w *model.Weight) error {
	m, err := check(s)
	if err == nil && !m.HasTaps {
		_, err = m.design(context.Background(), s, w)
	}
	return err
}

// Design returns the NTF that s asks for. The weight must be that of s.
func Design(ctx context.Context, s model.Spec, w *model.Weight) (Result, error) {
	m, err := check(s)
	if err != nil {
		return Result{}, err
	}
	r, err := m.design(ctx, s, w)
	if err != nil {
		return Result{}, err
	}
	return withNoise(r, s, w), nil
}

// withNoise fills in the noise of a result whose objective was something else.
func withNoise(r Result, s model.Spec, w *model.Weight) Result {
	if r.NoisePower == 0 {
		r.NoisePower = s.QuantizerNoise() * w.NoiseGain(r.NTF)
	}
	return r
}

// certified turns the solution of a program into a result, but for its noise.
func certified(r sdp.Result, warp float64) Result {
	out := Result{NTF: model.NTF{Taps: r.Coefficients, Warp: warp}, Status: Inaccurate, Gap: r.Gap(), Iterations: r.Steps, PeakGain: r.Peak}
	if math.Abs(out.Gap) <= optimalGap {
		out.Status = Optimal
	}
	return out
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

func oneBand(s model.Spec, w *model.Weight, design func(band [2]float64) (model.NTF, error)) (Result, error) {
	all := bands(s, w)
	if len(all) != 1 {
		return Result{}, invalid.Key("ntf.method", "%s takes one signal band, and there are %d; use fir, warped or minmax", s.Method, len(all))
	}
	ntf, err := design(all[0])
	if err != nil {
		return Result{}, err
	}
	// These recipes set the gain at one frequency, which on a wide band need not be the peak.
	r := Result{NTF: ntf, Status: Direct, PeakGain: ntf.PeakGain()}
	if !(r.PeakGain <= farOverGamma*s.Gamma) {
		return Result{}, invalid.Key("ntf.method", "%s cannot keep to γ = %g on this signal band, and peaks at %.3g; use a narrower band, a lower order, a higher γ or another method", s.Method, s.Gamma, r.PeakGain)
	}
	return r, nil
}

func maxflat(_ context.Context, s model.Spec, w *model.Weight) (Result, error) {
	return oneBand(s, w, func(band [2]float64) (model.NTF, error) {
		return classic.MaxFlat(s.Order, s.Gamma, band, s.ZeroPlacement)
	})
}

func chebyshev(_ context.Context, s model.Spec, w *model.Weight) (Result, error) {
	return oneBand(s, w, func(band [2]float64) (model.NTF, error) { return classic.Chebyshev(s.Order, s.Gamma, band) })
}

func differentiator(_ context.Context, s model.Spec, _ *model.Weight) (Result, error) {
	return Result{NTF: classic.Differentiator(s.Order), Status: Direct, PeakGain: math.Ldexp(1, s.Order)}, nil
}
