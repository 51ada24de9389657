package solver

import (
	"context"
	"fmt"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/method"
	"ntflab/internal/numeric/pulse"
	"ntflab/internal/numeric/quantizer"
	"ntflab/internal/simulation/pulseformat"
	"ntflab/model"
	"ntflab/solver/internal/onenorm"
)

const (
	// peakMargin, in units of full scale, is added to the input's peak. It exceeds the rounding error of a sum of the
	// taps, so the guarantee holds in whatever order they are added.
	peakMargin = 1e-12
	// noMargin gives the one-norm's exact limit, for which the lower bound is proved.
	noMargin = 0
	// warnPeakGain is the peak gain (about 30 dB) above which the user is warned of the noise outside the filter's pass
	// band. It is a judgement: with a few levels the gain stays far lower, and with thousands it goes far higher.
	warnPeakGain = 30
)

// guaranteed minimises the noise after the filter under the one-norm criterion, in place of Lee's. It limits Σ_{k≥1}
// |a_k|, where a is the taps, so that no input up to [method.Problem.InputPeak] can overload the quantizer. By the
// triangle inequality, its gain is at most 1 plus that limit.
var guaranteed = method.Method{
	Name:        "guaranteed",
	ShortName:   "guarant.",
	Summary:     "the best FIR that no input within a peak can overload",
	Keys:        []string{method.Peak, method.BandPriority},
	Orders:      firOrders,
	ReadsWeight: true,
	Minimises:   method.Noise,
	Certified:   true,
	HasTaps:     true,
	Ceiling:     func(p method.Problem) float64 { return 1 + max(maxTapNorm(p, noMargin), 0) },
	Design:      designGuaranteed,
	Check:       checkGuaranteed,
}

// maxTapNorm returns the limit on Σ_{k≥1} |a_k|, for an input whose peak is the problem's plus the margin.
func maxTapNorm(p method.Problem, margin float64) float64 {
	q, correction := quantizerOf(p)
	return q.MaxFeedbackNorm(correction.MaxCorrected(p.InputPeak+margin), p.Dither)
}

// quantizerOf returns the problem's quantizer, which for PWM keeps away from its end levels, and the correction that
// PWM adds to the input.
func quantizerOf(p method.Problem) (quantizer.Uniform, pulse.InputTerms) {
	format := pulseformat.Of(p.Spec, p.BandsHz)
	return quantizer.New(p.Levels).WithMargin(format.Margin), format.InputTerms()
}

// checkGuaranteed refuses a peak or a dither that would overload the quantizer even with no feedback.
func checkGuaranteed(p method.Problem) error {
	if maxTapNorm(p, peakMargin) > 0 {
		return nil
	}
	q, correction := quantizerOf(p)
	maxPeak := correction.MaxInput(q.NoOverloadRange(p.Dither))
	if maxPeak <= peakMargin {
		// The dither that is offered leaves room for the peak, or for full scale if the peak is higher.
		const noDither = 0
		room := q.NoOverloadRange(noDither) - min(p.InputPeak, q.Level(q.MaxIndex()-q.Margin()))
		return invalid.Key("dither",
			"a dither of %g overloads %d levels with no input at all; use under %g, or more levels",
			p.Dither, p.Levels, si.Floor(room/p.Step(), 3))
	}
	peakText := si.Exact(si.Round(p.InputPeak, shownDigits))
	if p.Peak == nil {
		peakText += ", the sum of the tones,"
	}
	remedy := "use a peak under " + si.Exact(si.Round(maxPeak, shownDigits))
	if p.Dither > 0 {
		remedy += ", or less dither"
	}
	return invalid.Key("ntf.peak", "%s overloads %d levels with no shaping at all; %s", peakText, p.Levels, remedy)
}

func designGuaranteed(ctx context.Context, p method.Problem) (method.Solution, error) {
	if err := checkGuaranteed(p); err != nil {
		return method.Solution{}, err
	}
	problem := onenorm.Problem{Order: p.Order, Limit: maxTapNorm(p, noMargin)}
	problem.Margin = problem.Limit - maxTapNorm(p, peakMargin)
	problem.Omega, problem.Mass = p.Weight.Nodes(p.Order, plainTaps)
	solved, err := onenorm.Solve(ctx, problem)
	if err != nil {
		return method.Solution{}, err
	}
	ntf := model.NTF{Taps: solved.Taps}
	found := method.Solution{
		NTF:        ntf,
		PeakGain:   ntf.PeakGain(),
		Objective:  solved.Value,
		Bound:      min(solved.Bound, solved.Value),
		Gap:        max(1-solved.Bound/solved.Value, 0),
		Iterations: solved.Steps,
		Reason:     solved.Reason,
	}
	if found.PeakGain > warnPeakGain {
		found.Warnings = []string{fmt.Sprintf("the peak gain is %.0f, as this many levels hardly limit it; "+
			"the noise that the filter stops is that much louder, so consider a method with a γ", found.PeakGain)}
	}
	return found, nil
}
