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
	const (
		bits = 11
		// toleranceCodes is far under one code, so an input that lost its last bit would fail.
		toleranceCodes = 0.02
	)
	samples := testkit.Count(1<<17, 1<<19)
	for name, v := range map[string]variant{
		"fir":        {preset: "motor", long: true},
		"warped":     {preset: "class-d", method: "warped", order: 4, long: true},
		"poles":      {preset: "rc-dac"},
		"slow pole":  {preset: "lp", method: "iir", order: 3, long: true},
		"six levels": {preset: "class-d", method: "iir", order: 4, levels: 6, dither: 0.5, long: true},
		"band-pass":  {preset: "bp", method: "warped", order: 5, long: true},
	} {
		if v.isSkipped() {
			continue
		}
		v.dcZero = true
		for _, kind := range hardware.Structures() {
			t.Run(name+" "+kind, func(t *testing.T) {
				t.Parallel()
				m := buildRoughly(t, v.solve(t), kind, verify.Bits{Input: bits})
				for _, code := range []int32{1, -1, -333} {
					loop := m.NewModel()
					var sum float64
					// The mean is taken under a Hann window, which keeps the shaped noise from leaking into it.
					for n := range samples {
						sum += m.Value(loop.Step(code)) * (1 - math.Cos(2*math.Pi*float64(n)/float64(samples)))
					}
					meanCodes := math.Ldexp(sum/float64(samples), bits-1)
					testkit.Near(t, fmt.Sprint("the mean for ", code), meanCodes, float64(code), toleranceCodes)
				}
				if !m.ExactMean {
					t.Error("ExactMean is not set")
				}
			})
		}
	}
}

// When 24 bits are cut to 16 with no dither, an input that 16 bits can hold must come out unchanged: at once from rest,
// and soon after any other input.
func TestCodesThatTheOutputHoldsPassUnchanged(t *testing.T) {
	t.Parallel()
	const (
		inputBits  = 24
		outputBits = 16
		// settleSamples is the documented time after which the shaped noise of earlier input has ended.
		settleSamples = 1024
	)
	for _, v := range []variant{{preset: "cd-audio"}, {preset: "cd-audio", method: "iir", long: true}} {
		if v.isSkipped() {
			continue
		}
		m := build(t, v.solve(t), "", verify.Bits{Input: inputBits, Output: outputBits})
		checkPromises(t, m)
		loop := m.NewModel()
		dice := testkit.NewDice(1)
		// passes reports whether the given output codes, and then many random codes, all come out unchanged.
		passes := func(codes ...int32) bool {
			for range 2000 {
				codes = append(codes, dice.Int32N(1<<outputBits)-1<<(outputBits-1))
			}
			isChanged := func(code int32) bool { return loop.Step(code<<(inputBits-outputBits)) != code }
			return !slices.ContainsFunc(codes, isChanged)
		}
		if !passes(0, 0, 1, -1, 32767, -32768) {
			t.Errorf("%+v changes a code, from rest", v)
		}
		// This input uses the low bits, and so starts the noise shaping.
		for range 5000 {
			loop.Step(dice.Int32N(1 << 20))
		}
		for range settleSamples {
			loop.Step(0)
		}
		if !passes(0, 0, 0, 0) {
			t.Errorf("%+v still makes noise after the input has fallen silent", v)
		}
	}
}

// With triangular dither whose peak is one step, neither the mean nor the power of the error depends on the input.
func TestDitherMakesTheErrorIndependentOfTheInput(t *testing.T) {
	t.Parallel()
	const (
		samples = 1 << 17
		// points is the number of frequencies over which the NTF's power gain is averaged.
		points = 1024
		// gainTolerance is just over the 0.1 dB by which the compact structure's signal gain may be off.
		gainTolerance = 0.012
		// meanTolerance and powerTolerance allow for the scatter over this number of samples.
		meanTolerance  = 1e-4
		powerTolerance = 0.05
	)
	d := variant{preset: "class-d", method: "iir", order: 2, levels: 9, dither: 1}.solve(t)
	var powerGain float64
	for k := range points {
		powerGain += d.NTF.Power(math.Pi*(float64(k)+0.5)/points) / points
	}
	wantPower := powerGain * d.Spec.QuantizerNoise()
	for _, kind := range hardware.Structures() {
		m := buildRoughly(t, d, kind, verify.Bits{Input: 16})
		for _, u := range []float64{0, 1.0 / 16, 1.0 / 8} {
			loop := m.NewModel()
			var sum, squares float64
			for range samples {
				e := m.Value(loop.Step(structure.Code(u, 16))) - u
				sum += e
				squares += e * e
			}
			testkit.Near(t, kind+": the error's mean", sum/samples, 0, gainTolerance*u+meanTolerance)
			testkit.Near(t, kind+": the error's power over the predicted", squares/samples/wantPower, 1, powerTolerance)
		}
	}
}
