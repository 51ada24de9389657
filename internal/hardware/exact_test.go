package hardware_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"ntflab/internal/hardware"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/testkit"
)

func TestTheMeanIsAConstantInputToItsLastCode(t *testing.T) {
	t.Parallel()
	const bits, samples = 11, 1 << 19
	for name, v := range map[string]variant{
		"fir":        {preset: "motor"},
		"warped":     {preset: "class-d", method: "warped", order: 4},
		"poles":      {preset: "rc-dac"},
		"slow pole":  {preset: "lp", method: "iir", order: 3},
		"six levels": {preset: "class-d", method: "iir", order: 4, levels: 6, dither: 0.5},
		"band-pass":  {preset: "bp", method: "warped", order: 5},
	} {
		v.dcZero = true
		for _, kind := range hardware.Structures() {
			t.Run(name+" "+kind, func(t *testing.T) {
				t.Parallel()
				m := build(t, v.solve(t), kind, verify.Bits{Input: bits})
				for _, code := range []int32{1, -1, -333} {
					loop := m.NewModel()
					var sum float64
					for n := range samples { // under a Hann window, so that the noise at its ends does not count
						sum += m.Value(loop.Step(code)) * (1 - math.Cos(2*math.Pi*float64(n)/samples))
					}
					testkit.Near(t, fmt.Sprint("the mean for ", code), math.Ldexp(sum/samples, bits-1), float64(code),
						0.02)
				}
				if !m.ExactMean {
					t.Error("it does not say so")
				}
			})
		}
	}
}

func TestCodesThatTheOutputHoldsPassUnchanged(t *testing.T) {
	t.Parallel()
	for _, v := range []variant{{preset: "cd-audio"}, {preset: "cd-audio", method: "iir"}} {
		m := build(t, v.solve(t), "", verify.Bits{Input: 24, Output: 16})
		checkPromises(t, m)
		loop := m.NewModel()
		dice := testkit.NewDice(1)
		passes := func(codes ...int32) bool {
			for range 2000 {
				codes = append(codes, dice.Int32N(1<<16)-1<<15)
			}
			return !slices.ContainsFunc(codes, func(code int32) bool { return loop.Step(code<<8) != code })
		}
		if !passes(0, 0, 1, -1, 32767, -32768) {
			t.Errorf("%s changes a code, from rest", v.method)
		}
		for range 5000 {
			loop.Step(dice.Int32N(1 << 20))
		}
		for range 1024 {
			loop.Step(0)
		}
		if !passes(0, 0, 0, 0) {
			t.Errorf("%s goes on with a noise of its own, after the music", v.method)
		}
	}
}

// With a dither of one step, the error has neither a mean nor a power that depends on the input.
func TestDitherMakesTheErrorIndependentOfTheInput(t *testing.T) {
	t.Parallel()
	const samples = 1 << 17
	d := variant{preset: "class-d", method: "iir", order: 2, levels: 9, dither: 1}.solve(t)
	var gain float64
	for k := range 1024 {
		gain += d.NTF.Power(math.Pi*(float64(k)+0.5)/1024) / 1024
	}
	for _, kind := range hardware.Structures() {
		m := build(t, d, kind, verify.Bits{Input: 16})
		for _, u := range []float64{0, 1.0 / 16, 1.0 / 8} {
			loop := m.NewModel()
			var sum, squares float64
			for range samples {
				e := m.Value(loop.Step(structure.Code(u, 16))) - u
				sum += e
				squares += e * e
			}
			testkit.Near(t, kind+": the error's mean", sum/samples, 0, 0.012*u+1e-4)
			testkit.Near(t, kind+": its power over the model's", squares/samples/(gain*d.Spec.QuantizerNoise()), 1,
				0.05)
		}
	}
}
