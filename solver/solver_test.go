package solver

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"sync"
	"testing"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/testkit"
	"ntflab/model"
)

// gridPeak returns the highest |NTF| on a fine even grid, by summing the taps directly. A warp only moves frequencies,
// and so leaves the peak the same.
func gridPeak(n model.NTF) (peak float64) {
	points := 200*n.Order() + 1000
	for i := range points + 1 {
		var sum complex128
		for k, tap := range n.Taps {
			sum += cmplx.Rect(tap, -math.Pi*float64(i*k%(2*points))/float64(points))
		}
		peak = max(peak, cmplx.Abs(sum))
	}
	return peak
}

// firstSample returns the first sample of the NTF's impulse response.
func firstSample(n model.NTF) (sum float64) {
	for k, tap := range n.Taps {
		sum += tap * math.Pow(-n.Warp, float64(k))
	}
	return sum
}

// designOptimal returns the design of s, and fails the test unless it is proved optimal.
func designOptimal(t *testing.T, s model.Spec, w *model.Weight) Result {
	t.Helper()
	r, err := Design(t.Context(), s, w)
	if err != nil {
		t.Fatal(err)
	} else if r.Status != Optimal {
		t.Errorf("status %s, gap %g, for %+v", r.Status, r.Gap, s)
	}
	return r
}

// eachSeed runs a test with the dice of each of the first count seeds, in parallel.
func eachSeed(t *testing.T, count int, test func(*testing.T, *testkit.Dice)) {
	for seed := range count {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			test(t, testkit.NewDice(seed))
		})
	}
}

func TestRandomFIRDesignsAreCertified(t *testing.T) {
	eachSeed(t, testkit.Count(60, 2000), func(t *testing.T, dice *testkit.Dice) {
		s := dice.Design("")
		w := testkit.Must(model.NewWeight(s))
		r := designOptimal(t, s, w)
		peak := gridPeak(r.NTF)
		if r.NTF.Taps[0] != 1 || peak > s.Gamma || peak > r.PeakGain*(1+1e-10) || peak < r.PeakGain*0.999 {
			t.Errorf("a0 = %g and the peak is %.12g, reported as %.12g, at γ = %.12g",
				r.NTF.Taps[0], peak, r.PeakGain, s.Gamma)
		}
		limit := s.QuantizerNoise() * w.Limit(s.Gamma)
		if si.DB(limit/r.NoiseBound) > 0.02 || r.NoiseBound > r.NoisePower*(1+1e-7) {
			t.Errorf("limit %g, bound %g and noise %g are out of order", limit, r.NoiseBound, r.NoisePower)
		}
		testkit.Near(t, "the noise of the taps, over that reported",
			s.QuantizerNoise()*w.NoiseGain(r.NTF)/r.NoisePower, 1, 1e-6)
		// A higher order and a higher γ each only widen the feasible set, so neither can raise the noise.
		longer := s
		looser := s
		longer.Order += 1 + dice.IntN(5)
		looser.Gamma *= dice.Between(1.001, 2)
		for _, easier := range []model.Spec{longer, looser} {
			if noise := designOptimal(t, easier, w).NoisePower; noise > r.NoisePower*(1+2*optimalGap) {
				t.Errorf("the noise rises from %g to %g at order %d and γ = %g",
					r.NoisePower, noise, easier.Order, easier.Gamma)
			}
		}
	})
}

func TestSweepEqualsSingleDesigns(t *testing.T) {
	eachSeed(t, 12, func(t *testing.T, dice *testkit.Dice) {
		s := dice.Design("")
		count := 0
		w := testkit.Must(model.NewWeight(s))
		err := Sweep(t.Context(), s, w, []int{1, 2, 7, 20, 33}, func(order int, r Result) {
			single := s
			single.Order = order
			count++
			testkit.Near(t, "the sweep's noise over the design's",
				r.NoisePower/designOptimal(t, single, w).NoisePower, 1, 2*optimalGap)
		})
		if err != nil || count != 5 {
			t.Errorf("%d points, and %v", count, err)
		}
	})
}

func TestNoWarpEqualsFIR(t *testing.T) {
	eachSeed(t, 12, func(t *testing.T, dice *testkit.Dice) {
		s := dice.Design("")
		w := testkit.Must(model.NewWeight(s))
		fir := designOptimal(t, s, w)
		s.Method = "warped"
		s.Warp = new(0.0)
		testkit.Near(t, "the noise over the FIR's", designOptimal(t, s, w).NoisePower/fir.NoisePower, 1, 2*optimalGap)
	})
}

func TestWarpSearchMatchesAScan(t *testing.T) {
	eachSeed(t, testkit.Count(3, 200), func(t *testing.T, dice *testkit.Dice) {
		s := dice.Design("")
		s.Method = "warped"
		s.Order = 1 + dice.IntN(14)
		w := testkit.Must(model.NewWeight(s))
		searched := designOptimal(t, s, w)
		best := math.Inf(1)
		testkit.Near(t, "the first sample", firstSample(searched.NTF), 1, 1e-12)
		for step := -99; step <= 99; step++ {
			s.Warp = new(float64(step) / 100)
			r := testkit.Must(Design(t.Context(), s, w))
			testkit.Near(t, "the first sample", firstSample(r.NTF), 1, 1e-12)
			best = min(best, r.NoisePower)
		}
		lossDB := si.DB(searched.NoisePower / best)
		if lossDB > 0.05 || gridPeak(searched.NTF) > s.Gamma {
			t.Errorf("λ = %g is %.3f dB over the scan's best, with a peak of %g",
				searched.NTF.Warp, lossDB, gridPeak(searched.NTF))
		}
	})
}

func TestMinmaxHasTheLowerPeakInBandsOfAnyWidth(t *testing.T) {
	eachSeed(t, 10, func(t *testing.T, dice *testkit.Dice) {
		s := dice.Design("butterworth")
		fs := s.SampleRateHz
		low := dice.Between(0.01, 0.1)
		s.BandsHz = [][2]float64{{0, fs * dice.Between(1e-4, 5e-3)}, {fs * low, fs * (low + dice.Between(1e-3, 0.05))}}
		w := testkit.Must(model.NewWeight(s))
		bandPeakDB := func(n model.NTF) (peak float64) {
			for _, b := range minmax.Unweighted(s, w).Bands {
				for i := range 2001 {
					peak = max(peak, n.Power(b[0]+(b[1]-b[0])*float64(i)/2000))
				}
			}
			return si.DB(peak)
		}
		fir := designOptimal(t, s, w)
		s.Method = "minmax"
		r := designOptimal(t, s, w)
		peak := bandPeakDB(r.NTF)
		if peak > bandPeakDB(fir.NTF)+0.05 || peak > si.DB(r.BandPeak)+0.05 || r.NoisePower < fir.NoiseBound {
			t.Errorf("minmax peaks at %.2f dB, reported as %.2f, and fir at %.2f",
				peak, si.DB(r.BandPeak), bandPeakDB(fir.NTF))
		}
	})
}

// minDesignedShare is the share of its random draws that each method must design and not refuse. A few filters are
// refused whatever the method. The methods maxflat and chebyshev also refuse several bands, odd band-pass orders and
// wide bands.
var minDesignedShare = map[string]float64{
	"fir":            0.75,
	"warped":         0.75,
	"minmax":         0.75,
	"maxflat":        0.5,
	"chebyshev":      0.5,
	"differentiator": 0.75,
	"iir":            0.75,
	"guaranteed":     0.75,
	"given":          0.75,
}

// With every setting drawn at the ends of its range, a design must be refused as bad input, or have an honest status
// and an NTF that keeps to γ.
func TestDesignsAtTheExtremesOfTheSettings(t *testing.T) {
	count := testkit.Count(150, 11600) // fewer draws would leave the shares to chance
	methods := slices.DeleteFunc(Methods(), func(m Method) bool { return m.Name == unstable.Name })
	var tallying sync.Mutex
	drawn := map[string]int{}
	designed := map[string]int{}
	// Cleanup waits for the parallel draws.
	t.Cleanup(func() {
		for name, draws := range drawn {
			t.Logf("%s: %d of %d draws were designed", name, designed[name], draws)
			share := minDesignedShare[name]
			if float64(designed[name]) < share*float64(draws) || designed[name] == 0 {
				t.Errorf("%s designed %d of %d draws; want %.0f%% or more", name, designed[name], draws, 100*share)
			}
		}
	})
	eachSeed(t, count, func(t *testing.T, dice *testkit.Dice) {
		dice.Extremes = true
		s := dice.Design("")
		m := methods[dice.IntN(len(methods))]
		s.Method = m.Name
		s.Order = min(s.Order, m.MaxOrder)
		if testkit.Long() && dice.IntN(100) == 0 {
			s.Order = m.MaxOrder
		}
		if m.Name == "minmax" && !testkit.Long() {
			s.Order = min(s.Order, 12) // a high order on a wide band takes seconds
		}
		if m.Name == "warped" && (s.Order > 16 || dice.IntN(2) == 0) {
			s.Warp = new([]float64{-0.999, 0.999, 2*dice.Float64() - 1, 0.99 * dice.Float64()}[dice.IntN(4)])
		}
		s.ZeroPlacement = []string{"center", "legendre", "optimized", "circle"}[dice.IntN(4)]
		s.DCZero = dice.IntN(4) == 0
		s.Given.Taps = []float64{1, dice.NormFloat64(), dice.NormFloat64()}
		w, err := model.NewWeight(s)
		var r Result
		if err == nil {
			r, err = Design(t.Context(), s, w)
		}
		tallying.Lock()
		drawn[m.Name]++
		if err == nil {
			designed[m.Name]++
		}
		tallying.Unlock()
		if invalid.Is(err) {
			t.Log("refused:", m.Name, err)
			return
		}
		if err != nil {
			t.Fatal(err)
		}
		t.Log("status:", m.Name, r.Status)
		sum := r.NoisePower + r.PeakGain + r.Gap + w.Limit(s.Gamma)
		if !(r.NoisePower > 0) || math.IsNaN(sum) || math.IsInf(sum, 0) {
			t.Errorf("%s: %+v", m.Name, r)
		}
		if (r.Status == Optimal) != (m.HasTaps && math.Abs(r.Gap) <= optimalGap) || r.Gap < -optimalGap {
			t.Errorf("%s is %s at a gap of %g", m.Name, r.Status, r.Gap)
		}
		if (r.Reason != "") != (r.Status == Inaccurate) {
			t.Errorf("%s is %s, with the reason %q", m.Name, r.Status, r.Reason)
		}
		if m.HasTaps {
			testkit.Near(t, "the first sample", firstSample(r.NTF), 1, 1e-9)
			if peak := gridPeak(r.NTF); peak > s.Gamma && m.Name != "guaranteed" {
				t.Errorf("%s peaks at %.15g, over γ = %.15g", m.Name, peak, s.Gamma)
			}
			return
		}
		if (r.Status == Local) != (m.Name == "iir") || r.Status == Local && r.PeakGain > s.Gamma {
			t.Errorf("%s is %s, and peaks at %.15g with γ = %.15g", m.Name, r.Status, r.PeakGain, s.Gamma)
		}
		for _, pole := range r.NTF.Poles {
			if !(cmplx.Abs(pole) < 1) {
				t.Errorf("%s has a pole at %v", m.Name, pole)
			}
		}
		if slices.Contains(m.Keys, "gamma") && r.PeakGain > s.Gamma*maxPeakOverGamma {
			t.Errorf("%s peaks at %g, with γ = %g", m.Name, r.PeakGain, s.Gamma)
		}
	})
}

func TestMinmaxWhereGammaDoesNotBind(t *testing.T) {
	// The best 1 + a·z⁻¹ on a band up to ω is a = −cos ω, which peaks at sin ω.
	s := testkit.NewDice(1).Design("butterworth")
	s.Method = "minmax"
	s.Order = 1
	s.Gamma = 3
	s.BandsHz = [][2]float64{{0, s.SampleRateHz / 256}}
	r := designOptimal(t, s, testkit.Must(model.NewWeight(s)))
	testkit.Near(t, "the peak over sin ω", math.Sqrt(r.BandPeak)/math.Sin(2*math.Pi/256), 1, 1e-6)
}
