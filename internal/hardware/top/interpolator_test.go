package top

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	"ntflab/internal/base/si"
	"ntflab/internal/numeric/pulse"
	"ntflab/internal/testkit"
)

// A ramp is the mean of the last R frames of a hold. Within half a code of that, it can neither drift nor overflow.
func TestARampIsTheMovingAverageOfAHoldRoundedToTheNearest(t *testing.T) {
	dice := testkit.NewDice(1)
	for _, frames := range []int{2, 3, 7, 16, 125, 256} {
		linear := Interpolator{Frames: frames, IsLinear: true}
		ramp := linear.NewModel()
		hold := Interpolator{Frames: frames}.NewModel()
		late := int(linear.DelayFrames()) - frames
		held := make([]int64, frames+late)
		for n := range 100 * frames {
			x := []int32{math.MinInt32, math.MaxInt32, int32(dice.Uint32())}[dice.IntN(3)]
			var sum int64
			for _, value := range held[n : n+frames] {
				sum += value
			}
			if rest := sum - int64(frames)*int64(ramp(x)); 2*max(rest, -rest) > int64(frames) {
				t.Fatalf("with %d frames, frame %d is off by %d/%[1]d", frames, n, rest)
			}
			held = append(held, int64(hold(x)))
		}
	}
}

func TestTheGainAndTheDelayAreThoseOfTheImpulseResponse(t *testing.T) {
	for _, p := range []Interpolator{
		{Frames: 1}, {Frames: 5}, {Frames: 4, IsLinear: true}, {Frames: 6, IsLinear: true},
	} {
		for _, cycles := range []float64{0.03, 0.31, 0.97, 1.2} {
			const height = 3 << 20
			next := p.NewModel()
			x := int32(height)
			var response complex128
			for n := range 4 * p.Frames {
				phase := -2 * math.Pi * cycles * (float64(n) - p.DelayFrames())
				response += cmplx.Rect(float64(next(x))/height/float64(p.Frames), phase)
				x = 0
			}
			testkit.Near(t, fmt.Sprintf("%+v at %g", p, cycles), math.Abs(real(response)), p.Gain(cycles), 1e-9)
			testkit.Near(t, "the part that the delay leaves", imag(response), 0, 1e-9)
		}
	}
}

// The figures are from the impulse responses in NumPy, for 48 kHz to 768 kHz.
func TestDroopAndImagesMatchTheReference(t *testing.T) {
	flat := func(float64) float64 { return 1 }
	for _, c := range []struct {
		isLinear             bool
		hz, droopDB, imageDB float64
	}{
		{hz: 10e3, droopDB: -0.63, imageDB: -11.6},
		{hz: 20e3, droopDB: -2.63, imageDB: -2.9},
		{isLinear: true, hz: 10e3, droopDB: -1.25, imageDB: -23.1},
		{isLinear: true, hz: 20e3, droopDB: -5.26, imageDB: -5.8},
	} {
		m := New(Interpolator{Frames: 16, IsLinear: c.isLinear}, scrambler(17), pulse.Format{Shape: pulse.NearCenter})
		image, ratio := m.StrongestImage(c.hz/768e3, flat)
		testkit.Near(t, "the droop", si.AmplitudeDB(m.Gain(c.hz/768e3)), c.droopDB, 0.02)
		testkit.Near(t, "the image's frequency", image*768e3, 48e3-c.hz, 1e-6)
		testkit.Near(t, "the image", si.AmplitudeDB(ratio), c.imageDB, 0.1)
	}
}

// One more code changes the pulse by a few ticks, whose spectrum is the gain on a small signal.
func TestThePulsesGainIsTheSpectrumOfOneMoreCode(t *testing.T) {
	for shape := range pulse.Shape(len(pulse.Names())) {
		p := Pulses{Format: pulse.Format{Shape: shape, Steps: 2}}
		low, high := 0, 2
		if shape.IsPWM() {
			p.Steps = 1000
			low, high = 499, 501
		}
		const fine = 64
		for _, cycles := range []float64{0.1, 0.9, 1.1} {
			var spectrum complex128
			var area float64
			for n := range fine * p.TicksPerFrame() {
				change := float64(p.At(int32(high), n/fine)&1) - float64(p.At(int32(low), n/fine)&1)
				spectrum += cmplx.Rect(change, 2*math.Pi*cycles*float64(n)/float64(fine*p.TicksPerFrame()))
				area += change
			}
			testkit.Near(t, fmt.Sprint(shape, " at ", cycles), p.Gain(cycles), cmplx.Abs(spectrum)/area, 1e-3)
		}
	}
}
