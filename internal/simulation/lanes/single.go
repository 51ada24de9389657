package lanes

import (
	"math"
	"slices"

	"ntflab/internal/numeric/quantizer"
	"ntflab/internal/simulation/loopfilter"
	"ntflab/model"
)

// Every product in this file is wrapped in float64(), which keeps the compiler from fusing it with a sum.

// Single is one modulator in plain Go, with its state. It is error feedback, with the input u, the dither d, the
// quantizer's input y, the output v and the error e:
//
//	y = u + (NTF − 1)·e
//	v = the level nearest to y + d, ties going up, clipped to ±1
//	e = v − y
type Single interface {
	// Run turns u into v, and returns the highest |y|. The three slices have the same length.
	Run(v, u, dither []float64) (peak float64)
}

// NewSingle returns the loop of an NTF and a quantizer.
func NewSingle(ntf model.NTF, q quantizer.Uniform) Single {
	filter := loopfilter.Of(ntf)
	switch filter.Form {
	case loopfilter.Biquads:
		return &sectionLoop{quantizer: q, sections: sectionsOf(filter)}
	case loopfilter.AllPassChain:
		return &warpedLoop{quantizer: q, allPassChain: chainOf(filter)}
	}
	taps := reversedTaps(filter)
	return &firLoop{quantizer: q, taps: taps, errors: make([]float64, len(taps))}
}

// updatePeak returns max(peak, |y|), or NaN if y is NaN. Its branch is nearly always predicted, which makes it quicker
// than the built-in max.
func updatePeak(peak, y float64) float64 {
	size := math.Abs(y)
	if !(size <= peak) {
		return size
	}
	return peak
}

// plainBlock is [Block] for the plain loop, which has registers for only four sums. Each sum adds its terms in the same
// order whatever the size of a block, so the results do not depend on it.
const plainBlock = 4

// reversedTaps returns the taps of NTF − 1, starting with the tap of the oldest error. It returns at least one tap.
func reversedTaps(filter loopfilter.Filter) []float64 {
	taps := make([]float64, max(len(filter.Gains), 1))
	copy(taps, filter.Gains)
	slices.Reverse(taps)
	return taps
}

// firLoop is the loop of an FIR NTF. It computes the sums of plainBlock samples side by side, since one sum alone would
// wait for each addition to finish. Every sum takes in its errors from the oldest to the newest.
type firLoop struct {
	quantizer quantizer.Uniform
	taps      []float64
	// errors holds the past error for each tap, the oldest first.
	errors []float64
}

func (l *firLoop) Run(v, u, dither []float64) (peak float64) {
	order := len(l.taps)
	errors := slices.Grow(l.errors, len(u))[:order+len(u)]
	for from := 0; from < len(u); from += plainBlock {
		var y [plainBlock]float64
		count := copy(y[:], u[from:])
		y0 := y[0]
		y1 := y[1]
		y2 := y[2]
		y3 := y[3]
		// For each later sample of the block an error is one sample older, and so takes the previous tap: a1, a2, a3.
		var a1, a2, a3 float64
		older := errors[from:][:order]
		for i, a0 := range l.taps {
			e := older[i]
			y0 += float64(a0 * e)
			y1 += float64(a1 * e)
			y2 += float64(a2 * e)
			y3 += float64(a3 * e)
			a1, a2, a3 = a0, a1, a2
		}
		// The samples are quantized in turn. Each new error is added to the later sums, which move up by one place.
		for n := from; n < from+count; n++ {
			v[n] = l.quantizer.Nearest(y0 + dither[n])
			peak = updatePeak(peak, y0)
			e := v[n] - y0
			errors[order+n] = e
			y0 = y1 + float64(a1*e)
			y1 = y2 + float64(a2*e)
			y2 = y3 + float64(a3*e)
		}
	}
	l.errors = errors[:copy(errors, errors[len(u):])]
	return peak
}

// allPassChain is a loopfilter.AllPassChain whose states are updated one sample late. The feedback is then
// direct·e + Σ gains[k]·s[k], with e the last error and s the states before that error entered them. So the next sample
// need not wait for e to ripple through every section.
type allPassChain struct {
	warp, direct float64
	gains, state []float64
	lastError    float64
}

func chainOf(filter loopfilter.Filter) allPassChain {
	g := filter.Gains
	c := allPassChain{warp: filter.Warp, gains: make([]float64, len(g)), state: make([]float64, len(g))}
	// At each k, c.direct is the gain from the new state of section k to the feedback, through the later sections too.
	for k := len(g) - 1; k >= 0; k-- {
		next := c.direct
		c.direct = g[k] - c.warp*next
		c.gains[k] = c.warp*c.direct + next
	}
	return c
}

// feedback takes the last error into the states, and returns the input plus the feedback.
func (c *allPassChain) feedback(u float64) float64 {
	in := c.lastError
	previous := 0.0 // This is the new state of the section before.
	for k, s := range c.state {
		u += float64(c.gains[k] * s)
		previous = (in + float64(c.warp*s)) - float64(c.warp*previous)
		c.state[k] = previous
		in = s
	}
	return u + float64(c.direct*c.lastError)
}

// warpedLoop is the loop of a warped FIR NTF.
type warpedLoop struct {
	quantizer quantizer.Uniform
	allPassChain
}

func (l *warpedLoop) Run(v, u, dither []float64) (peak float64) {
	for n := range u {
		y := l.feedback(u[n])
		v[n] = l.quantizer.Nearest(y + dither[n])
		peak = updatePeak(peak, y)
		l.lastError = v[n] - y
	}
	return peak
}

// section is the biquad (1 + b1·z⁻¹ + b2·z⁻²)/(1 + a1·z⁻¹ + a2·z⁻²) in transposed direct form II, with the states s1
// and s2.
type section struct{ b1, b2, a1, a2, s1, s2 float64 }

// sections are an NTF as biquads in cascade. Each puts out its input plus its s1, so (NTF − 1)·e is the sum of all s1.
type sections []section

func sectionsOf(filter loopfilter.Filter) (all sections) {
	for _, b := range filter.Biquads {
		all = append(all, section{b1: b.B1, b2: b.B2, a1: b.A1, a2: b.A2})
	}
	return all
}

// feedback returns the input plus the feedback.
func (all sections) feedback(u float64) float64 {
	for k := range all {
		u += all[k].s1
	}
	return u
}

// push takes one error through the cascade.
func (all sections) push(x float64) {
	for k := range all {
		s := &all[k]
		y := x + s.s1
		s.s1 = (float64(s.b1*x) + s.s2) - float64(s.a1*y)
		s.s2 = float64(s.b2*x) - float64(s.a2*y)
		x = y
	}
}

// sectionLoop is the loop of an NTF that is given by its zeros and poles.
type sectionLoop struct {
	quantizer quantizer.Uniform
	sections
}

func (l *sectionLoop) Run(v, u, dither []float64) (peak float64) {
	for n := range u {
		y := l.feedback(u[n])
		v[n] = l.quantizer.Nearest(y + dither[n])
		peak = updatePeak(peak, y)
		l.push(v[n] - y)
	}
	return peak
}
