package feedback

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/invalid"
	"ntflab/internal/simulation/loopfilter"
)

const (
	// roundingShare is the most that rounding the signals may add to the noise.
	roundingShare = 1e-3
	// errorMargin is the room that the error has over the largest seen in stable runs.
	errorMargin = 1.5
	// wordBits is the longest word that C has.
	wordBits = 64
)

// signedBits returns the length of a word that holds ±size.
func signedBits(size float64) int {
	_, exponent := math.Frexp(size * (1 + 1e-12))
	return max(exponent, 1) + 1
}

// depth returns how many times less noise the design has than one with no shaping.
func (d Design) depth() float64 {
	depth := d.Weight.Mean() / (d.Noise / d.QuantizerNoise)
	if d.BandWeight != nil {
		depth = max(depth, d.BandWeight.Mean()/(d.BandNoise/d.QuantizerNoise))
	}
	return depth
}

// deriveWidths sizes every word for the worst case, so that none can overflow whatever the input is.
func (f *Fitted) deriveWidths(d Design) error {
	order := len(f.Gains)
	warp := f.NTF().Warp
	peaks := loopfilter.ChainPeaks(order, warp)
	var gains, weighted float64
	for k, g := range f.Gains {
		gains += math.Abs(float64(g))
		weighted += math.Abs(float64(g)) * peaks[k]
	}
	// Rounding adds noise that the NTF does not shape: that of the sum, and that of each all-pass section.
	roundings, drift := 1.0, 0.0
	if warp != 0 {
		drift = 2 * floats.Sum(peaks) / (1 - math.Abs(warp)) // the most that rounding can move a state, in last bits
		feedback := math.Ldexp(gains, -f.CoefFraction) / (1 - math.Abs(warp))
		roundings += 4 * float64(order) * feedback * feedback
	}
	f.Fraction = max(f.InputBits, int(math.Ceil(math.Log2(roundings*d.depth()/roundingShare)/2)))

	step := math.Ldexp(1, f.Fraction)
	forRounding := math.Ldexp(1, f.CoefFraction)
	f.ErrorBits = signedBits(errorMargin * f.LargestError * step)
	limit := math.Ldexp(1, f.ErrorBits-1)
	f.StateBits = f.ErrorBits
	if warp != 0 {
		state := floats.Max(peaks)*limit + drift
		product := 2*state*math.Abs(float64(f.Warp)) + forRounding
		f.StateBits = signedBits(state)
		f.ProductBits = max(signedBits(product), f.StateBits+1, f.CoefFraction+2)
	}
	sum := weighted*limit + gains*drift + forRounding
	f.SumBits = max(signedBits(sum), f.StateBits, f.CoefBits)
	f.QuantizerBits = max(signedBits(float64(f.Levels)*step+math.Ldexp(sum, -f.CoefFraction)), f.ErrorBits+1)
	if widest := max(f.SumBits, f.ProductBits, f.QuantizerBits); widest > wordBits {
		return invalid.Input("this design takes a word of %d bits, and the limit is %d; "+
			"lower --input-bits, --coef-bits, the order or γ", widest, wordBits)
	}
	return nil
}
