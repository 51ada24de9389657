package fixed

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/invalid"
	"ntflab/internal/study"
)

// largestError returns the largest quantizer error, in steps, at the amplitudes within full scale that the design holds.
func largestError(ctx context.Context, d *study.Design) (float64, error) {
	curve, err := d.Curve(ctx, append(d.DefaultAmplitudes(), d.Spec.Amplitude), probeSamples, nil)
	if err != nil {
		return 0, err
	}
	largest := 0.5
	for _, run := range curve.Runs {
		own := run.Amplitude == d.Spec.Amplitude && run.Stable
		if own || run.Amplitude <= min(curve.MaxAmplitude, 1/float64(len(d.TonesHz))) {
			largest = max(largest, (run.PeakInput-1)/d.Spec.Step())
		}
	}
	return largest, nil
}

// signedBits returns the length of a word that holds ±size.
func signedBits(size float64) int {
	_, exponent := math.Frexp(size * (1 + 1e-12))
	return max(exponent, 1) + 1
}

// deriveWidths sizes every word for the worst case, so that none can overflow whatever the input is.
func (f *Fitted) deriveWidths(d *study.Design) error {
	order, warp := len(f.Gains), f.NTF().Warp
	reach := chainReach(order, warp)
	var gains, weighted float64
	for k, g := range f.Gains {
		gains, weighted = gains+math.Abs(float64(g)), weighted+math.Abs(float64(g))*reach[k]
	}
	// Rounding adds noise that the NTF does not shape: that of the sum, and that of each all-pass section.
	roundings, drift := 1.0, 0.0
	if warp != 0 {
		drift = 2 * floats.Sum(reach) / (1 - math.Abs(warp)) // the most that rounding can move a state, in last bits
		feedback := math.Ldexp(gains, -f.CoefFraction) / (1 - math.Abs(warp))
		roundings += 4 * float64(order) * feedback * feedback
	}
	depth := d.Weight.Mean() / (d.NoisePower / d.Spec.QuantizerNoise())
	if study.PriorityDB(d.Spec) > 0 {
		depth = max(depth, d.BandWeight().Mean()/(d.BandNoisePower/d.Spec.QuantizerNoise()))
	}
	f.Fraction = max(f.InputBits, int(math.Ceil(math.Log2(roundings*depth/roundingShare)/2)))

	one := math.Ldexp(1, f.Fraction)
	f.ErrorBits = signedBits(errorMargin * f.LargestError * one)
	limit := math.Ldexp(1, f.ErrorBits-1)
	if f.StateBits = f.ErrorBits; warp != 0 {
		state := floats.Max(reach)*limit + drift
		f.StateBits = signedBits(state)
		f.ProductBits = max(signedBits(2*state*math.Abs(float64(f.Warp))+math.Ldexp(1, f.CoefFraction)), f.StateBits+1, f.CoefFraction+2)
	}
	sum := weighted*limit + gains*drift + math.Ldexp(1, f.CoefFraction)
	f.SumBits = max(signedBits(sum), f.StateBits, f.CoefBits)
	f.QuantizerBits = max(signedBits(float64(f.Levels)*one+math.Ldexp(sum, -f.CoefFraction)), f.ErrorBits+1)
	if widest := max(f.SumBits, f.ProductBits, f.QuantizerBits); widest > wordBits {
		return invalid.Input("this design takes a word of %d bits, and the limit is %d; lower --input-bits, --coef-bits, the order or γ", widest, wordBits)
	}
	return nil
}

// chainReach returns the most that each state can hold for errors of size 1: the sum of its impulse response's sizes.
func chainReach(order int, warp float64) []float64 {
	// tail is what the responses can still add once the states have fallen under died.
	const died, tail = 1e-12, 1e-3
	state, reach := make([]float64, order), make([]float64, order)
	for e := 1.0; e != 0 || floats.Norm(state, 1)*float64(order) > died*(1-math.Abs(warp)); e = 0 {
		in, next := e, 0.0
		for k, s := range state {
			next = in + warp*(s-next)
			state[k], in, reach[k] = next, s, reach[k]+math.Abs(next)
		}
	}
	if warp != 0 {
		floats.AddConst(tail, reach)
	}
	return reach
}
