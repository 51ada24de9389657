package dither

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/hardware/structure"
	"ntflab/internal/testkit"
)

// A triangular distribution on ±1 has the mean 0, the power 1/6 and the fourth moment 1/15.
func TestTheNoiseIsTriangularAndWhite(t *testing.T) {
	const samples = 1 << 18
	for _, bits := range []int{6, 8} {
		s := structure.New(2, 8, nil)
		s.Output = Add(s, bits)
		negated := AddNegated(s, s.Output)
		model := s.NewModel()
		noise := make([]float64, samples)
		var fourthMoment float64
		for n := range noise {
			value := model.Step(0)
			if int64(-value) != model.Value(negated) {
				t.Fatalf("%d is negated to %d", value, model.Value(negated))
			}
			noise[n] = math.Ldexp(float64(value), -bits)
			fourthMoment += math.Pow(noise[n], 4) / samples
		}
		// This is five standard errors of a mean over the samples, for a quantity of variance 1.
		scatter := 5 / math.Sqrt(samples)
		testkit.Near(t, "the mean", floats.Sum(noise)/samples, 0, scatter/2)
		testkit.Near(t, "6 times the power", 6*floats.Dot(noise, noise)/samples, 1, 2*scatter)
		testkit.Near(t, "15 times the fourth moment", 15*fourthMoment, 1, 3*scatter)
		for lag := 1; lag <= 40; lag++ {
			testkit.Near(t, fmt.Sprint("the correlation at ", lag),
				6*floats.Dot(noise[lag:], noise[:samples-lag])/samples, 0, scatter)
		}
	}
}

// The test squares x modulo the polynomial over GF(2), 31 times. If x^(2³¹) = x, the period divides 2³¹ − 1. That
// number is prime, so it is the period.
func TestThePolynomialIsPrimitive(t *testing.T) {
	const polynomial = 1<<lfsrBits | 1<<lfsrTap | 1
	power := uint64(2)
	for range lfsrBits {
		var square uint64
		for bit := range lfsrBits {
			square |= power >> bit & 1 << (2 * bit)
		}
		for bit := 2 * lfsrBits; bit >= lfsrBits; bit-- {
			square ^= square >> bit & 1 * polynomial << (bit - lfsrBits)
		}
		power = square
	}
	if power != 2 {
		t.Errorf("got %b", power)
	}
}

func TestOneSampleEqualsSingleShiftsOfTheLFSR(t *testing.T) {
	const bits = 8
	s := structure.New(2, 8, nil)
	s.Output = Add(s, bits)
	model := s.NewModel()
	register := int64(seed)
	for range 100 {
		model.Step(0)
		for range 2 * bits {
			register = register<<1&(1<<lfsrBits-1) | ^(register>>(lfsrBits-1)^register>>(lfsrTap-1))&1
		}
		if got := model.Value(s.Registers[0].Signal); got != register {
			t.Fatalf("got %b, want %b", got, register)
		}
	}
}
