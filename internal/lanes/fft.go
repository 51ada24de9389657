package lanes

import (
	"math"
	"math/bits"
	"math/cmplx"
	"slices"
	"sync"

	"ntflab/internal/poly"
)

// A real FFT in each lane. Even and odd samples are taken as the parts of half as many complex points Z,
// which radix-4 passes transform in place, into bit-reversed order. With H points and w = e^(−πjk/H),
//
//	2·X[k] = (Z[k] + Z*[H−k]) − j·w·(Z[k] − Z*[H−k])

// cachedPoints is how many points fit in the first cache, where they take all their remaining passes at once.
const cachedPoints = 256

type point struct{ re, im Vector }

// twiddle holds the factors of a butterfly's second, third and fourth output.
type twiddle [3]complex128

// pair is the places of Z[k] and Z[H−k], in bytes, with their w.
type pair struct {
	low, high int32
	w         complex128
}

// plan holds the tables of one size.
type plan struct {
	once sync.Once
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

var plans [bits.UintSize]plan

// reversed returns the place of Z[k] among so many points.
func reversed(k, points int) int {
	return int(bits.Reverse(uint(k&(points-1))) >> (bits.UintSize - bits.Len(uint(points-1))))
}

func (p *plan) build(points int) {
	const pointBytes = 2 * 8 * Width
	turns := make([]complex128, points/2+1)
	for k := range turns {
		turns[k] = poly.Unit(-math.Pi * float64(k) / float64(points))
	}
	p.turns = turns
	p.window = slices.Repeat(Window(2*points), 2)
	for length := points; length > 4; length /= 4 {
		table, stride := make([]twiddle, length/4), 2*points/length
		for j := range table {
			table[j] = twiddle{p.turn(2 * j * stride), p.turn(j * stride), p.turn(3 * j * stride)}
		}
		p.twiddles[bits.Len(uint(length))] = table
	}
	p.pairs, p.bins = make([]pair, 0, len(turns)), make([]int32, 0, len(turns))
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

type vectorTransform struct {
	*plan
	points []point
}

func newVectorTransform(size int) *vectorTransform {
	t := &vectorTransform{plan: &plans[bits.Len(uint(size))], points: make([]point, size/2)}
	t.once.Do(func() { t.build(size / 2) })
	return t
}

func (t *vectorTransform) twiddlesOf(length int) *twiddle {
	return &t.twiddles[bits.Len(uint(length))][0]
}

// add transforms a segment, and adds |2·X[k]|² and |2·X[H−k]|² to two places of power for each pair.
// The segment is a ring that starts at oldest. It is the window that is turned to match, which changes only the phases.
func (t *vectorTransform) add(power, segment []Vector, oldest int) {
	quarter := len(t.points) / 4
	windowAVX2(&t.points[0], &segment[0], &t.window[len(segment)-oldest], quarter, t.twiddlesOf(len(t.points)))
	t.quarters(t.points)
	_ = power[2*len(t.pairs)-1]
	powerAVX2(&power[0], &t.points[0], &t.pairs[0], len(t.pairs))
}

// quarters finishes the transform of points that have had their first pass.
func (t *vectorTransform) quarters(x []point) {
	length := len(x) / 4
	if length > cachedPoints/4 {
		for from := 0; from < len(x); from += length {
			radix4AVX2(&x[from], length/4, 1, t.twiddlesOf(length))
			t.quarters(x[from : from+length])
		}
		return
	}
	for ; length > 4; length /= 4 {
		radix4AVX2(&x[0], length/4, len(x)/length, t.twiddlesOf(length))
	}
	if length == 4 {
		last4AVX2(&x[0], len(x)/4)
	} else {
		last2AVX2(&x[0], len(x)/2)
	}
}

// bin returns X[k] of the last segment, with the phase that it has from its oldest sample on.
func (t *vectorTransform) bin(k, oldest int) (x Bin) {
	count := len(t.points)
	low, high := &t.points[reversed(k, count)], &t.points[reversed(count-k, count)]
	w, back := -1i*t.turn(k), cmplx.Conj(t.turn(k*oldest&(2*count-1)))*0.5
	for lane := range x {
		z := complex(low.re[lane], low.im[lane])
		mirror := cmplx.Conj(complex(high.re[lane], high.im[lane]))
		x[lane] = ((z + mirror) + w*(z-mirror)) * back
	}
	return x
}

// sort puts a lane of the sums that add made in the order of their bins, as |X|² times a scale.
func (t *vectorTransform) sort(density []float64, power []Vector, lane int, scale float64) {
	for i, k := range t.bins {
		density[k] = power[2*i][lane] * scale / 4
		density[len(t.points)-int(k)] = power[2*i+1][lane] * scale / 4
	}
}
