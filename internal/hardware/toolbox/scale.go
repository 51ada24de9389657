package toolbox

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/floats"
)

// The search of scaleABCD: short runs rise by tenths of full scale until one is unstable, and then long ones
// rise from fineStart of that amplitude.
const (
	steps       = 10
	shortLength = 1000
	longLength  = 100_000
	fineStart   = 0.7
)

// MinAmplitude is the share of full scale under which [Circuit.Scale] looks for no stable input.
const MinAmplitude = 0.02

// ErrUnstable tells of a loop whose states have no peaks to scale.
var ErrUnstable = errors.New("the loop is unstable at every amplitude")

// Drive says how to run a circuit. As in the toolbox, u and v have their full scale at ±(Levels − 1).
type Drive struct {
	Levels int
	// Dither is the peak, in steps, of a triangular dither at the quantizer.
	Dither float64
	// Frequencies are in cycles a sample, with 0 for DC. Each drives the circuit alone.
	Frequencies []float64
}

// Scaled is a circuit whose states peak at 1.
type Scaled struct {
	Circuit
	// Gains take each plain state to the scaled one. They are the diagonal of scaleABCD's S.
	Gains []float64
	// Amplitude is the largest stable one, as a share of full scale.
	Amplitude float64
}

// Scale simulates the circuit up to its largest stable input, and scales each state to a peak of 1, as scaleABCD
// does. The result is the same every time.
func (c Circuit) Scale(ctx context.Context, d Drive) (*Scaled, error) {
	top := 1.0
	short := newTrial(c, d, shortLength)
	for step := steps; step > 0; step-- {
		amplitude := float64(step) / steps
		if short.peaks(amplitude) == nil {
			top = amplitude
		}
	}
	thorough := newTrial(c, d, longLength/len(d.Frequencies))
	// A loop can last through a short run at an amplitude far over any that it bears for long.
	for ; fineStart*top >= MinAmplitude; top *= fineStart {
		peaks, amplitude, err := thorough.climb(ctx, floats.Span(make([]float64, steps), fineStart*top, top))
		if err != nil {
			return nil, err
		}
		if amplitude == 0 {
			continue
		}
		gains := make([]float64, len(peaks))
		for i, peak := range peaks {
			gains[i] = 1 / peak
		}
		scaled := &Scaled{Circuit: c.withGains(gains), Gains: gains, Amplitude: amplitude}
		return scaled, scaled.verify()
	}
	return nil, ErrUnstable
}

// climb runs at each amplitude until one is unstable. It returns the peaks so far, and the last stable amplitude or 0.
func (t trial) climb(ctx context.Context, amplitudes []float64) (highest []float64, stable float64, err error) {
	highest = make([]float64, len(t.rows)-1)
	for _, amplitude := range amplitudes {
		peaks := t.peaks(amplitude)
		if peaks == nil || ctx.Err() != nil {
			break
		}
		stable = amplitude
		for i, peak := range peaks {
			highest[i] = max(highest[i], peak)
		}
	}
	return highest, stable, ctx.Err()
}
