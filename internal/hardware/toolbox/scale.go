package toolbox

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/floats"
)

// The search for the largest stable input has the two passes, and the values, of the toolbox's scaleABCD. A coarse pass
// of short runs finds the lowest amplitude that is unstable. A fine pass of long runs then rises toward that amplitude.
const (
	// amplitudeSteps is the number of amplitudes in each pass.
	amplitudeSteps = 10
	// coarseSamples is the length of a run in the coarse pass.
	coarseSamples = 1000
	// fineSamples is the length of a run in the fine pass. Several frequencies share it.
	fineSamples = 100_000
	// fineStartShare is where the fine pass starts, as a share of the amplitude at which it ends.
	fineStartShare = 0.7
)

// MinAmplitude is the share of full scale at which [Circuit.Scale] gives up looking for a stable input. A loop that
// bears less than this (−34 dBFS) is of no use.
const MinAmplitude = 0.02

// ErrUnstable is the error of [Circuit.Scale] for a loop that is unstable at every amplitude down to MinAmplitude.
var ErrUnstable = errors.New("the loop is unstable at every amplitude")

// Drive is the quantizer and the inputs with which a circuit is simulated. As in the toolbox, u and v have their full
// scale at ±(Levels − 1), so a step of the quantizer is 2.
type Drive struct {
	Levels int
	// Dither is the peak, in steps, of a triangular dither at the quantizer.
	Dither float64
	// Frequencies lists the tones of the input, in cycles per sample, with 0 for DC. Each tone has a run to itself.
	Frequencies []float64
}

// Scaled is a circuit after dynamic-range scaling. Each of its states peaks at 1, in the toolbox's units.
type Scaled struct {
	Circuit
	// Gains has the factor from each unscaled state to the scaled state. It is the diagonal of scaleABCD's matrix S.
	Gains []float64
	// Amplitude is the largest stable amplitude of the input, as a share of full scale.
	Amplitude float64
}

// Scale does dynamic-range scaling as the toolbox's scaleABCD does. It simulates the circuit up to its largest stable
// input, and scales each state by the inverse of its peak. The noise is seeded, so the result is always the same.
func (c Circuit) Scale(ctx context.Context, d Drive) (*Scaled, error) {
	top := 1.0
	coarse := newSimulator(c, d, coarseSamples)
	for step := amplitudeSteps; step > 0; step-- {
		amplitude := float64(step) / amplitudeSteps
		if coarse.statePeaks(amplitude) == nil {
			top = amplitude
		}
	}
	fine := newSimulator(c, d, fineSamples/len(d.Frequencies))
	// A loop can last through a short run at an amplitude far over any that it bears for long. So if even the first run
	// of the fine pass is unstable, the pass is repeated over the range below.
	for ; fineStartShare*top >= MinAmplitude; top *= fineStartShare {
		amplitudes := floats.Span(make([]float64, amplitudeSteps), fineStartShare*top, top)
		peaks, amplitude, err := fine.peaksUntilUnstable(ctx, amplitudes)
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
		return scaled, scaled.checkNTF()
	}
	return nil, ErrUnstable
}

// peaksUntilUnstable runs at each amplitude in turn, until one is unstable. It returns each state's peak over the
// stable runs, and the last stable amplitude, which is 0 if there was none.
func (s simulator) peaksUntilUnstable(
	ctx context.Context, amplitudes []float64,
) (maxPeaks []float64, lastStable float64, err error) {
	maxPeaks = make([]float64, len(s.rows)-1)
	for _, amplitude := range amplitudes {
		peaks := s.statePeaks(amplitude)
		if peaks == nil || ctx.Err() != nil {
			break
		}
		lastStable = amplitude
		for i, peak := range peaks {
			maxPeaks[i] = max(maxPeaks[i], peak)
		}
	}
	return maxPeaks, lastStable, ctx.Err()
}
