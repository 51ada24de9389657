package lanes

import (
	"math"
	"slices"

	"ntflab/internal/numeric/quantizer"
	"ntflab/internal/simulation/loopfilter"
	"ntflab/model"
)

// Every product in this file is wrapped in float64(), which keeps the compiler from fusing it with a sum.

// Single is one modulator with its state. It is error feedback, with the input u and the dither d:
//
//	y = u + (NTF − 1)·e
//	v = the level nearest to y + d, ties going up, clipped to ±1
//	e = v − y
type Single interface {
	// Run turns u into v, and returns the highest |y|. All three are of one length.
	Run(v, u, dither []float64) (peak float64)
}

// NewSingle returns the loop of an NTF and a quantizer of at least two levels.
func NewSingle(ntf model.NTF, levels int) Single {
	q := quantizer.New(levels)
	filter := loopfilter.Of(ntf)
	switch filter.Form {
	case loopfilter.Biquads:
		return &sectionLoop{quantizer: q, sections: sectionsOf(filter)}
	case loopfilter.AllPassChain:
		return &warpedLoop{quantizer: q, chain: chainOf(filter)}
	}
	taps := reversedTaps(filter)
	return &firLoop{quantizer: q, taps: taps, errors: make([]float64, len(taps))}
}

// higher is max(peak, |y|) in a form that costs nothing while the peak stands. A NaN wins.
func higher(peak, y float64) float64 {
	size := math.Abs(y)
	if !(size <= peak) {
		return size
	}
	return peak
}

// plainBlock is [Block] for the plain loop, which has fewer registers. The size leaves the order of the sums alone.
const plainBlock = 4

// reversedTaps returns the taps after the first, the oldest error's first. There is at least one.
func reversedTaps(filter loopfilter.Filter) []float64 {
	taps := make([]float64, max(len(filter.Gains), 1))
	copy(taps, filter.Gains)
	slices.Reverse(taps)
	return taps
}

// firLoop adds the errors to each sample one by one, the oldest first.
type firLoop struct {
	quantizer quantizer.Uniform
	taps      []float64
	// errors holds one for each tap, the oldest first.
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
		// An error reaches each later sample of the block through the tap before.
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
		for n := from; n < from+count; n++ {
			v[n] = l.quantizer.Nearest(y0 + dither[n])
			peak = higher(peak, y0)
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

// chain is the all-pass chain, run one sample behind. The feedback is then direct·e + Σ gains[k]·s[k],
// over the last error and the states before it entered, so it need not wait for e to pass every section.
type chain struct {
	warp, direct float64
	gains, state []float64
	last         float64
}

func chainOf(filter loopfilter.Filter) chain {
	g := filter.Gains
	c := chain{warp: filter.Warp, gains: make([]float64, len(g)), state: make([]float64, len(g))}
	// c.direct is what a unit added to s′[k] is worth, through all the sections after it.
	for k := len(g) - 1; k >= 0; k-- {
		next := c.direct
		c.direct = g[k] - c.warp*next
		c.gains[k] = c.warp*c.direct + next
	}
	return c
}

// feedback takes the last error into the states, and returns the input plus the feedback.
func (c *chain) feedback(u float64) float64 {
	in, previous := c.last, 0.0
	for k, s := range c.state {
		u += float64(c.gains[k] * s)
		previous = (in + float64(c.warp*s)) - float64(c.warp*previous)
		c.state[k] = previous
		in = s
	}
	return u + float64(c.direct*c.last)
}

type warpedLoop struct {
	quantizer quantizer.Uniform
	chain
}

func (l *warpedLoop) Run(v, u, dither []float64) (peak float64) {
	for n := range u {
		y := l.feedback(u[n])
		v[n] = l.quantizer.Nearest(y + dither[n])
		peak = higher(peak, y)
		l.last = v[n] - y
	}
	return peak
}

// section is a second-order section in transposed direct form II, whose first sample is 1.
type section struct{ b1, b2, a1, a2, s1, s2 float64 }

// sections run an NTF whose feedback is the sum of their first states.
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

func (all sections) push(x float64) {
	for k := range all {
		s := &all[k]
		y := x + s.s1
		s.s1 = (float64(s.b1*x) + s.s2) - float64(s.a1*y)
		s.s2 = float64(s.b2*x) - float64(s.a2*y)
		x = y
	}
}

type sectionLoop struct {
	quantizer quantizer.Uniform
	sections
}

func (l *sectionLoop) Run(v, u, dither []float64) (peak float64) {
	for n := range u {
		y := l.feedback(u[n])
		v[n] = l.quantizer.Nearest(y + dither[n])
		peak = higher(peak, y)
		l.push(v[n] - y)
	}
	return peak
}
