package model

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/limits"
	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/numeric/pulse"
	"ntflab/model/filter"
)

const (
	// maxBridgeLevels is how many levels two pins can make without PWM.
	maxBridgeLevels = 3
	// maxJitterFrames is the largest jitter, as a share of a sample's period. The simulation takes an edge's error to
	// be proportional to its displacement, which needs that to be small.
	maxJitterFrames = 0.05
)

// Output is the real output stage, which turns the quantizer's levels into pulses on pins. Its zero value stands for a
// design with no [output] table, whose pin is taken to be perfect. Its times are in seconds.
type Output struct {
	// Pulse is "nrz" or "rz", or else PWM with Levels − 1 steps: "edge", "center" or "near-center". Empty means "nrz".
	Pulse string
	// Bridge makes the output the difference of two pins.
	Bridge bool
	// Uncorrected leaves PWM's own distortion in. It is the opposite of the design file's key "correct".
	Uncorrected bool
	// MinPulseS is the shortest pulse that the stage can make.
	MinPulseS float64
	// SkewS is the rising edge's delay minus the falling edge's.
	SkewS float64
	// JitterS is the RMS of the white jitter of each clock edge.
	JitterS float64
	// DeadTimeS delays each edge that the inductor's current opposes. It needs an "lc" stage in the filter.
	DeadTimeS float64
	// ImbalanceOhm is the pull-up's resistance minus the pull-down's. It needs an "rc" stage in the filter.
	ImbalanceOhm float64
}

// validateOutput returns an error for the first value of the Output that is out of range, or that makes no sense with
// the rest of s. The clock and the levels must be valid already.
func (s Spec) validateOutput() error {
	o := s.Output
	shape, known := pulse.Named(o.Pulse)
	if !known {
		return invalid.Key("output.pulse", "%s is no pulse shape; use %s",
			text.Quote(o.Pulse), text.List(pulse.Names(), "or"))
	}
	frameS := 1 / s.SampleRateHz
	err := cmp.Or(
		checkTime("output.min_pulse", o.MinPulseS, 0, frameS, "one sample"),
		checkTime("output.skew", o.SkewS, -frameS, frameS, "one sample"),
		checkTime("output.jitter", o.JitterS, 0, maxJitterFrames*frameS, "a twentieth of a sample"),
		checkTime("output.dead_time", o.DeadTimeS, 0, frameS, "one sample"),
		o.validateCircuit(s.Filter),
	)
	for i, corner := range s.Corners {
		atCorner := invalid.WithoutKey(o.validateCircuit(corner.Filter))
		err = cmp.Or(err, invalid.Under(fmt.Sprint("corner.", i+1), atCorner))
	}
	switch {
	case err != nil:
		return err
	case shape.IsPWM():
		return s.validatePWM()
	case o.Bridge && s.Levels > maxBridgeLevels:
		return invalid.Key("output.bridge", "two pins with %s pulses make 2 or 3 levels, and the design has %d; "+
			"use fewer levels, or a PWM pulse such as edge", shape, s.Levels)
	}
	pulseS := frameS / float64(pulse.Format{Shape: shape}.TicksPerFrame())
	if lostS := math.Abs(o.SkewS) + o.DeadTimeS; lostS >= pulseS || o.MinPulseS+math.Abs(o.SkewS) > pulseS {
		return invalid.Key(o.longestTimeKey(), "a pulse lasts only %s, which is too short for %s; "+
			"use shorter times, or a lower fs", seconds(pulseS), o.times())
	}
	return nil
}

// checkTime returns an error about the key unless low ≤ value ≤ high. The words say what the upper bound is.
func checkTime(key string, value, low, high float64, bound string) error {
	if value >= low && value <= high {
		return nil
	}
	return invalid.Key(key, "%s is out of range; use %s to %s, which is %s, and write a time like 1ns or 50 ps",
		seconds(value), seconds(low), seconds(high), bound)
}

func seconds(value float64) string { return si.Format(value, "s") }

// validatePWM checks that the frame has room for at least two widths of pulse.
func (s Spec) validatePWM() error {
	o := s.Output
	if s.Levels < limits.MinPWMLevels || s.Levels > limits.MaxPWMLevels {
		return invalid.Key("output.pulse", "%s is PWM, whose N steps are levels − 1, and the design has %d levels; "+
			"use %d to %d levels, such as 17, or the pulse nrz or rz",
			o.Pulse, s.Levels, limits.MinPWMLevels, limits.MaxPWMLevels)
	}
	steps := s.Levels - 1
	codesPerSecond := float64(steps) * s.SampleRateHz
	if 2*pulse.Margin(o.MinPulseS*codesPerSecond, o.SkewS*codesPerSecond, o.DeadTimeS*codesPerSecond) >= steps {
		return invalid.Key(o.longestTimeKey(), "a frame of %s leaves no room to vary the pulse, since the pulse and "+
			"the gap must both allow for %s; use shorter times, or a lower fs", seconds(1/s.SampleRateHz), o.times())
	}
	return nil
}

// longestTimeKey returns the key that takes most from a pulse.
func (o Output) longestTimeKey() string {
	switch max(o.MinPulseS, math.Abs(o.SkewS), o.DeadTimeS) {
	case o.MinPulseS:
		return "output.min_pulse"
	case o.DeadTimeS:
		return "output.dead_time"
	}
	return "output.skew"
}

// times lists in words the times that a pulse must allow for.
func (o Output) times() string {
	var parts []string
	if o.MinPulseS != 0 {
		parts = append(parts, "a min_pulse of "+seconds(o.MinPulseS))
	}
	if o.SkewS != 0 {
		parts = append(parts, "a skew of "+seconds(o.SkewS))
	}
	if o.DeadTimeS != 0 {
		parts = append(parts, "a dead_time of "+seconds(o.DeadTimeS))
	}
	return text.List(parts, "and")
}

// validateCircuit checks that a filter has the parts through which dead time and imbalance act.
func (o Output) validateCircuit(stages []filter.Stage) error {
	indexOf := func(typeName string) int {
		return slices.IndexFunc(stages, func(stage filter.Stage) bool { return stage.Type == typeName })
	}
	if o.DeadTimeS != 0 && indexOf("lc") < 0 {
		return invalid.Key("output.dead_time", "dead time acts through an inductor's current, and the filter has "+
			"no lc stage; add one, or use 0")
	}
	imbalance := o.ImbalanceOhm
	rc := indexOf("rc")
	switch {
	case imbalance == 0:
		return nil
	case rc < 0:
		return invalid.Key("output.imbalance", "imbalance acts through a series resistor, and the filter has no rc "+
			"stage; add one, or use 0")
	case !(math.Abs(imbalance) <= stages[rc].ResistanceOhm):
		return invalid.Key("output.imbalance", "%s is out of range; its size may be at most the rc stage's %s, which "+
			"includes the pin's own resistance", si.Format(imbalance, "Ω"), si.Format(stages[rc].ResistanceOhm, "Ω"))
	}
	return nil
}
