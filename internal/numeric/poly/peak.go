package poly

import (
	"math"
	"math/bits"
	"sync"

	"gonum.org/v1/gonum/dsp/fourier"
)

const (
	// oversampling is the number of grid points round the circle for each coefficient.
	oversampling = 32
	// contender is how far under the grid's highest point the true peak's nearest
	// point can lie: (π/oversampling)²/2 by Bernstein's inequality, rounded up.
	contender = 0.006
)

// Transform is a real FFT of one size with its buffers.
type Transform struct {
	// In is the sequence to transform.
	In  []float64
	out []complex128
	fft *fourier.FFT
}

var transforms [bits.UintSize]sync.Pool

// NewTransform returns a transform of the least power of two that holds n
// samples, with In cleared. Release it to spare the next caller the set-up.
func NewTransform(n int) *Transform {
	log := bits.Len(uint(n - 1))
	if t, ok := transforms[log].Get().(*Transform); ok {
		clear(t.In)
		return t
	}
	n = 1 << log
	return &Transform{In: make([]float64, n), out: make([]complex128, n/2+1), fft: fourier.NewFFT(n)}
}

// Forward returns the bins from 0 to π. They are valid until the next call.
func (t *Transform) Forward() []complex128 { return t.fft.Coefficients(t.out, t.In) }

// Backward replaces In with len(In) times the inverse transform of bins.
func (t *Transform) Backward(bins []complex128) { t.fft.Sequence(t.In, bins) }

// Release ends the use of t.
func (t *Transform) Release() { transforms[bits.Len(uint(len(t.In)-1))].Put(t) }

// Peak returns the maximum of |Σ a[k]·e^−jkω| over all ω: the maxima of a dense
// grid, each polished by Newton's method.
func Peak(a []float64) float64 {
	t := NewTransform(oversampling * len(a))
	defer t.Release()
	copy(t.In, a)
	bins := t.Forward()
	grid, last := t.In[:len(bins)], len(bins)-1
	var top float64
	for i, b := range bins {
		grid[i] = Power(b)
		if grid[i] > top {
			top = grid[i]
		}
	}
	peak, step := top, math.Pi/float64(last)
	for i, p := range grid {
		if p < top*(1-contender) || i > 0 && p <= grid[i-1] || i < last && p < grid[i+1] {
			continue
		}
		// The ends are stationary by symmetry, so there the search starts half a step in.
		start := min(max(float64(i), 0.5), float64(last)-0.5)
		if i > 0 && i < last {
			start += (grid[i+1] - grid[i-1]) / (2 * (2*p - grid[i-1] - grid[i+1]))
		}
		peak = max(peak, climb(a, start*step, step))
	}
	return math.Sqrt(peak)
}

// climb returns the highest |A(ω)|² that Newton's method finds from omega, in moves of at most longestMove.
func climb(a []float64, omega, longestMove float64) float64 {
	var best float64
	for range 12 {
		// With x = e^jω: f = A(x), df/dω = j·x·A′, d²f/dω² = −x·A′ − x²·A″.
		x := Unit(omega)
		var f, d1, d2 complex128
		for k := len(a) - 1; k >= 0; k-- {
			d2 = d2*x + d1
			d1 = d1*x + f
			f = f*x + complex(a[k], 0)
		}
		d1, d2 = 1i*x*d1, -x*d1-2*x*x*d2
		slope := real(f)*real(d1) + imag(f)*imag(d1)
		curvature := Power(d1) + real(f)*real(d2) + imag(f)*imag(d2)
		best = max(best, Power(f))
		move := math.Copysign(longestMove/2, slope)
		if curvature < 0 {
			move = min(max(-slope/curvature, -longestMove), longestMove)
		}
		if slope*move < 1e-15*best {
			break
		}
		omega += move
	}
	return best
}
