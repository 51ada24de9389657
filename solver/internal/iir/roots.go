package iir

import (
	"math"

	"ntflab/internal/numeric/poly"
)

const (
	// mostSweeps is far more than simple roots take from any start.
	mostSweeps = 100
	// A root within nearAxis radians of the negative axis is turned by a multiple of offAxis.
	// The iteration keeps real roots real, and they may have to become a pair.
	nearAxis = 1e-3
	offAxis  = 2e-3
)

// sum is the polynomial Q = scaleB·Π f + scaleC·Π f in t, over the sections of b and of c.
type sum struct {
	b, c           *polynomial
	scaleB, scaleC float64
}

// leaveAxis readies the roots of a nearby polynomial to start from.
func leaveAxis(roots []complex128) {
	for i, t := range roots {
		if math.Abs(imag(t)) < -nearAxis*real(t) {
			roots[i] *= complex(1, offAxis*float64(i+1))
		}
	}
}

// refine moves the roots to those of Q by Aberth's iteration, until no squared move is over the tolerance,
// as a share of the root's squared distance from the positive axis. It sets drift to each root's slope in ln scaleC.
func (q sum) refine(roots, drift []complex128, tolerance float64) bool {
	for range mostSweeps {
		done := true
		for i, t := range roots {
			// Q is homogeneous in x and y, so their scale is free to prevent an overflow.
			y := 1 / (1 + math.Abs(real(t)) + math.Abs(imag(t)))
			x := times(y, t)
			p, pSlope := q.b.at(x, y, q.scaleB)
			r, rSlope := q.c.at(x, y, q.scaleC)
			slope := times(y, pSlope+rSlope)
			size := 1 / (math.Abs(real(slope)) + math.Abs(imag(slope)))
			perSlope := inverse(times(size, slope))
			newton := times(size, p+r) * perSlope
			drift[i] = times(-size, r) * perSlope

			var repulsion complex128
			for k, other := range roots {
				if k != i {
					repulsion += inverse(t - other)
				}
			}
			// Q/(Q′ − Q·Σ 1/(t − t_k))
			move := newton * inverse(1-newton*repulsion)
			roots[i] = t - move
			room := imag(t) * imag(t)
			if real(t) < 0 {
				room += real(t) * real(t)
			}
			moved := poly.Power(move)
			if math.IsNaN(moved) {
				return false
			}
			done = done && moved < tolerance*room
		}
		if done {
			return true
		}
	}
	return false
}

// at returns scale·Π f at t = x/y, and its slope in x.
func (p *polynomial) at(x complex128, y, scale float64) (value, slope complex128) {
	value = complex(scale, 0)
	for i := range p.count {
		s := &p.all[i]
		if s.order == 1 {
			f := complex(s.m*s.m*y+s.c*s.c*real(x), s.c*s.c*imag(x))
			slope = slope*f + times(s.c*s.c, value)
			value *= f
			continue
		}
		e := complex(s.m*y-s.c*real(x), -s.c*imag(x))
		linear := s.b * s.b * y
		f := e*e + times(linear, x)
		slope = slope*f + value*complex(linear-2*s.c*real(e), -2*s.c*imag(e))
		value *= f
	}
	return value, slope
}

// These three leave out the standard library's care for the ends of the range, which would take most of the time.

func times(a float64, z complex128) complex128 { return complex(a*real(z), a*imag(z)) }

func inverse(z complex128) complex128 {
	scale := 1 / (real(z)*real(z) + imag(z)*imag(z))
	return complex(scale*real(z), -scale*imag(z))
}

// sqrt returns the root whose real part is not negative.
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

// bilinear turns z into s, and s into z.
func bilinear(z complex128) complex128 { return (1 - z) / (1 + z) }
