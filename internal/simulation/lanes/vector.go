package lanes

//lint:file-ignore U1000 Some fields are read and written only by the assembly.

import (
	"math"
	"slices"

	"ntflab/internal/numeric/quantizer"
	"ntflab/internal/simulation/loopfilter"
	"ntflab/model"
)

// Block is how many samples the vector FIR loop computes in one pass over the older errors. Eight sums fill half of the
// vector registers. Every vector loop takes whole blocks.
const Block = 8

func broadcast(x float64) Vector { return Vector{x, x, x, x} }

// kernelArgs holds the quantizer and the buffers for a call into the assembly, which also returns the peak in it.
// The assembly finds the fields of this file's types through go_asm.h.
type kernelArgs struct {
	// These are the quantizer's constants. The roundingOffset is stepsPerUnit + 1/2.
	step, stepsPerUnit, roundingOffset Vector
	minIndex, maxIndex, signBit        Vector
	peak                               Vector
	twoLevels                          bool

	difference, u *Vector
	dither        *float64
	count         int
}

func newKernelArgs(q quantizer.Uniform) kernelArgs {
	return kernelArgs{
		step:           broadcast(q.Step()),
		stepsPerUnit:   broadcast(q.StepsPerUnit()),
		roundingOffset: broadcast(q.StepsPerUnit() + 0.5),
		maxIndex:       broadcast(q.MaxIndex() - q.Margin()),
		minIndex:       broadcast(q.Margin()),
		signBit:        broadcast(math.Copysign(0, -1)),
		twoLevels:      q.MaxIndex() == 1,
	}
}

func (c *kernelArgs) setBuffers(difference, u []Vector, dither []float64) {
	c.count = len(u)
	if c.count == 0 || c.count%Block != 0 || len(difference) != c.count || len(dither) != c.count {
		panic("lanes: a vector loop needs whole blocks, and three slices of the same length")
	}
	c.difference = &difference[0]
	c.u = &u[0]
	c.dither = &dither[0]
}

// vectorSection is a section in each lane.
type vectorSection struct{ b1, b2, a1, a2, s1, s2 Vector }

// vectorAllPass is one section of an allPassChain in each lane.
type vectorAllPass struct{ gain, state Vector }

// VectorLoop is a [Single] in each lane, all with the same NTF. Only the fields of the NTF's own form are set.
type VectorLoop struct {
	args kernelArgs

	// taps is as reversedTaps returns it, after Block − 1 zeros for the errors that are too old for a block's later
	// samples. More zeros pad an order under Block up to Block.
	taps   []Vector
	errors []Vector

	allPasses               []vectorAllPass
	warp, direct, lastError Vector

	sections []vectorSection
}

// NewVectorLoop returns the loops at rest. It may be used only if [HasVectors] is true.
func NewVectorLoop(ntf model.NTF, q quantizer.Uniform) *VectorLoop {
	l := &VectorLoop{args: newKernelArgs(q)}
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
			l.allPasses = append(l.allPasses, vectorAllPass{gain: broadcast(gain)})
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

// Run takes each lane's input u and one dither for all lanes. It writes v − u to difference, and returns each lane's
// highest |y|. The three slices have the same length, which is a multiple of [Block].
func (l *VectorLoop) Run(difference, u []Vector, dither []float64) Vector {
	count := len(u)
	c := &l.args
	c.setBuffers(difference, u, dither)
	switch {
	case len(l.taps) > 0:
		order := len(l.errors)
		errors := slices.Grow(l.errors, count)[:order+count]
		perSample := order / Block
		firAVX2(c, &l.taps[0], &errors[0], order, perSample, order-(Block-1)*perSample)
		l.errors = errors[:copy(errors, errors[count:])]
	case len(l.allPasses) > 0:
		warpedAVX2(c, &l.allPasses[0], len(l.allPasses), &l.warp, &l.direct, &l.lastError)
	default:
		sectionsAVX2(c, &l.sections[0], len(l.sections))
	}
	return c.peak
}

// Reset puts the loop in one lane back at rest.
func (l *VectorLoop) Reset(lane int) {
	for k := range l.errors {
		l.errors[k][lane] = 0
	}
	for k := range l.allPasses {
		l.allPasses[k].state[lane] = 0
	}
	l.lastError[lane] = 0
	for k := range l.sections {
		l.sections[k].s1[lane] = 0
		l.sections[k].s2[lane] = 0
	}
}
