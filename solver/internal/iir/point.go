package iir

import (
	"math"

	"ntflab/internal/numeric/poly"
)

const (
	// mostCorrections of κ, each of at most largestCorrection, span the range of any design.
	mostCorrections   = 40
	largestCorrection = 4
	// linearCorrection is the largest for which the roots are worth moving along their tangents.
	linearCorrection = 0.3
	// roundingOfH is all that can be asked of h, a logarithm of some 50 factors.
	roundingOfH = 1e-14
)

// point is a place in the search: an NTF, once it is balanced.
type point struct {
	order int
	b, c  polynomial
	kappa float64
	// t holds the roots of P + R, and s the poles that they stand for.
	t, s [MaxOrder]complex128
	// bode holds tan(ω/2) at the nodes of the last Bode rule, or 0, for the next to start from.
	bode [MaxOrder + 1]float64
	// noise is F on the mesh that was last used.
	noise float64
}

// unshaped returns the point of order 0, whose NTF is 1.
func unshaped(gamma float64) point {
	return point{kappa: math.Log(gamma*gamma - 1), noise: 1 / (gamma * gamma)}
}

// sum returns P + R.
func (p *point) sum() sum {
	return sum{b: &p.b, c: &p.c, scaleB: p.b.scale(), scaleC: math.Exp(p.kappa) * p.c.scale()}
}

// balance finds the poles, and the κ at which h = 0 to within the tolerance. It starts from those that p has.
func (p *point) balance(gamma, tolerance float64) bool {
	var drift [MaxOrder]complex128
	roots := p.t[:p.order]
	leaveAxis(roots)
	for range mostCorrections {
		q := p.sum()
		if !q.refine(roots, drift[:], tolerance) {
			return false
		}
		// Jensen's formula, from the values at ω = π: h = ln((P + R)·|Π(1 + s)|²/γ²).
		endP := q.scaleB * p.b.atNyquist()
		endR := q.scaleC * p.c.atNyquist()
		product := complex(1, 0)
		slope := endR / (endP + endR)
		for i, t := range roots {
			s := sqrt(-t)
			p.s[i] = s
			product *= 1 + s
			slope -= real(drift[i] * inverse(s*(1+s)))
		}
		h := math.Log((endP + endR) * poly.Power(product) / (gamma * gamma))
		// The slope is the mean of T. Outside 0 to 1, it is spoilt by roots that nearly coincide.
		if !(slope > 0 && slope < 1.01) {
			slope = 1
		}
		correction := min(max(-h/slope, -largestCorrection), largestCorrection)
		if math.Abs(correction) < tolerance || math.Abs(h) < roundingOfH {
			return true
		}
		p.kappa += correction
		if math.Abs(correction) < linearCorrection {
			for i := range roots {
				roots[i] += times(correction, drift[i])
			}
		}
	}
	return false
}

// atNyquist returns Π f at ω = π.
func (p *polynomial) atNyquist() float64 {
	product := 1.0
	for i := range p.count {
		product *= p.all[i].c
	}
	return product * product
}

// distance returns tanh(−ln|z|) for a pole s: near the unit circle, its distance from it.
func distance(s complex128) float64 { return 2 * real(s) / (1 + poly.Power(s)) }

// angle returns |arg z| for a pole s.
func angle(s complex128) float64 { return math.Atan2(2*math.Abs(imag(s)), 1-poly.Power(s)) }
