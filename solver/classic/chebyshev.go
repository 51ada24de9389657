package classic

import (
	"math"

	"ntflab/internal/numeric/prototype"
	"ntflab/model"
)

// Chebyshev returns the NTF of the Delta Sigma Toolbox's synthesizeChebyshevNTF:
// an inverse-Chebyshev high-pass or band-stop whose stop band is the signal
// band, as deep as a peak gain of gamma allows.
func Chebyshev(order int, gamma float64, band [2]float64) (model.NTF, error) {
	return forBand("chebyshev", order, band, func(band [2]float64) (model.NTF, error) {
		low := prototype.Prewarp(band[0])
		high := prototype.Prewarp(band[1])
		count := order
		if low > 0 {
			count /= 2
		}
		// The high-pass is the prototype in 1/s, and the band-stop is the band-pass of that.
		transform := func(roots []complex128) (z []complex128) {
			for i := range count {
				var inverse complex128
				if i < len(roots) {
					inverse = 1 / roots[i]
				}
				if low == 0 {
					z = append(z, prototype.Bilinear(inverse*complex(high, 0)))
				} else {
					s1, s2 := prototype.Split(inverse, low, high)
					z = append(z, prototype.Bilinear(s1), prototype.Bilinear(s2))
				}
			}
			return z
		}
		var n model.NTF
		gain := func(logEpsilon float64) float64 {
			lowPass := prototype.Chebyshev2(count, math.Exp(logEpsilon))
			n = model.NTF{Zeros: transform(lowPass.Zeros), Poles: transform(lowPass.Poles)}
			return math.Sqrt(n.Power(math.Pi))
		}
		gain(solveGain(gamma, -40, 25*float64(count), gain))
		return n, nil
	})
}
