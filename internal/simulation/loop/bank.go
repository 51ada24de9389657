package loop

import (
	"ntflab/internal/simulation/lanes"
	"ntflab/internal/simulation/signal"
)

// Bank is up to [lanes.Width] independent modulators, one in each lane of a vector.
//
// Run takes each modulator's input u, writes its output less its input to difference, and returns the highest magnitude
// of each modulator's quantizer input. The two slices must have the same length, which is a multiple of [lanes.Block]
// and at most [signal.ChunkSamples]. Lanes that have no modulator hold nothing of use.
type Bank interface {
	Run(difference, u []lanes.Vector) (peak lanes.Vector)
}

// NewBank returns count copies of a modulator at rest. Each gives the same bits as the loop that [New] returns.
func NewBank(c Config, count int) Bank {
	if lanes.HasVectors() {
		return &vectorBank{kernel: lanes.NewVectorLoop(c.NTF, c.Levels), dither: newDitherBuffer(c)}
	}
	return BankOf(count, func() Loop { return New(c) })
}

// vectorBank runs all its lanes at once. They have the same seed, so they share one dither.
type vectorBank struct {
	kernel *lanes.VectorLoop
	dither *ditherBuffer
}

func (b *vectorBank) Run(difference, u []lanes.Vector) lanes.Vector {
	return b.kernel.Run(difference, u, b.dither.next(len(u)))
}

// BankOf returns a bank of count loops of any kind, which it runs one after another.
func BankOf(count int, newLoop func() Loop) Bank {
	b := &serialBank{loops: make([]Loop, count)}
	for i := range b.loops {
		b.loops[i] = newLoop()
	}
	return b
}

// serialBank copies each lane in turn out of the vectors, runs it, and copies the result back.
type serialBank struct {
	loops []Loop
	u, v  [signal.ChunkSamples]float64
}

func (b *serialBank) Run(difference, u []lanes.Vector) (peak lanes.Vector) {
	in := b.u[:len(u)]
	out := b.v[:len(u)]
	for lane, l := range b.loops {
		for n := range in {
			in[n] = u[n][lane]
		}
		peak[lane] = l.Run(out, in)
		for n := range in {
			difference[n][lane] = out[n] - u[n][lane]
		}
	}
	return peak
}
