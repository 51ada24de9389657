package knobs

import (
	"math"
	"slices"

	"ntflab/internal/base/si"
)

// stepper returns the next round value after v in a direction, +1 or −1. It does not know the knob's limits: a value
// that is out of range is refused when the design is checked.
type stepper func(v float64, direction int) float64

const (
	// stepTolerance lets a value count as being on a step when it misses that step only by rounding. It is relative:
	// far over the rounding error of a float64, and far under any difference that a user would type.
	stepTolerance = 1e-9
	// toleranceDigits is the number of significant digits that matches stepTolerance.
	toleranceDigits = 9
	// stepDigits removes the float64 rounding error from a step, so that 3 × 0.1 is shown as 0.3.
	stepDigits = 12
	// firstStepFromZero is where a logarithmic knob goes from 0, which lies in no decade. It is 1 nF or 1 nH for a
	// component.
	firstStepFromZero = 1e-9
)

// evenSteps returns a stepper through the multiples of step.
func evenSteps(step float64) stepper {
	return func(v float64, direction int) float64 {
		sign := float64(direction)
		return si.Round(sign*(math.Floor(sign*v/step+stepTolerance)+1)*step, stepDigits) + 0 // adding 0 turns −0 into 0
	}
}

// everyDecade returns a logarithmic stepper, through each of the mantissas times every power of ten. The mantissas must
// rise from 1 to under 10.
func everyDecade(mantissas ...float64) stepper {
	return func(v float64, direction int) float64 {
		if v <= 0 {
			return float64(direction) * firstStepFromZero
		}
		decade := int(math.Floor(math.Log10(v)))
		var nearby []float64
		for exponent := decade - 1; exponent <= decade+2; exponent++ {
			for _, mantissa := range mantissas {
				nearby = append(nearby, mantissa*math.Pow10(exponent))
			}
		}
		next, _ := slices.BinarySearch(nearby, justPast(v, direction))
		if direction < 0 {
			next--
		}
		return si.Round(nearby[min(max(next, 0), len(nearby)-1)], stepDigits)
	}
}

// justPast moves a positive v slightly in a direction, so that it lies past any step that it was on.
func justPast(v float64, direction int) float64 { return v * (1 + float64(direction)*stepTolerance) }

var (
	// roundNumbers has steps of about 10%, for frequencies and other quantities with no series of their own.
	roundNumbers = everyDecade(1, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.8, 2, 2.2,
		2.4, 2.6, 2.8, 3, 3.3, 3.6, 4, 4.5, 5, 5.5, 6, 6.5, 7, 7.5, 8, 9)
	// componentValues is the E24 series. A loudspeaker's 4 Ω and 8 Ω take the places of 3.9 and 8.2.
	componentValues = everyDecade(1, 1.1, 1.2, 1.3, 1.5, 1.6, 1.8, 2, 2.2, 2.4,
		2.7, 3, 3.3, 3.6, 4, 4.3, 4.7, 5.1, 5.6, 6.2, 6.8, 7.5, 8, 9.1)
	oneTwoFive = everyDecade(1, 2, 5)
)

// stepIsBelow reports whether the step from v in a direction lies in the range under boundary. From the boundary
// itself, a step down does and a step up does not.
func stepIsBelow(boundary, v float64, direction int) bool { return justPast(v, direction) < boundary }

// gammaSteps is the stepper for γ, the limit on the NTF's gain. The noise is most sensitive to γ near its lower limit
// of 1, so the steps are finest there: … 1.01, 1.02, 1.05, then by 0.05 up to 2, by 0.1 up to 4, and by about 10% from
// there on.
func gammaSteps(v float64, direction int) float64 {
	switch {
	case stepIsBelow(1.05, v, direction):
		return si.Round(1+oneTwoFive(si.Round(v-1, toleranceDigits), direction), stepDigits)
	case stepIsBelow(2, v, direction):
		return evenSteps(0.05)(v, direction)
	case stepIsBelow(4, v, direction):
		return evenSteps(0.1)(v, direction)
	}
	return roundNumbers(v, direction)
}

// amplitudeSteps is the stepper for an amplitude: 0, then 1, 2 and 5 in each decade up to 0.05, and by 0.05 from there
// on.
func amplitudeSteps(v float64, direction int) float64 {
	const minAmplitude = 1e-6 // −120 dBFS, the lowest level that the charts show
	switch {
	case v == 0:
		return float64(direction) * minAmplitude
	case direction < 0 && stepIsBelow(minAmplitude, v, direction):
		return 0
	case stepIsBelow(0.05, v, direction):
		return oneTwoFive(v, direction)
	}
	return evenSteps(0.05)(v, direction)
}

// octaveSteps is the stepper for a count. It takes every whole number up to 16, and then eight even steps in each
// octave, so it stops at every power of two.
func octaveSteps(v float64, direction int) float64 {
	const stepsPerOctave = 8
	// Moving v by a half picks the octave that the step goes into, when v is a power of two.
	octaveStart := math.Exp2(math.Floor(math.Log2(v + float64(direction)/2)))
	return evenSteps(max(1, octaveStart/stepsPerOctave))(v, direction)
}

// downToZero returns a stepper through the roundNumbers that are over threshold, with 0 as the step under them.
func downToZero(threshold float64) stepper {
	return func(v float64, direction int) float64 {
		if v == 0 {
			return float64(direction) * roundNumbers(threshold, 1)
		}
		if next := roundNumbers(v, direction); next > threshold || direction > 0 {
			return next
		}
		return 0
	}
}
