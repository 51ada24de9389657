package solver

import (
	"context"
	"fmt"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/method"
	"ntflab/internal/numeric/quantizer"
	"ntflab/model"
	"ntflab/solver/internal/onenorm"
)

const (
	// peakMargin is added to the input's peak, so that the proof outlasts the rounding of any sum of the taps.
	peakMargin = 1e-12
	// highGain is the peak gain from which the noise outside the filter is worth a warning.
	highGain = 30
)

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
	Ceiling:     func(p method.Problem) float64 { return 1 + max(tapLimit(p, 0), 0) },
	Design:      designGuaranteed,
	Check:       checkGuaranteed,
}

// tapLimit returns the most that Σ_{k≥1} |a_k| may be, for a peak that much above the problem's.
func tapLimit(p method.Problem, margin float64) float64 {
	return quantizer.New(p.Levels).MaxFeedbackNorm(p.InputPeak+margin, p.Dither)
}

func checkGuaranteed(p method.Problem) error {
	if tapLimit(p, peakMargin) > 0 {
		return nil
	}
	highest := quantizer.New(p.Levels).NoOverloadRange(p.Dither)
	if highest <= peakMargin {
		return invalid.Key("dither",
			"a dither of %g overloads %d levels with no input at all; use under %g, or more levels",
			p.Dither, p.Levels, si.Floor((1+p.Step()/2-min(p.InputPeak, 1))/p.Step(), 3))
	}
	what := si.Exact(si.Round(p.InputPeak, 12))
	if p.Peak == nil {
		what += ", the sum of the tones,"
	}
	remedy := "use a peak under " + si.Exact(si.Round(highest, 12))
	if p.Dither > 0 {
		remedy += ", or less dither"
	}
	return invalid.Key("ntf.peak", "%s overloads %d levels with no shaping at all; %s", what, p.Levels, remedy)
}

func designGuaranteed(ctx context.Context, p method.Problem) (method.Solution, error) {
	if err := checkGuaranteed(p); err != nil {
		return method.Solution{}, err
	}
	problem := onenorm.Problem{Order: p.Order, Limit: tapLimit(p, 0)}
	problem.Margin = problem.Limit - tapLimit(p, peakMargin)
	problem.Omega, problem.Mass = p.Weight.Nodes(p.Order, false)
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
	if found.PeakGain > highGain {
		found.Warnings = []string{fmt.Sprintf("the peak gain is %.0f, as this many levels hardly limit it; "+
			"the noise that the filter stops is that much louder, so consider a method with a γ", found.PeakGain)}
	}
	return found, nil
}
