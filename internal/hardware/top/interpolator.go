package top

import (
	"math"
	"math/bits"

	"ntflab/internal/numeric/pulse"
)

// The ways to fill the frames between two samples, as the user writes them.
const (
	// Hold repeats each sample.
	Hold = "hold"
	// Linear ramps from each sample to the next.
	Linear = "linear"
)

// Interpolations returns the ways to fill the frames between two samples, the default first.
func Interpolations() []string { return []string{Hold, Linear} }

// Interpolator raises the rate of the input's samples to the rate of the frames.
//
// In frame j of R, a ramp from the sample a to the sample b is a + j·(b − a)/R, rounded half up. That is exact to the
// last bit, so it meets every sample, cannot drift, and never leaves the range of the input's word. Rounding down would
// add an offset of half a code whenever the input moves, which is more than all the noise of the input's own rounding.
type Interpolator struct {
	// Frames is R, the number of frames for each sample. It is at least 1.
	Frames   int
	IsLinear bool
}

// Ramps reports whether there are frames between the samples, and they are filled by a ramp.
func (p Interpolator) Ramps() bool { return p.IsLinear && p.Frames > 1 }

// HasDivider reports whether a ramp's slope takes a division that is no shift. The hardware spreads that division over
// the time of one sample, and so gives the ramp one sample later.
func (p Interpolator) HasDivider() bool { return p.Ramps() && bits.OnesCount(uint(p.Frames)) > 1 }

// DelayFrames returns the delay, which is the same at every frequency.
func (p Interpolator) DelayFrames() float64 {
	switch frames := float64(p.Frames); {
	case p.HasDivider():
		return 2 * frames
	case p.Ramps():
		return frames
	default:
		return (frames - 1) / 2
	}
}

// Gain returns the amplitude that the frames have at a frequency in cycles per frame, for a tone of amplitude 1 that
// lies there or has an image there. A hold is a moving average over R frames, and a ramp is two of them.
func (p Interpolator) Gain(cycles float64) float64 {
	frames := float64(p.Frames)
	cycles -= math.Round(cycles)
	average := math.Abs(pulse.Sinc(frames*cycles) / pulse.Sinc(cycles))
	if p.Ramps() {
		return average * average
	}
	return average
}

// NewModel returns a bit-exact model of the interpolator after a reset. Each call of it is one frame, and returns the
// modulator's input. It reads x in the first call, and then once in every Frames calls.
func (p Interpolator) NewModel() func(x int32) int32 {
	var oldest, older, newest int64
	var frame int64
	frames := int64(p.Frames)
	return func(x int32) int32 {
		if frame == 0 {
			oldest, older, newest = older, newest, int64(x)
		}
		value := newest
		if p.HasDivider() {
			value = oldest + floorDivide(frame*(older-oldest)+frames/2, frames)
		} else if p.Ramps() {
			value = older + floorDivide(frame*(newest-older)+frames/2, frames)
		}
		frame = (frame + 1) % frames
		return int32(value)
	}
}

// floorDivide returns the quotient by a positive divisor, rounded toward −∞.
func floorDivide(dividend, divisor int64) int64 {
	quotient := dividend / divisor
	if dividend%divisor < 0 {
		quotient--
	}
	return quotient
}
