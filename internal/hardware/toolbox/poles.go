package toolbox

import (
	"math/big"
	"slices"

	"ntflab/internal/numeric/poly"
)

// placePoles returns the a that give a circuit these poles, when every c is 1.
//
// Let each section's zeros be the roots of its own Q, and number the sections from the one that the loop meets
// first in a feedback form, or last in a feedforward one. The NTF's denominator is then
//
//	r₁·z^e₁ + Q₁·(r₂·z^e₂ + Q₂·(… + Qₘ))
//
// where r holds a section's one or two a, and e counts the delays that a resonator form spares them. So division
// by each Q in turn leaves its r. That cancels nearly all digits when the roots crowd, and is done in long numbers.
func (c Circuit) placePoles(poles []complex128) []float64 {
	a := make([]float64, c.order())
	rest := denominator(poles)
	odd := c.order()%2 == 1
	forward := c.Form.feedsForward()
	if odd && !forward {
		var r polynomial
		rest, r = rest.divide(polynomial{long(-1), long(1)}, c.spared(len(c.G)))
		a[0] = short(r[0])
	}
	for turn := range c.G {
		pair := turn
		if forward {
			pair = len(c.G) - 1 - turn
		}
		// A section's r is outer + inner·(z − 1), or with its delay spared outer·z + inner·(z − 1).
		shift := c.spared(len(c.G) - 1 - turn)
		undelayed := c.Form.Resonates()
		if forward && odd {
			shift += c.spared(1)
			undelayed = false
		}
		var r polynomial
		rest, r = rest.divide(c.section(pair), shift)
		outer := short(sum(r[0], r[1]))
		inner := short(r[1])
		if undelayed {
			inner = -short(r[0])
		}
		first := c.pairAt(pair)
		a[first], a[first+1] = outer, inner
		if forward {
			slices.Reverse(a[first : first+2])
		}
	}
	if odd && forward {
		a[0] = short(sum(rest[0], rest[1]))
	}
	return a
}

// spared returns how many delays that many pairs have fewer than states.
func (c Circuit) spared(pairs int) int {
	if c.Form.Resonates() {
		return pairs
	}
	return 0
}

// section returns a pair's Q: (z − 1)² + g·z for a resonator, and otherwise (z − 1)² + g.
func (c Circuit) section(pair int) polynomial {
	q := polynomial{long(1), long(-2), long(1)}
	power := c.spared(1)
	q[power] = sum(q[power], long(c.G[pair]))
	return q
}

func denominator(poles []complex128) polynomial {
	p := polynomial{long(1)}
	for _, pole := range poly.Arrange(poles) {
		re := long(real(pole))
		im := long(imag(pole))
		switch {
		case imag(pole) == 0:
			p = p.times(polynomial{new(big.Float).Neg(re), long(1)})
		case imag(pole) > 0:
			p = p.times(polynomial{sum(product(re, re), product(im, im)), product(long(-2), re), long(1)})
		}
	}
	return p
}
