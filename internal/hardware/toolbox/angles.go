package toolbox

import (
	"math"
	"math/cmplx"
	"slices"

	"ntflab/internal/numeric/poly"
)

// CircleTolerance is the distance within which a zero counts as lying on the unit circle. It is well above the rounding
// error of a zero that was placed there, and far too small to change the noise.
const CircleTolerance = 1e-9

// Angles describes zeros on the unit circle, grouped as the circuit forms (CIFB, CRFB, CIFF, CRFF) realise them.
type Angles struct {
	// Lone is true if there is one unpaired zero at z = 1, as at an odd order. Its integrator comes before the pairs.
	Lone bool
	// Pairs has the angle of each conjugate pair in radians per sample, in rising order from 0 to π.
	Pairs []float64
}

// OntoCircle moves each zero of a real polynomial along its radius onto the unit circle. It returns their angles, and
// the longest distance that a zero moved. The result is not realisable if an odd number of zeros land at z = −1, since
// no form has a lone zero there.
func OntoCircle(zeros []complex128) (angles Angles, distance float64, realisable bool) {
	var atOne, atMinusOne int
	for _, z := range poly.Arrange(zeros) {
		distance = max(distance, math.Abs(cmplx.Abs(z)-1))
		switch {
		case imag(z) > 0:
			angles.Pairs = append(angles.Pairs, cmplx.Phase(z))
		case imag(z) < 0: // Its conjugate stands for the pair.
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

// AtDC reports whether every zero is at z = 1. Every form then realises the zeros exactly, whereas CIFB and CIFF move
// any other pair off the unit circle. So near to z = 1, an angle in radians equals a distance.
func (a Angles) AtDC() bool {
	return !slices.ContainsFunc(a.Pairs, func(angle float64) bool { return angle > CircleTolerance })
}
