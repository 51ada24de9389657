// Package classic designs the conventional NTFs, which depend on the signal band alone and not on the output filter.
// Their gamma is the limit of Lee's criterion on the gain, which they meet at one frequency far from the band.
//
// A band is given as its two edges, in radians per sample. A band that starts at 0 is low-pass. A band that ends at π
// is high-pass, and gets the mirror image of a low-pass design. Any other band is band-pass.
package classic

import (
	"math"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/model"
)

const (
	// nyquistRounding is the share of π by which a band's edge may fall short of π and still count as π. An edge at
	// fs/2 can lose its last digits when it is converted from hertz.
	nyquistRounding = 1e-12
	// bisections narrow the bracket of solveGain by a factor of 2⁶⁴, which is past the 53 bits of a float64.
	bisections = 64
)

// Differentiator returns (1 − z⁻¹)^order.
func Differentiator(order int) model.NTF {
	return model.NTF{Zeros: slices.Repeat([]complex128{1}, order), Poles: make([]complex128, order)}
}

// designForBand checks the order and the band, and calls design. For a high-pass band it calls design with the mirrored
// low-pass band, and substitutes −z for z in the result. The name is the method's, for error messages.
func designForBand(
	name string, order int, band [2]float64, design func(band [2]float64) (model.NTF, error),
) (model.NTF, error) {
	lowPass := band[0] == 0
	highPass := band[1] >= math.Pi*(1-nyquistRounding)
	switch {
	case order < 1:
		return model.NTF{}, invalid.Key("ntf.order", "%d is out of range; use at least 1", order)
	case lowPass && highPass || !(band[0] >= 0 && band[0] < band[1]):
		return model.NTF{}, invalid.Key("signal.bands",
			"%s needs a signal band that leaves room for the noise; give one narrower than 0 to fs/2", name)
	case !lowPass && !highPass && order%2 == 1:
		return model.NTF{}, invalid.Key("ntf.order",
			"%d is odd, and a band-pass %s has its zeros in pairs; use an even order", order, name)
	case !highPass:
		return design(band)
	}
	n, err := design([2]float64{0, math.Pi - band[0]})
	for i := range n.Zeros {
		n.Zeros[i] = -n.Zeros[i]
		n.Poles[i] = -n.Poles[i]
	}
	return n, err
}

// solveGain bisects for the highest x between low and high at which gain(x) is at most gamma. The gain must rise with
// x.
func solveGain(gamma, low, high float64, gain func(x float64) float64) float64 {
	for range bisections {
		if middle := (low + high) / 2; gain(middle) <= gamma {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}
