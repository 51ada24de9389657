package iir

import (
	"slices"

	"ntflab/internal/numeric/poly"
	"ntflab/model"
)

// The symbols in this file's comments are defined in doc.go.

const (
	// minMargin is the share of γ that every design leaves unused. Half of it is for rounding, and half is for the
	// notches of [task.padOrder]. It is far too small to show in the noise.
	minMargin = 2e-9
	// rootRounding is the error in a pole's position, a few units in the last place. Divided by the pole's distance
	// from the unit circle, it bounds the relative error of the gain beside the pole.
	rootRounding = 1e-15
	// marginGrowth multiplies the margin whenever the peak gain turns out too high, so that four tries span its range.
	marginGrowth = 30
	// maxMargin is the margin (0.001 dB of peak gain) at which a point is given up as too sensitive to rounding.
	maxMargin = 1e-4
	// finalTolerance is the tolerance to which a design's κ and poles are solved. It is well within minMargin.
	finalTolerance = 1e-11
	// notchWidth is how far inside the circle the pole lies that all but cancels a padding zero at z = 1. The two raise
	// the gain by a share of notchWidth/2, so MaxOrder such notches fit in half of minMargin.
	notchWidth = minMargin / MaxOrder
)

// resultAt returns the NTF of a point as zeros and poles, with its noise integrated afresh. It solves for a γ slightly
// under the problem's, and widens that margin until the rounded NTF is seen to stay under γ. It fails if no margin up
// to maxMargin is enough.
func (t *task) resultAt(p point) (Result, bool) {
	var uncertainty float64
	for _, s := range p.s[:p.order] {
		uncertainty += rootRounding / circleDistance(s)
	}
	for margin := minMargin + uncertainty; margin < maxMargin; margin *= marginGrowth {
		if !p.solveKappa(t.Gamma*(1-margin), finalTolerance) {
			break
		}
		poles := make([]complex128, p.order)
		for i := range poles {
			poles[i] = bilinear(p.s[i])
		}
		ntf := model.NTF{Zeros: poly.Arrange(p.b.roots()), Poles: poly.Arrange(poles)}
		if ntf.Validate() == nil && ntf.PeakGain() <= t.Gamma*(1-margin/2) {
			return Result{NTF: ntf, NoiseGain: t.Weight.NoiseGain(ntf)}, true
		}
	}
	return Result{}, false
}

// padOrder returns a design of one order more with the same response. The new zero and pole cancel at z = 0. If the
// zero has to be on the circle, or is the zero at DC, they make a notch at z = 1 that is too narrow to matter.
func (t *task) padOrder(d Result) Result {
	var zero, pole complex128
	if t.OnCircle || t.DCZero && d.NTF.Order() == 0 {
		zero = 1
		pole = 1 - notchWidth
	}
	d.NTF = model.NTF{
		Zeros: slices.Concat([]complex128{zero}, d.NTF.Zeros),
		Poles: slices.Concat([]complex128{pole}, d.NTF.Poles),
	}
	// An exact cancellation leaves the noise as it was, but the design of order 0 came with no noise to keep.
	if zero != pole || d.NTF.Order() == 1 {
		d.NoiseGain = t.Weight.NoiseGain(d.NTF)
	}
	return d
}
