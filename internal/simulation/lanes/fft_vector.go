package lanes

// cachedPoints is how many points fit in the first cache, where they take all their remaining passes at once.
const cachedPoints = 256

type point struct{ re, im Vector }

const pointBytes = 2 * 8 * Width

// vectorTransform takes all the lanes at once.
type vectorTransform struct {
	*plan
	points []point
}

func (t *vectorTransform) add(p *Periodogram, watched []int, bins []Bin) {
	count := len(t.points)
	windowAVX2(&t.points[0], &p.ring[0], &t.window[len(p.ring)-p.next], count/4, &t.twiddlesOf(count)[0])
	t.quarters(t.points)
	_ = p.power[2*len(t.pairs)-1]
	powerAVX2(&p.power[0], &t.points[0], &t.pairs[0], len(t.pairs))
	for i, k := range watched {
		low := &t.points[reversed(k, count)]
		high := &t.points[reversed(count-k, count)]
		w, back := t.factors(k, p.next)
		for lane := range Width {
			x, _ := separate(complex(low.re[lane], low.im[lane]), complex(high.re[lane], high.im[lane]), w)
			bins[i][lane] = x * back
		}
	}
}

// quarters finishes the transform of points that have had their first pass.
func (t *vectorTransform) quarters(x []point) {
	length := len(x) / 4
	if length > cachedPoints/4 {
		for from := 0; from < len(x); from += length {
			radix4AVX2(&x[from], length/4, 1, &t.twiddlesOf(length)[0])
			t.quarters(x[from : from+length])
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
