package classic

import (
	"math"

	"ntflab/internal/numeric/prototype"
	"ntflab/model"
)

// These constants bracket the search for ln ε, where the stop band of the prototype has a gain of 1/√(1 + ε²).
const (
	// minLogEpsilon gives a stop band with no attenuation that float64 can show, and so an NTF of 1.
	minLogEpsilon = -40
	// maxLogEpsilonPerPole allows each pole of the prototype 217 dB of attenuation, which is more than any useful band
	// needs.
	maxLogEpsilonPerPole = 25
)

// Chebyshev returns the NTF of the Delta Sigma Toolbox's synthesizeChebyshevNTF:
// an inverse-Chebyshev high-pass or band-stop whose stop band is the signal
// band, with as much attenuation as a peak gain of gamma allows.
func Chebyshev(order int, gamma float64, band [2]float64) (model.NTF, error) {
	return designForBand("chebyshev", order, band, func(band [2]float64) (model.NTF, error) {
		low := prototype.Prewarp(band[0])
		high := prototype.Prewarp(band[1])
		prototypeOrder := order
		if low > 0 {
			prototypeOrder /= 2
		}
		// transform maps the roots of the low-pass prototype into z. Substituting 1/s for s makes a high-pass, and
		// the low-pass to band-pass transform turns that into a band-stop. The bilinear transform follows.
		transform := func(roots []complex128) (z []complex128) {
			for i := range prototypeOrder {
				var inverse complex128 // stays 0 for a zero of the prototype at infinity
				if i < len(roots) {
					inverse = 1 / roots[i]
				}
				if low == 0 {
					z = append(z, prototype.Bilinear(inverse*complex(high, 0)))
				} else {
					s1, s2 := prototype.BandPassRoots(inverse, low, high)
					z = append(z, prototype.Bilinear(s1), prototype.Bilinear(s2))
				}
			}
			return z
		}
		var n model.NTF
		// gain sets n to the NTF for an ε, and returns its gain at fs/2, which is as high as its pass band gets.
		gain := func(logEpsilon float64) float64 {
			lowPass := prototype.Chebyshev2(prototypeOrder, math.Exp(logEpsilon))
			n = model.NTF{Zeros: transform(lowPass.Zeros), Poles: transform(lowPass.Poles)}
			return math.Sqrt(n.Power(math.Pi))
		}
		logEpsilon := solveGain(gamma, minLogEpsilon, maxLogEpsilonPerPole*float64(prototypeOrder), gain)
		gain(logEpsilon) // leaves the solution in n
		return n, nil
	})
}
