package compact_test

import (
	"math"
	"slices"
	"testing"

	"ntflab/internal/hardware/compact"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/study"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/presets"
)

// referenceOf solves a design, and returns what the builder needs. Its runs are shorter unless the tests are long.
func referenceOf(t *testing.T, spec model.Spec, inputBits int, rateHz float64) (*verify.Reference, compact.Reduction) {
	source := testkit.Must(testkit.Must(study.Prepare(spec)).Solve(t.Context())).ForHardware()
	source.Test.Samples = testkit.Count(1<<16, source.Test.Samples)
	source.LoudClocks = testkit.Count(1<<18, source.LoudClocks)
	source.InputRateHz = rateHz
	reference := testkit.Must(verify.NewReference(t.Context(), source.FloatModel, verify.Bits{Input: inputBits}))
	return reference, source.Reduction
}

// fit returns the compact loop of a preset, with the given peak of dither in quantizer steps. It checks that the
// signal's gain is as flat as documented.
func fit(t *testing.T, preset string, ditherSteps float64, inputBits int) *verify.Modulator {
	const unknownRateHz = 0
	spec := testkit.Must(presets.Load(preset))
	spec.Dither = ditherSteps
	reference, reduction := referenceOf(t, spec, inputBits, unknownRateHz)
	m := testkit.Must(compact.Fit(t.Context(), reference, reduction))
	if m.GainErrorDB > 0.1 {
		t.Errorf("the signal's gain is %.2f dB off in band", m.GainErrorDB)
	}
	return m
}

func TestALongFIRBecomesAShortLoopWithNoMultiplier(t *testing.T) {
	t.Parallel()
	m := fit(t, "class-d", 0.3, 16)
	for _, step := range m.Steps {
		if sum, isSum := step.Operation.(*structure.Sum); isSum {
			for _, term := range sum.Terms {
				if _, isShift := term.LeftShift(); !isShift {
					t.Errorf("%s multiplies by %d", m.Words[step.Result].Name, term.Gain)
				}
			}
		}
	}
	if m.Order() > 4 {
		t.Errorf("24 taps were reduced only to order %d", m.Order())
	}
}

// The preset's order of 8 could be built as it is, but the first-order design is as quiet.
func TestAnOptimalFIRIsReducedEvenIfItCouldBeBuilt(t *testing.T) {
	t.Parallel()
	if m := fit(t, "motor", 0, 16); m.Order() != 1 {
		t.Errorf("the order is %d, want 1", m.Order())
	}
}

func TestAThirdOrderLoop(t *testing.T) {
	t.Parallel()
	const inputBits = 24
	m := fit(t, "rc-dac", 0, inputBits)

	t.Run("keeps its NTF", func(t *testing.T) {
		if c := m.Change; c.NoiseDB > 0.1 || c.BandDB > 0.3 || c.PeakGainShare > 0.015 {
			t.Errorf("the NTF changed by %+v", c)
		}
	})

	t.Run("is reset by an overload, and then settles", func(t *testing.T) {
		model := m.NewModel()
		for n := 0; model.Value(m.Restart) == 0; n++ {
			if n == verify.MaxRecoverySamples {
				t.Fatal("a full-scale input never sets the overload flag")
			}
			model.Step(structure.Code(1, inputBits))
		}
		model.Step(0)
		for state := range m.Order() {
			if value := model.Value(structure.Signal(state)); value != 0 {
				t.Errorf("state %d is %d after the reset", state, value)
			}
		}
		overloads := model.Overloads
		for n := range verify.MaxRecoverySamples {
			model.Step(structure.Code(0.3*math.Sin(float64(n)/1000), inputBits))
		}
		if model.Overloads > overloads {
			t.Error("it overloads again on a small tone")
		}
	})

	t.Run("uses the input's last bit", func(t *testing.T) {
		statesAfter := func(code int32) (states []int64) {
			model := m.NewModel()
			model.Step(code)
			for state := range m.Order() {
				states = append(states, model.Value(structure.Signal(state)))
			}
			return states
		}
		if slices.Equal(statesAfter(0), statesAfter(1)) {
			t.Error("the codes 0 and 1 give the same states")
		}
	})
}
