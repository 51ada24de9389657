package iir

import (
	"math"

	"ntflab/internal/numeric/poly"
)

// The symbols in this file's comments are defined in doc.go.

const (
	// maxAberthSweeps is far more sweeps than simple roots take from any start.
	maxAberthSweeps = 100
	// nearAxisRadians is the angle from the real axis within which a root counts as real. Any small value serves.
	nearAxisRadians = 1e-3
	// offAxisRadians, times its position in the list, is the angle by which such a root is turned. It is twice
	// nearAxisRadians, so that the root is sure to leave the axis, and small enough to keep the root a good guess.
	offAxisRadians = 2e-3
)

// powerSum is the polynomial in t that is Q = scaleB·Π f + scaleC·Π f, with the first product over the sections of b
// and the second over the sections of c. For a point, Q is P + R.
type powerSum struct {
	b, c           *polynomial
	scaleB, scaleC float64
}

// leaveAxis turns the roots in t that lie on the negative real axis, which are the real poles, a little off it. The
// iteration keeps real roots real, and after a step two of them may have to become a complex pair.
func leaveAxis(roots []complex128) {
	for i, t := range roots {
		if math.Abs(imag(t)) < -nearAxisRadians*real(t) {
			roots[i] *= complex(1, offAxisRadians*float64(i+1))
		}
	}
}

// findRoots moves guesses to the roots of Q by the Aberth-Ehrlich iteration, and reports whether it converged:
//
//	t_i ← t_i − Q/(Q′ − Q·Σ_{k≠i} 1/(t_i − t_k))
//
// It stops when every squared move is under tolerance times the root's squared distance from the positive real axis,
// which is the image of the unit circle. It sets rootSlopes to the derivative of each root in ln scaleC, that is in κ.
func (q powerSum) findRoots(roots, rootSlopes []complex128, tolerance float64) bool {
	for range maxAberthSweeps {
		done := true
		for i, t := range roots {
			// Q is homogeneous in x and y, so both can be scaled down to prevent an overflow.
			y := 1 / (1 + math.Abs(real(t)) + math.Abs(imag(t)))
			x := mulReal(y, t)
			p, pSlope := q.b.at(x, y, q.scaleB)
			r, rSlope := q.c.at(x, y, q.scaleC)
			slope := mulReal(y, pSlope+rSlope)
			// The quotients by the slope are rescaled too, since inverse squares its argument.
			rescale := 1 / (math.Abs(real(slope)) + math.Abs(imag(slope)))
			perSlope := inverse(mulReal(rescale, slope))
			newton := mulReal(rescale, p+r) * perSlope
			rootSlopes[i] = mulReal(-rescale, r) * perSlope

			var repulsion complex128
			for k, other := range roots {
				if k != i {
					repulsion += inverse(t - other)
				}
			}
			move := newton * inverse(1-newton*repulsion)
			roots[i] = t - move
			axisDistanceSquared := imag(t) * imag(t)
			if real(t) < 0 {
				axisDistanceSquared += real(t) * real(t)
			}
			moveSquared := poly.Power(move)
			if math.IsNaN(moveSquared) {
				return false
			}
			done = done && moveSquared < tolerance*axisDistanceSquared
		}
		if done {
			return true
		}
	}
	return false
}

// at returns scale·Π f at t = x/y, and its derivative in x. For a first-order section it uses f = m²·y + c²·x, which
// equals the general f on the unit circle, where x + y = 1.
func (p *polynomial) at(x complex128, y, scale float64) (value, slope complex128) {
	value = complex(scale, 0)
	for i := range p.count {
		s := &p.all[i]
		if s.order == 1 {
			f := complex(s.m*s.m*y+s.c*s.c*real(x), s.c*s.c*imag(x))
			slope = slope*f + mulReal(s.c*s.c, value)
			value *= f
			continue
		}
		e := complex(s.m*y-s.c*real(x), -s.c*imag(x))
		linear := s.b * s.b * y
		f := e*e + mulReal(linear, x)
		slope = slope*f + value*complex(linear-2*s.c*real(e), -2*s.c*imag(e))
		value *= f
	}
	return value, slope
}

// mulReal, inverse and sqrt skip the care that Go's complex arithmetic takes over overflow, infinities and NaN.
// That care would take most of the time of a root search.

func mulReal(a float64, z complex128) complex128 { return complex(a*real(z), a*imag(z)) }

func inverse(z complex128) complex128 {
	scale := 1 / (real(z)*real(z) + imag(z)*imag(z))
	return complex(scale*real(z), -scale*imag(z))
}

// sqrt returns the square root whose real part is not negative.
func sqrt(z complex128) complex128 {
	large := math.Sqrt((math.Sqrt(poly.Power(z)) + math.Abs(real(z))) / 2)
	switch {
	case large == 0:
		return 0
	case real(z) >= 0:
		return complex(large, imag(z)/(2*large))
	}
	return complex(math.Abs(imag(z))/(2*large), math.Copysign(large, imag(z)))
}

// bilinear is the bilinear transform (1 − z)/(1 + z). It is its own inverse, so it turns z into s, and s into z.
func bilinear(z complex128) complex128 { return (1 - z) / (1 + z) }
