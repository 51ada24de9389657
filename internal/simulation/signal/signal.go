// Package signal makes the samples that drive a modulator: tones, a constant, the stress signals, and dither.
// It knows nothing of the loop that they drive, or of how the result is measured.
package signal

// ChunkSamples is the length of the pieces in which a source computes its samples. At this length a chunk of all four
// lanes of a vector loop takes 16 kB, and so fits the first-level cache. A caller that asks for such pieces does no
// needless work.
const ChunkSamples = 512

// Source is a signal that is known at every sample number from 0 up.
//
// Fill overwrites all of x with the samples numbered from, from + 1, and so on. The slice may have any length, and
// calls may come in any order: the way that a signal is cut into calls changes it only by rounding. A Source keeps no
// position, so any number of runs may share one at the same time.
type Source interface {
	Fill(x []float64, from int)
}

// Samples returns the first count samples of a source.
func Samples(source Source, count int) []float64 {
	x := make([]float64, count)
	source.Fill(x, 0)
	return x
}

// Constant is a source that holds one value.
type Constant float64

// Fill implements [Source].
func (c Constant) Fill(x []float64, _ int) {
	for n := range x {
		x[n] = float64(c)
	}
}
