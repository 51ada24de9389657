package solver

import (
	"context"
	"math"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/internal/method"
	"ntflab/model"
	"ntflab/solver/classic"
)

// maxPeakOverGamma is the ratio of peak gain to γ above which a closed form is refused. It is a judgement: a design
// that overshoots by less still earns its place in a comparison, with a warning.
const maxPeakOverGamma = 2

// classicOrders is the family of orders of the closed forms.
var classicOrders = method.Orders{Label: "NTF order", Max: 16, Default: 4, MaxSwept: 16, Family: "classic"}

var maxflat = method.Method{
	Name:       "maxflat",
	Summary:    "maximally flat poles, as synthesizeNTF",
	Keys:       []string{method.Gamma, method.ZeroPlacement},
	Orders:     classicOrders,
	Placements: []string{"center", "legendre", "optimized"},
	ReadsBands: true,
	Design:     closedForm(maxflatNTF).design,
	Check:      closedForm(maxflatNTF).check,
}

var chebyshev = method.Method{
	Name:       "chebyshev",
	Summary:    "inverse Chebyshev, as synthesizeChebyshevNTF",
	Keys:       []string{method.Gamma},
	Orders:     classicOrders,
	ReadsBands: true,
	Design:     closedForm(chebyshevNTF).design,
	Check:      closedForm(chebyshevNTF).check,
}

var differentiator = method.Method{
	Name:      "differentiator",
	ShortName: "differ.",
	Summary:   "(1 - z^-1)^N, whatever γ is",
	Orders:    classicOrders,
	Design:    designDifferentiator,
}

// designDifferentiator returns (1 − z⁻¹)^N, whose gain peaks at 2^N at fs/2.
func designDifferentiator(_ context.Context, p method.Problem) (method.Solution, error) {
	return method.Solution{NTF: classic.Differentiator(p.Order), PeakGain: math.Ldexp(1, p.Order)}, nil
}

// closedForm is a conventional recipe for the NTF of one signal band, whose edges are in radians per sample.
type closedForm func(s model.Spec, band [2]float64) (model.NTF, error)

func maxflatNTF(s model.Spec, band [2]float64) (model.NTF, error) {
	// The zeros of maxflat always lie on the circle, so that placement asks for nothing, and the default applies.
	if s.ZeroPlacement == onCircle {
		s.ZeroPlacement = model.NewSpec().ZeroPlacement
	}
	return classic.MaxFlat(s.Order, s.Gamma, band, s.ZeroPlacement)
}

func chebyshevNTF(s model.Spec, band [2]float64) (model.NTF, error) {
	return classic.Chebyshev(s.Order, s.Gamma, band)
}

// design follows the recipe. It refuses several signal bands, and a result that peaks far over γ.
func (recipe closedForm) design(_ context.Context, p method.Problem) (method.Solution, error) {
	if len(p.Bands) != 1 {
		optimising := method.Names(func(m method.Method) bool { return m.Minimises != method.Nothing })
		return method.Solution{}, invalid.Key("ntf.method", "%s takes one signal band, and there are %d; use %s",
			p.Method, len(p.Bands), text.List(optimising, "or"))
	}
	ntf, err := recipe(p.Spec, p.Bands[0])
	if err != nil {
		return method.Solution{}, err
	}
	// These recipes set the gain at one frequency, which on a wide band need not be the peak.
	peak := ntf.PeakGain()
	if !(peak <= maxPeakOverGamma*p.Gamma) {
		return method.Solution{}, invalid.Key("ntf.method",
			"%s cannot keep to γ = %g on this signal band, and peaks at %.3g; "+
				"use a narrower band, a lower order, a higher γ or another method", p.Method, p.Gamma, peak)
	}
	return method.Solution{NTF: ntf, PeakGain: peak}, nil
}

// check runs the whole design, which is quick, since only the result shows whether the recipe keeps to γ.
func (recipe closedForm) check(p method.Problem) error {
	_, err := recipe.design(context.Background(), p)
	return err
}
