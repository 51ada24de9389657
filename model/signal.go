package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/si"
	"ntflab/model/filter"
)

// These constants say how far a derived frequency may be moved to make it a round number.
const (
	// maxRoundingDivisor keeps any frequency within 1/20 of its exact value.
	maxRoundingDivisor = 20
	// toneSlackDivisor keeps a tone within 1/10 of its band's width, and so well inside the band.
	toneSlackDivisor = 10
	// edgeSlackDivisor keeps an edge within 1/200 of its band's width, so that the noise in the band barely changes.
	edgeSlackDivisor = 200
	// maxRoundingDigits is the precision of a float64, at which rounding no longer shortens a number.
	maxRoundingDigits = 15
)

// Signal returns the signal bands and the test tones of s. If s has no bands, they are the filter's pass bands. If s
// has no tones, each band gets one at a round frequency: near the geometric mean of its edges, or near a third of its
// upper edge if it starts at DC.
func (w *Weight) Signal(s Spec) (bandsHz [][2]float64, tonesHz []float64) {
	bandsHz = s.BandsHz
	tonesHz = s.TonesHz
	if len(bandsHz) == 0 {
		bandsHz = slices.Clone(w.passBands())
	}
	if len(tonesHz) == 0 {
		for _, b := range bandsHz {
			middle := math.Sqrt(b[0] * b[1])
			if b[0] == 0 {
				middle = b[1] / 3
			}
			tonesHz = append(tonesHz, roundWithin(middle, (b[1]-b[0])/toneSlackDivisor))
		}
	}
	return bandsHz, tonesHz
}

// SignalPower returns the total power, after the filter, of sine tones that each have the given amplitude.
func (w *Weight) SignalPower(tonesHz []float64, amplitude float64) float64 {
	var power float64
	for _, hz := range tonesHz {
		power += amplitude * amplitude / 2 * w.filter.Gain(hz)
	}
	return power
}

// PassGain returns the power gain of the filter's pass band, which is usually the peak of W. For a resonant low-pass it
// is the gain at DC instead. A filter counts as a resonant low-pass if its peak is less than 30 dB above DC, and W
// never falls more than 3 dB under its DC value on the way to the peak.
func (w *Weight) PassGain() float64 {
	// maxResonance is a power ratio. A filter that rises further above its DC gain is taken for a band-pass.
	const maxResonance = 1000
	values := w.fine().Value
	peakIndex := floats.MaxIdx(values)
	if dc := values[0]; dc > values[peakIndex]/maxResonance && slices.Min(values[:peakIndex+1]) >= dc/2 {
		return dc
	}
	return values[peakIndex]
}

// roundWithin rounds v to the fewest significant digits that keep it within slack of v, and within 5% of v.
func roundWithin(v, slack float64) float64 {
	for digits := 1; digits < maxRoundingDigits; digits++ {
		if r := si.Round(v, digits); math.Abs(r-v) <= min(slack, v/maxRoundingDivisor) {
			return r
		}
	}
	return v
}

// findPassBands returns the filter's pass bands in Hz. A single stage that has a cut-off or bands gives those. For any
// other filter, the pass bands are where W is within 3 dB of the pass gain.
func (w *Weight) findPassBands(stages []filter.Stage) [][2]float64 {
	fs := w.filter.SampleRateHz()
	var bands [][2]float64
	// The edge of a chebyshev2 stage is where its stop band starts, so it says nothing of the pass band.
	if s := stages[0]; len(stages) == 1 && s.Type != "chebyshev2" {
		for _, b := range s.Bands {
			low, high := b.Edges()
			bands = append(bands, [2]float64{low, high})
		}
		if s.CutoffHz > 0 && s.HighPass {
			return [][2]float64{{s.CutoffHz, fs / 2}}
		}
		if s.CutoffHz > 0 {
			return [][2]float64{{0, s.CutoffHz}}
		}
	}
	if bands == nil {
		bands = w.halfPowerBands()
	}
	for i, b := range bands {
		slack := (b[1] - b[0]) / edgeSlackDivisor
		bands[i] = [2]float64{roundWithin(b[0], slack), min(roundWithin(b[1], slack), fs/2)}
	}
	return bands
}

// halfPowerBands returns the bands, in Hz, in which W is at least half of the pass gain.
func (w *Weight) halfPowerBands() [][2]float64 {
	const (
		// maxDerivedBands is a judgement: more bands than this are taken for the ripples of one wide band.
		maxDerivedBands = 4
		// edgeBisections places an edge to a millionth of the distance between two nodes.
		edgeBisections = 20
	)
	rule := w.fine()
	toHz := w.filter.SampleRateHz() / (2 * math.Pi)
	level := w.PassGain() / 2
	// The edges alternate between the start and the end of a band, so an odd count means that a band is open.
	var edges []float64
	if rule.Value[0] >= level {
		edges = append(edges, 0)
	}
	for i := 1; i < len(rule.Value); i++ {
		inside := rule.Value[i] >= level
		if inside == (len(edges)%2 == 1) {
			continue
		}
		low := rule.Omega[i-1]
		high := rule.Omega[i]
		for range edgeBisections {
			if middle := (low + high) / 2; (w.filter.Weight(middle) >= level) == inside {
				high = middle
			} else {
				low = middle
			}
		}
		edges = append(edges, high*toHz)
	}
	if len(edges)%2 == 1 {
		edges = append(edges, w.filter.SampleRateHz()/2)
	}
	var bands [][2]float64
	for i := 0; i < len(edges); i += 2 {
		// A gap that is narrower than the band before it is taken for ripple, and is bridged.
		last := len(bands) - 1
		if last >= 0 && edges[i]-bands[last][1] < bands[last][1]-bands[last][0] {
			bands[last][1] = edges[i+1]
		} else {
			bands = append(bands, [2]float64{edges[i], edges[i+1]})
		}
	}
	if len(bands) > maxDerivedBands {
		return [][2]float64{{edges[0], edges[len(edges)-1]}}
	}
	return bands
}
