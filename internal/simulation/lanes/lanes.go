// Package lanes is the arithmetic of a simulation: the loop's kernels and the FFT, each in plain Go and in AVX2. It
// puts independent runs side by side, one in each lane of a vector.
//
// One run is a chain of dependent steps, which leaves most of a core idle. With AVX2, four runs cost less than one
// plain run does. The vector loops do the same operations in the same order as the plain loops, and neither kind fuses
// a product with a sum, so both give the same bits and therefore the same verdicts.
package lanes

import "math"

// Width is the number of lanes: an AVX2 register holds four float64 values.
const Width = 4

// Vector holds one sample of each lane.
type Vector [Width]float64

// HasVectors reports whether this processor and this build have the vector code.
func HasVectors() bool { return useAVX2 }

// Mix interleaves four signals: it sets u[n][lane] to gains[lane]·signals[lane][n].
// The length of u is a multiple of [Block], and no signal is shorter than u.
func Mix(u []Vector, signals *[Width][]float64, gains *Vector) {
	for _, signal := range signals {
		if len(u) == 0 || len(u)%Block != 0 || len(signal) < len(u) {
			panic("lanes: Mix needs whole blocks, and signals that are at least as long")
		}
	}
	if useAVX2 {
		mixAVX2(&u[0], signals, gains, len(u))
		return
	}
	for lane, signal := range signals {
		for n := range u {
			u[n][lane] = gains[lane] * signal[n]
		}
	}
}

// AddPair sets x[n] to (x[n] + a·p[n]) + b·q[n]. Neither p nor q is shorter than x.
func AddPair(x []float64, a float64, p []float64, b float64, q []float64) {
	p = p[:len(x)]
	q = q[:len(x)]
	done := 0
	if useAVX2 && len(x) >= Width {
		done = len(x) / Width * Width
		addPairAVX2(&x[0], a, &p[0], b, &q[0], done)
	}
	for n := done; n < len(x); n++ {
		x[n] = (x[n] + float64(a*p[n])) + float64(b*q[n])
	}
}

// Travel adds up how far a signal moves from sample to sample, in each lane. The signal starts from 0.
type Travel struct {
	// Total is Σ|x[n] − x[n−1]|.
	Total Vector
	last  Vector
}

// Add takes in the next samples, which are a[n] + b[n]. The two slices have the same length, which is not 0.
func (t *Travel) Add(a, b []Vector) {
	b = b[:len(a)]
	if useAVX2 {
		travelAVX2(t, &a[0], &b[0], len(a))
		return
	}
	for n := range a {
		for lane := range Width {
			x := a[n][lane] + b[n][lane]
			t.Total[lane] += math.Abs(x - t.last[lane])
			t.last[lane] = x
		}
	}
}
