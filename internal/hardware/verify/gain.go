package verify

import (
	"math"
	"slices"

	"ntflab/internal/hardware/structure"
)

// This file tests a loop that has its gain built in, and so takes no more than that share of the output's full scale.

// These are how far over a limit a builder must find its loop clean, as shares of the output's full scale.
const (
	// WholeMargin is enough for the limit to count as safe.
	WholeMargin = usualLimitMargin
	// ThinMargin is enough for the limit to get no warning: see [Limit.MayReset].
	ThinMargin = 2 * limitStep
)

// LevelAbove returns the lowest level, at or above a peak, at which the search for a limit tests a loop.
func LevelAbove(peak float64) float64 { return limitStep * math.Ceil(peak/limitStep) }

// WithoutGain returns a loop that has a gain built in, behind a step that divides its input by that gain. The result
// can be driven past the range of the loop's own input, which shows how much margin the loop has. It is only to be
// simulated.
func (l Loop) WithoutGain(gain float64) Loop {
	// fractionBits leaves an error of under a millionth in the gain, and keeps the product within 64 bits.
	const fractionBits = 20
	s := *l.Structure
	inner := s.Input
	s.Words = append(slices.Clone(s.Words), s.Words[inner])
	s.Input = structure.Signal(len(s.Words) - 1)
	divided := structure.Term{Gain: int64(math.Round(math.Ldexp(1/gain, fractionBits))), Of: s.Input}
	division := &structure.Sum{Terms: []structure.Term{divided}, RoundBits: fractionBits}
	s.Steps = append([]structure.Step{{Result: inner, Operation: division}}, s.Steps...)
	l.Structure = &s
	return l
}
