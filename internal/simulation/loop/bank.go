package loop

import (
	"slices"

	"ntflab/internal/numeric/pulse"
	"ntflab/internal/simulation/lanes"
	"ntflab/internal/simulation/signal"
)

// Bank is up to [lanes.Width] independent modulators, one in each lane of a vector.
//
// Run takes each modulator's input u, writes its output less its input to difference, and returns the highest magnitude
// of each modulator's quantizer input. The two slices must have the same length, which is a multiple of [lanes.Block]
// and at most [signal.ChunkSamples]. Lanes that have no modulator hold nothing of use.
//
// A bank from [NewBank] that corrects PWM first replaces u by the corrected input. The difference is then the shaped
// error alone, and the output is still the sum of the two.
//
// Reset puts the modulator in one lane back at rest, and leaves the others as they are.
type Bank interface {
	Run(difference, u []lanes.Vector) (peak lanes.Vector)
	Reset(lane int)
}

// NewBank returns count copies of a modulator at rest. Each gives the same bits as the loop that [New] returns.
func NewBank(c Config, count int) Bank {
	switch c.Pulse.Correction {
	case pulse.AtInput:
		correctors := slices.Repeat([]inputCorrector{{terms: c.Pulse.InputTerms()}}, count)
		return &inputCorrectedBank{plain: newPlainBank(c, count), correctors: correctors}
	case pulse.InLoop:
		return newFeedbackCorrectedBank(c, count)
	}
	return newPlainBank(c, count)
}

// newPlainBank is [NewBank] with no correction.
func newPlainBank(c Config, count int) Bank {
	if lanes.HasVectors() {
		return &vectorBank{kernel: lanes.NewVectorLoop(c.NTF, c.Quantizer()), dither: newDitherBuffer(c)}
	}
	// Each lane's dither goes on through a reset, as the shared dither of a vectorBank does.
	dithers := make([]*ditherBuffer, count)
	for lane := range dithers {
		dithers[lane] = newDitherBuffer(c)
	}
	return newSerialBank(count, func(lane int) Loop {
		return &single{kernel: lanes.NewSingle(c.NTF, c.Quantizer()), dither: dithers[lane]}
	})
}

// vectorKernel is one of the vector loops of package lanes.
type vectorKernel interface {
	Run(difference, u []lanes.Vector, dither []float64) lanes.Vector
	Reset(lane int)
}

// vectorBank runs all its lanes at once. They have the same seed, so they share one dither.
type vectorBank struct {
	kernel vectorKernel
	dither *ditherBuffer
}

func (b *vectorBank) Run(difference, u []lanes.Vector) lanes.Vector {
	return b.kernel.Run(difference, u, b.dither.next(len(u)))
}

func (b *vectorBank) Reset(lane int) { b.kernel.Reset(lane) }

// BankOf returns a bank of count loops of any kind, which it runs one after another.
func BankOf(count int, newLoop func() Loop) Bank {
	return newSerialBank(count, func(int) Loop { return newLoop() })
}

// serialBank copies each lane in turn out of the vectors, runs it, and copies the result back.
type serialBank struct {
	loops   []Loop
	newLoop func(lane int) Loop
	u, v    [signal.ChunkSamples]float64
}

func newSerialBank(count int, newLoop func(lane int) Loop) Bank {
	b := &serialBank{loops: make([]Loop, count), newLoop: newLoop}
	for lane := range b.loops {
		b.Reset(lane)
	}
	return b
}

func (b *serialBank) Reset(lane int) { b.loops[lane] = b.newLoop(lane) }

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
