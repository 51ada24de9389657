package feedback

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/si"
	"ntflab/internal/simulation/loopfilter"
	"ntflab/internal/simulation/overload"
)

// roundCoefficients takes the most fraction bits at which all fit in the word, and reports whether there are any.
func (f *Fitted) roundCoefficients(d Design, bits int) bool {
	filter := loopfilter.Of(d.NTF)
	for fraction := min(bits+8, mostBits+4); fraction >= 1; fraction-- {
		one := math.Ldexp(1, fraction)
		warp := math.Round(filter.Warp * one)
		exact := floats.ScaleTo(make([]float64, len(filter.Gains)), one, filter.Gains)
		gains := d.roundGains(exact, one, warp)
		fits := max(floats.Norm(gains, math.Inf(1)), math.Abs(warp)) < math.Ldexp(1, bits-1)
		if !fits || math.Abs(warp) >= one {
			continue
		}
		f.Gains = make([]int64, len(gains))
		for k, gain := range gains {
			f.Gains[k] = int64(gain)
		}
		f.Warp = int64(warp)
		f.CoefBits = bits
		f.CoefFraction = fraction
		f.assess(d)
		return true
	}
	return false
}

// roundGains takes each gain to the nearest whole number, but for those that must go the other way to
// keep a zero at DC or a promised peak. The gains and the warp are in units of which one makes 1.
func (d Design) roundGains(exact []float64, one, warp float64) []float64 {
	gains := make([]float64, len(exact))
	for k, gain := range exact {
		gains[k] = math.Round(gain)
	}
	switch {
	case d.PromisedPeak != nil:
		limit := math.Floor(one * overload.FeedbackLimit(*d.PromisedPeak, d.Levels, 0))
		for floats.Norm(gains, 1) > limit {
			nudge(gains, exact, func(k int) float64 { return -float64(cmp.Compare(gains[k], 0)) })
		}
	case d.HasDCZero():
		// Each state has the gain 1/(1 − λ) at DC, so NTF(1) = 1 + Σ g/(1 − λ).
		for excess := floats.Sum(gains) + one - warp; excess != 0; excess -= math.Copysign(1, excess) {
			nudge(gains, exact, func(int) float64 { return -math.Copysign(1, excess) })
		}
	}
	return gains
}

// HasDCZero reports whether NTF(1) is exactly 0.
func (d Design) HasDCZero() bool { return floats.Sum(d.NTF.Taps) == 0 }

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

// assess compares the NTF of the rounded coefficients with the design's.
func (f *Fitted) assess(d Design) {
	ntf := f.NTF()
	f.NoiseChangeDB = si.DB(d.QuantizerNoise * d.Weight.NoiseGain(ntf) / d.Noise)
	if d.BandWeight != nil {
		f.BandChangeDB = si.DB(d.QuantizerNoise * d.BandWeight.NoiseGain(ntf) / d.BandNoise)
	}
	f.PeakChange = ntf.PeakGain()/d.PeakGain - 1
}
