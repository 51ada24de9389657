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

// A real FFT in each lane. Even and odd samples are taken as the parts of half as many complex points Z,
// which radix-4 passes transform in place, into bit-reversed order. With H points and w = e^(−πjk/H),
//
//	2·X[k] = (Z[k] + Z*[H−k]) − j·w·(Z[k] − Z*[H−k])

// twiddle holds the factors of a butterfly's second, third and fourth output.
type twiddle [3]complex128

// pair is the places of Z[k] and Z[H−k], in bytes of vector points, with their w.
type pair struct {
	low, high int32
	w         complex128
}

// plan holds the tables of one size.
type plan struct {
	// twiddles are by the logarithm of a pass's length.
	twiddles [bits.UintSize][]twiddle
	// pairs has one for each k from 0 to H/2, which bins tells, in an order that walks the points from end to end.
	pairs []pair
	bins  []int32
	// turns[k] is e^(−πjk/H), for k up to H/2.
	turns []complex128
	// window is the window twice over, so that it can start anywhere.
	window []float64
}

// turn returns e^(−πjk/H) for any k from 0 up, by the circle's symmetry.
func (p *plan) turn(k int) complex128 {
	quarter := len(p.turns) - 1
	return p.turns[k&(quarter-1)] * quarterTurns[k>>bits.TrailingZeros(uint(quarter))&3]
}

var quarterTurns = [4]complex128{1, -1i, -1, 1i}

// plans are kept only while a periodogram holds them, since that of a long segment takes tens of megabytes.
var plans [bits.UintSize]struct {
	mutex sync.Mutex
	plan  weak.Pointer[plan]
}

// reversed returns the place of Z[k] among so many points.
func reversed(k, points int) int {
	return int(bits.Reverse(uint(k&(points-1))) >> (bits.UintSize - bits.Len(uint(points-1))))
}

func (p *plan) build(points int) {
	turns := make([]complex128, points/2+1)
	for k := range turns {
		turns[k] = poly.Unit(-math.Pi * float64(k) / float64(points))
	}
	p.turns = turns
	p.window = slices.Repeat(Window(2*points), 2)
	for length := points; length > 4; length /= 4 {
		table := make([]twiddle, length/4)
		stride := 2 * points / length
		for j := range table {
			table[j] = twiddle{p.turn(2 * j * stride), p.turn(j * stride), p.turn(3 * j * stride)}
		}
		p.twiddles[bits.Len(uint(length))] = table
	}
	p.pairs = make([]pair, 0, len(turns))
	p.bins = make([]int32, 0, len(turns))
	for place := range points {
		k := reversed(place, points)
		mirror := reversed(points-k, points)
		if place > mirror {
			continue
		}
		low, high := place, mirror
		if k > points/2 {
			k = points - k
			low, high = high, low
		}
		p.pairs = append(p.pairs, pair{low: int32(low * pointBytes), high: int32(high * pointBytes), w: turns[k]})
		p.bins = append(p.bins, int32(k))
	}
}

func planOf(size int) *plan {
	kept := &plans[bits.Len(uint(size))]
	kept.mutex.Lock()
	defer kept.mutex.Unlock()
	p := kept.plan.Value()
	if p == nil {
		p = &plan{}
		p.build(size / 2)
		kept.plan = weak.Make(p)
	}
	return p
}

func (p *plan) twiddlesOf(length int) []twiddle { return p.twiddles[bits.Len(uint(length))] }

// transform takes the spectra of a ring's lanes. The oldest sample may lie anywhere in it, and it is the
// window that is turned to match, which changes only the phases.
type transform interface {
	// add adds |2·X[k]|² and |2·X[H−k]|² to two places of power for each pair, in at least the used lanes.
	// It also sets bins[i] to X[watched[i]], with the phase that it has from the oldest sample on.
	add(p *Periodogram, watched []int, bins []Bin)
}

// factors returns what turns Z[k] and Z[H−k] into X[k], by [separate].
func (p *plan) factors(k, oldest int) (w, back complex128) {
	return p.turn(k), cmplx.Conj(p.turn(k*oldest&(len(p.window)/2-1))) * 0.5
}

// separate returns 2·X[k], and the conjugate of 2·X[H−k].
func separate(low, high, w complex128) (own, mirror complex128) {
	high = cmplx.Conj(high)
	sum := low + high
	turned := w * timesMinusJ(low-high)
	return sum + turned, sum - turned
}

func timesMinusJ(z complex128) complex128 { return complex(imag(z), -real(z)) }

// sort puts a lane of the sums that add made in the order of their bins, as |X|² times a scale.
func (p *plan) sort(density []float64, power []Vector, lane int, scale float64) {
	for i, k := range p.bins {
		density[k] = power[2*i][lane] * scale / 4
		density[len(density)-1-int(k)] = power[2*i+1][lane] * scale / 4
	}
}
