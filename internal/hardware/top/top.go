// Package top makes the top module, which takes PCM samples and drives the pins. It runs from the tick clock, and joins
// three parts that do not know each other:
//
//	an [Interpolator] gives one input to each frame → the modulator turns it into a code → [Pulses] drive the pins
//
// The modulator stays a module of its own, and is enabled once a frame. Its input changes only at that same edge, so
// every path through it has a whole frame to settle.
//
// The [Model] says what the module must do at each tick. The templates say how it does so in Verilog and VHDL, and the
// test bench compares the two.
package top

import (
	"ntflab/internal/hardware/structure"
	"ntflab/internal/numeric/pulse"
)

// NameSuffix follows the modulator's name in the name of its top module.
const NameSuffix = "_top"

// Module is a modulator with what goes before and after it.
type Module struct {
	Interpolator Interpolator
	Modulator    *structure.Structure
	Pulses       Pulses
}

// New returns the top module of a modulator whose codes have that format.
func New(interpolator Interpolator, modulator *structure.Structure, format pulse.Format) *Module {
	format.Steps = modulator.Levels - 1
	return &Module{
		Interpolator: interpolator,
		Modulator:    modulator,
		Pulses:       Pulses{Format: format, IsPCM: modulator.IsPCM()},
	}
}

// TicksPerSample returns the number of ticks from one of the input's samples to the next.
func (m *Module) TicksPerSample() int { return m.Interpolator.Frames * m.Pulses.TicksPerFrame() }

// PlacedCells estimates the logic cells that the module takes on an iCE40, with its modulator.
func (m *Module) PlacedCells() float64 {
	// These counts are fitted to what Yosys and nextpnr make of the Verilog.
	const (
		// controlCells is the cost of the strobes and of the start after a reset.
		controlCells = 10
		// cellsPerCounterBit includes the comparison that ends the count.
		cellsPerCounterBit = 1.5
		// cellsPerComparedBit is the cost of one bit of the code, in each pin of PWM.
		cellsPerComparedBit = 2.5
		// rampWords and dividerWords are the words of the input's length that a linear interpolator adds to a hold: the
		// first if it divides by a shift, and the second if it has a divider.
		rampWords    = 2.3
		dividerWords = 8
	)
	cells := m.Modulator.PlacedCells() + controlCells // The modulator's estimate has the input's register.
	cells += cellsPerCounterBit * float64(structure.IndexBits(m.TicksPerSample()))
	if m.Pulses.Shape.IsPWM() {
		cells += cellsPerComparedBit * float64(m.Pulses.PinCount()*m.Modulator.OutputBits())
	} else {
		cells += float64(m.Pulses.PinCount())
	}
	switch inputBits := float64(m.Modulator.InputBits()); {
	case m.Interpolator.HasDivider():
		cells += dividerWords * inputBits
	case m.Interpolator.Ramps():
		cells += rampWords * inputBits
	}
	return cells
}
