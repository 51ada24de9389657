// Package loop is the ΔΣ modulator in floating point: it turns samples into the quantizer's levels. It makes no input
// and measures no output.
//
// The loop is error feedback. With the input u and the dither d,
//
//	y = u + (NTF − 1)·e
//	v = the level nearest to y + d
//	e = v − y
//
// so that v = u + NTF·e, and the dither is shaped with the rest of the error. The arithmetic is in package lanes.
package loop

import (
	"ntflab/internal/numeric/pulse"
	"ntflab/internal/numeric/quantizer"
	"ntflab/internal/simulation/lanes"
	"ntflab/internal/simulation/signal"
	"ntflab/model"
)

// Config is all that defines a modulator.
type Config struct {
	NTF model.NTF
	// Levels is the number of the quantizer's levels, at least 2.
	Levels int
	// Dither is the peak of the triangular dither, in quantizer steps.
	Dither float64
	// Seed chooses the dither's samples.
	Seed uint64
	// Pulse says which codes the quantizer may use, and how the distortion of PWM is corrected.
	Pulse pulse.Format
}

// Quantizer returns the modulator's quantizer.
func (c Config) Quantizer() quantizer.Uniform {
	return quantizer.New(c.Levels).WithMargin(c.Pulse.Margin)
}

// Loop is a modulator with its state.
//
// Run turns the input u into the output v, which has the same length, and returns the highest |y| among those samples.
// The state carries over from call to call, so the way that the input is cut into calls does not change the output.
type Loop interface {
	Run(v, u []float64) (peak float64)
}

// New returns a modulator at rest. With the correction [pulse.AtInput], its output is one sample late.
func New(c Config) Loop {
	if c.Pulse.Correction == pulse.InLoop {
		return newFeedbackCorrectedLoop(c)
	}
	plain := &single{kernel: lanes.NewSingle(c.NTF, c.Quantizer()), dither: newDitherBuffer(c)}
	if c.Pulse.Correction == pulse.AtInput {
		return &inputCorrectedLoop{plain: plain, corrector: inputCorrector{terms: c.Pulse.InputTerms()}}
	}
	return plain
}

// single is one modulator with its dither.
type single struct {
	kernel lanes.Single
	dither *ditherBuffer
}

func (l *single) Run(v, u []float64) (peak float64) {
	for from := 0; from < len(u); from += signal.ChunkSamples {
		to := min(from+signal.ChunkSamples, len(u))
		peak = max(peak, l.kernel.Run(v[from:to], u[from:to], l.dither.next(to-from)))
	}
	return peak
}

// ditherBuffer hands out a modulator's dither, a chunk at a time.
type ditherBuffer struct {
	generator *signal.Dither
	samples   [signal.ChunkSamples]float64
}

func newDitherBuffer(c Config) *ditherBuffer {
	return &ditherBuffer{generator: signal.NewDither(c.Dither*c.Quantizer().Step(), c.Seed)}
}

// next returns the next count samples, which are valid until the next call.
func (d *ditherBuffer) next(count int) []float64 {
	d.generator.Next(d.samples[:count])
	return d.samples[:count]
}
