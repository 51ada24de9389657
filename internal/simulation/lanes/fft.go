package lanes

import (
	"math"
	"math/bits"
	"math/cmplx"
	"slices"
	"sync"
	"weak"

	"ntflab/internal/numeric/poly"
)

// This is a real FFT in each lane, by the usual packing into a complex FFT of half the length. The even and the odd
// samples are taken as the real and the imaginary parts of H complex points. A radix-4 Cooley-Tukey FFT with decimation
// in frequency transforms those in place into Z, in bit-reversed order. With w = e^(−πjk/H), the real signal's bins are
//
//	2·X[k] = (Z[k] + Z*[H−k]) − j·w·(Z[k] − Z*[H−k])

// twiddle holds the twiddle factors of a butterfly's second, third and fourth output.
type twiddle [3]complex128

// binPair locates Z[k] and Z[H−k], which together give the bins k and H − k. For the assembly's sake, low and high are
// offsets in bytes: each is the point's index times pointBytes. The field w is e^(−πjk/H).
type binPair struct {
	low, high int32
	w         complex128
}

// fftPlan holds the tables for one size of FFT.
type fftPlan struct {
	// twiddles has a table for each pass, indexed by the bit length of the pass's block size.
	twiddles [bits.UintSize][]twiddle
	// pairs has an entry for each k from 0 to H/2, and bins has the k of each entry. They are in the order of the
	// points in memory, so that reading them makes good use of the cache.
	pairs []binPair
	bins  []int32
	// unitRoots[k] is e^(−πjk/H), for k up to H/2.
	unitRoots []complex128
	// window is the window twice over, so that a slice of it is the window rotated by any number of samples.
	window []float64
}

// unitRoot returns e^(−πjk/H) for any k from 0 up, by the circle's symmetry.
func (p *fftPlan) unitRoot(k int) complex128 {
	quarter := len(p.unitRoots) - 1
	return p.unitRoots[k&(quarter-1)] * quarterTurns[k>>bits.TrailingZeros(uint(quarter))&3]
}

// quarterTurns are the powers of −j.
var quarterTurns = [4]complex128{1, -1i, -1, 1i}

// fftPlans caches a plan for each size. The pointers are weak, so a plan is kept only while a periodogram uses it: the
// plan for a long segment takes tens of megabytes.
var fftPlans [bits.UintSize]struct {
	mutex sync.Mutex
	plan  weak.Pointer[fftPlan]
}

// bitReversed returns the index at which the FFT of that many points leaves Z[k]. It takes k modulo the number of
// points, since Z is periodic.
func bitReversed(k, points int) int {
	return int(bits.Reverse(uint(k&(points-1))) >> (bits.UintSize - bits.Len(uint(points-1))))
}

// build fills in the tables for a complex FFT of that many points.
func (p *fftPlan) build(points int) {
	turns := make([]complex128, points/2+1)
	for k := range turns {
		turns[k] = poly.Unit(-math.Pi * float64(k) / float64(points))
	}
	p.unitRoots = turns
	p.window = slices.Repeat(Window(2*points), 2)
	for length := points; length > 4; length /= 4 {
		table := make([]twiddle, length/4)
		stride := 2 * points / length
		for j := range table {
			table[j] = twiddle{p.unitRoot(2 * j * stride), p.unitRoot(j * stride), p.unitRoot(3 * j * stride)}
		}
		p.twiddles[bits.Len(uint(length))] = table
	}
	p.pairs = make([]binPair, 0, len(turns))
	p.bins = make([]int32, 0, len(turns))
	for place := range points {
		k := bitReversed(place, points)
		mirror := bitReversed(points-k, points)
		if place > mirror {
			continue
		}
		low := place
		high := mirror
		if k > points/2 {
			k = points - k
			low, high = high, low
		}
		p.pairs = append(p.pairs, binPair{low: int32(low * pointBytes), high: int32(high * pointBytes), w: turns[k]})
		p.bins = append(p.bins, int32(k))
	}
}

// planOf returns the plan for a real FFT of that many samples, which is a power of two.
func planOf(size int) *fftPlan {
	kept := &fftPlans[bits.Len(uint(size))]
	kept.mutex.Lock()
	defer kept.mutex.Unlock()
	p := kept.plan.Value()
	if p == nil {
		p = &fftPlan{}
		p.build(size / 2)
		kept.plan = weak.Make(p)
	}
	return p
}

func (p *fftPlan) twiddlesOf(length int) []twiddle { return p.twiddles[bits.Len(uint(length))] }

// transform computes the spectra of the lanes in a periodogram's ring. The oldest sample may lie anywhere in the ring.
// The window is rotated to match, in place of moving the samples, which changes only the phases of the bins.
type transform interface {
	// addSegment adds |2·X[k]|² and |2·X[H−k]|² to two neighbouring entries of p.power for each pair, in at least the
	// used lanes. It also sets bins[i] to X[binNumbers[i]], with its phase counted from the oldest sample.
	addSegment(p *Periodogram, binNumbers []int, bins []Bin)
}

// binFactors returns the w that splitPair needs for bin k, and the factor that turns its result into X[k]. That factor
// halves it, and undoes the rotation of a ring whose oldest sample has that index.
func (p *fftPlan) binFactors(k, oldest int) (w, toBin complex128) {
	segment := len(p.window) / 2
	return p.unitRoot(k), cmplx.Conj(p.unitRoot(k*oldest&(segment-1))) * 0.5
}

// splitPair takes Z[k] and Z[H−k], and returns 2·X[k] and the conjugate of 2·X[H−k].
func splitPair(low, high, w complex128) (own, mirror complex128) {
	high = cmplx.Conj(high)
	sum := low + high
	turned := w * timesMinusJ(low-high)
	return sum + turned, sum - turned
}

func timesMinusJ(z complex128) complex128 { return complex(imag(z), -real(z)) }

// unscramble copies one lane of the sums that addSegment made into density, in the order of the bins, as |X|²·scale.
// The sums are of |2·X|², hence the division by 4.
func (p *fftPlan) unscramble(density []float64, power []Vector, lane int, scale float64) {
	for i, k := range p.bins {
		density[k] = power[2*i][lane] * scale / 4
		density[len(density)-1-int(k)] = power[2*i+1][lane] * scale / 4
	}
}
