package hardware

import (
	"fmt"
	"math"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/limits"
	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/numeric/pulse"
	"ntflab/internal/simulation/stage"
)

// This file has what concerns the timer that makes a modulator's pulses.

// checkOutputBits returns an error if PCM codes are asked of a design whose codes drive pins.
func checkOutputBits(bits verify.Bits, output stage.Config) error {
	if bits.Output == 0 || !output.IsReal {
		return nil
	}
	return invalid.Key("output-bits", "it gives signed PCM codes for another converter, but the pins of an [output] "+
		"table take a level's index; leave out either")
}

// timerAdvice says how PWM can keep its tick clock and still take an input's rate, or else that it cannot.
func timerAdvice(output stage.Config, rateHz float64) string {
	// maxStepsRatio bounds the search. Beyond it the design would be another one, with a much longer or shorter frame.
	const maxStepsRatio = 2
	steps := output.Pulse.Steps
	codesPerSecond := output.FrameRateHz * float64(steps)
	minSteps := max(steps/maxStepsRatio, limits.MinPWMLevels-1)
	maxSteps := min(steps*maxStepsRatio, limits.MaxPWMLevels-1)
	for distance := 1; distance <= steps; distance++ {
		for _, n := range []int{steps - distance, steps + distance} {
			frameRateHz := codesPerSecond / float64(n)
			if n >= minSteps && n <= maxSteps && divides(rateHz, frameRateHz) {
				return fmt.Sprintf("the nearest N that works at this clock is %d (--levels %d --fs %s)",
					n, n+1, si.Exact(math.Round(frameRateHz*100)/100))
			}
		}
	}
	return fmt.Sprintf("no N from %d to %d works at this clock", minSteps, maxSteps)
}

// timerDescription returns the lines of a generated file's header that say how to turn the output into pulses. For NRZ
// only a bridge needs any.
func timerDescription(output stage.Config) []string {
	format := output.Pulse
	n := format.Steps
	legs := fmt.Sprintf("k = %d turns on the first leg alone, and k = 0 the second alone", n)
	if n > 1 {
		legs += "; k = 1 leaves both low"
	}
	if format.Shape == pulse.NRZ && format.Bridge {
		return []string{"", "The output k drives a bridge:", legs + ".", ""}
	}
	if format.Shape == pulse.NRZ {
		return nil
	}
	rows := [][2]string{{"clock", fmt.Sprintf("%s, for %d ticks in a frame",
		si.Hz(output.TickHz()), format.TicksPerFrame())}}
	add := func(name, row string, values ...any) {
		rows = append(rows, [2]string{name, fmt.Sprintf(row, values...)})
	}
	load := "as the count returns to 0"
	switch format.Shape {
	case pulse.RZ:
		add("polarity", "a pin that k turns on is high in the first tick, and every pin is low in the second")
		load = "between frames"
	case pulse.Edge:
		add("counting", "up, from 0 to the top value %d (edge-aligned)", n-1)
		add("polarity", "the pin is high while the count is under the compare value, for the first k ticks")
	case pulse.Center:
		add("counting", "up from 0 to the top value %d, and down again (center-aligned)", n)
		add("polarity", "the pin is high for 2k ticks: while the count is under the compare value")
		add("", "on the way up, and at most that value on the way down")
		load = "at the top of the count, so that the pulse stays symmetric"
	case pulse.NearCenter:
		add("counting", "up, from 0 to the top value %d", n-1)
		add("polarity", "the pin rises at the count (%d - k) / 2, rounded down, and stays high for k ticks", n)
	}
	if format.Shape.IsPWM() {
		add("compare", "k, which is always from %d to %d", format.MinCode(), format.MaxCode())
	}
	if format.Shape.IsPWM() && format.Bridge {
		add("bridge", "the first leg takes k and the second %d - k, with the same counter and polarity", n)
	} else if format.Bridge {
		add("bridge", "%s", legs)
	}
	add("each frame", "take one step, at %s; a new k must take effect only", si.Hz(output.FrameRateHz))
	add("", "%s", load)
	lines := []string{"", "The output k sets a frame's pulse. Set the timer up like this:", ""}
	for _, row := range rows {
		lines = append(lines, text.ASCII(fmt.Sprintf("    %-11s %s", row[0], row[1])))
	}
	return append(lines, "")
}
