package measure

import (
	"math"

	"ntflab/internal/numeric/poly"
	"ntflab/internal/simulation/lanes"
)

// detuning is the factor on the frequency of every tone that is run, 1 − (√5 − 1)/2000. A tone that
// divides fs can lock the loop into a short cycle, and no fraction of small numbers is near this one.
const detuning = 1 - (math.Phi-1)/1000

// mostShift is the share of its band's width by which a tone may move. It is just under 5%, and no round number either.
const mostShift = 0.05 * detuning

// Detune returns the frequencies at which tones are run: a little lower, or higher where that would leave their band.
func Detune(tonesHz []float64, bandsHz [][2]float64) []float64 {
	detuned := make([]float64, len(tonesHz))
	for i, hz := range tonesHz {
		home := [2]float64{0, math.Inf(1)}
		for _, b := range bandsHz {
			if hz >= b[0] && hz <= b[1] && b[1]-b[0] < home[1]-home[0] {
				home = b
			}
		}
		detuned[i] = detuneWithin(hz, home)
	}
	return detuned
}

func detuneWithin(hz float64, band [2]float64) float64 {
	most := mostShift * (band[1] - band[0])
	lower := max(hz*detuning, hz-most)
	if lower >= band[0] {
		return lower
	}
	return min(hz/detuning, hz+most)
}

// phasorAt returns e^(2πj·cycles·n). The product's own rounding is added back, so it stays exact over 2^30 samples.
func phasorAt(cycles float64, n int) complex128 {
	turns := float64(cycles * float64(n))
	return poly.Unit(2 * math.Pi * (turns - math.Floor(turns) + math.FMA(cycles, float64(n), -turns)))
}

// sine is a tone of so many cycles a sample, with a table of its first chunk.
type sine struct {
	cycles   float64
	cos, sin [chunk]float64
}

func newSine(cycles float64) *sine {
	s := &sine{cycles: cycles}
	for n := range chunk {
		z := phasorAt(cycles, n)
		s.cos[n], s.sin[n] = real(z), imag(z)
	}
	return s
}

// add adds Im(z·e^(jωn)) to x, from a sample number on. A z of 1 gives the sine, and one of j the cosine.
func (s *sine) add(x []float64, from int, z complex128) {
	z *= phasorAt(s.cycles, from)
	lanes.AddPair(x, imag(z), s.cos[:], real(z), s.sin[:])
}

// tones is a sum of sines of amplitude 1, from phase 0.
type tones struct{ sines []*sine }

func newTones(tonesHz []float64, sampleRateHz float64) *tones {
	t := &tones{}
	for _, hz := range tonesHz {
		t.sines = append(t.sines, newSine(hz/sampleRateHz))
	}
	return t
}

func (t *tones) fill(x []float64, from int) {
	clear(x)
	for _, s := range t.sines {
		s.add(x, from, 1)
	}
}

// lead is tones, less the same tones each turned by its phasor.
type lead struct {
	*tones
	turns []complex128
}

func (l *lead) fill(x []float64, from int) {
	clear(x)
	for i, s := range l.sines {
		s.add(x, from, 1-l.turns[i])
	}
}

// constant is 1 throughout.
type constant struct{}

func (constant) fill(x []float64, _ int) {
	for n := range x {
		x[n] = 1
	}
}
