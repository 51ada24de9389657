package top

import (
	"math"

	"ntflab/internal/hardware/structure"
	"ntflab/internal/numeric/pulse"
)

// MaxUnitElements is the most pins that get a thermometer code. Past that nobody would fit a resistor to each.
const MaxUnitElements = 32

// Pulses is the pulse generator, which lays each of the modulator's outputs out on the pins over the ticks of a frame.
type Pulses struct {
	pulse.Format
	// IsPCM is true if the modulator's output is a signed PCM code, and not a level's index. The format must then be
	// NRZ with no bridge.
	IsPCM bool
}

// IsBinary reports whether the pins are the bits of the modulator's output, for a parallel DAC. They are for a PCM
// code, and for more levels than unit elements can give.
func (p Pulses) IsBinary() bool {
	return p.IsPCM || !p.Shape.IsPWM() && !p.Bridge && p.Steps > MaxUnitElements
}

// PinCount returns the number of pins.
func (p Pulses) PinCount() int {
	if p.IsBinary() {
		return structure.IndexBits(p.Steps + 1)
	}
	return p.Pins()
}

// At returns the pins in one tick of a frame, for an output of the modulator. Bit i of the result is pin i.
func (p Pulses) At(output int32, tick int) (pins uint32) {
	if p.IsBinary() && tick == 0 {
		return uint32(output) & (1<<p.PinCount() - 1)
	} else if p.IsBinary() {
		return 0
	}
	for pin := range p.Pins() {
		if rise, fall := p.Span(int(output), pin); tick >= rise && tick < fall {
			pins |= 1 << pin
		}
	}
	return pins
}

// Gain returns the gain from a small tone in the codes to the pins, at a frequency in cycles per frame. It is 1 at DC.
// A small signal changes the height of an NRZ or RZ pulse. In PWM it moves the edges: one edge in [pulse.Edge], and
// otherwise two that are half a frame apart.
func (p Pulses) Gain(cycles float64) float64 {
	switch p.Shape {
	case pulse.NRZ, pulse.RZ:
		return math.Abs(pulse.Sinc(cycles / float64(p.TicksPerFrame())))
	case pulse.Edge:
		return 1
	}
	return math.Abs(math.Cos(math.Pi * cycles / 2))
}
