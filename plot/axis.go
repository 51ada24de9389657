package plot

import (
	"fmt"
	"math"
	"strings"

	"ntflab/internal/base/si"
)

const (
	// slack is a relative allowance for rounding. It keeps a value at an end of an axis on the axis, and keeps a
	// rounded logarithm from putting a power of ten in the decade below.
	slack = 1e-9
	// An axis whose largest value lies outside this range has a power of ten taken out of its labels, to keep them
	// short.
	minPlainSize = 0.1
	maxPlainSize = 1e4
	// labelDigits is few enough significant digits to hide the rounding error in a tick's value.
	labelDigits = 12
)

// Axis is a range of values. Min must be less than Max, and must be positive if the axis is logarithmic.
type Axis struct {
	// Label is the name of the quantity, such as "Frequency", which images show.
	Label string
	// Symbol is a short name, which a text chart shows beside its X axis if there is no Unit.
	Symbol string
	// Unit is the unit of the values. With "Hz" or "s", the ticks' labels have SI prefixes.
	Unit     string
	Min, Max float64
	// Log makes the axis logarithmic.
	Log bool
	// Whole keeps the ticks to whole numbers.
	Whole bool
}

// Tick is a round value on an axis, with its label.
type Tick struct {
	Value float64
	Label string
}

// Position returns where v lies, from 0 at Min to 1 at Max.
func (a Axis) Position(v float64) float64 {
	if a.Log {
		return math.Log(max(v, 0)/a.Min) / math.Log(a.Max/a.Min)
	}
	return (v - a.Min) / (a.Max - a.Min)
}

// Value is the inverse of Position.
func (a Axis) Value(position float64) float64 {
	if a.Log {
		return a.Min * math.Pow(a.Max/a.Min, position)
	}
	return a.Min + position*(a.Max-a.Min)
}

func (a Axis) valid() bool {
	return a.Min < a.Max && !math.IsInf(a.Max-a.Min, 0) && (!a.Log || a.Min > 0)
}

func (a Axis) inDB() bool { return strings.HasPrefix(a.Unit, "dB") }

func (a Axis) usesSIPrefixes() bool { return a.Unit == "Hz" || a.Unit == "s" }

// exponent returns the power of ten, a multiple of 3, that is factored out of the ticks' labels.
func (a Axis) exponent() int {
	size := max(math.Abs(a.Min), math.Abs(a.Max))
	if a.usesSIPrefixes() || a.Log || !a.valid() || size >= minPlainSize && size < maxPlainSize {
		return 0
	}
	return 3 * int(math.Floor(math.Log10(size)/3+slack))
}

// Scale returns the unit in which the ticks are labelled. That is Unit, preceded by any power of ten that has been
// factored out of the labels, as in "×1e-6 V".
func (a Axis) Scale() string {
	if e := a.exponent(); e != 0 {
		return strings.TrimSpace(fmt.Sprintf("×1e%d %s", e, a.Unit))
	}
	return a.Unit
}

// label returns the text of the tick at v.
func (a Axis) label(v float64) string {
	if v == 0 {
		return "0"
	}
	exponent := a.exponent()
	suffix := ""
	thousands := int(math.Floor(math.Log10(math.Abs(v))/3 + slack))
	if prefix, ok := si.Prefix(thousands); ok && a.usesSIPrefixes() {
		exponent = 3 * thousands
		suffix = prefix
	}
	return si.Exact(si.Round(v/math.Pow10(exponent), labelDigits)) + suffix
}
