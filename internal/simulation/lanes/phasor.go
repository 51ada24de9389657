package lanes

import (
	"math"

	"ntflab/internal/numeric/poly"
)

// PhasorAt returns e^(2πj·cyclesPerSample·n). A fused multiply-add recovers the rounding error of the product, which is
// added back once the whole cycles are gone, so the phase is as accurate at sample 2^30 as at sample 1.
func PhasorAt(cyclesPerSample float64, n int) complex128 {
	cycles := float64(cyclesPerSample * float64(n))
	roundingError := math.FMA(cyclesPerSample, float64(n), -cycles)
	return poly.Unit(2 * math.Pi * (cycles - math.Floor(cycles) + roundingError))
}
