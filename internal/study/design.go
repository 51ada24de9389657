package study

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"time"

	"ntflab/internal/base/si"
	"ntflab/internal/input/same"
	"ntflab/internal/method"
	"ntflab/internal/simulation/lanes"
	"ntflab/model"
	"ntflab/model/filter"
	"ntflab/solver"
)

const (
	// The shares of the noise from which its floor, and what lies beyond a response file, are worth a warning.
	floorWarning  = 0.01
	beyondWarning = 0.1
	// noRoom is the share of the unshaped noise (0.5 dB under it) from which shaping is pointless.
	noRoom = 0.89
	// skirtDB is how far down the filter a tone may lie unremarked: a little over a 3 dB edge.
	skirtDB = 3.02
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
	// DeadZone is an estimate of the amplitude under which the loop ignores a tone.
	DeadZone float64
	// Corners has the nominal filter first. It is nil if there are none.
	Corners []Corner
	// Warnings hold those of the Result too.
	Warnings []string
	// Guaranteed is the input peak that can never overload the quantizer, or 0 if there is none.
	Guaranteed float64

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
	if method.Averages(s) {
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

// ToLimitDB returns how much less noise an NTF of any order could have.
func (d *Design) ToLimitDB() float64 { return si.DB(d.WeightedNoise() / d.ObjectiveLimit) }

func (d *Design) assess() {
	d.NoiseLimit, d.ObjectiveLimit = d.limits()
	d.Guaranteed, _ = lanes.GuaranteedAmplitude(d.NTF, d.Spec.Levels, d.Spec.Dither)
	d.DeadZone = d.Setup().DeadZoneEstimate(d.TonesHz)
	warn := func(format string, args ...any) { d.Warnings = append(d.Warnings, fmt.Sprintf(format, args...)) }
	d.Warnings = slices.Clone(d.Result.Warnings)
	if d.Status == solver.Inaccurate {
		limit := "γ"
		if d.Method().Heeds(method.Peak) {
			limit = "its guarantee"
		}
		warn("the solver stopped at a duality gap of %.2g; the NTF keeps to %s, but may not be the best", d.Gap, limit)
	}
	if d.LowestOrder > 0 && d.LowestOrder < d.Spec.Order {
		warn("a lower order does as well: order %d is within 0.1 dB of order %d", d.LowestOrder, d.Spec.Order)
	}
	if d.PeakGain > 1.01*d.Spec.Gamma && d.Method().Heeds(method.Gamma) {
		warn("the peak gain is %.3g, over γ: %s sets its gain at one frequency only", d.PeakGain, d.Spec.Method)
	}
	unshaped := d.Spec.QuantizerNoise() * d.Weight.Mean()
	if d.NoiseLimit > noRoom*unshaped && d.Ceiling() >= 1.2 {
		warn("the filter passes nearly everything up to fs/2 = %s, so no NTF can hide the noise; raise fs",
			si.Hz(d.Spec.SampleRateHz/2))
	}
	if share := d.floorShare(); share > floorWarning {
		warn("%.0f%% of the noise is the solver's floor, "+
			"160 dB under the filter's mean gain; the design can go no deeper", 100*share)
	}
	if share := d.beyondShare(); share > beyondWarning {
		warn("%.0f%% of the noise lies outside the frequencies of the response file, "+
			"where the gain is extended and not measured", 100*share)
	}
	pass := d.Weight.PassGain()
	if slices.ContainsFunc(d.Spec.Filter, func(s filter.Stage) bool { return s.Type == "weighting" }) {
		pass = min(pass, 1) // a hearing curve is read against 1 kHz, not against its peak
	}
	for _, hz := range d.TonesHz {
		down := si.DB(pass / d.Weight.Filter().Gain(hz))
		if math.IsInf(down, 1) {
			warn("the filter passes nothing of the %s tone", si.Hz(hz))
		} else if down > skirtDB {
			warn("the %s tone is %.1f dB down the filter's skirt", si.Hz(hz), down)
		}
	}
}

func (d *Design) floorShare() float64 {
	const points = 2048
	share := d.Spec.QuantizerNoise() * d.Weight.Floor() / d.NoisePower
	if share*d.PeakGain*d.PeakGain < floorWarning {
		return 0
	}
	var mean float64
	for i := range points {
		mean += d.NTF.Power(math.Pi*(float64(i)+0.5)/points) / points
	}
	return min(share*mean, 1)
}

func (d *Design) beyondShare() float64 {
	whole := d.Weight.Filter()
	measured := whole.Measured()
	if measured == nil {
		return 0
	}
	var beyond, total float64
	omega, mass := d.Weight.Nodes(max(d.Spec.Order, 64), false)
	for i, at := range omega {
		noise := mass[i] * d.NTF.Power(at)
		total += noise
		beyond += noise * (whole.Weight(at) - measured.Weight(at)) / (whole.Weight(at) + d.Weight.Floor())
	}
	return beyond / total
}

// Undithered returns the same NTF in a loop that has no dither.
func (d *Design) Undithered() *Design {
	if d.Spec.Dither == 0 {
		return d
	}
	p := d.with(func(s *model.Spec) { s.Dither = 0 })
	r := d.Result
	scale := p.Spec.QuantizerNoise() / d.Spec.QuantizerNoise()
	r.NoisePower *= scale
	r.NoiseBound *= scale
	if d.Method().Minimises == method.Noise {
		r.Objective *= scale
		r.ObjectiveBound *= scale
	}
	plain := p.designOf(r)
	plain.assess()
	return plain
}
