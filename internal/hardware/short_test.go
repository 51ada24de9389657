package hardware_test

import (
	"fmt"
	"strings"
	"testing"

	"ntflab/internal/hardware"
	"ntflab/internal/hardware/code"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/method"
	"ntflab/internal/study"
	"ntflab/internal/testkit"
	"ntflab/presets"
)

// lowOrderDesign returns a random design of order 4 or less that is stable on its own tones.
func lowOrderDesign(t *testing.T, dice *testkit.Dice) *study.Design {
	names := method.Names(func(m method.Method) bool { return m.Orders.Of == nil })
	for {
		s := dice.Modulator(names)
		if dice.IntN(3) > 0 { // The presets bring OSRs up to 1024, band priorities and other filters.
			preset := testkit.Must(presets.Load(presets.Names()[dice.IntN(len(presets.Names()))]))
			preset = testkit.Must(method.Switch(preset, s.Method))
			preset.Dither = s.Dither
			preset.DCZero = s.DCZero
			s = preset
		}
		s.Order = 1 + dice.IntN(4)
		s.Levels = []int{2, 2, 3, 5, 8, 17, 256, 257, 1000, 4096, 65536}[dice.IntN(11)]
		if s.Levels > 8 {
			s.Gamma = dice.Between(1.5, 12)
		}
		problem, err := study.Prepare(s)
		if err != nil {
			continue
		}
		d, err := problem.Solve(t.Context())
		if err != nil { // Not every method takes every band and order.
			continue
		}
		if run := testkit.Must(d.Run(t.Context(), d.Test(1<<14, s.Amplitude))); run.Stable && run.LostHz == 0 {
			return d
		}
	}
}

func TestLoopsOfOrderFourComputeIn32Bits(t *testing.T) {
	t.Parallel()
	for seed := range testkit.Count(2, 200) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			d := lowOrderDesign(t, testkit.NewDice(seed))
			o := hardware.Options{Bits: verify.Bits{Input: 16}}
			for _, o.Structure = range o.Structures(d.NTF, d.Spec.Levels, d.Stage.Pulse.Shape) {
				m, err := hardware.Build(t.Context(), roughSource(d), o)
				if err != nil && o.Structure == hardware.Compact { // Not every NTF has a chain.
					continue
				}
				overload(t, testkit.Must(m, err))
				if code.CCost(m.Structure).WordBits != 32 {
					t.Errorf("%s needs 64 bits for %s of order %d with %d levels, and has states of %d bits",
						o.Structure, d.Spec.Method, d.Spec.Order, d.Spec.Levels, m.StateBits())
				}
			}
		})
	}
}

// Each of these loops has a word of over 32 bits until it is shortened. The last also rounds its input, and must still
// give the mean of each code.
func TestShortenedWordsKeepTheLoopsPromises(t *testing.T) {
	t.Parallel()
	const (
		samples = 1 << 16
		// toleranceSteps allows the sum of the errors a few steps, where the dropped bits would leave hundreds.
		toleranceSteps = 4.0 / samples
	)
	for _, v := range []variant{
		{preset: "lp", method: "maxflat", order: 4, long: true},
		{preset: "rc-dac", method: "warped", order: 4, levels: 4096, long: true},
		{preset: "cd-audio", method: "differentiator", order: 2, levels: 1 << 24},
	} {
		if v.isSkipped() {
			continue
		}
		m := build(t, v.solve(t), hardware.Feedback, verify.Bits{Input: 16})
		if !strings.Contains(fmt.Sprint(m.Description), "let C compute") || code.CCost(m.Structure).WordBits != 32 {
			t.Errorf("%+v is not shortened to 32 bits", v)
		}
		checkPromises(t, m)
		if !m.ExactMean || v.levels == 0 {
			continue
		}
		loop := m.NewModel()
		const x = 12345
		var sumSteps float64
		for range samples {
			sumSteps += float64(loop.Step(x)) - float64(x+1<<15)*float64(v.levels-1)/(1<<16)
		}
		testkit.Near(t, "the mean's error in steps", sumSteps/samples, 0, toleranceSteps)
	}
}
