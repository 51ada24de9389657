package feedback

import "math"

// This file rules out an overload of a PWM loop, by the one-norm criterion. While the quantizer does not clip, its
// error is bounded, and so is the feedback. If the input plus that feedback always rounds to an allowed code, the
// quantizer never clips, by induction from rest. Such a loop needs neither a saturating quantizer nor a reset.

const (
	// roundingAllowanceSteps is the least room that the proof leaves for the rounding of the signals. It is small
	// beside the feedback of some steps, and about 15 fraction bits meet it in a loop of order 4.
	roundingAllowanceSteps = 1.0 / 64
	// maxProvedPoleRadius is the slowest pole whose response [additionNorms] follows to its end. The rest of a slower
	// one is only estimated.
	maxProvedPoleRadius = 1 - 1e-4
)

// unclippedErrorSteps returns the largest error of a quantizer that does not clip, with its dither.
func (l *sizedLoop) unclippedErrorSteps() float64 {
	return l.Quantizer().MaxError(l.Dither) / l.Quantizer().Step()
}

// provedPeak returns the peak of the input, as a share of full scale, up to which the loop can never overload. It is 0
// if there is no such peak, or if the output is not PWM.
func (l *sizedLoop) provedPeak() float64 {
	if !l.Pulse.Shape.IsPWM() || l.filter.poleRadius() > maxProvedPoleRadius {
		return 0
	}
	// The first term of the NTF's impulse response is 1, and is no part of the feedback.
	feedbackSteps := (errorNorms(l.filter).output()-1)*l.unclippedErrorSteps() + l.correction.maxFeedbackSteps
	q := l.Quantizer()
	return max(q.NoOverloadRange(l.Dither)-(feedbackSteps+roundingAllowanceSteps)*q.Step(), 0)
}

// assumePeak makes the loop one that has no logic for an overload, for inputs up to a peak that is at most the
// provedPeak. Its words must then be derived again.
func (l *sizedLoop) assumePeak(peak float64) {
	roomSteps := roundingAllowanceSteps + (l.provedPeak()-peak)/l.Quantizer().Step()
	// The input is rounded once. So is the dither, which then adds to the error, and so passes through the NTF.
	maxRounding := l.filter.maxRoundingError() + 1 + errorNorms(l.filter).output()
	l.isProved = true
	l.maxErrorSteps = l.unclippedErrorSteps()
	// The roundings get under half of the error's range too, which errorMargin then covers in every word.
	l.minFractionBits = int(math.Ceil(math.Log2(maxRounding / min(roomSteps, l.maxErrorSteps/2))))
}
