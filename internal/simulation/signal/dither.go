package signal

import "math/rand/v2"

// DefaultSeed is the seed of the dither in every command, so that a figure is the same each time that it is measured.
const DefaultSeed = 1

// Dither is the project's one generator of floating-point dither. It is white, with a triangular probability density
// (TPDF): each sample is peak·(U₁ − U₂), where U₁ and U₂ are independent and uniform on [0, 1). Its power is peak²/6.
//
// Unlike a [Source] it has a position, so each run needs a Dither of its own.
type Dither struct {
	peak   float64
	random *rand.PCG
}

// NewDither returns dither that lies between −peak and +peak. The same seed always gives the same samples.
func NewDither(peak float64, seed uint64) *Dither {
	// The generator's state has two words. The seed is the first, and the second may be any constant.
	const secondWord = 2
	return &Dither{peak: peak, random: rand.NewPCG(seed, secondWord)}
}

// Next overwrites x with the next samples.
func (d *Dither) Next(x []float64) {
	if d.peak == 0 {
		clear(x)
		return
	}
	// The two halves of one random word are U₁ and U₂, in units of 2⁻³².
	scale := d.peak / (1 << 32)
	for n := range x {
		word := d.random.Uint64()
		x[n] = scale * float64(int64(word>>32)-int64(uint32(word)))
	}
}
