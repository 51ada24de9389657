package toolbox

import (
	"math/big"
	"slices"
)

// longBits is the precision of a long number. The least a that float64 can hold still has all its digits.
const longBits = 2048

func long(x float64) *big.Float { return new(big.Float).SetPrec(longBits).SetFloat64(x) }

func short(x *big.Float) float64 {
	nearest, _ := x.Float64()
	return nearest
}

func sum(x, y *big.Float) *big.Float { return new(big.Float).Add(x, y) }

func product(x, y *big.Float) *big.Float { return new(big.Float).Mul(x, y) }

// polynomial has long coefficients in rising powers of z. They may be shared, and so are replaced, never changed.
type polynomial []*big.Float

// addScaled adds factor·q, whose degree is no higher.
func (p polynomial) addScaled(factor *big.Float, q polynomial) {
	for k, coefficient := range q {
		p[k] = sum(p[k], product(factor, coefficient))
	}
}

func (p polynomial) times(q polynomial) polynomial {
	result := slices.Repeat(polynomial{long(0)}, len(p)+len(q)-1)
	for k, factor := range q {
		result[k:].addScaled(factor, p)
	}
	return result
}

// divide splits p into quotient·q + remainder·z^shift, where the remainder's degree is under that of q.
func (p polynomial) divide(q polynomial, shift int) (quotient, remainder polynomial) {
	degree := len(q) - 1
	rest := slices.Clone(p)
	quotient = make(polynomial, len(p)-degree)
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
