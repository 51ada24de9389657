package measure

import (
	"math"

	"ntflab/internal/numeric/poly"
)

// The stress signals of a band [lo, hi], over N samples. With r the detuning, a low-pass band has the carrier C = 1
// and the width F = r·hi, and any other C = sin(π(lo + hi)·r·t) and F = r(hi − lo)/2. T = 1 − |1 − 2n/N| is a triangle.
//
//	edge    cos(2π·lo·t/r), which is DC on a low-pass
//	drift   C·(1 − 0.1·T), since one level can be a lucky cycle
//	square  C·Σ sinc²(k/16)/k·sin(2πkFt/15), over the odd k up to 15
//	chirp   a sine whose frequency is lo + (hi − lo)·T
//
// Each fades in by sin²(π/2·min(1, t(hi − lo)/8)), so that its start stays in the band too.

// SignalNames are those of the stress signals, in the order that they are reported.
var SignalNames = [...]string{"edge", "drift", "square", "chirp"}

const (
	driftDepth   = 0.1
	lastHarmonic = 15
	// fadeCycles is the length of the fade, in periods of the band's width.
	fadeCycles = 8
)

// band is a signal band in cycles a sample, with the length of its stress signals.
type band struct {
	low, high float64
	samples   int
}

// signal is a stress signal before it is scaled to a peak.
type signal struct {
	band
	shape func(x []float64, from int)
}

func (s *signal) fill(x []float64, from int) {
	s.shape(x, from)
	length := fadeCycles / (s.high - s.low)
	for n := 0; n < len(x) && float64(from+n) < length; n++ {
		fade := math.Sin(math.Pi / 2 * float64(from+n) / length)
		x[n] *= fade * fade
	}
}

// signals returns the band's stress signals, in the order of [SignalNames].
func (b band) signals() []*signal {
	edges := [2]float64{b.low, b.high}
	edge := newSine(detuneWithin(b.low, edges))
	carrier := edge
	phase := 1i
	width := detuning * b.high
	if b.low > 0 {
		carrier = newSine(detuneWithin((b.low+b.high)/2, edges))
		phase = 1
		width = detuning * (b.high - b.low) / 2
	}
	var harmonics []*sine
	var sizes []complex128
	for k := 1.0; k <= lastHarmonic; k += 2 {
		angle := math.Pi * k / (lastHarmonic + 1)
		sinc := math.Sin(angle) / angle
		harmonics = append(harmonics, newSine(k*width/lastHarmonic))
		sizes = append(sizes, complex(sinc*sinc/k, 0))
	}
	cosine := func(x []float64, from int) {
		clear(x)
		edge.add(x, from, 1i)
	}
	drift := func(x []float64, from int) {
		clear(x)
		carrier.add(x, from, phase)
		for n := range x {
			x[n] *= 1 - driftDepth*b.triangle(from+n)
		}
	}
	square := func(x []float64, from int) {
		var envelope [chunk]float64
		for i, h := range harmonics {
			h.add(envelope[:len(x)], from, sizes[i])
		}
		clear(x)
		carrier.add(x, from, phase)
		for n := range x {
			x[n] *= envelope[n]
		}
	}
	return []*signal{
		{band: b, shape: cosine},
		{band: b, shape: drift},
		{band: b, shape: square},
		{band: b, shape: b.chirp},
	}
}

func (b band) triangle(n int) float64 { return 1 - math.Abs(1-float64(n)*(2/float64(b.samples))) }

// sweptTurns returns the sum of the chirp's frequencies from sample 0 to n.
func (b band) sweptTurns(n int) float64 {
	at := float64(n)
	past := float64(max(n-b.samples/2, 0))
	return b.low*(at+1) + (b.high-b.low)*(at*(at+1)-2*past*(past+1))/float64(b.samples)
}

// chirp turns a phasor by another, which itself turns at the rate of the sweep.
func (b band) chirp(x []float64, from int) {
	z := poly.Unit(2 * math.Pi * math.Mod(b.sweptTurns(from), 1))
	step := poly.Unit(2 * math.Pi * (b.low + (b.high-b.low)*b.triangle(from)))
	rate := 4 * math.Pi * (b.high - b.low) / float64(b.samples)
	up := poly.Unit(rate)
	down := poly.Unit(-rate)
	for n := range x {
		x[n] = imag(z)
		if from+n < b.samples/2 {
			step *= up
		} else {
			step *= down
		}
		z *= step
	}
}
