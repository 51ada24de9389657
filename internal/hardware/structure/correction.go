package structure

import (
	"math"
	"slices"

	"ntflab/internal/numeric/csd"
	"ntflab/internal/numeric/pulse"
)

// InputCorrection is the correction [pulse.AtInput] in integers. It goes between the [InputStage] and the loop, and
// delays the signal by one sample. With v its input, and ′ marking the next sample's value:
//
//	corrected = due + a + b
//	due′ = due_later + v − 2·b
//	due_later′ = b − a
//
// Each of a and b is rounded once, and what is added of it in one sample is taken away in another. So the correction
// keeps the mean exactly, and passes a constant unchanged.
type InputCorrection struct {
	Terms pulse.InputTerms
	// Bits is the length of the input, and LoopBits is the length of the result, which is no shorter.
	Bits, LoopBits int
	// FactorBits is the length to which the input, its square and its cube are cut before they are multiplied.
	FactorBits int
	// Saturates is true if the result is clipped at full scale. Otherwise it must be known to stay within that.
	Saturates bool
}

// coefficientBits returns the significant bits of a coefficient. Its rounding then moves a term about as far as the
// rounding of the cube does.
func (c InputCorrection) coefficientBits() int { return c.FactorBits - 3 }

// MaxRoundingError returns how far the result can be from that of [pulse.InputTerms.Correct], as a share of full scale.
func (c InputCorrection) MaxRoundingError() float64 {
	// These are in units of a factor's lowest bit. Each power has the errors of its factors, and its own.
	const (
		squareError = 1 + 1 + 1
		cubeError   = squareError + 1 + 1
	)
	factorBit := math.Ldexp(1, 1-c.FactorBits)
	coefficientError := math.Ldexp(1, -c.coefficientBits())
	termError := func(ofSquare, ofCube float64) float64 {
		return math.Abs(ofSquare)*(squareError*factorBit+coefficientError) +
			math.Abs(ofCube)*(cubeError*factorBit+coefficientError) + math.Ldexp(1, 1-c.LoopBits)
	}
	// The result has a twice, and b with weights whose sizes add up to four.
	return 2*termError(c.Terms.A2, 0) + 4*termError(c.Terms.B2, c.Terms.B3)
}

// power is a signal that holds a power of the input, with the number of its fraction bits.
type power struct {
	signal       Signal
	fractionBits int
}

// Corrected returns a copy of the structure with a correction in front. The structure's input must have the
// correction's LoopBits. That signal becomes the correction's result, so that no other step changes.
func (s *Structure) Corrected(c InputCorrection) *Structure {
	corrected := *s
	corrected.Words = slices.Clone(s.Words)
	corrected.Registers = slices.Clone(s.Registers)
	corrected.Steps = nil
	corrected.Input = corrected.declare(Word{Name: s.Words[s.Input].Name, Bits: c.Bits})
	corrected.Words[s.Input].Name = "corrected"
	corrected.Section("The correction for the distortion of PWM.", func() { corrected.addCorrection(c, s.Input) })
	corrected.Steps = append(corrected.Steps, s.Steps...)
	return &corrected
}

// addCorrection adds the steps and the registers that compute the signal result from the structure's input.
func (s *Structure) addCorrection(c InputCorrection, result Signal) {
	v := power{signal: s.Input, fractionBits: c.Bits - 1}
	if c.Bits > c.FactorBits {
		coarse := s.Add("coarse", c.FactorBits, &Field{Of: s.Input, Low: c.Bits - c.FactorBits})
		v = power{signal: coarse, fractionBits: c.FactorBits - 1}
	}
	square := s.addPower("square", c, v, v)
	cube := s.addPower("cube", c, square, v)
	// The registers and their sums stay under twice full scale.
	sumBits := c.LoopBits + 1
	due := s.AddRegister(Word{Name: "due", Bits: sumBits})
	dueLater := s.AddRegister(Word{Name: "due_later", Bits: sumBits})
	b := s.addPolynomial("term_b", c, []power{square, cube}, c.Terms.B2, c.Terms.B3)
	now := SumOf(Plus(due), Plus(b))
	next := SumOf(Plus(dueLater), Scaled(s.Input, 1, c.LoopBits-c.Bits), Scaled(b, -1, 1))
	later := SumOf(Plus(b))
	if c.Terms.A2 != 0 {
		a := s.addPolynomial("term_a", c, []power{square}, c.Terms.A2)
		now.Terms = append(now.Terms, Plus(a))
		later.Terms = append(later.Terms, Minus(a))
	}
	var last Operation = now
	if c.Saturates {
		low, high := s.Words[result].Range()
		last = &Clamp{Of: s.Add("unsaturated", sumBits, now), Low: low, High: high}
	}
	s.Steps = append(s.Steps, Step{Result: result, Operation: last})
	s.Connect(Register{Signal: due, Next: s.Add("next_due", sumBits, next)})
	s.Connect(Register{Signal: dueLater, Next: s.Add("next_due_later", sumBits, later)})
}

// addPower adds the product of two powers of the input, cut to the fraction bits of a factor.
func (s *Structure) addPower(name string, c InputCorrection, first, second power) power {
	wholeFractionBits := first.fractionBits + second.fractionBits
	fractionBits := min(wholeFractionBits, c.FactorBits-1)
	product := &Product{First: first.signal, Second: second.signal, Shift: wholeFractionBits - fractionBits}
	// Besides the sign there is one bit for the square of the lowest input, which is +1.
	return power{signal: s.Add(name, fractionBits+2, product), fractionBits: fractionBits}
}

// addPolynomial adds the sum of the powers, each times its coefficient, rounded down to a code of the correction's
// result.
func (s *Structure) addPolynomial(name string, c InputCorrection, powers []power, coefficients ...float64) Signal {
	sum := SumOf()
	gains := make([]float64, len(powers))
	var size float64
	for i, p := range powers {
		if coefficients[i] != 0 {
			rounded := csd.Significant(coefficients[i], c.coefficientBits())
			size += math.Abs(rounded)
			gains[i] = math.Ldexp(rounded, c.LoopBits-1-p.fractionBits)
			sum.RoundBits = max(sum.RoundBits, csd.FractionBits(gains[i]))
		}
	}
	for i, p := range powers {
		if gains[i] != 0 {
			sum.Terms = append(sum.Terms, Term{Gain: int64(math.Ldexp(gains[i], sum.RoundBits)), Of: p.signal})
		}
	}
	sum.Constant = -half(sum.RoundBits) // This cancels the half that a Sum adds before it shifts.
	return s.Add(name, SignedBits(math.Ldexp(size, c.LoopBits-1)+1), sum)
}
