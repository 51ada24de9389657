// Package csd writes numbers in canonical signed digits: as sums of the fewest powers of two, each added or taken away.
package csd

import (
	"cmp"
	"math"
	"slices"
)

// Digit is Sign·2^Exponent.
type Digit struct{ Sign, Exponent int }

// Value returns it as a number.
func (d Digit) Value() float64 { return math.Ldexp(float64(d.Sign), d.Exponent) }

// Digits returns those of a finite x, the largest first.
func Digits(x float64) []Digit {
	const mantissaBits = 53
	fraction, exponent := math.Frexp(x)
	rest := int64(math.Ldexp(fraction, mantissaBits))
	var digits []Digit
	for at := exponent - mantissaBits; rest != 0; at++ {
		if rest&1 == 1 {
			sign := 2 - rest&3
			digits = append(digits, Digit{Sign: int(sign), Exponent: at})
			rest -= sign
		}
		rest >>= 1
	}
	slices.Reverse(digits)
	return digits
}

// Count returns how many digits x has.
func Count(x float64) int { return len(Digits(x)) }

// Near returns a few numbers around x that have at most so many digits, the nearest first.
func Near(x float64, digits int) []float64 {
	const kept = 4
	const mostSearched = 3 // the digits before those are each the nearest
	if digits == 0 || x == 0 {
		return []float64{0}
	}
	var found []float64
	if digits == 1 {
		found = append(found, 0)
	}
	below := math.Copysign(math.Ldexp(1, math.Ilogb(x)), x)
	leads := []float64{below, 2 * below}
	if digits > mostSearched {
		leads = Near(x, 1)[:1]
	}
	for _, lead := range leads {
		for _, rest := range Near(x-lead, digits-1) {
			found = append(found, lead+rest)
		}
	}
	slices.SortFunc(found, func(a, b float64) int {
		return cmp.Or(cmp.Compare(math.Abs(a-x), math.Abs(b-x)), cmp.Compare(a, b))
	})
	found = slices.Compact(found)
	return found[:min(kept, len(found))]
}

// Significant rounds x to so many bits, counted from its highest.
func Significant(x float64, bits int) float64 {
	fraction, exponent := math.Frexp(x)
	return math.Ldexp(math.Round(math.Ldexp(fraction, bits)), exponent-bits)
}

// FractionBits returns the fewest that hold x, which is not 0, exactly. For an even number that is under 0.
func FractionBits(x float64) int {
	digits := Digits(x)
	return -digits[len(digits)-1].Exponent
}
