package solver

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/testkit"
	"ntflab/model"
)

// drawGuaranteed returns a design whose peak leaves some room for shaping.
func drawGuaranteed(dice *testkit.Dice) model.Spec {
	s := dice.Design("")
	s.Method = "guaranteed"
	s.Levels = []int{2, 3, 4, 9, 33, 257, 1 << 16}[dice.IntN(7)]
	if dice.IntN(3) == 0 {
		s.Dither = dice.Between(0.01, 0.4)
	}
	s.Peak = new(min(1, 1+s.Step()*(0.5-s.Dither)) * dice.Between(0.1, 0.999))
	return s
}

// worstInput runs an independent model of the error-feedback loop on the worst input and dither within a peak. It
// steers each error to the largest size, with the sign at which its tap will push the last sample upward, and makes the
// last input the whole peak. It returns the largest size of the quantizer's input, and of the error.
func worstInput(s model.Spec, taps []float64, peak float64) (maxInput, maxSeenError float64) {
	step := s.Step()
	order := len(taps) - 1
	errors := make([]float64, 0, order+1)
	// run returns the input of the quantizer and the error, for the next sample.
	run := func(u, dither float64) (y, e float64) {
		y = u
		for k := 1; k <= len(errors); k++ {
			y += taps[k] * errors[len(errors)-k]
		}
		v := min(max(step*math.Round((y+dither+1)/step)-1, -1), 1)
		return y + dither, v - y
	}
	for k := order; k >= 0; k-- {
		sign := math.Copysign(1, taps[k])
		u := peak
		dither := s.Dither * step
		if k > 0 {
			// Pick the smallest input that lands just past a threshold, where the error is largest.
			dither *= sign
			y, _ := run(0, dither)
			u = math.Remainder(-1+step/2+sign*1e-7*step-y, step)
			u = min(max(u, -peak), peak)
		}
		y, e := run(u, dither)
		errors = append(errors, e)
		maxInput = max(maxInput, math.Abs(y))
		maxSeenError = max(maxSeenError, math.Abs(e))
	}
	return maxInput, maxSeenError
}

func TestGuaranteedSurvivesItsWorstInput(t *testing.T) {
	eachSeed(t, testkit.Count(100, 4000), func(t *testing.T, dice *testkit.Dice) {
		s := drawGuaranteed(dice)
		w := testkit.Must(model.NewWeight(s))
		r := designOptimal(t, s, w)
		step := s.Step()
		maxError := step/2 + s.Dither*step
		limit := (1 + step/2 - s.Dither*step - *s.Peak) / maxError
		sum := floats.Norm(r.NTF.Taps[1:], 1)
		maxInput, maxSeenError := worstInput(s, r.NTF.Taps, *s.Peak)
		if r.NTF.Taps[0] != 1 || sum > limit || maxInput > 1+step/2 || maxSeenError > maxError {
			t.Errorf("the taps sum to %.15g of %.15g; the quantizer gets %.15g, and errs by %.15g steps",
				sum, limit, maxInput, maxSeenError/step)
		}
		// Where the limit on the one-norm binds and the input can steer every error, the guarantee is tight.
		if sum > limit*(1-1e-9) && *s.Peak > step/2 {
			if overloaded, _ := worstInput(s, r.NTF.Taps, *s.Peak+0.001); overloaded <= 1+step/2 {
				t.Errorf("a peak higher by 0.001 does not overload it, so this input is not the worst")
			}
		}
		testkit.Near(t, "the noise of the taps, over that reported",
			s.QuantizerNoise()*w.NoiseGain(r.NTF)/r.NoisePower, 1, 1e-6)
		checkNoRivalWins(t, dice, s, w, r, limit)
	})
}

// checkNoRivalWins checks that no other taps within the one-norm's limit beat the lower bound. It tries random changes
// to the optimum, and the design of the method fir, each scaled down to fit the limit.
func checkNoRivalWins(t *testing.T, dice *testkit.Dice, s model.Spec, w *model.Weight, r Result, limit float64) {
	underGamma := s
	underGamma.Method = "fir"
	rivals := [][]float64{designOptimal(t, underGamma, w).NTF.Taps}
	for range 20 {
		taps := append([]float64{}, r.NTF.Taps...)
		size := dice.Between(1e-6, 0.1)
		for range 2 {
			taps[1+dice.IntN(s.Order)] += size * dice.NormFloat64()
		}
		rivals = append(rivals, taps)
	}
	for _, taps := range rivals {
		floats.Scale(min(limit/floats.Norm(taps[1:], 1), 1), taps[1:])
		if noise := s.QuantizerNoise() * w.NoiseGain(model.NTF{Taps: taps}); noise < r.NoiseBound*(1-1e-6) {
			t.Errorf("taps within the limit have a noise of %g, under the bound of %g", noise, r.NoiseBound)
		}
	}
}
