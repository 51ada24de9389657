package signal

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"ntflab/internal/testkit"
)

func TestTonesAreSinesOfTheirComplexAmplitudes(t *testing.T) {
	const from, fs = 1234, 48000
	amplitudes := []complex128{0.5, 0.25i}
	tones := NewTones([]float64{997, 15001}, fs).WithAmplitudes(func(i int) complex128 { return amplitudes[i] })
	x := slices.Repeat([]float64{7}, 3*ChunkSamples+5)
	tones.Fill(x, from)
	for i, got := range x {
		seconds := float64(from+i) / fs
		want := 0.5*math.Sin(2*math.Pi*997*seconds) + 0.25*math.Cos(2*math.Pi*15001*seconds)
		if math.Abs(got-want) > 1e-11 {
			t.Fatalf("sample %d is %g, want %g", from+i, got, want)
		}
	}
}

func TestATonesPhaseIsExactAfterABillionSamples(t *testing.T) {
	const cyclesPerSample, n = 0.123456789, 1<<30 - 3
	cycles := new(big.Rat).SetFloat64(cyclesPerSample)
	cycles.Mul(cycles, big.NewRat(n, 1))
	whole := new(big.Int).Quo(cycles.Num(), cycles.Denom())
	fraction, _ := cycles.Sub(cycles, new(big.Rat).SetInt(whole)).Float64()
	var x [1]float64
	NewTones([]float64{cyclesPerSample}, 1).Fill(x[:], n)
	testkit.Near(t, "the sample", x[0], math.Sin(2*math.Pi*fraction), 1e-14)
}

func TestTonesAreDetunedWithinTheirBands(t *testing.T) {
	r := 1 - (math.Sqrt(5)-1)/2000
	got := Detune([]float64{1000, 5000, 9000.5, 20000}, [][2]float64{{0, 2000}, {5000, 6000}, {9000, 9001}})
	testkit.Near(t, "a tone in a wide band", got[0], 1000*r, 1e-9)
	testkit.Near(t, "a tone on a lower edge", got[1], 5000/r, 1e-9)
	testkit.Near(t, "a tone in a narrow band", got[2], 9000.5-0.05*r, 1e-9)
	testkit.Near(t, "a tone in no band", got[3], 20000*r, 1e-9)
}

func ditherSamples(peak float64, seed uint64) []float64 {
	x := make([]float64, 200000)
	NewDither(peak, seed).Next(x)
	return x
}

// Rectangular dither of the same power has the kurtosis 1.8, and never passes 0.71 of the peak.
func TestDitherIsTriangularAndWhite(t *testing.T) {
	const peak = 0.25
	x := ditherSamples(peak, DefaultSeed)
	testkit.Near(t, "the power over peak²/6", stat.Variance(x, nil)/(peak*peak/6), 1, 0.01)
	testkit.Near(t, "the kurtosis", 3+stat.ExKurtosis(x, nil), 2.4, 0.03)
	testkit.Near(t, "the correlation of neighbours", stat.Correlation(x[1:], x[:len(x)-1], nil), 0, 0.01)
	slices.Sort(x)
	testkit.Near(t, "the largest size", floats.Norm(x, math.Inf(1)), 0.995*peak, 0.005*peak)
	for _, share := range []float64{-0.8, -0.5, -0.2, 0} {
		under, _ := slices.BinarySearch(x, share*peak)
		testkit.Near(t, "the distribution", float64(under)/float64(len(x)), (1+share)*(1+share)/2, 0.004)
	}
}

func TestDitherFollowsItsSeedAndNotTheCalls(t *testing.T) {
	whole := ditherSamples(1, 5)
	pieces := make([]float64, len(whole))
	d := NewDither(1, 5)
	d.Next(pieces[:13])
	d.Next(pieces[13:])
	if !slices.Equal(whole, pieces) {
		t.Error("the same seed gives other samples when they are taken in two calls")
	}
	for _, seed := range []uint64{0, 4, 6, 1 << 63} {
		testkit.Near(t, "the correlation of two seeds", stat.Correlation(whole, ditherSamples(1, seed), nil), 0, 0.01)
	}
}
