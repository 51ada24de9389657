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

// Design is a solved problem: its NTF, and what the linear model predicts of it.
type Design struct {
	*Problem
	solver.Result
	// SolveTime is the time that it took to get the NTF, including the building of the filter's weight unless that was
	// cached.
	SolveTime time.Duration
	// Draft is true for a result of [Problem.Follow] that started from an earlier design. It may differ from what Solve
	// gives.
	Draft bool
	// NoiseLimit is the theoretical limit of σ²_H, the noise power after the filter. It comes from Bode's integral: no
	// NTF of any order has less noise while its gain stays under [Problem.Ceiling].
	NoiseLimit float64
	// ObjectiveLimit is the same limit for the noise as the band priority and the corners weight it.
	ObjectiveLimit float64
	// BandNoisePower is the part of σ²_H that lies in the signal bands.
	BandNoisePower float64
	// DeadZoneEstimate is the amplitude under which the loop may ignore a tone. With an even number of levels it is
	// only a loose upper bound, so people are shown [Design.EstimatedDeadZone].
	DeadZoneEstimate float64
	// Corners has the nominal filter and then each corner. It is nil if the specification has no corners.
	Corners []Corner
	// Warnings has the solver's warnings, and then the warnings about the design as a whole.
	Warnings []string
	// GuaranteedPeak is the input peak that can never overload the quantizer, or 0 if there is none.
	GuaranteedPeak float64

	// roots finds the zeros and poles on its first call.
	roots func() (Roots, error)
}

// Roots are an NTF's zeros and poles.
type Roots struct{ Zeros, Poles []complex128 }

// Solve designs the NTF and assesses it.
func (p *Problem) Solve(ctx context.Context) (*Design, error) {
	d, err := p.solve(ctx)
	if err == nil {
		d.addAssessment()
	}
	return d, err
}

// SolveAfter is [Problem.Solve], but reuses the NTF of an earlier design if nothing that affects the NTF has changed.
// The earlier design may be nil.
func (p *Problem) SolveAfter(ctx context.Context, earlier *Design) (*Design, error) {
	if earlier == nil || earlier.Draft || !same.NTF(earlier.Spec, p.Spec) {
		return p.Solve(ctx)
	}
	d := p.designOf(earlier.Result)
	d.SolveTime = earlier.SolveTime
	d.roots = earlier.roots
	d.addAssessment()
	return d, nil
}

// solve designs the NTF without assessing it, which is enough for the candidates of a search.
func (p *Problem) solve(ctx context.Context) (*Design, error) {
	start := time.Now()
	r, err := solver.Design(ctx, p.Spec, p.Weight)
	if err != nil {
		return nil, err
	}
	took := p.weightTime + time.Since(start)
	d := p.designOf(r)
	d.SolveTime = took
	return d, nil
}

// designOf adds to a solver's result its noise in band and at each corner.
func (p *Problem) designOf(r solver.Result) *Design {
	d := &Design{Problem: p, Result: r, BandNoisePower: p.Spec.QuantizerNoise() * p.BandWeight().NoiseGain(r.NTF)}
	d.Corners = d.predictCorners()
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

// WeightedNoise returns σ²_H as the band priority and the corners count it. [Design.ObjectiveLimit] is its theoretical
// limit.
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

// limits returns the values of [Design.NoiseLimit] and [Design.ObjectiveLimit].
func (p *Problem) limits() (noise, objective float64) {
	ceiling := p.Ceiling()
	noise = p.Spec.QuantizerNoise() * p.Weight.Limit(ceiling)
	if !method.Reweighted(p.Spec) {
		return noise, noise
	}
	return noise, p.Spec.QuantizerNoise() * p.ObjectiveWeight().Limit(ceiling)
}

// DistanceToLimitDB returns how far the weighted noise is over its theoretical limit.
func (d *Design) DistanceToLimitDB() float64 { return si.DB(d.WeightedNoise() / d.ObjectiveLimit) }
