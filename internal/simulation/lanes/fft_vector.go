package lanes

// cachedPoints is how many points (16 kB) fit in the first-level cache. A block of up to this size takes all its
// remaining passes at once. A larger block is split in four first, so that the FFT works depth first.
const cachedPoints = 256

// point is one complex value in each lane.
type point struct{ re, im Vector }

func (p *point) in(lane int) complex128 { return complex(p.re[lane], p.im[lane]) }

// pointBytes is the size of a point in memory: two parts of 8 bytes in each lane.
const pointBytes = 2 * 8 * Width

// vectorTransform is the FFT in AVX2, on all lanes at once. The method and its symbols are in fft.go.
type vectorTransform struct {
	*fftPlan
	points []point
}

// addSegment implements [transform].
func (t *vectorTransform) addSegment(p *Periodogram, binNumbers []int, bins []Bin) {
	count := len(t.points)
	// The window is stored twice in a row, so this slice is the window rotated to start at the ring's oldest sample.
	window := t.window[len(p.ring)-p.next:]
	// windowAVX2 applies the window, and also makes the FFT's first pass.
	windowAVX2(&t.points[0], &p.ring[0], &window[0], count/4, &t.twiddlesOf(count)[0])
	t.transformQuarters(t.points)
	// Each [binPair] locates the two points that together give the bins k and count − k of the real signal, so each has
	// two entries in p.power. The assembly checks no bounds, so this line does.
	_ = p.power[2*len(t.pairs)-1]
	powerAVX2(&p.power[0], &t.points[0], &t.pairs[0], len(t.pairs))
	for i, k := range binNumbers {
		// bitReversed works modulo count, so the bins 0 and count both read the point 0.
		low := &t.points[bitReversed(k, count)]
		high := &t.points[bitReversed(count-k, count)]
		splitTwiddle, toBin := t.binFactors(k, p.next)
		for lane := range Width {
			doubled, _ := splitPair(low.in(lane), high.in(lane), splitTwiddle)
			bins[i][lane] = doubled * toBin
		}
	}
}

// transformQuarters finishes the FFT of a block that has had its first pass, by transforming each quarter of it.
func (t *vectorTransform) transformQuarters(x []point) {
	length := len(x) / 4
	if length > cachedPoints/4 {
		const blocks = 1 // Each quarter is finished before the next is touched.
		for from := 0; from < len(x); from += length {
			radix4AVX2(&x[from], length/4, blocks, &t.twiddlesOf(length)[0])
			t.transformQuarters(x[from : from+length])
		}
		return
	}
	for ; length > 4; length /= 4 {
		radix4AVX2(&x[0], length/4, len(x)/length, &t.twiddlesOf(length)[0])
	}
	if length == 4 {
		last4AVX2(&x[0], len(x)/4)
	} else {
		last2AVX2(&x[0], len(x)/2)
	}
}
