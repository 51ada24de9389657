package loop

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/numeric/pulse"
	"ntflab/internal/numeric/quantizer"
	"ntflab/internal/simulation/lanes"
	"ntflab/internal/simulation/loopfilter"
)

// This file has the loops that correct the distortion of PWM. Either correction comes down to a term that is added to
// the input u of the plain loop, so that v = u + correction + NTF·e.

// inputCorrector applies the correction [pulse.AtInput] to one signal, which it delays by a frame.
type inputCorrector struct {
	terms           pulse.InputTerms
	before, current float64
}

func (c *inputCorrector) next(u float64) float64 {
	corrected := c.terms.Correct(c.before, c.current, u)
	c.before = c.current
	c.current = u
	return corrected
}

// inputCorrectedLoop is a plain loop behind an inputCorrector.
type inputCorrectedLoop struct {
	plain     Loop
	corrector inputCorrector
	corrected []float64
}

func (l *inputCorrectedLoop) Run(v, u []float64) (peak float64) {
	l.corrected = l.corrected[:0]
	for _, x := range u {
		l.corrected = append(l.corrected, l.corrector.next(x))
	}
	return l.plain.Run(v, l.corrected)
}

// inputCorrectedBank is a plain bank with an inputCorrector in front of each lane that is used.
type inputCorrectedBank struct {
	plain      Bank
	correctors []inputCorrector
}

func (b *inputCorrectedBank) Run(difference, u []lanes.Vector) lanes.Vector {
	for lane := range b.correctors {
		for n := range u {
			u[n][lane] = b.correctors[lane].next(u[n][lane])
		}
	}
	return b.plain.Run(difference, u)
}

func (b *inputCorrectedBank) Reset(lane int) {
	b.correctors[lane] = inputCorrector{terms: b.correctors[lane].terms}
	b.plain.Reset(lane)
}

// FeedbackCorrections returns what the correction [pulse.InLoop] adds to each state of an error-feedback filter, for
// each code.
func FeedbackCorrections(format pulse.Format, filter loopfilter.Filter) [][]float64 {
	// With no input the filter is fed v − Gains·s. So its step from rest with an error of 1 is the vector g, and its
	// step with v = 0 is F·s.
	g := make([]float64, len(filter.Gains))
	filter.Step(g, 1)
	advance := func(s []float64) []float64 {
		next := append([]float64(nil), s...)
		filter.Step(next, -floats.Dot(filter.Gains, s))
		return next
	}
	return format.FeedbackCorrections(advance, g)
}

// feedbackCorrectedLoop is the loop with the correction [pulse.InLoop]. The filter is linear, so its states are kept as
// two parts: the response to the errors, and the response to the corrections.
type feedbackCorrectedLoop struct {
	quantizer                   quantizer.Uniform
	filter                      loopfilter.Filter
	corrections                 [][]float64
	errorState, correctionState []float64
	dither                      *ditherBuffer
}

func newFeedbackCorrectedLoop(c Config) *feedbackCorrectedLoop {
	filter := loopfilter.Of(c.NTF)
	return &feedbackCorrectedLoop{
		quantizer:       c.Quantizer(),
		filter:          filter,
		corrections:     FeedbackCorrections(c.Pulse, filter),
		errorState:      make([]float64, len(filter.Gains)),
		correctionState: make([]float64, len(filter.Gains)),
		dither:          newDitherBuffer(c),
	}
}

// step takes one sample. It returns the corrected input, the quantizer's input and the output.
func (l *feedbackCorrectedLoop) step(u, dither float64) (corrected, y, v float64) {
	var feedback float64
	corrected = u
	for k, gain := range l.filter.Gains {
		corrected += float64(gain * l.correctionState[k])
		feedback += float64(gain * l.errorState[k])
	}
	y = corrected + feedback
	v = l.quantizer.Nearest(y + dither)
	l.filter.Step(l.errorState, v-y)
	l.filter.Step(l.correctionState, 0)
	for k, correction := range l.corrections[l.quantizer.Index(v)] {
		l.correctionState[k] += correction
	}
	return corrected, y, v
}

func (l *feedbackCorrectedLoop) Run(v, u []float64) (peak float64) {
	for n := range u {
		var y float64
		_, y, v[n] = l.step(u[n], l.dither.next(1)[0])
		peak = max(peak, math.Abs(y))
	}
	return peak
}

// feedbackCorrectedBank is a bank of such loops in plain Go. They share one dither, as the lanes of a vector do.
type feedbackCorrectedBank []*feedbackCorrectedLoop

func newFeedbackCorrectedBank(c Config, count int) Bank {
	if lanes.HasVectors() {
		filter := loopfilter.Of(c.NTF)
		kernel := lanes.NewCorrectedVectorLoop(filter, c.Quantizer(), FeedbackCorrections(c.Pulse, filter))
		return &vectorBank{kernel: kernel, dither: newDitherBuffer(c)}
	}
	loops := make(feedbackCorrectedBank, count)
	for lane := range loops {
		loops[lane] = newFeedbackCorrectedLoop(c)
	}
	return loops
}

func (b feedbackCorrectedBank) Run(difference, u []lanes.Vector) (peak lanes.Vector) {
	for n, dither := range b[0].dither.next(len(u)) {
		for lane, l := range b {
			corrected, y, v := l.step(u[n][lane], dither)
			u[n][lane] = corrected
			difference[n][lane] = v - corrected
			peak[lane] = max(peak[lane], math.Abs(y))
		}
	}
	return peak
}

func (b feedbackCorrectedBank) Reset(lane int) {
	clear(b[lane].errorState)
	clear(b[lane].correctionState)
}
