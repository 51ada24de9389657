package compact

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"ntflab/internal/hardware/verify"
)

// probe is an input that the states must hold. It is turned down until the quantizer's input stays under its limit.
type probe struct {
	u []float64
	// leastLimit holds whatever the NTF's own is.
	leastLimit float64
	// step tells that it starts with no fade, as the input does after an overload.
	step bool
}

// probes size the states of every chain for one design.
type probes struct {
	all    []probe
	dither []float64
	// top is the highest amplitude that the words are sized for.
	top float64
	// peakInput is the design's highest quantizer input, up to there.
	peakInput float64
}

// newProbes returns the design's tones, one at each band's edges, and both from rest with no fade, as after an
// overload.
func newProbes(ctx context.Context, r *verify.Reference) (*probes, error) {
	const (
		steadySamples, fade, stepSamples = 1 << 14, 400, 1500
		highestPeak, nearEdge            = 0.98, 0.95
		mostEdges                        = 6
	)
	count := float64(len(r.Test.TonesHz))
	p := &probes{top: max(r.Amplitude(), min(highestPeak/count, nearEdge*r.MaxAmplitude))}
	runs, err := r.Run(ctx, r.At(r.Amplitude(), p.top))
	if err != nil {
		return nil, err
	}
	if !runs[1].Stable {
		p.top = r.Amplitude()
		runs[1] = runs[0]
	}
	p.peakInput = max(runs[0].PeakInput, runs[1].PeakInput)
	add := func(samples, fade int, leastLimit, amplitude, phase float64, tonesHz ...float64) {
		u := make([]float64, samples)
		for n := range u {
			for _, hz := range tonesHz {
				u[n] += amplitude * math.Cos(2*math.Pi*hz/r.SampleRateHz()*float64(n)+phase)
			}
			u[n] *= min(float64(n+1)/float64(fade+1), 1)
		}
		p.all = append(p.all, probe{u: u, leastLimit: leastLimit, step: fade == 0})
	}
	add(2*steadySamples, fade, 0, p.top, 0, r.Test.TonesHz...)
	for _, band := range r.BandsHz[:min(len(r.BandsHz), mostEdges/2)] {
		for _, hz := range band {
			add(steadySamples/2, fade, 0, min(p.top*count, 1), 0, hz)
		}
	}
	for _, phase := range []float64{0, 0.8, 1.6, 2.4} {
		add(stepSamples, 0, 0, r.Amplitude(), phase, r.Test.TonesHz...)
	}
	if r.DCZero {
		constant, peakInput := r.HighestConstant()
		add(steadySamples/2, 0, 2*peakInput, constant, 0, 0)
	}
	random := rand.New(rand.NewPCG(5, 6))
	for range 2 * steadySamples {
		p.dither = append(p.dither, r.Dither*(random.Float64()-random.Float64()))
	}
	return p, nil
}

// peaks returns the most that each state holds, in the units of the signal, or nil if the loop runs away.
// It also returns the least share of a step that the loop could start into.
func (p *probes) peaks(t *target, c chain, a []float64, in inputs) (peaks []float64, stepShare float64) {
	// A limit is so many times the NTF's highest quantizer input on steady tones.
	const tries, turnDown, steadyLimit, stepLimit = 12, 0.93, 1.2, 2.4
	loop := floatLoop{rows: c.rows(), a: a, middle: float64(t.Levels-1) / 2, dither: p.dither}
	for _, digit := range in.digits {
		loop.b = append(loop.b, digit*in.unit)
	}
	peaks = make([]float64, len(a))
	stepShare = 1
	for i, probe := range p.all {
		limit := steadyLimit * t.peakInput
		if probe.step {
			limit = max(stepLimit*t.peakInput, probe.leastLimit)
		}
		var found []float64
		for try := 0; try < tries && found == nil; try++ {
			share := math.Pow(turnDown, float64(try))
			found = loop.peaks(probe.u, share, limit)
			if probe.step {
				stepShare = min(stepShare, share)
			}
		}
		if found == nil && i == 0 {
			return nil, 0
		}
		for k, peak := range found {
			peaks[k] = max(peaks[k], peak)
		}
	}
	if slices.Contains(peaks, 0) {
		return nil, 0
	}
	return peaks, stepShare
}

// floatLoop is a chain in floating point. Its levels lie either side of the middle one, whose index may be no whole.
type floatLoop struct {
	rows   []row
	a, b   []float64
	middle float64
	// dither is in steps.
	dither []float64
}

func (l floatLoop) peaks(input []float64, gain, limit float64) []float64 {
	n := len(l.rows)
	states := make([]float64, n+1)
	peaks := make([]float64, n)
	for at, u := range input {
		y := states[n-1]
		if !(math.Abs(y) <= limit) {
			return nil
		}
		index := math.Floor((y+1)*l.middle + 0.5 + l.dither[at])
		v := min(max(index/l.middle-1, -1), 1)
		u *= gain
		before := 0.0
		for k, r := range l.rows {
			next := r.before*before + r.own*states[k] + r.after*states[k+1] + l.b[k]*u - l.a[k]*v
			before = states[k]
			states[k] = next
			if size := math.Abs(next); size > peaks[k] {
				peaks[k] = size
			}
		}
	}
	return peaks
}
