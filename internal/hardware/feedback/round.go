package feedback

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/hardware/verify"
	"ntflab/internal/numeric/quantizer"
	"ntflab/internal/simulation/loopfilter"
	"ntflab/model"
)

// roundTaps takes the most fraction bits at which all coefficients fit in the word. It returns nil if there are none.
func roundTaps(d verify.FloatModel, bits int) filter {
	chain := loopfilter.Of(d.NTF)
	for fraction := min(bits+8, max(bits, 32)+4); fraction >= 1; fraction-- {
		one := math.Ldexp(1, fraction)
		warp := math.Round(chain.Warp * one)
		exact := floats.ScaleTo(make([]float64, len(chain.Gains)), one, chain.Gains)
		gains := roundGains(d, exact, one, warp)
		fits := max(floats.Norm(gains, math.Inf(1)), math.Abs(warp)) < math.Ldexp(1, bits-1)
		if !fits || math.Abs(warp) >= one {
			continue
		}
		t := &taps{warp: int64(warp), coefBits: bits, coefFraction: fraction}
		t.exactMean = d.PromisedPeak == nil && hasDCZero(d.NTF)
		for _, gain := range gains {
			t.gains = append(t.gains, int64(gain))
		}
		return t
	}
	return nil
}

// roundGains takes each gain to the nearest whole number, but for those that must go the other way to
// keep a zero at DC or a promised peak. The gains and the warp are in units of which one makes 1.
func roundGains(d verify.FloatModel, exact []float64, one, warp float64) []float64 {
	gains := make([]float64, len(exact))
	for k, gain := range exact {
		gains[k] = math.Round(gain)
	}
	switch {
	case d.PromisedPeak != nil:
		limit := math.Floor(one * quantizer.New(d.Levels).MaxFeedbackNorm(*d.PromisedPeak, d.Dither))
		for floats.Norm(gains, 1) > limit {
			nudge(gains, exact, func(k int) float64 { return -float64(cmp.Compare(gains[k], 0)) })
		}
	case hasDCZero(d.NTF):
		// Each state has the gain 1/(1 − λ) at DC, so NTF(1) = 1 + Σ g/(1 − λ).
		for excess := floats.Sum(gains) + one - warp; excess != 0; excess -= math.Copysign(1, excess) {
			nudge(gains, exact, func(int) float64 { return -math.Copysign(1, excess) })
		}
	}
	return gains
}

// hasDCZero reports whether an NTF that is taps is exactly 0 at z = 1.
func hasDCZero(ntf model.NTF) bool { return floats.Sum(ntf.Taps) == 0 }

// nudge moves one gain by its step, which is ±1 or else 0 if it cannot move: the one that then has the least error.
func nudge(gains, exact []float64, step func(k int) float64) {
	errors := slices.Repeat([]float64{math.Inf(1)}, len(gains))
	for k, gain := range gains {
		if step(k) != 0 {
			errors[k] = math.Abs(gain + step(k) - exact[k])
		}
	}
	k := floats.MinIdx(errors)
	gains[k] += step(k)
}
