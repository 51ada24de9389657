package top

import "ntflab/internal/hardware/structure"

// Model is a bit-exact simulator of a top module, tick by tick.
//
// All work is done at the edge that ends a frame. At the first such edge after a reset the interpolator takes the first
// sample. At the second the modulator makes its first code, and the pins are low until they show that code.
type Model struct {
	// Take and Pins are the module's outputs in the present tick. Bit i of Pins is pin i.
	Take bool
	Pins uint32

	module      *Module
	interpolate func(x int32) int32
	modulator   *structure.Model
	// tick is the place of the present tick in its frame, and frames counts the frames that have ended.
	tick, frames int
	// input and output are the modulator's.
	input, output int32
}

// NewModel returns a simulator of the module, in the tick after a reset.
func (m *Module) NewModel() *Model {
	model := &Model{module: m, interpolate: m.Interpolator.NewModel(), modulator: m.Modulator.NewModel()}
	if m.Pulses.TicksPerFrame() == 1 {
		model.tick = -1 // The strobes come from registers, so no frame can end in the first tick.
	}
	return model
}

// Clock is the edge at the end of the present tick. It reads x only if Take is set.
func (m *Model) Clock(x int32) {
	const framesBeforeFirstCode = 2
	pulses := m.module.Pulses
	lastTick := pulses.TicksPerFrame() - 1
	if m.frames >= framesBeforeFirstCode {
		m.Pins = pulses.At(m.output, m.tick)
	}
	if m.tick == lastTick {
		m.endFrame(x)
	} else {
		m.tick++
	}
	m.Take = m.tick == lastTick && m.frames%m.module.Interpolator.Frames == 0
}

func (m *Model) endFrame(x int32) {
	if m.frames > 0 {
		m.output = m.modulator.Step(m.input)
	}
	m.input = m.interpolate(x)
	m.frames++
	m.tick = 0
}

// Overloads returns the modulator's count of overloads: see [structure.Model].
func (m *Model) Overloads() int { return m.modulator.Overloads }
