package toolbox

import (
	"math"
	"math/rand/v2"
)

// The input and the test of stability are those of scaleABCD.
const (
	// fadeLength is the number of samples over which the input fades in.
	fadeLength = 10
	// noiseShare of the amplitude is the RMS of a noise on the input, which keeps the loop out of limit cycles.
	noiseShare = 0.01
	// overloadMargin is how far the quantizer's input may go past the number of levels in a stable run.
	overloadMargin = 5
)

// term is an entry of the matrix that is not 0.
type term struct {
	column int
	gain   float64
}

// sample is one of an input of amplitude 1, with the dither that goes with it.
type sample struct{ input, dither float64 }

// trial is a circuit with its test inputs.
type trial struct {
	rows   [][]term
	levels float64
	inputs [][]sample
}

func newTrial(c Circuit, d Drive, length int) trial {
	t := trial{rows: make([][]term, c.order()+1), levels: float64(d.Levels)}
	for i, row := range c.ABCD() {
		for column, gain := range row {
			if gain != 0 {
				t.rows[i] = append(t.rows[i], term{column: column, gain: gain})
			}
		}
	}
	random := rand.New(rand.NewPCG(1, 1))
	for _, frequency := range d.Frequencies {
		input := make([]sample, fadeLength+length)
		for n := range input {
			envelope := (1 - math.Cos(math.Pi*min(1, float64(n)/fadeLength))) / 2
			tone := math.Cos(2 * math.Pi * frequency * float64(n-fadeLength))
			rise := random.Float64()
			fall := random.Float64()
			input[n] = sample{
				input:  envelope*tone + noiseShare*random.NormFloat64(),
				dither: 2 * d.Dither * (rise - fall),
			}
		}
		t.inputs = append(t.inputs, input)
	}
	return t
}

// peaks runs each input at a share of full scale, and returns each state's peak, or nil if a run is unstable.
func (t trial) peaks(amplitude float64) []float64 {
	order := len(t.rows) - 1
	full := t.levels - 1
	peaks := make([]float64, order)
	next := make([]float64, order+2)
	for _, input := range t.inputs {
		column := make([]float64, order+2)
		for _, s := range input {
			column[order] = amplitude * full * s.input
			y := dot(t.rows[order], column)
			if !(math.Abs(y) <= t.levels+overloadMargin) {
				return nil
			}
			level := min(max(math.Round((y+s.dither+full)/2), 0), full)
			column[order+1] = 2*level - full
			for i := range peaks {
				next[i] = dot(t.rows[i], column)
				peaks[i] = max(peaks[i], math.Abs(next[i]))
			}
			column, next = next, column
		}
	}
	return peaks
}

func dot(row []term, column []float64) (total float64) {
	for _, t := range row {
		total += t.gain * column[t.column]
	}
	return total
}
