package signal

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/numeric/poly"
)

// StressNames are the names of the stress signals, in the order in which [Stress] returns them.
var StressNames = [...]string{"edge", "drift", "square", "chirp"}

const (
	// driftDepth is the share by which the drift signal sinks. One fixed level can fall into a limit cycle that happens
	// to be stable, so the level moves, but stays within a tenth of its peak.
	driftDepth = 0.1
	// lastHarmonic is the harmonic of the square wave that lies at the band's edge. With eight odd harmonics in band,
	// the wave has flat tops and steep edges, and yet no harmonic lies outside the band.
	lastHarmonic = 15
	// fadeCycles is the length of the fade-in, in units of 1 over the band's width. A fade this slow spreads the signal
	// over a small part of that width, so the start stays in band too.
	fadeCycles = 8
)

// Stress returns the stress signals of the band [lo, hi], which is in cycles per sample, for a run of N samples. They
// are in-band signals that are harder on a loop than a steady tone. They are not yet scaled to a peak.
//
// Let r be the [Detuning]. (In a narrow band, [Detune] moves the edge's tone and the carrier by less than that.) A
// low-pass band has the carrier C = 1 and the half-width F = r·hi. Any other band has C = sin(π(lo + hi)·r·n) and F =
// r(hi − lo)/2. T = 1 − |1 − 2n/N| is a triangle that rises to 1 in mid-run.
//
//	edge    cos(2π·lo·n/r), which is DC on a low-pass
//	drift   C·(1 − 0.1·T)
//	square  C·Σ sinc²(k/16)/k·sin(2πkFn/15), over the odd k up to 15
//	chirp   a sine whose frequency is lo + (hi − lo)·T
//
// The factors sinc²(k/16) are Lanczos's sigma factors, squared, which remove the square wave's Gibbs ringing.
// Each signal fades in by sin²(π/2·min(1, n(hi − lo)/8)).
func Stress(lo, hi float64, samples int) []Source {
	b := stressBand{low: lo, high: hi, samples: samples}
	edge := BandTone(lo, hi, lo)
	carrier, halfWidth := carrierOf(lo, hi)
	square := &modulated{carrier: carrier, envelope: smoothedSquare(halfWidth)}
	drift := func(x []float64, from int) {
		carrier.Fill(x, from)
		for n := range x {
			x[n] *= 1 - driftDepth*b.triangle(from+n)
		}
	}
	fadeSamples := fadeCycles / (hi - lo)
	return []Source{
		&fadedIn{fillChunk: edge.Fill, fadeSamples: fadeSamples},
		&fadedIn{fillChunk: drift, fadeSamples: fadeSamples},
		&fadedIn{fillChunk: square.Fill, fadeSamples: fadeSamples},
		&fadedIn{fillChunk: b.chirp, fadeSamples: fadeSamples},
	}
}

// BandTone returns a cosine of amplitude 1 at a frequency in the band [lo, hi], detuned as by [Detune]. All three are
// in cycles per sample. At the frequency 0 it is DC.
func BandTone(lo, hi, frequency float64) *Tones {
	return NewTones([]float64{detuneWithin(frequency, [2]float64{lo, hi})}, 1).WithAmplitude(1i)
}

// Square returns the square signal of [Stress] without its fade, and the peak that it comes up to in a long run.
func Square(lo, hi float64) (source Source, peak float64) {
	// pointsPerPeriod finds the top of the wave to better than a part in 10^5.
	const pointsPerPeriod = 4096
	peak = slices.Max(Samples(smoothedSquare(float64(lastHarmonic)/pointsPerPeriod), pointsPerPeriod))
	carrier, halfWidth := carrierOf(lo, hi)
	if lo == 0 {
		return smoothedSquare(halfWidth), peak
	}
	return &modulated{carrier: carrier, envelope: smoothedSquare(halfWidth)}, peak
}

// carrierOf returns the carrier C and the half-width F of a band, as [Stress] defines them.
func carrierOf(lo, hi float64) (carrier *Tones, halfWidth float64) {
	if lo == 0 {
		return BandTone(lo, hi, 0), Detuning * hi
	}
	return NewTones([]float64{detuneWithin((lo+hi)/2, [2]float64{lo, hi})}, 1), Detuning * (hi - lo) / 2
}

// modulated is the product of two signals.
type modulated struct{ carrier, envelope *Tones }

// Fill implements [Source].
func (m *modulated) Fill(x []float64, from int) {
	m.carrier.Fill(x, from)
	var envelope [ChunkSamples]float64
	for at := 0; at < len(x); at += ChunkSamples {
		chunk := x[at:min(at+ChunkSamples, len(x))]
		m.envelope.Fill(envelope[:len(chunk)], from+at)
		floats.Mul(chunk, envelope[:len(chunk)])
	}
}

// smoothedSquare returns the Fourier series of a square wave whose last harmonic has the given cycles per sample.
func smoothedSquare(lastFrequency float64) *Tones {
	var frequencies, amplitudes []float64
	for k := 1.0; k <= lastHarmonic; k += 2 {
		angle := math.Pi * k / (lastHarmonic + 1)
		sinc := math.Sin(angle) / angle
		frequencies = append(frequencies, k*lastFrequency/lastHarmonic)
		amplitudes = append(amplitudes, sinc*sinc/k)
	}
	return NewTones(frequencies, 1).WithAmplitudes(func(i int) complex128 { return complex(amplitudes[i], 0) })
}

// fadedIn is a signal whose start is multiplied by a raised cosine.
type fadedIn struct {
	// fillChunk writes the signal before its fade. It takes at most ChunkSamples at a time.
	fillChunk   func(x []float64, from int)
	fadeSamples float64
}

// Fill implements [Source].
func (s *fadedIn) Fill(x []float64, from int) {
	for at := 0; at < len(x); at += ChunkSamples {
		s.fillChunk(x[at:min(at+ChunkSamples, len(x))], from+at)
	}
	for n := 0; n < len(x) && float64(from+n) < s.fadeSamples; n++ {
		fade := math.Sin(math.Pi / 2 * float64(from+n) / s.fadeSamples)
		x[n] *= fade * fade
	}
}

// stressBand is a signal band in cycles per sample, with the length of its stress signals.
type stressBand struct {
	low, high float64
	samples   int
}

// triangle returns T at sample n: 0 at both ends of the run, and 1 in its middle.
func (b stressBand) triangle(n int) float64 { return 1 - math.Abs(1-float64(n)*(2/float64(b.samples))) }

// chirpCycles returns the chirp's phase at sample n, in cycles. It is the sum of the frequencies of samples 0 to n.
func (b stressBand) chirpCycles(n int) float64 {
	at := float64(n)
	pastMiddle := float64(max(n-b.samples/2, 0))
	return b.low*(at+1) + (b.high-b.low)*(at*(at+1)-2*pastMiddle*(pastMiddle+1))/float64(b.samples)
}

// chirp writes one chunk of the sweep by a recurrence on two phasors. The first is the signal. The second advances the
// first by one sample, and itself turns at the rate at which the frequency changes.
func (b stressBand) chirp(x []float64, from int) {
	z := poly.Unit(2 * math.Pi * math.Mod(b.chirpCycles(from), 1))
	advance := poly.Unit(2 * math.Pi * (b.low + (b.high-b.low)*b.triangle(from)))
	sweepRate := 4 * math.Pi * (b.high - b.low) / float64(b.samples)
	up := poly.Unit(sweepRate)
	down := poly.Unit(-sweepRate)
	for n := range x {
		x[n] = imag(z)
		if from+n < b.samples/2 {
			advance *= up
		} else {
			advance *= down
		}
		z *= advance
	}
}
