package source

import (
	"cmp"
	"math"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/limits"
	"ntflab/internal/base/si"
	"ntflab/internal/input/designfile"
	"ntflab/internal/method"
	"ntflab/internal/numeric/pulse"
	"ntflab/internal/numeric/quantizer"
	"ntflab/model"
)

// A board has one clock that makes the edges, the tick clock. The functions in this file change how the pulses use that
// clock, and give the design the fs and the levels that follow.

const (
	// clockDigits is how many significant digits a tick clock keeps. It drops the rounding error of a frame rate such
	// as 12.288 MHz/18, so that the clock stays the same however often N changes.
	clockDigits = 12
	// firstFramesPerPeriod is the least number of frames in a period of the signal's highest frequency that a design
	// gets when it first becomes PWM, if its clock allows. That is an OSR of 16, at which a low order is enough.
	firstFramesPerPeriod = 32
	// minFirstSteps and maxFirstSteps bound the N that it gets. Every shape has a correction in this range.
	minFirstSteps = pulse.MinInLoopSteps
	maxFirstSteps = pulse.MaxInLoopSteps
	// maxCoarsePeak is the input peak that a design keeps when it leaves PWM for two or three levels: −6 dBFS.
	maxCoarsePeak = 0.5
	// maxClockDivider bounds the search for a clock whose pulses are long enough for the stage.
	maxClockDivider = 1 << 16
)

// PulseShape returns the shape of a valid design's pulses.
func PulseShape(s model.Spec) pulse.Shape {
	shape, _ := pulse.Named(s.Output.Pulse)
	return shape
}

func ticksPerFrame(s model.Spec) float64 {
	return float64(pulse.Format{Shape: PulseShape(s), Steps: s.Levels - 1}.TicksPerFrame())
}

// TickHz returns the rate of a valid design's tick clock.
func TickHz(s model.Spec) float64 { return si.Round(s.SampleRateHz*ticksPerFrame(s), clockDigits) }

// AtTickClock returns s with another pulse and number of levels, and with the fs at which they use a tick clock. The
// result is not checked.
func AtTickClock(s model.Spec, shape pulse.Shape, levels int, tickHz float64) model.Spec {
	s = s.Clone()
	s.Output.Pulse = shape.String()
	s.Levels = levels
	s.SampleRateHz = tickHz / ticksPerFrame(s)
	return s
}

// HighestHz returns the highest frequency of some signal bands and tones.
func HighestHz(bandsHz [][2]float64, tonesHz []float64) (highestHz float64) {
	for _, band := range bandsHz {
		highestHz = max(highestHz, band[1])
	}
	for _, hz := range tonesHz {
		highestHz = max(highestHz, hz)
	}
	return highestHz
}

// WithSteps returns a PWM design with the typed N, at the same tick clock. It refuses an N whose frames are too slow
// for the signal, which reaches up to signalHz.
func WithSteps(s model.Spec, typed string, signalHz float64) (model.Spec, error) {
	steps, err := si.ParseInt(typed)
	err = cmp.Or(err, invalid.Range("", steps, limits.MinPWMLevels-1, limits.MaxPWMLevels-1))
	if err != nil {
		return s, err
	}
	next := AtTickClock(s, PulseShape(s), steps+1, TickHz(s))
	if next.SampleRateHz < s.SampleRateHz && next.SampleRateHz <= 2*signalHz {
		maxSteps := math.Ceil(float64(steps)*next.SampleRateHz/(2*signalHz)) - 1
		return s, invalid.Input(
			"%d steps leave an fs of %s, too low for a signal up to %s; use at most %g, or raise fs",
			steps, si.Hz(next.SampleRateHz), si.Hz(signalHz), max(maxSteps, float64(s.Levels-1)))
	}
	return next, nil
}

// WithPulse returns s with the typed pulse shape, for a signal that reaches up to signalHz. It keeps the tick clock,
// with two exceptions. If the frames would be too slow for the signal, it keeps fs and the levels. If the pulses would
// be too short for the stage, it halves the clock until they are not.
//
// A design that becomes PWM gets an N that suits its clock. One that leaves PWM gets the levels of its pins, and no
// higher a γ or an amplitude than so few levels usually take.
func WithPulse(s model.Spec, typed string, signalHz float64) (model.Spec, error) {
	named, err := designfile.Set(s, "output.pulse", typed)
	if err != nil {
		return s, err
	}
	shape := PulseShape(named)
	tickHz := TickHz(s)
	levels := s.Levels
	switch wasPWM := PulseShape(s).IsPWM(); {
	case shape.IsPWM() && !wasPWM:
		levels = firstSteps(shape, tickHz, signalHz) + 1
	case wasPWM && !shape.IsPWM():
		levels = pulse.Format{Shape: pulse.Edge, Bridge: s.Output.Bridge}.Pins() + 1
		s = calmedFor(s, levels)
		s.Output.Uncorrected = false
	}
	next := AtTickClock(s, shape, levels, tickHz)
	if next.SampleRateHz <= 2*signalHz {
		next.SampleRateHz = s.SampleRateHz
		if shape.IsPWM() { // So slow a loop needs all the levels that it has.
			next.Levels = min(max(s.Levels, levels), limits.MaxPWMLevels)
		}
		return next, nil
	}
	for divider := 1.0; divider <= maxClockDivider; divider *= 2 {
		if slower := AtTickClock(s, shape, levels, tickHz/divider); slower.Validate() == nil {
			return slower, nil
		}
	}
	return next, nil // Validation will say what is wrong with it.
}

// firstSteps returns the N for a design that becomes PWM: a power of two, and the highest that leaves enough frames.
func firstSteps(shape pulse.Shape, tickHz, signalHz float64) int {
	frameHz := func(steps int) float64 {
		return tickHz / float64(pulse.Format{Shape: shape, Steps: steps}.TicksPerFrame())
	}
	steps := maxFirstSteps
	for steps > minFirstSteps && frameHz(steps) < firstFramesPerPeriod*signalHz {
		steps /= 2
	}
	return steps
}

// calmedFor lowers γ and the amplitude to what a quantizer of two or three levels usually takes. With its step Δ, that
// γ is 1 + 1/Δ, which for one bit is the 1.5 of Lee's criterion.
func calmedFor(s model.Spec, levels int) model.Spec {
	if method.Of(s).HasGamma() {
		s.Gamma = min(s.Gamma, 1+quantizer.New(levels).StepsPerUnit())
	}
	const digits = 2
	s.Amplitude = min(s.Amplitude, si.Round(maxCoarsePeak/float64(max(len(s.TonesHz), 1)), digits))
	return s
}
