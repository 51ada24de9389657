package study

import (
	"context"
	"strings"
	"sync"
	"time"

	"ntflab/internal/base/si"
	"ntflab/internal/input/same"
	"ntflab/internal/method"
	"ntflab/model"
	"ntflab/solver"
)

// Design is a solved problem.
type Design struct {
	*Problem
	solver.Result
	// SolveTime runs from the specification to the taps, quadrature included.
	SolveTime time.Duration
	// Draft tells that it was followed from an earlier design, and so may differ from the one that Solve gives.
	Draft bool
	// NoiseLimit is the σ²_H that no NTF of any order can get under at this γ, or [Problem.Ceiling].
	NoiseLimit float64
	// ObjectiveLimit is the same under the band priority and the corners.
	ObjectiveLimit float64
	// BandNoisePower is the part of σ²_H that lies in the signal bands.
	BandNoisePower float64
	// DeadZoneEstimate is an estimate of the amplitude under which the loop ignores a tone.
	DeadZoneEstimate float64
	// Corners has the nominal filter first. It is nil if there are none.
	Corners []Corner
	// Warnings hold those of the Result too.
	Warnings []string
	// GuaranteedPeak is the input peak that can never overload the quantizer, or 0 if there is none.
	GuaranteedPeak float64

	roots func() (Roots, error)
}

// Roots are an NTF's zeros and poles.
type Roots struct{ Zeros, Poles []complex128 }

// Solve designs the NTF and assesses it.
func (p *Problem) Solve(ctx context.Context) (*Design, error) {
	d, err := p.solve(ctx)
	if err == nil {
		d.assess()
	}
	return d, err
}

// SolveAfter is [Problem.Solve], but takes the solution from an earlier design, which may be nil, if that has it.
func (p *Problem) SolveAfter(ctx context.Context, earlier *Design) (*Design, error) {
	if earlier == nil || earlier.Draft || !same.NTF(earlier.Spec, p.Spec) {
		return p.Solve(ctx)
	}
	d := p.designOf(earlier.Result)
	d.SolveTime = earlier.SolveTime
	d.roots = earlier.roots
	d.assess()
	return d, nil
}

func (p *Problem) solve(ctx context.Context) (*Design, error) {
	start := time.Now()
	r, err := solver.Design(ctx, p.Spec, p.Weight)
	if err != nil {
		return nil, err
	}
	took := p.setUp + time.Since(start)
	d := p.designOf(r)
	d.SolveTime = took
	return d, nil
}

func (p *Problem) designOf(r solver.Result) *Design {
	d := &Design{Problem: p, Result: r, BandNoisePower: p.Spec.QuantizerNoise() * p.BandWeight().NoiseGain(r.NTF)}
	d.Corners = d.judgeCorners()
	d.roots = sync.OnceValues(func() (Roots, error) {
		zeros, poles, err := r.NTF.Roots()
		return Roots{Zeros: zeros, Poles: poles}, err
	})
	return d
}

// Roots returns the zeros and poles. The first call costs O(order³).
func (d *Design) Roots() (Roots, error) { return d.roots() }

// SNRDB returns the linear model's SNR, and whether any tone passes the filter.
func (d *Design) SNRDB() (float64, bool) { return d.Nominal().SNRDB() }

// BandSNRDB is SNRDB with only the noise in the signal bands.
func (d *Design) BandSNRDB() (float64, bool) { return d.Nominal().BandSNRDB() }

// WeightedNoise returns σ²_H as the band priority and the corners count it. It is what ObjectiveLimit limits.
func (d *Design) WeightedNoise() float64 { return weightedNoise(d.Result, d.Spec) }

func weightedNoise(r solver.Result, s model.Spec) float64 {
	if method.Reweighted(s) {
		return r.Objective
	}
	return r.NoisePower
}

// Weighting names what makes the objective differ from σ²_H: "priority", "corners", both, or "" for nothing.
func Weighting(s model.Spec) string {
	var parts []string
	if method.PriorityDB(s) > 0 {
		parts = append(parts, "priority")
	}
	if method.AveragesCorners(s) {
		parts = append(parts, "corners")
	}
	return strings.Join(parts, " and ")
}

// limits returns the least noise at any order, without the band priority and the corners, and with them.
func (p *Problem) limits() (noise, objective float64) {
	ceiling := p.Ceiling()
	noise = p.Spec.QuantizerNoise() * p.Weight.Limit(ceiling)
	if !method.Reweighted(p.Spec) {
		return noise, noise
	}
	return noise, p.Spec.QuantizerNoise() * p.ObjectiveWeight().Limit(ceiling)
}

// DistanceToLimitDB returns how much less noise an NTF of any order could have.
func (d *Design) DistanceToLimitDB() float64 { return si.DB(d.WeightedNoise() / d.ObjectiveLimit) }
