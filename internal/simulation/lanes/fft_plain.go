package lanes

import "ntflab/internal/numeric/poly"

// plainTransform is the FFT in plain Go, on one lane after another. The method and its symbols are in fft.go.
type plainTransform struct {
	*fftPlan
	points []complex128
}

// addSegment implements [transform].
func (t *plainTransform) addSegment(p *Periodogram, binNumbers []int, bins []Bin) {
	z := t.points
	// The window is stored twice in a row, so this slice is the window rotated to start at the ring's oldest sample.
	window := t.window[len(p.ring)-p.next:]
	for lane := range p.usedLanes {
		for n := range z {
			z[n] = complex(window[2*n]*p.ring[2*n][lane], window[2*n+1]*p.ring[2*n+1][lane])
		}
		t.passes(z)
		for i, each := range t.pairs {
			own, mirror := splitPair(z[each.low/pointBytes], z[each.high/pointBytes], each.w)
			p.power[2*i][lane] += poly.Power(own)
			p.power[2*i+1][lane] += poly.Power(mirror)
		}
		for i, k := range binNumbers {
			splitTwiddle, toBin := t.binFactors(k, p.next)
			doubled, _ := splitPair(z[bitReversed(k, len(z))], z[bitReversed(len(z)-k, len(z))], splitTwiddle)
			bins[i][lane] = doubled * toBin
		}
	}
}

// butterfly is a 4-point DFT, whose outputs are in bit-reversed order: the bins 0, 2, 1 and 3.
func butterfly(a, b, c, d complex128) (complex128, complex128, complex128, complex128) {
	even := a + c
	odd := b + d
	across := a - c
	turned := timesMinusJ(b - d)
	return even + odd, even - odd, across + turned, across - turned
}

// passes transforms z in place. The last pass is of radix 2 if the length is no power of 4.
func (t *plainTransform) passes(z []complex128) {
	length := len(z)
	for ; length > 4; length /= 4 {
		twiddles := t.twiddlesOf(length)
		quarter := len(twiddles)
		for x := z; len(x) > 0; x = x[length:] {
			a := x[:quarter]
			b := x[quarter:][:quarter]
			c := x[2*quarter:][:quarter]
			d := x[3*quarter:][:quarter]
			for j := range twiddles {
				w := &twiddles[j]
				first, second, third, fourth := butterfly(a[j], b[j], c[j], d[j])
				a[j] = first
				b[j] = second * w[0]
				c[j] = third * w[1]
				d[j] = fourth * w[2]
			}
		}
	}
	for x := z; len(x) > 0; x = x[length:] {
		if length == 4 {
			x[0], x[1], x[2], x[3] = butterfly(x[0], x[1], x[2], x[3])
		} else {
			x[0], x[1] = x[0]+x[1], x[0]-x[1]
		}
	}
}
