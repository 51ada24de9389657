package filter

import (
	"cmp"
	"errors"
	"math"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
)

const (
	// maxRateDivider is a judgement, far beyond the ratio of any practical decimator.
	maxRateDivider = 1 << 16
	// maxRepeatedFeatures bounds the poles and the breaks (kinks or jumps in the gain) of a stage that has a
	// RateDivider, with all their images counted. The quadrature spends panels on each of them.
	maxRepeatedFeatures = 1 << 15
)

// buildAtRate builds a stage that may have a RateDivider M. By the noble identity, a stage H(z) that runs at fs/M acts
// like H(z^M) at the full clock: its response repeats, mirrored, around each multiple of fs/M.
func (t Type) buildAtRate(s Stage, fs float64) (builtStage, error) {
	divider := cmp.Or(s.RateDivider, 1)
	if divider == 1 {
		return t.build(s, fs)
	}
	if t.Analog {
		return builtStage{}, invalid.Key("rate_divider", "an analog stage has no rate; leave this out")
	}
	if err := invalid.Range("rate_divider", divider, 1, maxRateDivider); err != nil {
		return builtStage{}, err
	}
	rateHz := fs / float64(divider)
	slow, err := t.build(s, rateHz)
	if bad, ok := errors.AsType[*invalid.Error](err); ok {
		return builtStage{}, invalid.Key(bad.Key, "%s (with rate_divider = %d, this stage's fs is %s)",
			bad.Problem, divider, si.Hz(rateHz))
	}
	if err != nil {
		return builtStage{}, err
	}
	if features := len(slow.polesHz) + len(slow.breaksHz); features*divider > maxRepeatedFeatures {
		return builtStage{}, invalid.Key("rate_divider", "%d is out of range for this stage, "+
			"whose poles and edges repeat that often; use 1 to %d",
			divider, maxRepeatedFeatures/features)
	}
	if slow.degree > maxDegree/divider {
		return builtStage{}, invalid.Key("rate_divider", "%d makes the stage over %d taps long; use 1 to %d",
			divider, maxDegree, maxDegree/slow.degree)
	}
	p := builtStage{degree: slow.degree * divider}
	p.power = func(hz float64) float64 { return slow.power(math.Abs(math.Remainder(hz, rateHz))) }
	for _, hz := range slow.breaksHz {
		p.breaksHz = append(p.breaksHz, imagesOf(hz, rateHz, fs/2)...)
	}
	for _, pole := range slow.polesHz {
		for _, hz := range imagesOf(poleFrequency(pole), rateHz, fs/2) {
			p.polesHz = append(p.polesHz, complex(hz, poleHalfWidth(pole)))
		}
	}
	return p, nil
}

// imagesOf returns the frequencies k·rateHz ± hz from 0 to maxHz, which all alias to hz when sampled at rateHz.
func imagesOf(hz, rateHz, maxHz float64) (images []float64) {
	for k := 0.0; k*rateHz-hz <= maxHz; k++ {
		if below := k*rateHz - hz; below > 0 && hz > 0 {
			images = append(images, below)
		}
		if above := k*rateHz + hz; above <= maxHz {
			images = append(images, above)
		}
	}
	return images
}
