package knobs

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/input/designfile"
	"ntflab/internal/input/source"
	"ntflab/internal/numeric/pulse"
	"ntflab/internal/simulation/stage"
	"ntflab/model"
	"ntflab/model/filter"
)

// These are the keys of the output stage's knobs that the workbench treats specially.
const (
	// OutputKey is the table that holds all of them.
	OutputKey = "output"
	PulseKey  = "output.pulse"
	SkewKey   = "output.skew"
	// StepsKey is for PWM's N. A design file has no such key, so the knob sets the levels and fs instead.
	StepsKey = "output.steps"
)

// The smallest steps over 0. Each is about the least that shows in the SINAD of a very good design.
const (
	minSkewS        = 10e-12
	minJitterS      = 1e-12
	minSwitchTimeS  = 1e-9
	minImbalanceOhm = 0.01
)

// outputKinds describes the keys of the output stage, by the whole key.
var outputKinds = map[string]knobKind{
	PulseKey: {label: "pulse", choices: pulse.Names()},
	StepsKey: {
		label: "steps N",
		help:  "the widths that a pulse can have; more make slower frames at the same clock",
		step:  octaveSteps,
	},
	SkewKey: {
		label: "skew",
		unit:  "s",
		help:  "how much later the pin rises than it falls; about 1 ns on an FPGA",
		step:  stepsFromZero(minSkewS),
	},
	"output.jitter": {
		label: "jitter",
		unit:  "s",
		help:  "the RMS error in the time of each clock edge; about 50 ps from a PLL",
		step:  stepsFromZero(minJitterS),
	},
	"output.bridge": {
		label:   "bridge",
		help:    "whether the load lies between two pins, and sees their difference",
		choices: []string{"false", "true"},
	},
	"output.correct": {
		label:   "correct",
		help:    "whether the distortion that comes from the shape of PWM's pulses is corrected",
		choices: []string{"false", "true"},
	},
	"output.min_pulse": {
		label: "min pulse",
		unit:  "s",
		help:  "the shortest pulse that the stage can make; it limits the amplitude",
		step:  stepsFromZero(minSwitchTimeS),
	},
	"output.dead_time": {
		label: "dead time",
		unit:  "s",
		help:  "how long both switches are off; it delays the edges that the current opposes",
		step:  stepsFromZero(minSwitchTimeS),
	},
	"output.imbalance": {
		label: "imbalance",
		unit:  "Ω",
		help:  "the pin's pull-up resistance less its pull-down; a higher R hides it",
		step:  stepsFromZero(minImbalanceOhm),
	},
}

// pulseHelp says what each shape is.
var pulseHelp = map[pulse.Shape]string{
	pulse.NRZ:        "nrz: the pin holds each level for the whole sample",
	pulse.RZ:         "rz: the pin returns to zero half way through each sample",
	pulse.Edge:       "edge: PWM whose pulse starts with its frame, as a plain counter makes it",
	pulse.Center:     "center: PWM in the middle of its frame, as an up-and-down timer makes it",
	pulse.NearCenter: "near-center: PWM as near the middle as whole ticks allow, for an FPGA",
}

// stepsFromZero returns a stepper through 0, and then 1, 2 and 5 in each decade from smallest on. It stops at 0, since
// a negative value is as a rule no different or not allowed. From a negative value that was typed, it takes the same
// steps with a minus sign.
func stepsFromZero(smallest float64) stepper {
	return func(v float64, direction int) float64 {
		outward := direction
		if v < 0 {
			outward = -direction
		}
		switch size := math.Abs(v); {
		case size == 0 && outward > 0:
			return smallest
		case outward < 0 && stepIsBelow(smallest, size, outward):
			return 0
		default:
			return math.Copysign(oneTwoFive(size, outward), v)
		}
	}
}

func hasStage(s model.Spec, typeName string) bool {
	return slices.ContainsFunc(s.Filter, func(stage filter.Stage) bool { return stage.Type == typeName })
}

// addOutput adds the knobs of the output stage. The pulse, the skew and the jitter are always there, but are minor for
// a design whose pin is taken to be perfect. Each other knob is there only if it can have an effect.
func (b *builder) addOutput(derived Derived) {
	s := b.spec
	o := s.Output
	shape := source.PulseShape(s)
	b.group = "Output stage"
	add := func(key, shown string) *Knob { return b.add(key, outputKinds[key], shown) }
	addMain := func(key, shown string) *Knob {
		knob := add(key, shown)
		if isPerfect := o == (model.Output{}); isPerfect {
			knob.markMinor(isPerfect)
		}
		return knob
	}
	addMinor := func(key string, value float64, applies bool) {
		if applies || value != 0 {
			add(key, si.Exact(value)).markMinor(value == 0)
		}
	}
	addMain(PulseKey, shape.String()).Help = pulseHelp[shape]
	if shape.IsPWM() {
		addMain(StepsKey, strconv.Itoa(s.Levels-1))
	}
	addMain(SkewKey, si.Exact(o.SkewS))
	addMain("output.jitter", si.Exact(o.JitterS))
	flipped := s
	flipped.Output.Bridge = true
	if flipped.Validate() == nil {
		add("output.bridge", strconv.FormatBool(o.Bridge)).markMinor(!o.Bridge)
	}
	flipped.Output.Uncorrected = false
	if stage.Of(flipped, derived.BandsHz).Pulse.Correction != pulse.Uncorrected {
		add("output.correct", strconv.FormatBool(!o.Uncorrected)).markMinor(!o.Uncorrected)
	}
	addMinor("output.min_pulse", o.MinPulseS, shape.IsPWM())
	addMinor("output.dead_time", o.DeadTimeS, hasStage(s, "lc"))
	addMinor("output.imbalance", o.ImbalanceOhm, hasStage(s, "rc"))
}

// setOutput is [Knob.Set] for a knob of the output stage. An output that is left with nothing but defaults is dropped,
// so that turning a knob up and back gives the design with a perfect pin again.
func (k Knob) setOutput(s model.Spec, derived Derived, typed string) (next model.Spec, err error) {
	signalHz := source.HighestHz(derived.BandsHz, derived.TonesHz)
	switch k.Key {
	case StepsKey:
		next, err = source.WithSteps(s, typed, signalHz)
		err = invalid.Under(StepsKey, err)
	case PulseKey:
		next, err = source.WithPulse(s, typed, signalHz)
	default:
		next, err = designfile.Set(s, k.Key, typed)
	}
	if next.Output == (model.Output{Pulse: pulse.NRZ.String()}) {
		next.Output = model.Output{}
	}
	return next, err
}

// FitOutputToFilter drops the dead time or the imbalance if the filter has just lost the stage that it acts through, in
// the change from before to s. It returns a message for each.
func FitOutputToFilter(s, before model.Spec) (fitted model.Spec, moves []string) {
	if s.Output.DeadTimeS != 0 && !hasStage(s, "lc") && hasStage(before, "lc") {
		s.Output.DeadTimeS = 0
		moves = append(moves, "the dead time is now 0, since it needs an lc stage")
	}
	if s.Output.ImbalanceOhm != 0 && !hasStage(s, "rc") && hasStage(before, "rc") {
		s.Output.ImbalanceOhm = 0
		moves = append(moves, "the imbalance is now 0, since it needs an rc stage")
	}
	return s, moves
}

// FitOutput is [FitOutputToFilter], with a message too for each value that the knob has moved besides its own.
func (k Knob) FitOutput(s, before model.Spec) (fitted model.Spec, moves []string) {
	s, moves = FitOutputToFilter(s, before)
	if k.Key != PulseKey && k.Key != StepsKey {
		return s, moves
	}
	clock := fmt.Sprintf("fs is %s, and the tick clock stays %s", si.Hz(s.SampleRateHz), si.Hz(source.TickHz(s)))
	if source.TickHz(s) != source.TickHz(before) {
		clock = fmt.Sprintf("fs is %s, and the tick clock is now %s, not %s",
			si.Hz(s.SampleRateHz), si.Hz(source.TickHz(s)), si.Hz(source.TickHz(before)))
	}
	moves = append(moves, clock)
	if s.Gamma != before.Gamma || s.Amplitude != before.Amplitude {
		moves = append(moves, fmt.Sprintf("γ is %g and the amplitude %g", s.Gamma, s.Amplitude))
	}
	return s, moves
}
