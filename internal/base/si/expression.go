package si

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"ntflab/internal/base/text"
)

const (
	// maxExpressionBytes is far more than anyone types. It also bounds the parser's depth of recursion.
	maxExpressionBytes = 200
	// resultDigits is the most significant digits that a float64 always holds. Rounding to it makes 0.1+0.2 equal 0.3.
	resultDigits = 15
)

var (
	asciiOperators = strings.NewReplacer("×", "*", "·", "*", "÷", "/", "−", "-")
	// operand matches the text up to the next operator or bracket. The sign in an exponent (1e-3) is not an operator.
	operand = text.Pattern(`^(?:[\d.,]+[eE][+-]\d)?[^-+*/^()]*`)
	// errMalformed marks a missing operand or bracket. parseExpression replaces it with a message for the user.
	errMalformed = errors.New("malformed")
)

// isExpression reports whether typed has an operator that is not just the sign of one number.
func isExpression(typed string) bool {
	unsigned := strings.TrimLeft(strings.TrimSpace(asciiOperators.Replace(typed)), "+-")
	return len(typed) <= maxExpressionBytes && operand().FindString(unsigned) != unsigned
}

// parser evaluates an arithmetic expression by recursive descent, with one method for each rule of this grammar:
//
//	sum     = product { ("+" | "-") product }
//	product = power { ("*" | "/") power }
//	power   = "-" power | primary [ "^" power ]
//	primary = "(" sum ")" | quantity
type parser struct {
	// rest is the text that has not been read yet.
	rest string
	// unit is the unit that each quantity may carry.
	unit string
	// err is the first error. Parsing goes on after it, but the value is then meaningless.
	err error
}

func parseExpression(typed, unit string) (float64, error) {
	p := &parser{rest: asciiOperators.Replace(typed), unit: unit}
	v := p.sum()
	switch {
	case p.err != nil && p.err != errMalformed:
		return 0, p.err
	case p.err != nil || strings.TrimSpace(p.rest) != "":
		return 0, fmt.Errorf("%s is not a number; write a sum or a product like 64*48k or (20k+2k)/2",
			text.Quote(typed))
	case math.IsInf(v, 0) || math.IsNaN(v):
		return 0, fmt.Errorf("%s has no finite value", text.Quote(typed))
	}
	return Round(v, resultDigits), nil
}

// accept consumes the operator or bracket if it comes next, and reports whether it did.
func (p *parser) accept(operator string) (found bool) {
	p.rest, found = strings.CutPrefix(strings.TrimSpace(p.rest), operator)
	return found
}

// fail records err, which may be nil, unless an earlier error is recorded.
func (p *parser) fail(err error) {
	if p.err == nil {
		p.err = err
	}
}

func (p *parser) sum() float64 {
	v := p.product()
	for {
		switch {
		case p.accept("+"):
			v += p.product()
		case p.accept("-"):
			v -= p.product()
		default:
			return v
		}
	}
}

func (p *parser) product() float64 {
	v := p.power()
	for {
		switch {
		case p.accept("*"):
			v *= p.power()
		case p.accept("/"):
			v /= p.power()
		default:
			return v
		}
	}
}

func (p *parser) power() float64 {
	if p.accept("-") {
		return -p.power()
	}
	v := p.primary()
	if p.accept("^") {
		return math.Pow(v, p.power())
	}
	return v
}

func (p *parser) primary() float64 {
	if p.accept("(") {
		v := p.sum()
		if !p.accept(")") {
			p.fail(errMalformed)
		}
		return v
	}
	word := operand().FindString(p.rest)
	p.rest = p.rest[len(word):]
	if word == "" {
		p.fail(errMalformed)
	}
	v, err := parseQuantity(strings.TrimSpace(word), p.unit)
	p.fail(err)
	return v
}
