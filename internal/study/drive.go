package study

import (
	"math"
	"slices"

	"ntflab/internal/base/limits"
	"ntflab/internal/numeric/pulse"
	"ntflab/model"
)

// Driver is a kind of hardware that makes the pulses, with the edges that such hardware usually has.
type Driver struct {
	// Name is one word, and Summary says in a line what is assumed.
	Name, Summary string
	// UsualClockHz is a common tick clock for it.
	UsualClockHz float64
	// Output has its edges, and no pulse.
	Output model.Output

	// shapes are the pulses that it can make.
	shapes []pulse.Shape
	// minTicksPerFrame and maxFrameHz, unless they are 0, limit how fast its frames can be.
	minTicksPerFrame int
	maxFrameHz       float64
}

// Drivers returns the drivers that a first design can be made for. Their edges are those of the PWM presets.
func Drivers() []Driver {
	const (
		// pllJitterS is the jitter of a clock from the PLL of an FPGA or a microcontroller.
		pllJitterS = 50e-12
		// ticksToCompute is the time that a processor at the timer's clock needs in each frame: a loop of about a
		// hundred instructions, and the interrupt around it.
		ticksToCompute = 192
		// maxBridgeHz is about the fastest that class-D bridges switch. Their losses grow with the rate.
		maxBridgeHz = 500e3
	)
	return []Driver{
		{
			Name:         "pin",
			Summary:      "an FPGA's pin, with 1 ns of skew and 50 ps of jitter",
			UsualClockHz: 12.288e6,
			Output:       model.Output{SkewS: usualSkewS, JitterS: pllJitterS},
			shapes:       []pulse.Shape{pulse.NRZ, pulse.RZ, pulse.NearCenter, pulse.Center},
		},
		{
			Name:             "timer",
			Summary:          "a microcontroller's PWM timer, with 2 ns of skew and 50 ps of jitter",
			UsualClockHz:     48e6,
			Output:           model.Output{SkewS: 2e-9, JitterS: pllJitterS},
			shapes:           []pulse.Shape{pulse.Center, pulse.Edge},
			minTicksPerFrame: ticksToCompute,
		},
		{
			Name:         "bridge",
			Summary:      "a power bridge, with 20 ns of skew, pulses from 60 ns, and no dead time yet",
			UsualClockHz: 49.152e6,
			Output:       model.Output{Bridge: true, MinPulseS: 60e-9, SkewS: 20e-9, JitterS: pllJitterS},
			shapes:       []pulse.Shape{pulse.NRZ, pulse.Edge, pulse.Center},
			maxFrameHz:   maxBridgeHz,
		},
	}
}

// Drive is what an engineer knows of the hardware before there is a design.
type Drive struct {
	Driver
	// ClockHz is the tick clock.
	ClockHz float64
	// MaxFrameHz is the highest fs that is wanted. If it is 0, the driver's own limit applies.
	MaxFrameHz float64
	// IsAudio says that the input will be PCM at one of the usual rates.
	IsAudio bool
}

// FrameLimitHz returns the highest fs that is tried.
func (d Drive) FrameLimitHz() float64 {
	switch {
	case d.MaxFrameHz != 0:
		return min(d.MaxFrameHz, d.ClockHz)
	case d.maxFrameHz != 0:
		return min(d.maxFrameHz, d.ClockHz)
	}
	return d.ClockHz / float64(max(d.minTicksPerFrame, 1))
}

// pcmRatesHz are the usual rates of audio samples, the commonest first.
var pcmRatesHz = []float64{48000, 44100, 16000, 8000}

// maxPCMRateError is how far fs may be from a multiple of the PCM's rate, as a share. It is just under what an
// export accepts.
const maxPCMRateError = 0.99 * limits.MaxInputRateError

// PCMRateHz returns a usual rate of audio samples that divides fs and can carry a signal up to signalHz, or else 0.
func PCMRateHz(frameHz, signalHz float64) float64 {
	for _, rateHz := range pcmRatesHz {
		multiple := math.Round(frameHz / rateHz)
		if rateHz >= 2*signalHz && math.Abs(multiple*rateHz/frameHz-1) <= maxPCMRateError {
			return rateHz
		}
	}
	return 0
}

// stepRateHz returns how many of PWM's steps pass in a second, which is N times fs.
func stepRateHz(shape pulse.Shape, tickHz float64) float64 {
	return tickHz / float64(pulse.Format{Shape: shape, Steps: 1}.TicksPerFrame())
}

// maxStepsAt returns the highest N whose frames are at least as fast as minFrameHz.
func maxStepsAt(shape pulse.Shape, tickHz, minFrameHz float64) int {
	return int(min(stepRateHz(shape, tickHz)/minFrameHz, limits.MaxPWMLevels-1))
}

// levelsToTry returns the numbers of levels that are tried for s with a shape, for a signal up to signalHz.
func (d Drive) levelsToTry(s model.Spec, shape pulse.Shape, signalHz float64) (levels []int) {
	if !shape.IsPWM() {
		if stepRateHz(shape, d.ClockHz) > d.FrameLimitHz() {
			return nil
		}
		return []int{pulse.Format{Shape: shape, Steps: 1, Bridge: d.Output.Bridge}.Pins() + 1}
	}
	// slack keeps a limit that is a whole number of steps, but for rounding, from costing one more.
	const slack = 1e-9
	minSteps := max(int(math.Ceil(stepRateHz(shape, d.ClockHz)/d.FrameLimitHz()-slack)), minSweptSteps)
	maxSteps := maxStepsAt(shape, d.ClockHz, minFramesPerPeriod*signalHz)
	if shape == pulse.NearCenter { // It has no correction outside this range.
		minSteps = max(minSteps, pulse.MinInLoopSteps)
		maxSteps = min(maxSteps, pulse.MaxInLoopSteps)
	}
	for _, steps := range append(roundSteps(s, shape, d.ClockHz, signalHz), minSteps) {
		if steps >= minSteps && steps <= maxSteps {
			levels = append(levels, d.nearestForPCM(shape, steps, minSteps, maxSteps, signalHz)+1)
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(levels)))
}

// nearestForPCM returns the N nearest to steps, from minSteps to maxSteps, whose fs suits the commonest rate of PCM
// that any does. It returns steps if the input is not audio, or if no such N is near.
func (d Drive) nearestForPCM(shape pulse.Shape, steps, minSteps, maxSteps int, signalHz float64) int {
	// reachDivisor lets N move by a fifth, which is half way to the next of the roundSteps.
	const reachDivisor = 5
	best := steps
	var bestRateHz float64
	for distance := 0; d.IsAudio && distance <= steps/reachDivisor; distance++ {
		for _, near := range []int{steps - distance, steps + distance} {
			rateHz := PCMRateHz(stepRateHz(shape, d.ClockHz)/float64(near), signalHz)
			if near >= minSteps && near <= maxSteps && rateHz > bestRateHz {
				best = near
				bestRateHz = rateHz
			}
		}
	}
	return best
}
