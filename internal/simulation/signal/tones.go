package signal

import (
	"ntflab/internal/simulation/lanes"
)

// Tones is a sum of sines, and the project's one tone generator. A tone of angular frequency ω and complex amplitude z
// is Im(z·e^(jωn)) = |z|·sin(ωn + arg z), so z = 1 gives a sine and z = j a cosine.
type Tones struct {
	oscillators []*oscillator
	amplitudes  []complex128
}

// NewTones returns sines at the given frequencies, each of amplitude 1 and starting at phase 0.
// With a sample rate of 1 the frequencies are in cycles per sample.
func NewTones(frequenciesHz []float64, sampleRateHz float64) *Tones {
	t := &Tones{}
	for _, hz := range frequenciesHz {
		t.oscillators = append(t.oscillators, newOscillator(hz/sampleRateHz))
		t.amplitudes = append(t.amplitudes, 1)
	}
	return t
}

// WithAmplitudes returns tones of the same frequencies, with the complex amplitude that amplitudeOf gives for the
// index of each. It is far cheaper than [NewTones], since the tables are shared.
func (t *Tones) WithAmplitudes(amplitudeOf func(tone int) complex128) *Tones {
	changed := &Tones{oscillators: t.oscillators, amplitudes: make([]complex128, len(t.oscillators))}
	for i := range changed.amplitudes {
		changed.amplitudes[i] = amplitudeOf(i)
	}
	return changed
}

// WithAmplitude is [Tones.WithAmplitudes] with the same complex amplitude for every tone.
func (t *Tones) WithAmplitude(amplitude complex128) *Tones {
	return t.WithAmplitudes(func(int) complex128 { return amplitude })
}

// Fill implements [Source].
func (t *Tones) Fill(x []float64, from int) {
	clear(x)
	for at := 0; at < len(x); at += ChunkSamples {
		chunk := x[at:min(at+ChunkSamples, len(x))]
		for i, o := range t.oscillators {
			o.addTo(chunk, from+at, t.amplitudes[i])
		}
	}
}

// oscillator holds a table of the first chunk of one frequency. Any later chunk is that table rotated by the phase at
// which the chunk starts, so no rounding error builds up from one chunk to the next.
type oscillator struct {
	cyclesPerSample float64
	cos, sin        [ChunkSamples]float64
}

func newOscillator(cyclesPerSample float64) *oscillator {
	o := &oscillator{cyclesPerSample: cyclesPerSample}
	for n := range ChunkSamples {
		z := lanes.PhasorAt(cyclesPerSample, n)
		o.cos[n] = real(z)
		o.sin[n] = imag(z)
	}
	return o
}

// addTo adds Im(amplitude·e^(jωn)) to a chunk whose first sample has the number from.
func (o *oscillator) addTo(chunk []float64, from int, amplitude complex128) {
	z := amplitude * lanes.PhasorAt(o.cyclesPerSample, from)
	lanes.AddPair(chunk, imag(z), o.cos[:], real(z), o.sin[:])
}
