package solver

import (
	"math"
	"strings"
	"testing"

	"ntflab/internal/base/si"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/model/filter"
)

func TestABandPriorityLeavesTheNoisePowerNominal(t *testing.T) {
	s, w := lowPass()
	s.BandPriorityDB = 20
	r := designOptimal(t, s, w)
	testkit.Near(t, "the noise over the nominal", r.NoisePower/(s.QuantizerNoise()*w.NoiseGain(r.NTF)), 1, 1e-9)
	if r.NoiseBound != 0 || !(r.Objective > r.NoisePower) {
		t.Errorf("the noise is %g with a bound of %g, and the objective is %g", r.NoisePower, r.NoiseBound, r.Objective)
	}
}

func TestTheWarpSearchIsRefinedToAThousandth(t *testing.T) {
	s, w := lowPass()
	s.Method = "warped"
	for s.Order = 2; s.Order <= 4; s.Order++ {
		searched := designOptimal(t, s, w)
		for _, step := range []float64{-0.001, 0.001} {
			beside := s
			beside.Warp = new(searched.NTF.Warp + step)
			if noise := designOptimal(t, beside, w).NoisePower; noise < searched.NoiseBound {
				t.Errorf("order %d: λ = %g has a noise of %g, and λ = %g only %g",
					s.Order, searched.NTF.Warp, searched.NoisePower, *beside.Warp, noise)
			}
		}
	}
}

func TestLowestOrderIsTheFirstWithinATenthOfADecibel(t *testing.T) {
	const maxOrder = 8
	s, w := lowPass()
	s.Method = "iir"
	var results [maxOrder + 1]Result
	orders := []int{1, 2, 3, 4, 5, 6, 7, maxOrder}
	if err := Sweep(t.Context(), s, w, orders, func(order int, r Result) { results[order] = r }); err != nil {
		t.Fatal(err)
	}
	for _, order := range orders {
		want := 1
		for si.DB(results[want].NoisePower/results[order].NoisePower) > 0.1 {
			want++
		}
		if got := results[order].LowestOrder; got != want {
			t.Errorf("order %d names order %d, want %d", order, got, want)
		}
	}
}

func TestGuaranteedWarnsOfAPeakGainOver30(t *testing.T) {
	s := model.NewSpec()
	s.Method = "guaranteed"
	s.SampleRateHz = 1e6
	s.Order = 8
	s.Filter = []filter.Stage{{Type: "butterworth", Order: 12, CutoffHz: 1e5}}
	w := testkit.Must(model.NewWeight(s))
	for levels, wantHigh := range map[int]bool{9: false, 1 << 16: true} {
		s.Levels = levels
		r := designOptimal(t, s, w)
		warned := strings.Contains(strings.Join(r.Warnings, ""), "the peak gain is")
		if (r.PeakGain > 30) != wantHigh || warned != wantHigh {
			t.Errorf("%d levels give a peak gain of %g, and the warnings %q", levels, r.PeakGain, r.Warnings)
		}
	}
}

// The band has 18 lobes, so that the points that are added for each lobe far outnumber basePoints.
func TestMinmaxHardlyPeaksBetweenItsPoints(t *testing.T) {
	const gridPoints = 4000
	s, w := lowPass()
	s.Method = "minmax"
	s.Order = 60
	s.BandsHz = [][2]float64{{0, 0.15 * s.SampleRateHz}}
	r := designOptimal(t, s, w)
	var peak float64
	for i := range gridPoints + 1 {
		peak = max(peak, r.NTF.Power(0.3*math.Pi*float64(i)/gridPoints))
	}
	testkit.Near(t, "the true peak over that reported, in dB", si.DB(peak/r.BandPeak), 0, 0.04)
}
