// Package stage is the real output stage: it turns a modulator's codes into the signal that the pins put out, with
// their pulse shape, skew, jitter, dead time and unequal resistances. It knows no loop, and measures nothing.
package stage

import (
	"slices"

	"ntflab/internal/numeric/pulse"
	"ntflab/internal/simulation/pulseformat"
	"ntflab/model"
	"ntflab/model/filter"
)

// Config is all that defines an output stage. Its zero value is no stage at all.
type Config struct {
	// IsReal is false for a design with no [output] table, whose levels go to the filter as they are.
	IsReal bool
	Pulse  pulse.Format
	// FrameRateHz is the modulator's clock, fs.
	FrameRateHz float64
	Flaws
	// Filter is what the pins drive. Dead time acts through its first lc stage, and imbalance through its first rc
	// stage.
	Filter []filter.Stage
	// CountsCarrier is true if what lies above fs/2 reaches the output, which takes a hold and an analog stage.
	CountsCarrier bool
}

// Flaws are the ways in which real pins differ from perfect ones. They have the meanings of [model.Output]'s fields.
type Flaws struct{ SkewS, JitterS, DeadTimeS, ImbalanceOhm float64 }

// Of returns the stage of a valid design, which has those signal bands.
func Of(s model.Spec, bandsHz [][2]float64) Config {
	o := s.Output
	return Config{
		IsReal:        o != model.Output{},
		Pulse:         pulseformat.Of(s, bandsHz),
		FrameRateHz:   s.SampleRateHz,
		Flaws:         Flaws{SkewS: o.SkewS, JitterS: o.JitterS, DeadTimeS: o.DeadTimeS, ImbalanceOhm: o.ImbalanceOhm},
		Filter:        s.Filter,
		CountsCarrier: s.Hold && slices.ContainsFunc(s.Filter, IsAnalog),
	}
}

// IsAnalog reports whether a stage of the filter has a gain of its own above fs/2.
func IsAnalog(s filter.Stage) bool {
	return slices.ContainsFunc(filter.Types(), func(t filter.Type) bool { return t.Name == s.Type && t.Analog })
}

// TickHz returns the rate of the clock that makes the edges.
func (c Config) TickHz() float64 { return c.FrameRateHz * float64(c.Pulse.TicksPerFrame()) }

// WithPerfectEdges returns the stage with the same pulses and codes, and no flaws.
func (c Config) WithPerfectEdges() Config {
	c.Flaws = Flaws{}
	return c
}
