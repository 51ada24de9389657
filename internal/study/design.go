package study

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"ntflab/internal/si"
	"ntflab/model/filter"
	"ntflab/model/modulator"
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
	// NoiseLimit is the σ²_H that no NTF of any order can get under at this γ.
	NoiseLimit float64
	Warnings   []string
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

func (p *Problem) solve(ctx context.Context) (*Design, error) {
	start := time.Now()
	r, err := solver.Design(ctx, p.Spec, p.Weight)
	if err != nil {
		return nil, err
	}
	d := p.designOf(r)
	d.SolveTime = p.setUp + time.Since(start)
	return d, nil
}

func (p *Problem) designOf(r solver.Result) *Design {
	return &Design{Problem: p, Result: r, roots: sync.OnceValues(func() (Roots, error) {
		zeros, poles, err := r.NTF.Roots()
		return Roots{zeros, poles}, err
	})}
}

// Roots returns the zeros and poles. The first call costs O(order³).
func (d *Design) Roots() (Roots, error) { return d.roots() }

// SNRDB returns the linear model's SNR, and whether any tone passes the filter.
func (d *Design) SNRDB() (float64, bool) {
	signal := d.Weight.SignalPower(d.TonesHz, d.Spec.Amplitude)
	return si.DB(signal) - si.DB(d.NoisePower), signal > 0
}

// Label names the design among others: "fir 49".
func (d *Design) Label() string { return fmt.Sprint(d.Spec.Method, " ", d.Spec.Order) }

func (p *Problem) noiseLimit() float64 {
	return p.Spec.QuantizerNoise() * p.Weight.Limit(p.Spec.Gamma)
}

func (d *Design) assess() {
	d.NoiseLimit = d.noiseLimit()
	d.Guaranteed, _ = modulator.GuaranteedAmplitude(d.NTF, d.Spec.Levels)
	warn := func(format string, args ...any) { d.Warnings = append(d.Warnings, fmt.Sprintf(format, args...)) }
	if d.Status == solver.Inaccurate {
		warn("the solver stopped at a duality gap of %.2g; the NTF keeps to γ, but may not be the best", d.Gap)
	}
	if d.PeakGain > 1.01*d.Spec.Gamma && d.hasGamma() {
		warn("the peak gain is %.3g, over γ: %s sets its gain at one frequency only", d.PeakGain, d.Spec.Method)
	}
	if unshaped := d.Spec.QuantizerNoise() * d.Weight.Mean(); d.NoiseLimit > noRoom*unshaped && d.Spec.Gamma >= 1.2 {
		warn("the filter passes nearly everything up to fs/2 = %s, so no NTF can hide the noise; raise fs", si.Hz(d.Spec.SampleRateHz/2))
	}
	if share := d.floorShare(); share > floorWarning {
		warn("%.0f%% of the noise is the solver's floor, 160 dB under the filter's mean gain; the design can go no deeper", 100*share)
	}
	if share := d.beyondShare(); share > beyondWarning {
		warn("%.0f%% of the noise lies outside the frequencies of the response file, where the gain is extended and not measured", 100*share)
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
