package hardware_test

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"ntflab/internal/hardware"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/testkit"
)

// meanErrorCodes returns how far the mean of a PCM modulator's output is from a constant input, in input codes. The
// mean is taken under a Hann window, which keeps the shaped noise and the first samples from leaking into it.
func meanErrorCodes(m *hardware.Modulator, loop *structure.Model, x int32, samples int) float64 {
	codesPerStep := math.Ldexp(1, m.InputBits()-m.OutputBits())
	var sum float64
	for n := range samples {
		weight := 1 - math.Cos(2*math.Pi*float64(n)/float64(samples))
		sum += weight * (float64(loop.Step(x))*codesPerStep - float64(x))
	}
	return sum / float64(samples)
}

func TestTheMeanOfPCMCodesIsExactNextToTheRails(t *testing.T) {
	t.Parallel()
	// toleranceCodes is far under one code. A loop that empties its states at a rail is off by more than two.
	const toleranceCodes = 0.02
	for name, c := range map[string]struct {
		variant
		inputBits, outputBits int
	}{
		"an LED dimmer": {variant{preset: "class-d", method: "differentiator", order: 2}, 12, 8},
		"taps, dither":  {variant{method: "fir", order: 3, dither: 1, dcZero: true, long: true}, 16, 8},
		"three bits":    {variant{method: "differentiator", order: 2, long: true}, 8, 3},
		"one bit":       {variant{method: "differentiator", order: 2, long: true}, 6, 1},
		"few, dither":   {variant{method: "iir", order: 2, dither: 1, dcZero: true, long: true}, 8, 4},
		"order 1":       {variant{method: "differentiator", order: 1, long: true}, 12, 8},
		"order 4":       {variant{method: "differentiator", order: 4, long: true}, 16, 8},
		"poles":         {variant{method: "iir", order: 3, dcZero: true, long: true}, 16, 10},
		"all-pass":      {variant{method: "warped", order: 4, dcZero: true, long: true}, 16, 12},
		"32 bits":       {variant{method: "maxflat", order: 4, long: true}, 32, 24},
	} {
		if c.isSkipped() {
			continue
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c.preset = cmp.Or(c.preset, "motor")
			c.levels = 1 << c.outputBits
			m := build(t, c.solve(t), "", verify.Bits{Input: c.inputBits, Output: c.outputBits})
			step := int32(1) << (c.inputBits - c.outputBits)
			bottom := int32(-1) << (c.inputBits - 1)
			top := ^bottom - (step - 1)
			// In this model each code follows the one before with no reset, and so follows a step from the other rail.
			loop := overload(t, m)
			for _, distance := range []int32{1, 2, 0, 3, step/2 + 1, step - 1, step + 1} {
				for _, x := range []int32{min(bottom+distance, top), max(top-distance, bottom)} {
					for start, model := range map[string]*structure.Model{"rest": m.NewModel(), "a step": loop} {
						off := meanErrorCodes(m, model, x, int(step)<<testkit.Count(9, 11))
						testkit.Near(t, fmt.Sprint("the mean's error at ", x, " from ", start), off, 0, toleranceCodes)
					}
				}
			}
			for n := range 1 << 12 {
				if output := loop.Step(^bottom); n > 1<<11 && output != top/step {
					t.Fatalf("the highest input gives %d, which is not the top code", output)
				}
			}
			if m.Warnings != nil {
				t.Errorf("got the warnings %q", m.Warnings)
			}
		})
	}
}

func TestAWarningNamesTheCodesWhoseMeanIsOff(t *testing.T) {
	t.Parallel()
	const (
		samples        = 1 << 13
		toleranceCodes = 0.1
	)
	d := variant{preset: "rc-dac", method: "differentiator", order: 4, levels: 32}.solve(t)
	m := buildRoughly(t, d, "", verify.Bits{Input: 9, Output: 5})
	warnings := strings.Join(m.Warnings, "\n")
	found := regexp.MustCompile(`under about (\S+) and over about (\d+).*order 2 .* exact`).FindStringSubmatch(warnings)
	if found == nil {
		t.Fatalf("got the warnings %q", warnings)
	}
	low, high := testkit.Must(strconv.Atoi(found[1])), testkit.Must(strconv.Atoi(found[2]))
	// margin is one output step, in input codes. The warning must not give up a step more than it has to.
	const margin = 16
	var worstUnder, worstOver float64
	for x := low - margin; x <= high+margin; x++ {
		isInside := x >= low && x <= high
		if isInside && !testkit.Long() && x > low+margin && x < high-margin {
			continue
		}
		off := math.Abs(meanErrorCodes(m, m.NewModel(), int32(x), samples))
		switch {
		case isInside:
			testkit.Near(t, fmt.Sprint("the error of the mean at ", x), off, 0, toleranceCodes)
		case x < low:
			worstUnder = max(worstUnder, off)
		default:
			worstOver = max(worstOver, off)
		}
	}
	if min(worstUnder, worstOver) < toleranceCodes {
		t.Errorf("the mean is only %g and %g codes off past the limits in %q", worstUnder, worstOver, warnings)
	}
}
