// Package pulse says how a modulator's codes become pulses on pins, and how the distortion of pulse-width modulation
// (PWM) is corrected. The simulator, the integer loops and the generated code all take their formulas from here.
//
// A frame is one sample of the modulator, and a tick is one period of the clock that makes the edges. A code is the
// index k of a quantizer's level, from 0 to N, and stands for the level v = 2k/N − 1.
package pulse

import (
	"math"
	"slices"
)

// Shape is the way that a code is laid out in its frame.
type Shape int

const (
	// NRZ, or non-return-to-zero, holds a pin for the whole frame. More than two levels are equal unit elements.
	NRZ Shape = iota
	// RZ, or return-to-zero, is NRZ in the first half of the frame, and low in the second. It halves the signal.
	RZ
	// Edge is PWM that is high for the first k of N ticks.
	Edge
	// Center is PWM that is high for the middle 2k of 2N ticks, as a timer that counts up and down makes it.
	Center
	// NearCenter is PWM that is high for k of N ticks, from the tick floor((N − k)/2) on. Where N − k is odd, the pulse
	// comes half a tick before the middle.
	NearCenter
)

// Names returns the name of each shape in a design file, in the order of the constants.
func Names() []string { return []string{"nrz", "rz", "edge", "center", "near-center"} }

// Named returns the shape with that name, and whether there is one. The empty name stands for NRZ.
func Named(name string) (Shape, bool) {
	index := slices.Index(Names(), name)
	return Shape(max(index, 0)), index >= 0 || name == ""
}

// String returns the shape's name in a design file.
func (s Shape) String() string { return Names()[s] }

// IsPWM reports whether the width of the pulse carries the code.
func (s Shape) IsPWM() bool { return s >= Edge }

// Format is all that decides which ticks of which pins are high for a code. Its zero value is NRZ with no limit on the
// codes.
type Format struct {
	Shape Shape
	// Steps is N, which is one less than the number of levels.
	Steps int
	// Bridge makes the output the difference of two pins, the first less the second.
	Bridge bool
	// Margin is how many codes at each end are never used. It is 0 unless the shape is PWM: see [Margin].
	Margin     int
	Correction Correction
}

// Margin returns how many codes PWM must leave out at each end. The times are in units of one code, which is 1/N of a
// frame. The codes 0 and N have no edges, so they would escape the skew that all other frames share, and are always
// left out. So is a pulse or a gap that the skew makes shorter than minPulse, or that skew and dead time swallow.
func Margin(minPulse, skew, deadTime float64) int {
	// slack keeps a time that is a whole number of codes, but for rounding, from costing one more code.
	const slack = 1e-9
	longEnough := math.Ceil(minPulse + math.Abs(skew) - slack)
	notSwallowed := math.Floor(math.Abs(skew)+deadTime+slack) + 1
	return int(max(longEnough, notSwallowed))
}

// MinCode returns the lowest code that is used.
func (f Format) MinCode() int { return f.Margin }

// MaxCode returns the highest code that is used.
func (f Format) MaxCode() int { return f.Steps - f.Margin }

// Level returns the value v that a code stands for, from −1 to +1.
func (f Format) Level(code int) float64 { return float64(2*code-f.Steps) / float64(f.Steps) }

// TicksPerFrame returns the tick clock's rate over the modulator's.
func (f Format) TicksPerFrame() int {
	switch f.Shape {
	case NRZ:
		return 1
	case RZ:
		return 2
	case Center:
		return 2 * f.Steps
	}
	return f.Steps
}

// Pins returns the number of pins: two for a bridge, one for PWM, and otherwise one for each unit element.
func (f Format) Pins() int {
	switch {
	case f.Bridge:
		return 2
	case f.Shape.IsPWM():
		return 1
	}
	return f.Steps
}

// Gain returns the share of the signal's amplitude that the pulses carry.
func (f Format) Gain() float64 {
	if f.Shape == RZ {
		return 0.5
	}
	return 1
}

// Span returns the ticks of a frame in which a pin is high for a code: from rise up to, but not including, fall. The
// two are equal if the pin stays low. The pins count from 0.
//
// Unit elements take a thermometer code. A bridge of two or three levels drives its first pin for the highest code and
// its second for the lowest, so it rests with both low. A PWM bridge gives its legs the codes k and N − k.
func (f Format) Span(code, pin int) (rise, fall int) {
	if !f.Shape.IsPWM() {
		if f.isDriven(code, pin) {
			return 0, 1
		}
		return 0, 0
	}
	if pin == 1 {
		code = f.Steps - code
	}
	switch f.Shape {
	case Center:
		return f.Steps - code, f.Steps + code
	case NearCenter:
		rise = (f.Steps - code) / 2
	}
	return rise, rise + code
}

// isDriven reports whether a pin of an NRZ or RZ output has a pulse for a code.
func (f Format) isDriven(code, pin int) bool {
	switch {
	case !f.Bridge:
		return code > pin
	case pin == 0:
		return code == f.Steps
	}
	return code == 0
}
