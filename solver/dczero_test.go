package solver

import (
	"context"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/invalid"
	"ntflab/internal/method"
	"ntflab/internal/testkit"
	"ntflab/model"
)

func TestRandomDesignsHaveAnExactZeroAtDC(t *testing.T) {
	eachSeed(t, testkit.Count(30, 3000), func(t *testing.T, dice *testkit.Dice) {
		s := dice.Design("")
		if dice.IntN(3) == 0 {
			s.Method = "warped"
			s.Order = 1 + dice.IntN(10)
			if dice.IntN(3) > 0 {
				s.Warp = new(1.9*dice.Float64() - 0.95)
			}
		}
		w := testkit.Must(model.NewWeight(s))
		noZero := designOptimal(t, s, w)
		s.DCZero = true
		if err := Check(s, nil); err != nil {
			s = checkRemedy(t, s, err)
			noZero = Result{}
		}
		r := designOptimal(t, s, w)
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
		searched := s.Method == "warped" && s.Warp == nil // a bound holds only for its own λ
		if gridPeak(r.NTF) > s.Gamma || r.NoisePower < noZero.NoiseBound && !searched {
			t.Errorf("the peak is %.15g at γ = %.15g; the noise is %g, and %g with no zero",
				gridPeak(r.NTF), s.Gamma, r.NoisePower, noZero.NoisePower)
		}
	})
}

// remedyPattern captures the γ and the order that a refusal of a zero at DC offers.
var remedyPattern = regexp.MustCompile(`^ntf.dc_zero: .* use a γ of ([\d.]+) or more(?:, an order of (\d+) or more)?`)

// checkRemedy checks that the order and the γ that a refusal offers are the lowest that work. It returns s with that γ.
func checkRemedy(t *testing.T, s model.Spec, refusal error) model.Spec {
	offer := remedyPattern.FindStringSubmatch(refusal.Error())
	if offer == nil || !invalid.Is(refusal) {
		t.Fatal(refusal)
	}
	if order, err := strconv.Atoi(offer[2]); err == nil {
		higher := s
		higher.Order = order
		errAtOrder := Check(higher, nil)
		higher.Order--
		if errAtOrder != nil || Check(higher, nil) == nil {
			t.Errorf("%v; but at that order: %v", refusal, errAtOrder)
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
func TestTheLowestGammaForAZeroAtDC(t *testing.T) {
	testkit.Near(t, "the lowest γ of 1 − z⁻¹", minGammaFIR(1), 2, 1e-15)
	for _, order := range []int{1, 2, 3, 8, 31} {
		minGamma := minGammaFIR(order)
		if allowsDCZero(order, minGamma*(1-1e-5), 0) || !allowsDCZero(order, minGamma*(1+1e-5), 0) {
			t.Errorf("at order %d the program does not start to allow the zero at γ = %g", order, minGamma)
		}
		s := testkit.NewDice(order).Design("butterworth")
		s.Order = order
		s.DCZero = true
		w := testkit.Must(model.NewWeight(s))
		// Under the lowest γ the design must be refused, and from a millionth over it must not be. In between, either
		// outcome is right, so long as an NTF that is returned keeps to γ and has the zero.
		for _, shareOver := range []float64{-1e-9, 1e-13, 1e-9, 1e-6, 1e-3} {
			s.Gamma = minGamma * (1 + shareOver)
			r, err := Design(t.Context(), s, w)
			refused := invalid.Is(err)
			if !refused && !(r.PeakGain <= s.Gamma && math.Abs(floats.Sum(r.NTF.Taps)) == 0) ||
				shareOver < 0 && !refused || shareOver >= 1e-6 && refused {
				t.Errorf("at order %d and γ = %.15g: %v, with a peak of %.15g", order, s.Gamma, err, r.PeakGain)
			}
		}
	}
}

// A solve at a lower γ proves a higher bound, which does not hold at the γ that was asked for.
func TestASecondSolveForTheZeroKeepsTheFirstBound(t *testing.T) {
	s, w := lowPass()
	s.Order = 2
	s.Gamma = 3.9
	s.DCZero = true
	overGamma := method.Solution{NTF: model.NTF{Taps: []float64{1, -2, 1}}} // peaks at 4
	overGamma.Bound = w.NoiseGain(overGamma.NTF)
	underGamma := method.Solution{NTF: model.NTF{Taps: []float64{1, -1, 0}}}
	underGamma.Bound = w.NoiseGain(underGamma.NTF)
	solve := func(context.Context, method.Problem) (method.Solution, error) { return underGamma, nil }

	found := testkit.Must(makeDCZeroExact(t.Context(), fir.Problem(s, w), overGamma, solve))
	r := testkit.Must(resultOf(fir, found, s, w))
	testkit.Near(t, "the gap", r.Gap, 1-overGamma.Bound/underGamma.Bound, 1e-12)
	if r.Status != Inaccurate || !strings.HasPrefix(r.Reason, "making the zero at DC exact") {
		t.Errorf("it is %s, because %q", r.Status, r.Reason)
	}
}
