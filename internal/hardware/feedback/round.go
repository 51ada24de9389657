package feedback

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/hardware/verify"
	"ntflab/internal/simulation/loopfilter"
	"ntflab/model"
)

// maxCoefFraction returns the most fraction bits that coefficients of a length may have. Small coefficients can have
// more fraction bits than their word has bits, since their leading zeros are not stored. The limits are judgements:
// each fraction bit makes such coefficients finer, but lengthens the shift and the remainder of every product.
func maxCoefFraction(bits int) int {
	const (
		// maxLeadingZeros is how far the fraction may exceed the length of a short word.
		maxLeadingZeros = 8
		// maxLongLeadingZeros is the same for a word of verify.MaxBits or more, whose products strain 64 bits.
		maxLongLeadingZeros = 4
	)
	return min(bits+maxLeadingZeros, max(bits, verify.MaxBits)+maxLongLeadingZeros)
}

// roundTaps rounds an NTF that is given by taps to coefficients of a length. They share one binary point, with as many
// fraction bits as still let them all fit. It returns nil if they do not fit with even one fraction bit.
func roundTaps(f verify.FloatModel, bits int) errorFilter {
	chain := loopfilter.Of(f.NTF)
	for fraction := maxCoefFraction(bits); fraction >= 1; fraction-- {
		scale := math.Ldexp(1, fraction)
		warp := math.Round(chain.Warp * scale)
		exact := floats.ScaleTo(make([]float64, len(chain.Gains)), scale, chain.Gains)
		gains := roundGains(f, exact, scale, warp)
		fits := max(floats.Norm(gains, math.Inf(1)), math.Abs(warp)) < math.Ldexp(1, bits-1)
		// The all-pass sections are stable only while |λ| < 1.
		if !fits || math.Abs(warp) >= scale {
			continue
		}
		t := &tapFilter{warp: int64(warp), coefBits: bits, coefFraction: fraction}
		t.exactMean = f.PromisedPeak == nil && hasDCZero(f.NTF)
		for _, gain := range gains {
			t.gains = append(t.gains, int64(gain))
		}
		return t
	}
	return nil
}

// roundGains rounds each gain to the nearest integer. It then moves single gains by 1 until Σ|gain| is again low enough
// to prove that a [verify.FloatModel.PromisedPeak] never overloads the loop, or else until a zero at DC is exact again.
// The exact gains and the warp have already been multiplied by scale.
func roundGains(f verify.FloatModel, exact []float64, scale, warp float64) []float64 {
	gains := make([]float64, len(exact))
	for k, gain := range exact {
		gains[k] = math.Round(gain)
	}
	switch {
	case f.PromisedPeak != nil:
		maxNorm := math.Floor(scale * f.Quantizer().MaxFeedbackNorm(*f.PromisedPeak, f.Dither))
		// Rounding adds under 1 to each gain. An NTF that is further over the bound has no proof to keep.
		maxNorm = max(maxNorm, math.Floor(floats.Norm(exact, 1))-float64(len(gains)), 0)
		towardZero := func(k int) float64 { return -float64(cmp.Compare(gains[k], 0)) }
		for floats.Norm(gains, 1) > maxNorm {
			moveOneGain(gains, exact, towardZero)
		}
	case hasDCZero(f.NTF):
		// Each state has the gain 1/(1 − λ) at DC, so NTF(1) = 1 + Σ g/(1 − λ). That is 0 if Σ g + 1 − λ is.
		residual := floats.Sum(gains) + scale - warp
		for residual != 0 {
			correction := -math.Copysign(1, residual)
			moveOneGain(gains, exact, func(int) float64 { return correction })
			residual += correction
		}
	}
	return gains
}

// hasDCZero reports whether an NTF that is given by taps is exactly 0 at z = 1.
func hasDCZero(ntf model.NTF) bool { return floats.Sum(ntf.Taps) == 0 }

// moveOneGain adds step(k) to the one gain k that then lies nearest to its exact value. A step is ±1, or 0 for a gain
// that must not move.
func moveOneGain(gains, exact []float64, step func(k int) float64) {
	errors := slices.Repeat([]float64{math.Inf(1)}, len(gains))
	for k, gain := range gains {
		if step(k) != 0 {
			errors[k] = math.Abs(gain + step(k) - exact[k])
		}
	}
	k := floats.MinIdx(errors)
	gains[k] += step(k)
}
