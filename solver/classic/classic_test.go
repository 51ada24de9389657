package classic

import (
	"math"
	"math/cmplx"
	"testing"

	"ntflab/internal/testkit"
	"ntflab/model"
)

// recipes returns each closed form, at order 4 and γ = 1.5, for a band.
func recipes(band [2]float64) map[string]model.NTF {
	all := map[string]model.NTF{"chebyshev": testkit.Must(Chebyshev(4, 1.5, band))}
	for _, placement := range []string{"center", "legendre", "optimized"} {
		all[placement] = testkit.Must(MaxFlat(4, 1.5, band, placement))
	}
	return all
}

func TestTheGainFarFromTheBandIsGamma(t *testing.T) {
	for _, band := range [][2]float64{{0, 0.05}, {0.5, 0.55}} {
		for name, ntf := range recipes(band) {
			testkit.Near(t, name+" at fs/2", math.Sqrt(ntf.Power(math.Pi)), 1.5, 1e-9)
		}
	}
}

func TestAHighPassIsTheMirrorImageOfALowPass(t *testing.T) {
	highPass := recipes([2]float64{math.Pi - 0.05, math.Pi})
	for name, lowPass := range recipes([2]float64{0, 0.05}) {
		for _, omega := range []float64{0.01, 0.3, 3} {
			testkit.Near(t, name, highPass[name].Power(math.Pi-omega)/lowPass.Power(omega), 1, 1e-8)
		}
	}
}

// The Legendre polynomial of degree 2 has its roots at ±1/√3.
func TestLegendreZerosHaveTheirTextbookPlaces(t *testing.T) {
	for _, zero := range testkit.Must(MaxFlat(2, 1.5, [2]float64{0, 0.05}, "legendre")).Zeros {
		testkit.Near(t, "the zero's frequency", math.Abs(cmplx.Phase(zero)), 0.05/math.Sqrt(3), 1e-12)
	}
}

// The band is wide, so that the poles shape the noise in it, and the Legendre zeros are not the best.
func TestMovingAnOptimizedZeroRaisesTheNoiseInTheBand(t *testing.T) {
	const (
		edge  = 0.3
		nodes = 2000
	)
	ntf := testkit.Must(MaxFlat(2, 1.5, [2]float64{0, edge}, "optimized"))
	noiseAt := func(zeroOmega float64) (noise float64) {
		zero := cmplx.Rect(1, zeroOmega)
		moved := model.NTF{Zeros: []complex128{zero, cmplx.Conj(zero)}, Poles: ntf.Poles}
		for i := range nodes {
			noise += moved.Power(edge * (float64(i) + 0.5) / nodes)
		}
		return noise
	}
	best := cmplx.Phase(ntf.Zeros[0])
	for _, factor := range []float64{0.9999, 1.0001} {
		if noiseAt(best*factor) < noiseAt(best) {
			t.Errorf("the zero at %g is better at %g times that", best, factor)
		}
	}
}
