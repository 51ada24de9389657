// Package classic designs the conventional NTFs, which look at the signal band
// alone and not at the output filter.
//
// A band is its two edges in radians a sample. One that starts at 0 is low-pass,
// one that ends at π is a low-pass mirrored, and any other is band-pass.
package classic

import (
	"math"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/model"
)

// Differentiator returns (1 − z⁻¹)^order.
func Differentiator(order int) model.NTF {
	return model.NTF{Zeros: slices.Repeat([]complex128{1}, order), Poles: make([]complex128, order)}
}

// forBand checks the order and the band, and runs design, mirrored if the band is high-pass.
func forBand(
	name string, order int, band [2]float64, design func(band [2]float64) (model.NTF, error),
) (model.NTF, error) {
	lowPass := band[0] == 0
	highPass := band[1] >= math.Pi*(1-1e-12)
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
		n.Zeros[i], n.Poles[i] = -n.Zeros[i], -n.Poles[i]
	}
	return n, err
}

// solveGain bisects for the x between low and high at which the rising gain(x) is gamma.
func solveGain(gamma, low, high float64, gain func(x float64) float64) float64 {
	for range 64 {
		if middle := (low + high) / 2; gain(middle) <= gamma {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}
