package toolbox

import (
	"math"
	"math/rand/v2"

	"ntflab/internal/numeric/poly"
	"ntflab/internal/numeric/quantizer"
	"ntflab/internal/simulation/signal"
)

// These values are the ones in the toolbox's scaleABCD.
const (
	// fadeSamples is the length of the raised cosine by which the input fades in.
	fadeSamples = 10
	// noiseShare is the RMS of a Gaussian noise on the input, as a share of the amplitude. It keeps the loop out of
	// limit cycles.
	noiseShare = 0.01
	// overloadMargin sets the test of stability: the quantizer's input must stay within ±(levels + overloadMargin), in
	// the toolbox's units.
	overloadMargin = 5
)

// matrixEntry is an entry of one row of the ABCD matrix. Only the entries that are not 0 are kept.
type matrixEntry struct {
	column int
	gain   float64
}

// stimulus is the input of one run at an amplitude of 1, and the dither that is added at the quantizer in that run.
// Both have their full scale at ±1.
type stimulus struct{ input, dither []float64 }

// simulator runs a circuit's ABCD matrix with a quantizer, as the toolbox's simulateDSM does.
type simulator struct {
	// rows has a row for each state, and a last row for the quantizer's input y.
	rows   [][]matrixEntry
	levels int
	// stimuli has one entry for each frequency of the Drive. Every amplitude reuses them.
	stimuli []stimulus
}

// newSimulator returns a simulator whose runs have that many samples after the fade-in.
func newSimulator(c Circuit, d Drive, samples int) simulator {
	s := simulator{rows: make([][]matrixEntry, c.order()+1), levels: d.Levels}
	for i, row := range c.ABCD() {
		for column, gain := range row {
			if gain != 0 {
				s.rows[i] = append(s.rows[i], matrixEntry{column: column, gain: gain})
			}
		}
	}
	random := rand.New(rand.NewPCG(1, 1)) // Any fixed seed serves to make the result repeat.
	dither := signal.NewDither(d.Dither*quantizer.New(d.Levels).Step(), signal.DefaultSeed)
	for _, frequency := range d.Frequencies {
		next := stimulus{input: noisyTone(frequency, fadeSamples+samples, random)}
		next.dither = make([]float64, len(next.input))
		dither.Next(next.dither)
		s.stimuli = append(s.stimuli, next)
	}
	return s
}

// noisyTone returns scaleABCD's input at an amplitude of 1: a cosine that fades in, plus noise. The cosine has a peak
// where the fade ends, and its frequency is in cycles per sample.
func noisyTone(frequency float64, samples int, random *rand.Rand) []float64 {
	// skippedDraws is the number of random words that are skipped before each sample of noise. Like the seed it only
	// selects the noise, but another value would change the scaled coefficients of every export.
	const skippedDraws = 2
	delayedCosine := 1i * poly.Unit(-2*math.Pi*frequency*fadeSamples)
	input := signal.Samples(signal.NewTones([]float64{frequency}, 1).WithAmplitude(delayedCosine), samples)
	for n := range fadeSamples {
		input[n] *= (1 - math.Cos(math.Pi*(float64(n)/fadeSamples))) / 2
	}
	for n := range input {
		for range skippedDraws {
			random.Uint64()
		}
		input[n] += noiseShare * random.NormFloat64()
	}
	return input
}

// statePeaks runs each stimulus from rest, at an amplitude that is a share of full scale. It returns the highest size
// of each state in the toolbox's units, or nil if any run is unstable.
func (s simulator) statePeaks(amplitude float64) []float64 {
	order := len(s.rows) - 1
	q := quantizer.New(s.levels)
	// The toolbox's levels are whole numbers, from −fullScale to +fullScale.
	fullScale := q.MaxIndex()
	toUnitScale := 1 / fullScale
	maxQuantizerInput := float64(s.levels + overloadMargin)
	peaks := make([]float64, order)
	next := make([]float64, order+2)
	for _, stimulus := range s.stimuli {
		// column is the vector that the matrix multiplies: the states, then u, then v.
		column := make([]float64, order+2)
		for n, input := range stimulus.input {
			column[order] = amplitude * fullScale * input
			y := dot(s.rows[order], column)
			if !(math.Abs(y) <= maxQuantizerInput) { // A NaN is unstable too.
				return nil
			}
			// RoundToEven only removes the rounding error of the change of units.
			column[order+1] = math.RoundToEven(fullScale * q.Nearest(y*toUnitScale+stimulus.dither[n]))
			for i := range peaks {
				next[i] = dot(s.rows[i], column)
				peaks[i] = max(peaks[i], math.Abs(next[i]))
			}
			column, next = next, column
		}
	}
	return peaks
}

func dot(row []matrixEntry, column []float64) (total float64) {
	for _, entry := range row {
		total += entry.gain * column[entry.column]
	}
	return total
}
