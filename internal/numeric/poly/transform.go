package poly

import (
	"math/bits"
	"sync"

	"gonum.org/v1/gonum/dsp/fourier"
)

// Transform is a real FFT of one size, with its buffers. It is not safe for concurrent use.
type Transform struct {
	// In is the real sequence: the input of Forward, and the output of Backward.
	In  []float64
	out []complex128
	fft *fourier.FFT
}

// transformPools[k] holds the released transforms of size 2ᵏ.
var transformPools [bits.UintSize]sync.Pool

// NewTransform returns a transform whose size is the smallest power of two that holds n samples, with In set to 0.
// Call [Transform.Release] afterwards, so that the next caller can reuse its twiddle factors and buffers.
func NewTransform(n int) *Transform {
	log2Size := bits.Len(uint(n - 1))
	if t, ok := transformPools[log2Size].Get().(*Transform); ok {
		clear(t.In)
		return t
	}
	n = 1 << log2Size
	return &Transform{In: make([]float64, n), out: make([]complex128, n/2+1), fft: fourier.NewFFT(n)}
}

// Forward returns the DFT of In: the len(In)/2 + 1 bins from ω = 0 to π. They are valid until the next call.
func (t *Transform) Forward() []complex128 { return t.fft.Coefficients(t.out, t.In) }

// Backward replaces In with the unnormalised inverse DFT of bins, which is len(In) times the true inverse.
func (t *Transform) Backward(bins []complex128) { t.fft.Sequence(t.In, bins) }

// Release hands t back for reuse. Neither t nor its buffers may be used afterwards.
func (t *Transform) Release() { transformPools[bits.Len(uint(len(t.In)-1))].Put(t) }
