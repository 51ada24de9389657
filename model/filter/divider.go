package filter

import (
	"cmp"
	"errors"
	"math"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
)

const (
	maxRateDivider = 1 << 16
	// maxRepeated bounds the poles and edges of a slower stage, all their images counted.
	maxRepeated = 1 << 15
)

// buildAtRate builds a stage at its own rate. Seen from the clock, a stage at fs/M has
// the gain H(e^jωM): its response comes again, and mirrored, around each multiple of its rate.
func (t Type) buildAtRate(s Stage, fs float64) (part, error) {
	divider := cmp.Or(s.RateDivider, 1)
	if divider == 1 {
		return t.build(s, fs)
	}
	if t.Analog {
		return part{}, invalid.Key("rate_divider", "an analog stage has no rate; leave this out")
	}
	if err := invalid.Range("rate_divider", divider, 1, maxRateDivider); err != nil {
		return part{}, err
	}
	rate := fs / float64(divider)
	slow, err := t.build(s, rate)
	if bad, ok := errors.AsType[*invalid.Error](err); ok {
		return part{}, invalid.Key(bad.Key, "%s (with rate_divider = %d, this stage's fs is %s)",
			bad.Problem, divider, si.Hz(rate))
	}
	if err != nil {
		return part{}, err
	}
	if each := len(slow.poles) + len(slow.corners); each*divider > maxRepeated {
		return part{}, invalid.Key("rate_divider", "%d is out of range for this stage, "+
			"whose poles and edges repeat that often; use 1 to %d",
			divider, maxRepeated/each)
	}
	if slow.degree > maxDegree/divider {
		return part{}, invalid.Key("rate_divider", "%d makes the stage over %d taps long; use 1 to %d",
			divider, maxDegree, maxDegree/slow.degree)
	}
	p := part{degree: slow.degree * divider}
	p.power = func(hz float64) float64 { return slow.power(math.Abs(math.Remainder(hz, rate))) }
	for _, hz := range slow.corners {
		p.corners = append(p.corners, images(hz, rate, fs/2)...)
	}
	for _, pole := range slow.poles {
		for _, hz := range images(real(pole), rate, fs/2) {
			p.poles = append(p.poles, complex(hz, imag(pole)))
		}
	}
	return p, nil
}

// images returns the frequencies up to top that a rate folds onto hz.
func images(hz, rate, top float64) (all []float64) {
	for k := 0.0; k*rate-hz <= top; k++ {
		if below := k*rate - hz; below > 0 && hz > 0 {
			all = append(all, below)
		}
		if above := k*rate + hz; above <= top {
			all = append(all, above)
		}
	}
	return all
}
