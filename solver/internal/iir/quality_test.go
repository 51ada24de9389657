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

// The tune command searches γ, and would be misled if the search jumped from one local minimum to another.
func TestNoiseIsSmoothInGamma(t *testing.T) {
	p := problemOf(testkit.Must(presets.Load("dsd64")))
	points := testkit.Count(15, 141)
	problems := make([]iir.Problem, points)
	designs := make([][]iir.Result, points)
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
					t.Errorf("order %d at γ = %.3f: the search gives %.4f dB, and following a neighbour %.4f",
						order, problems[i].Gamma, at(i), si.DB(d.NoiseGain))
				}
			}
		}
	}
}

func TestZerosOnTheCircleCostLittleOnAnIdealFilter(t *testing.T) {
	p := problemOf(testkit.Must(presets.Load("dsd64")))
	p.Gamma = 1.46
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
		minPoleDistance := 2 * math.Pi * passBands[0][1] / s.SampleRateHz / 100
		free := testkit.Must(iir.Search(t.Context(), p, 8, nil))
		p.DCZero = true
		for i, d := range testkit.Must(iir.Search(t.Context(), p, 8, nil)) {
			what := fmt.Sprintf("%s at order %d", name, i+1)
			testkit.Near(t, "the cost in dB on "+what, si.DB(d.NoiseGain/free[i].NoiseGain), 0, 0.3)
			for _, pole := range d.NTF.Poles {
				if cmplx.Abs(pole-1) < minPoleDistance {
					t.Errorf("%s has a pole at %v", what, pole)
				}
			}
		}
	}
}

// When a design nears the weight's floor, the theoretical limit's attenuation is spread over all frequencies, and does
// not show how narrow the band is. The notch at DC must still stay well inside the band, which maxNotchPerCorner sees
// to.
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
		overDB := si.DB(search(t, d.Problem, order).NoiseGain / noise)
		if !ok || !(overDB < 0) {
			t.Errorf("order %d is %.2f dB over chebyshev", order, overDB)
		}
	}
}
