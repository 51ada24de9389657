package signal

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
)

// Held is a source of PCM samples, each of which is held for a number of the modulator's clocks (a zero-order hold).
// After the last sample it starts again.
type Held struct {
	PCM []float64
	// Clocks is the number of clocks for which each sample is held, at least 1.
	Clocks int
}

// Fill implements [Source].
func (h Held) Fill(x []float64, from int) {
	for n := range x {
		x[n] = h.PCM[(from+n)/h.Clocks%len(h.PCM)]
	}
}

// Length returns the number of clocks that all the samples take.
func (h Held) Length() int { return len(h.PCM) * h.Clocks }

// Loud makes the loudest inputs that a modulator can get from PCM, in short bursts with a peak of 1. Multiplied by a
// level, they stand for full-scale signals behind a limiter that clips at that level.
type Loud struct {
	// Clocks is the number of clocks for which each sample is held.
	Clocks int
	// Bands are the signal bands, in cycles per PCM sample.
	Bands [][2]float64
	Seed  uint64
}

// The kinds of burst, which take turns.
const (
	loudRail = iota
	loudSquare
	loudSine
	loudRandomSteps
	loudClippedSine
	loudSlowSquare
	loudClippedNoise
	// LoudKinds is the number of kinds, so that any LoudKinds bursts in a row have one of each.
	LoudKinds
)

const (
	// burstClocks is the usual length of a burst. It is many times as long as a loop takes to run away, and short
	// enough for a test to meet hundreds of frequencies and levels.
	burstClocks = 2048
	// minBurstSamples gives a burst a few steps even if each sample is held for very long.
	minBurstSamples = 4
	// maxRailBursts is how many times as long as other bursts a rail may be. A slow loop needs that time to charge.
	maxRailBursts = 8
	// maxOverdrive is the largest factor by which a sine or a noise exceeds the level at which it is clipped.
	maxOverdrive = 3
	// minReducedLevel is the lowest level of a rail or a square that is not at the peak. One in three is not, because
	// at exactly full scale a quantizer makes no error, and a loop may hold there although it fails just below.
	minReducedLevel = 0.9
)

// Burst returns the burst with a given number. Its kind follows from the number, and its frequency, phase and level are
// drawn from the number and the seed.
func (l Loud) Burst(number int) Held {
	random := rand.New(rand.NewPCG(l.Seed, uint64(number)))
	count := max(burstClocks/l.Clocks, minBurstSamples)
	// sine returns a sine of that amplitude and a random phase.
	sine := func(cyclesPerSample, amplitude float64) []float64 {
		tones := NewTones([]float64{cyclesPerSample}, 1)
		return Samples(tones.WithAmplitude(cmplx.Rect(amplitude, 2*math.Pi*random.Float64())), count)
	}
	noise := func(deviation float64) []float64 {
		pcm := make([]float64, count)
		for n := range pcm {
			pcm[n] = deviation * random.NormFloat64()
		}
		return pcm
	}
	// square keeps only the sign of each sample.
	square := func(pcm []float64) []float64 {
		level := 1.0
		if random.IntN(3) == 0 {
			level -= (1 - minReducedLevel) * random.Float64() * random.Float64()
		}
		for n := range pcm {
			pcm[n] = math.Copysign(level, pcm[n])
		}
		return pcm
	}
	anyFrequency := random.Float64() / 2
	overdrive := math.Pow(maxOverdrive, random.Float64())
	var pcm []float64
	switch number % LoudKinds {
	case loudRail:
		side := float64(1 - number/LoudKinds%2*2) // The upper and the lower rail take turns.
		pcm = square(Samples(Constant(side), int(float64(count)*math.Pow(maxRailBursts, random.Float64()))))
	case loudSquare:
		pcm = square(sine(anyFrequency, 1))
	case loudSine:
		band := l.Bands[random.IntN(len(l.Bands))]
		pcm = sine(band[0]+random.Float64()*(band[1]-band[0]), 1)
	case loudRandomSteps:
		pcm = square(noise(1))
	case loudClippedSine:
		pcm = sine(anyFrequency, overdrive)
	case loudSlowSquare:
		pcm = square(sine(math.Pow(float64(count), -random.Float64())/2, 1))
	case loudClippedNoise:
		pcm = noise(overdrive / 2)
	}
	for n := range pcm {
		pcm[n] = min(max(pcm[n], -1), 1)
	}
	return Held{PCM: pcm, Clocks: l.Clocks}
}
