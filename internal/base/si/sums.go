package si

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"ntflab/internal/base/text"
)

// longestSum bounds the depth of its brackets too.
const longestSum = 200

var (
	operators = strings.NewReplacer("×", "*", "·", "*", "÷", "/", "−", "-")
	// operand ends before an operator, other than the sign of its exponent.
	operand      = text.Pattern(`^(?:[\d.,]+[eE][+-]\d)?[^-+*/^()]*`)
	errMalformed = errors.New("malformed")
)

// isSum reports whether typed has an operator that is not just the sign of one number.
func isSum(typed string) bool {
	unsigned := strings.TrimLeft(strings.TrimSpace(operators.Replace(typed)), "+-")
	return len(typed) <= longestSum && operand().FindString(unsigned) != unsigned
}

// sum reads quantities that are joined by + - * / ^ and brackets.
type sum struct {
	rest, unit string
	// err is the first that was met.
	err error
}

func parseSum(typed, unit string) (float64, error) {
	s := &sum{rest: operators.Replace(typed), unit: unit}
	v := s.terms()
	switch {
	case s.err != nil && s.err != errMalformed:
		return 0, s.err
	case s.err != nil || strings.TrimSpace(s.rest) != "":
		return 0, fmt.Errorf("%s is not a number; write a sum or a product like 64*48k or (20k+2k)/2",
			text.Quote(typed))
	case math.IsInf(v, 0) || math.IsNaN(v):
		return 0, fmt.Errorf("%s has no finite value", text.Quote(typed))
	}
	return Round(v, 15), nil // so that 0.1+0.2 is 0.3
}

// takes passes over an operator, if that comes next.
func (s *sum) takes(operator string) (found bool) {
	s.rest, found = strings.CutPrefix(strings.TrimSpace(s.rest), operator)
	return found
}

func (s *sum) fail(err error) {
	if s.err == nil {
		s.err = err
	}
}

func (s *sum) terms() float64 {
	v := s.factors()
	for {
		switch {
		case s.takes("+"):
			v += s.factors()
		case s.takes("-"):
			v -= s.factors()
		default:
			return v
		}
	}
}

func (s *sum) factors() float64 {
	v := s.power()
	for {
		switch {
		case s.takes("*"):
			v *= s.power()
		case s.takes("/"):
			v /= s.power()
		default:
			return v
		}
	}
}

func (s *sum) power() float64 {
	if s.takes("-") {
		return -s.power()
	}
	v := s.value()
	if s.takes("^") {
		return math.Pow(v, s.power())
	}
	return v
}

func (s *sum) value() float64 {
	if s.takes("(") {
		v := s.terms()
		if !s.takes(")") {
			s.fail(errMalformed)
		}
		return v
	}
	word := operand().FindString(s.rest)
	s.rest = s.rest[len(word):]
	if word == "" {
		s.fail(errMalformed)
	}
	v, err := parseOne(strings.TrimSpace(word), s.unit)
	s.fail(err)
	return v
}
