package iir

import (
	"math"

	"ntflab/internal/numeric/poly"
)

// The symbols in this file's comments are defined in doc.go.

const (
	// maxKappaStep limits a step of Newton's method in κ, to a factor of e⁴ (17 dB) in R. Where h is nearly level in κ,
	// a full step would overshoot, and the old roots would be poor guesses at the new ones.
	maxKappaStep = 4
	// maxKappaSteps lets κ change R by nearly 700 dB, which spans the range of any design.
	maxKappaSteps = 40
	// maxLinearKappaStep is the largest step in κ after which the roots are moved along their tangents, to give the
	// next root search a closer start. Over a longer step the tangent is a poor guide.
	maxLinearKappaStep = 0.3
	// maxHSlope is the highest slope of h in κ that is trusted. The true slope is at most 1, and the rest allows for
	// roots that are not yet exact.
	maxHSlope = 1.01
	// hRounding is the rounding error of h, which is the logarithm of a product of about 50 factors.
	hRounding = 1e-14
)

// point is a place in the search: the polynomials B and C, and κ. It is feasible, and so stands for an NTF, once
// [point.solveKappa] has made h = 0. It holds no pointers, so assigning it makes a copy.
type point struct {
	order int
	b, c  polynomial
	kappa float64
	// t holds the roots of P + R as a polynomial in t, and s holds the corresponding poles, √−t.
	t, s [MaxOrder]complex128
	// bodeTangents holds tan(ω/2) at the nodes of the last Bode rule, as the starting guess for the next rule. It is 0
	// before the first rule.
	bodeTangents [MaxOrder + 1]float64
	// noise is F on the mesh that was last used.
	noise float64
}

// unshaped returns the point of order 0, whose NTF is 1.
func unshaped(gamma float64) point {
	return point{kappa: math.Log(gamma*gamma - 1), noise: 1 / (gamma * gamma)}
}

// powerSum returns the polynomial P + R.
func (p *point) powerSum() powerSum {
	return powerSum{b: &p.b, c: &p.c, scaleB: p.b.scale(), scaleC: math.Exp(p.kappa) * p.c.scale()}
}

// solveKappa makes p feasible. It finds the κ at which h = 0 by Newton's method, to within the tolerance, and the poles
// that go with it. It starts from the κ and the roots that p has, and reports whether it converged.
func (p *point) solveKappa(gamma, tolerance float64) bool {
	var rootSlopes [MaxOrder]complex128
	roots := p.t[:p.order]
	leaveAxis(roots)
	for range maxKappaSteps {
		q := p.powerSum()
		if !q.findRoots(roots, rootSlopes[:], tolerance) {
			return false
		}
		// Jensen's formula gives h from the poles and the values at ω = π: h = ln((P + R)·|Π(1 + s)|²/γ²).
		// The variable slope is the derivative of that in κ.
		nyquistP := q.scaleB * p.b.atNyquist()
		nyquistR := q.scaleC * p.c.atNyquist()
		product := complex(1, 0)
		slope := nyquistR / (nyquistP + nyquistR)
		for i, t := range roots {
			s := sqrt(-t)
			p.s[i] = s
			product *= 1 + s
			slope -= real(rootSlopes[i] * inverse(s*(1+s)))
		}
		h := math.Log((nyquistP + nyquistR) * poly.Power(product) / (gamma * gamma))
		// The true slope is the mean of T, so it lies between 0 and 1. Any other value comes from roots that nearly
		// coincide, and 1 then gives the most cautious step.
		if !(slope > 0 && slope < maxHSlope) {
			slope = 1
		}
		step := min(max(-h/slope, -maxKappaStep), maxKappaStep)
		if math.Abs(step) < tolerance || math.Abs(h) < hRounding {
			return true
		}
		p.kappa += step
		if math.Abs(step) < maxLinearKappaStep {
			for i := range roots {
				roots[i] += mulReal(step, rootSlopes[i])
			}
		}
	}
	return false
}

// atNyquist returns Π f at ω = π, where x = 1 and y = 0, so that f = c².
func (p *polynomial) atNyquist() float64 {
	product := 1.0
	for i := range p.count {
		product *= p.all[i].c
	}
	return product * product
}

// circleDistance returns tanh(−ln|z|) for the pole whose bilinear transform is s. Near the unit circle that is the
// distance of the pole from the circle.
func circleDistance(s complex128) float64 { return 2 * real(s) / (1 + poly.Power(s)) }

// poleAngle returns the frequency |arg z| of the pole whose bilinear transform is s.
func poleAngle(s complex128) float64 { return math.Atan2(2*math.Abs(imag(s)), 1-poly.Power(s)) }
