package toolbox

import (
	"math/big"
	"slices"
)

// precisionBits is the length of a mantissa in extended precision. The smallest float64 is 2⁻¹⁰⁷⁴, so a coefficient of
// any size still has all of its 53 bits after terms of size about 1 have cancelled.
const precisionBits = 2048

func toBig(x float64) *big.Float { return new(big.Float).SetPrec(precisionBits).SetFloat64(x) }

func toFloat64(x *big.Float) float64 {
	nearest, _ := x.Float64()
	return nearest
}

func sum(x, y *big.Float) *big.Float { return new(big.Float).Add(x, y) }

func product(x, y *big.Float) *big.Float { return new(big.Float).Mul(x, y) }

// polynomial holds coefficients in extended precision, in rising powers of z. Polynomials may share a *big.Float, so a
// coefficient is always replaced, and never changed in place.
type polynomial []*big.Float

// addScaled adds factor·q to p. The degree of q must not be higher than the degree of p.
func (p polynomial) addScaled(factor *big.Float, q polynomial) {
	for k, coefficient := range q {
		p[k] = sum(p[k], product(factor, coefficient))
	}
}

func (p polynomial) times(q polynomial) polynomial {
	result := slices.Repeat(polynomial{toBig(0)}, len(p)+len(q)-1)
	for k, factor := range q {
		result[k:].addScaled(factor, p)
	}
	return result
}

// divide splits p into quotient·q + remainder·z^shift, where the remainder has a lower degree than q. It is long
// division from both ends: the terms under z^shift are cancelled from the bottom, and the high terms from the top.
func (p polynomial) divide(q polynomial, shift int) (quotient, remainder polynomial) {
	degree := len(q) - 1
	rest := slices.Clone(p)
	quotient = make(polynomial, len(p)-degree)
	// cancel sets the quotient's coefficient of z^k, so that it cancels the coefficient of z^(k + term) in the rest.
	cancel := func(k, term int) {
		quotient[k] = new(big.Float).Quo(rest[k+term], q[term])
		rest[k:].addScaled(new(big.Float).Neg(quotient[k]), q)
	}
	for k := range shift {
		cancel(k, 0)
	}
	for k := len(quotient) - 1; k >= shift; k-- {
		cancel(k, degree)
	}
	return quotient, rest[shift : shift+degree]
}
