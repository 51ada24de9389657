package toolbox

import (
	"math/big"
	"slices"

	"ntflab/internal/numeric/poly"
)

// placePoles returns the coefficients a that give the circuit these poles, when every c is 1.
//
// A section is a pair of integrators or the lone one, and its zeros are the roots of a polynomial Q. Number the
// sections from the input in a feedback form, and from the quantizer in a feedforward form. The NTF's denominator is
// then
//
//	r₁·z^e₁ + Q₁·(r₂·z^e₂ + Q₂·(… + Qₘ))
//
// where each r is a polynomial of lower degree than its Q, which holds the section's one or two a. The exponent e is
// the number of non-delaying integrators in the sections with higher numbers. So dividing the denominator by each Q in
// turn leaves each r as a remainder. When the roots crowd together that cancels nearly all digits, so it is done in
// extended precision.
func (c Circuit) placePoles(poles []complex128) []float64 {
	a := make([]float64, c.order())
	rest := denominator(poles)
	odd := c.order()%2 == 1
	forward := c.Form.feedsForward()
	if odd && !forward {
		var r polynomial
		rest, r = rest.divide(polynomial{toBig(-1), toBig(1)}, c.undelayedStates(len(c.G)))
		a[0] = toFloat64(r[0])
	}
	for turn := range c.G {
		pair := turn
		if forward {
			pair = len(c.G) - 1 - turn
		}
		// A pair's r is outer + inner·(z − 1), where outer is the a whose path leads through both integrators, and
		// inner is the a whose path leads through one. If outer's path is undelayed, r is outer·z + inner·(z − 1).
		shift := c.undelayedStates(len(c.G) - 1 - turn)
		undelayed := c.Form.Resonates()
		if forward && odd {
			// In CRFF of odd order both paths lead through the pair's non-delaying integrator, which adds 1 to e
			// instead.
			shift += c.undelayedStates(1)
			undelayed = false
		}
		var r polynomial
		rest, r = rest.divide(c.pairPolynomial(pair), shift)
		outer := toFloat64(sum(r[0], r[1]))
		inner := toFloat64(r[1])
		if undelayed {
			inner = -toFloat64(r[0])
		}
		first := c.firstStateOf(pair)
		a[first] = outer
		a[first+1] = inner
		if forward {
			slices.Reverse(a[first : first+2])
		}
	}
	if odd && forward {
		a[0] = toFloat64(sum(rest[0], rest[1]))
	}
	return a
}

// undelayedStates returns the number of non-delaying integrators in that many pairs.
func (c Circuit) undelayedStates(pairs int) int {
	if c.Form.Resonates() {
		return pairs
	}
	return 0
}

// pairPolynomial returns a pair's Q: (z − 1)² + g·z in a resonator form, and otherwise (z − 1)² + g.
func (c Circuit) pairPolynomial(pair int) polynomial {
	q := polynomial{toBig(1), toBig(-2), toBig(1)}
	power := c.undelayedStates(1) // This is the power of z that g multiplies.
	q[power] = sum(q[power], toBig(c.G[pair]))
	return q
}

// denominator returns the monic real polynomial whose roots are the poles.
func denominator(poles []complex128) polynomial {
	p := polynomial{toBig(1)}
	for _, pole := range poly.Arrange(poles) {
		re := toBig(real(pole))
		im := toBig(imag(pole))
		switch {
		case imag(pole) == 0:
			p = p.times(polynomial{new(big.Float).Neg(re), toBig(1)})
		case imag(pole) > 0:
			p = p.times(polynomial{sum(product(re, re), product(im, im)), product(toBig(-2), re), toBig(1)})
		}
	}
	return p
}
