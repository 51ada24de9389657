package csd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestDigitsSumToTheirNumberAndAreNeverAdjacent(t *testing.T) {
	if got := Digits(0.4375); !slices.Equal(got, []Digit{{Sign: 1, Exponent: -1}, {Sign: -1, Exponent: -4}}) {
		t.Errorf("7/16 is %v", got)
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 1000 {
		x := math.Ldexp(random.NormFloat64(), random.IntN(80)-40)
		digits := Digits(x)
		var sum float64
		for i, digit := range slices.Backward(digits) {
			sum += digit.Value()
			if i > 0 && digits[i-1].Exponent-digit.Exponent < 2 {
				t.Fatalf("%g has the neighbours %v", x, digits[i-1:i+1])
			}
		}
		if scaled := math.Ldexp(x, FractionBits(x)); sum != x || math.Abs(math.Mod(scaled, 2)) != 1 {
			t.Fatalf("%g sums to %g, and scales to %g", x, sum, scaled)
		}
	}
}

func TestNearAgreesWithAnExhaustiveSearch(t *testing.T) {
	for digits := 1; digits <= 4; digits++ {
		for x := 1.0; x < 600; x += 7 {
			nearest := math.Inf(1)
			for other := 0.0; other <= 1024; other++ {
				if Count(other) <= digits {
					nearest = min(nearest, math.Abs(other-x))
				}
			}
			if got := Near(x, digits)[0]; math.Abs(got-x) != nearest || Count(got) > digits {
				t.Errorf("%g in %d digits is %g, but the nearest such number is %g away", x, digits, got, nearest)
			}
		}
	}
}
