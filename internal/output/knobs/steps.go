package knobs

import (
	"math"
	"slices"

	"ntflab/internal/base/si"
)

// stepper returns the next round value past v in a direction, ±1. It has no ends: the design's own checks stop it.
type stepper func(v float64, direction int) float64

// nudge makes a value that is on a step but for rounding count as on it.
const nudge = 1e-9

func evenSteps(step float64) stepper {
	return func(v float64, direction int) float64 {
		sign := float64(direction)
		return si.Round(sign*(math.Floor(sign*v/step+nudge)+1)*step, 12) + 0
	}
}

// decades has the same values, from 1 to under 10, in every decade.
func decades(mantissas ...float64) stepper {
	return func(v float64, direction int) float64 {
		if v <= 0 {
			return float64(direction) * 1e-9
		}
		decade := int(math.Floor(math.Log10(v)))
		var near []float64
		for e := decade - 1; e <= decade+2; e++ {
			for _, r := range mantissas {
				near = append(near, r*math.Pow10(e))
			}
		}
		i, _ := slices.BinarySearch(near, v*(1+float64(direction)*nudge))
		return si.Round(near[min(max(i+min(direction, 0), 0), len(near)-1)], 12)
	}
}

var (
	roundNumbers = decades(1, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.8, 2, 2.2,
		2.4, 2.6, 2.8, 3, 3.3, 3.6, 4, 4.5, 5, 5.5, 6, 6.5, 7, 7.5, 8, 9)
	// components is the E24 series, with a loudspeaker's 4 and 8 for 3.9 and 8.2.
	components = decades(1, 1.1, 1.2, 1.3, 1.5, 1.6, 1.8, 2, 2.2, 2.4,
		2.7, 3, 3.3, 3.6, 4, 4.3, 4.7, 5.1, 5.6, 6.2, 6.8, 7.5, 8, 9.1)
	coarse = decades(1, 2, 5)
)

// under reports whether the step from v in a direction lies below a boundary between two sizes of step.
func under(boundary, v float64, direction int) bool { return v*(1+float64(direction)*nudge) < boundary }

func gammas(v float64, direction int) float64 {
	switch {
	case under(1.05, v, direction):
		return si.Round(1+coarse(si.Round(v-1, 9), direction), 12)
	case under(2, v, direction):
		return evenSteps(0.05)(v, direction)
	case under(4, v, direction):
		return evenSteps(0.1)(v, direction)
	}
	return roundNumbers(v, direction)
}

func amplitudes(v float64, direction int) float64 {
	const least = 1e-6
	switch {
	case v == 0:
		return float64(direction) * least
	case direction < 0 && under(least, v, direction):
		return 0
	case under(0.05, v, direction):
		return coarse(v, direction)
	}
	return evenSteps(0.05)(v, direction)
}

// octaves takes every whole number to 16, and then eight to an octave.
func octaves(v float64, direction int) float64 {
	return evenSteps(max(1, math.Exp2(math.Floor(math.Log2(v+float64(direction)/2))-3)))(v, direction)
}

// downToZero is roundNumbers from least up, with 0 as the step under that.
func downToZero(least float64) stepper {
	return func(v float64, direction int) float64 {
		if v == 0 {
			return float64(direction) * roundNumbers(least, 1)
		}
		if next := roundNumbers(v, direction); next > least || direction > 0 {
			return next
		}
		return 0
	}
}
