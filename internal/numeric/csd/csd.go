// Package csd writes numbers in canonical signed-digit (CSD) form: as a sum of powers of two, each added or subtracted,
// with no two neighbouring exponents. No such sum has fewer terms, so multiplying by a constant in this form takes the
// fewest adders. Here a digit always means a non-zero digit.
package csd

import (
	"cmp"
	"math"
	"slices"
)

// Digit is one term of the sum, Sign·2^Exponent, with Sign = ±1.
type Digit struct{ Sign, Exponent int }

// Value returns Sign·2^Exponent.
func (d Digit) Value() float64 { return math.Ldexp(float64(d.Sign), d.Exponent) }

// Digits returns the CSD digits of a finite x, the largest first. They sum to x exactly.
func Digits(x float64) []Digit {
	const mantissaBits = 53
	fraction, exponent := math.Frexp(x)
	rest := int64(math.Ldexp(fraction, mantissaBits))
	var digits []Digit
	for position := exponent - mantissaBits; rest != 0; position++ {
		if rest&1 == 1 {
			// Low bits of 01 give +1 and low bits of 11 give −1. Either choice leaves the next bit 0.
			sign := 2 - rest&3
			digits = append(digits, Digit{Sign: int(sign), Exponent: position})
			rest -= sign
		}
		rest >>= 1
	}
	slices.Reverse(digits)
	return digits
}

// Count returns the number of CSD digits of x.
func Count(x float64) int { return len(Digits(x)) }

const (
	// maxCandidates is how many numbers Near keeps at each level. More would give a wider but slower search.
	maxCandidates = 4
	// maxSearchedDigits is how many of the last digits Near tries both ways. Each one doubles the work.
	maxSearchedDigits = 3
)

// Near returns up to four numbers close to x that have at most the given number of CSD digits, the nearest first.
//
// It chooses a leading digit, and approximates the remainder recursively. For the last few digits it tries the powers
// of two on both sides of the remainder. For the earlier digits it takes only the nearer power.
func Near(x float64, digits int) []float64 {
	if digits == 0 || x == 0 {
		return []float64{0}
	}
	var found []float64
	if digits == 1 {
		found = append(found, 0)
	}
	below := math.Copysign(math.Ldexp(1, math.Ilogb(x)), x)
	leads := []float64{below, 2 * below}
	if digits > maxSearchedDigits {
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
	return found[:min(maxCandidates, len(found))]
}

// Significant rounds x to the given number of significant bits.
func Significant(x float64, bits int) float64 {
	fraction, exponent := math.Frexp(x)
	return math.Ldexp(math.Round(math.Ldexp(fraction, bits)), exponent-bits)
}

// FractionBits returns the smallest n for which x·2ⁿ is a whole number. For an even integer n is negative. The argument
// must not be 0.
func FractionBits(x float64) int {
	digits := Digits(x)
	return -digits[len(digits)-1].Exponent
}
