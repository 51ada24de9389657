package iir

import (
	"slices"

	"ntflab/internal/numeric/poly"
	"ntflab/model"
)

const (
	// leastMargin is the share of γ that a design leaves unused. Half is for rounding, and half for padding.
	leastMargin = 2e-9
	// rounding over a pole's distance from the circle bounds what the last bits of z do to the gain beside it.
	rounding = 1e-15
	// The margin is widened by marginGrowth, up to mostMargin, until the peak gain is seen to keep to it.
	marginGrowth = 30
	mostMargin   = 1e-4
	// finalTolerance is that to which a design is balanced: well within the margin.
	finalTolerance = 1e-11
	// notchWidth is how far inside the circle a pole lies that all but cancels a zero at z = 1.
	// The two raise the gain by half as much, so MaxOrder of them fit in the margin.
	notchWidth = leastMargin / MaxOrder
)

// export returns the design at a point. It fails if rounding leaves no NTF that is sure to keep to γ.
func (t *task) export(p point) (Design, bool) {
	var uncertainty float64
	for _, s := range p.s[:p.order] {
		uncertainty += rounding / distance(s)
	}
	for margin := leastMargin + uncertainty; margin < mostMargin; margin *= marginGrowth {
		if !p.balance(t.Gamma*(1-margin), finalTolerance) {
			break
		}
		poles := make([]complex128, p.order)
		for i := range poles {
			poles[i] = bilinear(p.s[i])
		}
		ntf := model.NTF{Zeros: poly.Arrange(p.b.roots()), Poles: poly.Arrange(poles)}
		if ntf.Validate() == nil && ntf.PeakGain() <= t.Gamma*(1-margin/2) {
			return Design{NTF: ntf, NoiseGain: t.Weight.NoiseGain(ntf)}, true
		}
	}
	return Design{}, false
}

// pad returns a design of one order more with the same response. The new zero and pole cancel at z = 0.
// If the zero has to be on the circle they make a notch at z = 1, too narrow to matter.
func (t *task) pad(d Design) Design {
	var zero, pole complex128
	if t.OnCircle || t.DCZero && d.NTF.Order() == 0 {
		zero = 1
		pole = 1 - notchWidth
	}
	d.NTF = model.NTF{
		Zeros: slices.Concat([]complex128{zero}, d.NTF.Zeros),
		Poles: slices.Concat([]complex128{pole}, d.NTF.Poles),
	}
	if zero != pole || d.NTF.Order() == 1 {
		d.NoiseGain = t.Weight.NoiseGain(d.NTF)
	}
	return d
}
