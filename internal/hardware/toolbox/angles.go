package toolbox

import (
	"math"
	"math/cmplx"
	"slices"

	"ntflab/internal/numeric/poly"
)

// CircleTolerance is the distance within which a zero is on the unit circle but for rounding.
const CircleTolerance = 1e-9

// Angles are zeros on the unit circle, as the forms hold them.
type Angles struct {
	// Lone tells of one zero at z = 1, which an odd order has before its pairs.
	Lone bool
	// Pairs has the angle of each pair, rising from 0 to π.
	Pairs []float64
}

// OntoCircle moves each zero of a real polynomial along its radius onto the unit circle, and returns the farthest
// that one went. The forms hold the result unless an odd number land at z = −1.
func OntoCircle(zeros []complex128) (angles Angles, distance float64, held bool) {
	var atOne, atMinusOne int
	for _, z := range poly.Arrange(zeros) {
		distance = max(distance, math.Abs(cmplx.Abs(z)-1))
		switch {
		case imag(z) > 0:
			angles.Pairs = append(angles.Pairs, cmplx.Phase(z))
		case imag(z) < 0:
		case real(z) < 0:
			atMinusOne++
		default:
			atOne++
		}
	}
	angles.Lone = atOne%2 == 1
	angles.Pairs = append(angles.Pairs, make([]float64, atOne/2)...)
	angles.Pairs = append(angles.Pairs, slices.Repeat([]float64{math.Pi}, atMinusOne/2)...)
	slices.Sort(angles.Pairs)
	return angles, distance, atMinusOne%2 == 0
}

// Zeros returns the zeros, in the order of the states.
func (a Angles) Zeros() (zeros []complex128) {
	if a.Lone {
		zeros = append(zeros, 1)
	}
	for _, angle := range a.Pairs {
		zeros = append(zeros, poly.Unit(angle), poly.Unit(-angle))
	}
	return zeros
}

// AtDC reports whether every zero is at z = 1, where no form moves it.
func (a Angles) AtDC() bool {
	return !slices.ContainsFunc(a.Pairs, func(angle float64) bool { return angle > CircleTolerance })
}
