package solver

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/invalid"
	"ntflab/internal/testkit"
	"ntflab/model"
)

func TestRandomDesignsHaveAnExactZeroAtDC(t *testing.T) {
	eachSeed(t, testkit.Count(60, 3000), func(t *testing.T, dice *testkit.Dice) {
		s := dice.Design("")
		if dice.IntN(3) == 0 {
			s.Method = "warped"
			s.Order = 1 + dice.IntN(10)
			if dice.IntN(3) > 0 {
				s.Warp = new(1.9*dice.Float64() - 0.95)
			}
		}
		w := testkit.Must(model.NewWeight(s))
		free := solved(t, s, w)
		s.DCZero = true
		if err := Check(s, nil); err != nil {
			s = remedied(t, s, err)
			free = Result{}
		}
		r := solved(t, s, w)
		backward := slices.Clone(r.NTF.Taps)
		slices.Reverse(backward)
		if floats.Sum(r.NTF.Taps) != 0 || floats.Sum(backward) != 0 || r.NTF.Power(0) != 0 {
			t.Errorf("the taps sum to %g", floats.Sum(r.NTF.Taps))
		}
		zeros, _, _ := r.NTF.Roots()
		if !slices.Contains(zeros, 1) {
			t.Errorf("the zeros are %v", zeros)
		}
		testkit.Near(t, "the first sample", firstSample(r.NTF), 1, 1e-11)
		searched := s.Method == "warped" && s.Warp == nil // the bound is for one λ
		if gridPeak(r.NTF) > s.Gamma || r.NoisePower < free.NoiseBound && !searched {
			t.Errorf("the peak is %.15g at γ = %.15g; the noise is %g, and %g with no zero",
				gridPeak(r.NTF), s.Gamma, r.NoisePower, free.NoisePower)
		}
	})
}

var remedy = regexp.MustCompile(`^ntf.dc_zero: .* use a γ of ([\d.]+) or more(?:, an order of (\d+) or more)?`)

// remedied checks that what a refusal offers is the least that works, and returns s at that γ.
func remedied(t *testing.T, s model.Spec, refusal error) model.Spec {
	offer := remedy.FindStringSubmatch(refusal.Error())
	if offer == nil || !invalid.Is(refusal) {
		t.Fatal(refusal)
	}
	if order, err := strconv.Atoi(offer[2]); err == nil {
		higher := s
		higher.Order = order
		works := Check(higher, nil)
		higher.Order--
		if works != nil || Check(higher, nil) == nil {
			t.Errorf("%v; but at that order: %v", refusal, works)
		}
	}
	s.Gamma = testkit.Must(strconv.ParseFloat(offer[1], 64))
	lower := s
	lower.Gamma = max(s.Gamma*(1-2e-4)-0.002, 1.001)
	if Check(lower, nil) == nil {
		t.Errorf("%v; but %g works too", refusal, lower.Gamma)
	}
	return s
}

// The closed form and the semidefinite program are independent, and must agree on where the zero becomes possible.
func TestTheLeastGammaForAZeroAtDC(t *testing.T) {
	testkit.Near(t, "the least γ of 1 − z⁻¹", leastGammaFIR(1), 2, 1e-15)
	for _, order := range []int{1, 2, 3, 8, 31} {
		least := leastGammaFIR(order)
		if reachesZero(order, least*(1-1e-5), 0) || !reachesZero(order, least*(1+1e-5), 0) {
			t.Errorf("at order %d the program does not turn at γ = %g", order, least)
		}
		s := testkit.NewDice(order).Design("butterworth")
		s.Order = order
		s.DCZero = true
		w := testkit.Must(model.NewWeight(s))
		for _, excess := range []float64{-1e-9, 1e-13, 1e-9, 1e-6, 1e-3} {
			s.Gamma = least * (1 + excess)
			r, err := Design(t.Context(), s, w)
			refused := invalid.Is(err)
			if !refused && !(r.PeakGain <= s.Gamma && math.Abs(floats.Sum(r.NTF.Taps)) == 0) ||
				excess < 0 && !refused || excess >= 1e-6 && refused {
				t.Errorf("at order %d and γ = %.15g: %v, with a peak of %.15g", order, s.Gamma, err, r.PeakGain)
			}
		}
	}
}
