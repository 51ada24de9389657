package lanes

// cachedPoints is how many points (16 kB) fit in the first-level cache. A block of up to this size takes all its
// remaining passes at once. A larger block is split in four first, so that the FFT works depth first.
const cachedPoints = 256

// point is one complex value in each lane.
type point struct{ re, im Vector }

// pointBytes is the size of a point in memory.
const pointBytes = 2 * 8 * Width

// vectorTransform is the FFT in AVX2, on all lanes at once.
type vectorTransform struct {
	*fftPlan
	points []point
}

func (t *vectorTransform) addSegment(p *Periodogram, binNumbers []int, bins []Bin) {
	count := len(t.points)
	windowAVX2(&t.points[0], &p.ring[0], &t.window[len(p.ring)-p.next], count/4, &t.twiddlesOf(count)[0])
	t.transformQuarters(t.points)
	// The assembly checks no bounds, so this line does.
	_ = p.power[2*len(t.pairs)-1]
	powerAVX2(&p.power[0], &t.points[0], &t.pairs[0], len(t.pairs))
	for i, k := range binNumbers {
		low := &t.points[bitReversed(k, count)]
		high := &t.points[bitReversed(count-k, count)]
		w, back := t.binFactors(k, p.next)
		for lane := range Width {
			x, _ := splitPair(complex(low.re[lane], low.im[lane]), complex(high.re[lane], high.im[lane]), w)
			bins[i][lane] = x * back
		}
	}
}

// transformQuarters finishes the FFT of a block that has had its first pass, by transforming each quarter of it.
func (t *vectorTransform) transformQuarters(x []point) {
	length := len(x) / 4
	if length > cachedPoints/4 {
		for from := 0; from < len(x); from += length {
			radix4AVX2(&x[from], length/4, 1, &t.twiddlesOf(length)[0])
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
