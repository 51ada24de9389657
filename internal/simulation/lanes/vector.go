package lanes

//lint:file-ignore U1000 Some fields are read and written only by the assembly.

import (
	"math"
	"slices"

	"ntflab/internal/numeric/quantizer"
	"ntflab/internal/simulation/loopfilter"
	"ntflab/model"
)

// Block is how many samples of a vector FIR loop share one pass over the older errors.
const Block = 8

func broadcast(x float64) Vector { return Vector{x, x, x, x} }

// call is what every vector loop takes. The assembly finds the fields of this file's types through go_asm.h.
type call struct {
	step, middle, offset, top Vector
	zero, sign                Vector
	peak                      Vector
	twoLevels                 bool

	noise, u *Vector
	dither   *float64
	count    int
}

type vectorSection struct{ b1, b2, a1, a2, s1, s2 Vector }

type vectorLink struct{ gain, state Vector }

// VectorLoop holds the coefficients and the states of one of the three forms.
type VectorLoop struct {
	call call

	// taps has the oldest error's first, after Block − 1 zeros, and more if the order is under Block.
	taps   []Vector
	errors []Vector

	links              []vectorLink
	warp, direct, last Vector

	sections []vectorSection
}

func NewVectorLoop(ntf model.NTF, levels int) *VectorLoop {
	q := quantizer.New(levels)
	l := &VectorLoop{call: call{
		step:      broadcast(q.Step()),
		middle:    broadcast(q.StepsPerUnit()),
		offset:    broadcast(q.StepsPerUnit() + 0.5),
		top:       broadcast(q.MaxIndex()),
		sign:      broadcast(math.Copysign(0, -1)),
		twoLevels: levels == 2,
	}}
	filter := loopfilter.Of(ntf)
	switch filter.Form {
	case loopfilter.Biquads:
		for _, s := range sectionsOf(filter) {
			each := vectorSection{b1: broadcast(s.b1), b2: broadcast(s.b2), a1: broadcast(s.a1), a2: broadcast(s.a2)}
			l.sections = append(l.sections, each)
		}
	case loopfilter.AllPassChain:
		c := chainOf(filter)
		l.warp = broadcast(c.warp)
		l.direct = broadcast(c.direct)
		for _, gain := range c.gains {
			l.links = append(l.links, vectorLink{gain: broadcast(gain)})
		}
	default:
		taps := reversedTaps(filter)
		l.taps = make([]Vector, Block-1+max(Block-len(taps), 0))
		for _, tap := range taps {
			l.taps = append(l.taps, broadcast(tap))
		}
		l.errors = make([]Vector, len(l.taps)-(Block-1))
	}
	return l
}

func (l *VectorLoop) Run(noise, u []Vector, dither []float64) Vector {
	count := len(u)
	if count == 0 || count%Block != 0 || len(noise) != count || len(dither) != count {
		panic("lanes: a loop takes whole blocks, and as many of each input")
	}
	c := &l.call
	c.noise = &noise[0]
	c.u = &u[0]
	c.dither = &dither[0]
	c.count = count
	switch {
	case len(l.taps) > 0:
		order := len(l.errors)
		errors := slices.Grow(l.errors, count)[:order+count]
		share := order / Block
		firAVX2(c, &l.taps[0], &errors[0], order, share, order-(Block-1)*share)
		l.errors = errors[:copy(errors, errors[count:])]
	case len(l.links) > 0:
		warpedAVX2(c, &l.links[0], len(l.links), &l.warp, &l.direct, &l.last)
	default:
		sectionsAVX2(c, &l.sections[0], len(l.sections))
	}
	return c.peak
}
