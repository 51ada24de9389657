package iir_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	"ntflab/internal/base/si"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/model/filter"
	"ntflab/presets"
	"ntflab/solver/internal/iir"
)

func problemOf(s model.Spec) iir.Problem {
	return iir.Problem{Weight: testkit.Must(model.NewWeight(s)), Gamma: s.Gamma}
}

func TestPresetsReachTheirKnownNoise(t *testing.T) {
	orders := []int{2, 4, 6, 8, 12}
	known := map[string][]float64{
		"lp":        {8.317085e-06, 8.201546e-06, 8.197185e-06, 8.196944e-06, 8.196944e-06},
		"bp":        {1.339015e-06, 3.813561e-08, 1.242338e-08, 9.691562e-09, 9.532306e-09},
		"multiband": {7.145452e-06, 5.720420e-06, 4.792864e-06, 4.607478e-06, 4.517618e-06},
		"class-d":   {4.053165e-06, 3.919793e-06, 3.913756e-06, 3.913283e-06, 3.913283e-06},
		"motor":     {2.505520e-08, 2.400702e-08, 2.397607e-08, 2.397406e-08, 2.397358e-08},
		"cd-audio":  {6.066712e-12, 2.777808e-12, 2.519878e-12, 2.360240e-12, 2.292126e-12},
		"sinc-adc":  {2.090143e-08, 4.813159e-09, 4.003718e-09, 3.427926e-09, 1.844694e-09},
	}
	for name, powers := range known {
		s := testkit.Must(presets.Load(name))
		designs := testkit.Must(iir.Search(t.Context(), problemOf(s), 12, nil))
		for i, order := range orders {
			over := si.DB(s.QuantizerNoise() * designs[order-1].NoiseGain / powers[i])
			if !(over <= 0.02) {
				t.Errorf("%s at order %d is %.3f dB over its known noise", name, order, over)
			}
		}
	}
}

// dsd64 is 1-bit audio at 64 times 44.1 kHz.
func dsd64() model.Spec {
	s := model.NewSpec()
	s.Name = "dsd64"
	s.SampleRateHz = 2822400
	s.Gamma = 1.46
	s.BandsHz = [][2]float64{{0, 20000}}
	s.Filter = []filter.Stage{{Type: "ideal", CutoffHz: 20000}}
	return s
}

// A tuner searches γ, and would be misled by a step from one valley to another.
func TestNoiseIsSmoothInGamma(t *testing.T) {
	p := problemOf(dsd64())
	points := testkit.Count(15, 141)
	problems := make([]iir.Problem, points)
	designs := make([][]iir.Design, points)
	for i := range points {
		p.Gamma = 1.3 + 0.7*float64(i)/float64(points-1)
		problems[i] = p
		designs[i] = testkit.Must(iir.Search(t.Context(), p, 8, nil))
	}
	for order := 5; order <= 8; order++ {
		at := func(i int) float64 { return si.DB(designs[i][order-1].NoiseGain) }
		for i := 1; i+1 < points; i++ {
			if !(at(i+1) < at(i) && at(i) < (at(i-1)+at(i+1))/2+tieDB) {
				t.Errorf("order %d at γ = %.3f: the noise goes %.4f, %.4f, %.4f dB, which is not falling and convex",
					order, problems[i].Gamma, at(i-1), at(i), at(i+1))
			}
			for _, neighbour := range []int{i - 1, i + 1} {
				d, ok := iir.Follow(t.Context(), problems[i], designs[neighbour][order-1].NTF)
				if !ok || !(si.DB(d.NoiseGain) > at(i)-tieDB) {
					t.Errorf("order %d at γ = %.3f: the search gives %.4f dB, and a neighbour's valley %.4f",
						order, problems[i].Gamma, at(i), si.DB(d.NoiseGain))
				}
			}
		}
	}
}

func TestZerosOnTheCircleCostLittleOnAnIdealFilter(t *testing.T) {
	p := problemOf(dsd64())
	free := testkit.Must(iir.Search(t.Context(), p, 8, nil))
	p.OnCircle = true
	for i, d := range testkit.Must(iir.Search(t.Context(), p, 8, nil)) {
		testkit.Near(t, fmt.Sprint("the cost in dB at order ", i+1), si.DB(d.NoiseGain/free[i].NoiseGain), 0, 0.25)
	}
}

func TestZeroAtDCCostsLittleAndIsNotCancelled(t *testing.T) {
	for _, name := range []string{"lp", "class-d", "motor"} {
		s := testkit.Must(presets.Load(name))
		p := problemOf(s)
		// The loop's mean must settle within a hundred of the filter's own time constants.
		s.BandsHz = nil
		passBands, _ := p.Weight.Signal(s)
		slowest := 2 * math.Pi * passBands[0][1] / s.SampleRateHz / 100
		free := testkit.Must(iir.Search(t.Context(), p, 8, nil))
		p.DCZero = true
		for i, d := range testkit.Must(iir.Search(t.Context(), p, 8, nil)) {
			what := fmt.Sprintf("%s at order %d", name, i+1)
			testkit.Near(t, "the cost in dB on "+what, si.DB(d.NoiseGain/free[i].NoiseGain), 0, 0.3)
			for _, pole := range d.NTF.Poles {
				if cmplx.Abs(pole-1) < slowest {
					t.Errorf("%s has a pole at %v", what, pole)
				}
			}
		}
	}
}

// Near the floor the limit's depth is spread over all frequencies, and says nothing of how narrow the band is.
func TestZeroAtDCLeavesANarrowBandItsShape(t *testing.T) {
	s := model.NewSpec()
	s.SampleRateHz = 1e6
	s.Gamma = 1.036
	s.Filter = []filter.Stage{{Type: "bessel", Order: 32, CutoffHz: 41}}
	d := draw{Problem: problemOf(s), spec: s}
	d.plain = d.Weight
	d.DCZero = true
	for _, order := range []int{3, 5} {
		noise, ok := rival(t, d, "chebyshev", order)
		over := si.DB(search(t, d.Problem, order).NoiseGain / noise)
		if !ok || !(over < 0) {
			t.Errorf("order %d is %.2f dB over chebyshev", order, over)
		}
	}
}
