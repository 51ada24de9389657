// Package lanes runs independent modulators side by side, one in each lane of a
// vector, and takes their spectra the same way.
//
// One run is a chain of dependent steps, which leaves most of a core idle. With
// AVX2 four runs cost less than one does alone. The vector loops do the same
// operations in the same order as the plain ones, and neither fuses a product
// with a sum, so both give the same bits and therefore the same verdicts.
package lanes

import "ntflab/model"

// Width is the number of lanes.
const Width = 4

// Vector holds one sample of each lane.
type Vector [Width]float64

// Loop is a modulator in each lane, with their states.
type Loop interface {
	// Run takes the input u and the dither, which all lanes share. It writes v − u to noise,
	// and returns the highest |y|. All three are of one length, a multiple of [Block].
	Run(noise, u []Vector, dither []float64) (peak Vector)
}

// Together returns how many runs to put side by side. Without vectors they are better spread over the cores.
func Together() int {
	if useAVX2 {
		return Width
	}
	return 1
}

// New returns the loops of an NTF. Only the first so many lanes need work.
func New(ntf model.NTF, levels, used int) Loop {
	if useAVX2 {
		return newVectorLoop(ntf, levels)
	}
	return newPlainLoops(ntf, levels, used)
}

func newPlainLoops(ntf model.NTF, levels, used int) Loop {
	return OneByOne(used, func() Single { return NewSingle(ntf, levels) })
}

// OneByOne puts a new single loop in each of up to [Width] lanes, and runs one after another.
func OneByOne(used int, newSingle func() Single) Loop {
	o := &oneByOne{singles: make([]Single, used)}
	for i := range o.singles {
		o.singles[i] = newSingle()
	}
	return o
}

type oneByOne struct {
	singles []Single
	u, v    []float64
}

func (o *oneByOne) Run(noise, u []Vector, dither []float64) (peak Vector) {
	if len(o.u) < len(u) {
		o.u = make([]float64, len(u))
		o.v = make([]float64, len(u))
	}
	in, out := o.u[:len(u)], o.v[:len(u)]
	for lane, single := range o.singles {
		for n := range in {
			in[n] = u[n][lane]
		}
		peak[lane] = single.Run(out, in, dither)
		for n := range in {
			noise[n][lane] = out[n] - u[n][lane]
		}
	}
	return peak
}

// Mix sets each lane of u, whose length is a multiple of [Block], to its wave times its gain.
func Mix(u []Vector, waves *[Width][]float64, gains *Vector) {
	for _, wave := range waves {
		if len(u) == 0 || len(u)%Block != 0 || len(wave) < len(u) {
			panic("lanes: a mix takes whole blocks, and as many of each wave")
		}
	}
	if useAVX2 {
		mixAVX2(&u[0], waves, gains, len(u))
		return
	}
	for lane, wave := range waves {
		for n := range u {
			u[n][lane] = gains[lane] * wave[n]
		}
	}
}

// AddPair adds a·p and then b·q to x. Neither is shorter than x.
func AddPair(x []float64, a float64, p []float64, b float64, q []float64) {
	p, q = p[:len(x)], q[:len(x)]
	done := 0
	if useAVX2 && len(x) >= Width {
		done = len(x) / Width * Width
		addPairAVX2(&x[0], a, &p[0], b, &q[0], done)
	}
	for n := done; n < len(x); n++ {
		x[n] = (x[n] + float64(a*p[n])) + float64(b*q[n])
	}
}
