package feedback

import (
	"fmt"
	"math"
	"slices"

	"ntflab/internal/hardware/structure"
	"ntflab/internal/numeric/pulse"
)

// This file corrects the distortion of PWM inside the loop. In each sample, a constant that depends on the code is
// added to each state: see [pulse.Format.FeedbackCorrections].

// correctionGuardBits is how many more fraction bits than the input the signals have in a corrected loop. Rounding a
// table's entries then adds 1/64 of the noise that rounding the input does.
const correctionGuardBits = 3

// loopCorrection is the correction for one filter. Its zero value is no correction.
type loopCorrection struct {
	// additions has, for each code, what is added to each state, in quantizer steps.
	additions [][]float64
	// maxFeedbackSteps is the most that the additions can add to the filter's output.
	maxFeedbackSteps float64
	// equivalentErrorSteps is the size of error that could move each of the filter's signals as far as the additions
	// can. The words are sized for that much more error.
	equivalentErrorSteps float64
}

// correctsPulses reports whether the loop corrects the distortion of PWM itself.
func (l *sizedLoop) correctsPulses() bool { return l.Pulse.Correction == pulse.InLoop }

// hasExactMean reports whether the mean output equals a constant input exactly. The rounded entries of the correction's
// tables spoil that.
func (l *sizedLoop) hasExactMean() bool { return l.filter.hasExactMean() && !l.correctsPulses() }

// correctionFor returns the correction for a filter, in the filter's own states and with its rounded coefficients.
func correctionFor(format pulse.Format, f linearFilter) (c loopCorrection) {
	if format.Correction != pulse.InLoop {
		return c
	}
	stateCount, sections := f.shape()
	outs := make([]float64, sections)
	// With no input, the filter is fed the output v less its own feedback. So an error of 1 takes it from rest to the
	// vector g, and a step with v = 0 multiplies its states by F.
	g := make([]float64, stateCount)
	f.step(g, 1, outs)
	advance := func(states []float64) []float64 {
		f.step(slices.Clone(states), 0, outs)
		next := slices.Clone(states)
		f.step(next, -outs[sections-1], outs)
		return next
	}
	c.additions = format.FeedbackCorrections(advance, g)
	for code, addition := range c.additions {
		for k := range addition {
			addition[k] *= float64(format.Steps) / 2 // Full scale is N/2 steps.
		}
		if code < format.MinCode() || code > format.MaxCode() {
			clear(addition)
		}
	}
	added := additionNorms(f, c.additions...)
	perError := errorNorms(f)
	c.maxFeedbackSteps = added.output()
	errorBounds := slices.Concat(perError.states, perError.outs)
	for i, bound := range slices.Concat(added.states, added.outs) {
		if bound > 0 {
			c.equivalentErrorSteps = max(c.equivalentErrorSteps, bound/errorBounds[i])
		}
	}
	return c
}

// correctionTerms adds the table of what the correction adds to a state, and returns the term that adds it. There is no
// term if it would always be 0. The state has extraBits more fraction bits than the signals.
func (b *builder) correctionTerms(state structure.Signal, extraBits int) []structure.Term {
	table := &structure.Table{Of: b.Output}
	for _, addition := range b.loop.correction.additions {
		value := math.Ldexp(addition[state], b.loop.fractionBits+extraBits)
		table.Values = append(table.Values, int64(math.Round(value)))
	}
	if !slices.ContainsFunc(table.Values, func(value int64) bool { return value != 0 }) {
		return nil
	}
	entry := b.Add(fmt.Sprint("correction_", state), max(structure.TableBits(table.Values), 2), table)
	return []structure.Term{structure.Plus(entry)}
}
