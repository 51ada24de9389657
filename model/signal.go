package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/si"
	"ntflab/model/filter"
)

// Signal returns the signal bands and tones of s, deriving from the filter those that s leaves out.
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
			tonesHz = append(tonesHz, roundWithin(middle, (b[1]-b[0])/10))
		}
	}
	return bandsHz, tonesHz
}

// SignalPower returns the power after the filter of tones that each have the given amplitude.
func (w *Weight) SignalPower(tonesHz []float64, amplitude float64) float64 {
	var power float64
	for _, hz := range tonesHz {
		power += amplitude * amplitude / 2 * w.filter.Gain(hz)
	}
	return power
}

// PassGain returns the power gain of the filter's pass band. That is its peak, or
// its gain at DC if it only rises from there to the peak, as a resonant low-pass does.
func (w *Weight) PassGain() float64 {
	const highestResonance = 1000
	values := w.fine().Value
	top := floats.MaxIdx(values)
	if dc := values[0]; dc > values[top]/highestResonance && slices.Min(values[:top+1]) >= dc/2 {
		return dc
	}
	return values[top]
}

// roundWithin returns the roundest number within slack of v, and within 5% of it.
func roundWithin(v, slack float64) float64 {
	for digits := 1; digits < 15; digits++ {
		if r := si.Round(v, digits); math.Abs(r-v) <= min(slack, v/20) {
			return r
		}
	}
	return v
}

// findPassBands returns a lone stage's own edges, and otherwise the frequencies within 3 dB of the pass gain.
func (w *Weight) findPassBands(stages []filter.Stage) [][2]float64 {
	fs := w.filter.SampleRateHz()
	var bands [][2]float64
	// A chebyshev2's edge is that of its stop band.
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
		slack := (b[1] - b[0]) / 200
		bands[i] = [2]float64{roundWithin(b[0], slack), min(roundWithin(b[1], slack), fs/2)}
	}
	return bands
}

func (w *Weight) halfPowerBands() [][2]float64 {
	const mostBands = 4 // more are the wiggles of one
	rule := w.fine()
	toHz := w.filter.SampleRateHz() / (2 * math.Pi)
	level := w.PassGain() / 2
	var edges []float64
	if rule.Value[0] >= level {
		edges = append(edges, 0)
	}
	for i := 1; i < len(rule.Value); i++ {
		inside := rule.Value[i] >= level
		if inside == (len(edges)%2 == 1) {
			continue
		}
		low, high := rule.Omega[i-1], rule.Omega[i]
		for range 20 {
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
		// A gap narrower than the band before it is ripple.
		last := len(bands) - 1
		if last >= 0 && edges[i]-bands[last][1] < bands[last][1]-bands[last][0] {
			bands[last][1] = edges[i+1]
		} else {
			bands = append(bands, [2]float64{edges[i], edges[i+1]})
		}
	}
	if len(bands) > mostBands {
		return [][2]float64{{edges[0], edges[len(edges)-1]}}
	}
	return bands
}
