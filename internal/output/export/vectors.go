package export

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"ntflab/internal/hardware/code"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/simulation/signal"
	"ntflab/internal/study"
)

// The lengths of the sections of a test bench. A bench has three sections of tones and two at full scale, for 4096
// samples in all. Longer sections would reach more states, but every sample is written out in the bench's source.
const (
	silenceSamples   = 256
	toneSamples      = 1024
	fullScaleSamples = 128
	jumpSamples      = 512
)

const (
	// silentDesignPeak is the sum of the tones' amplitudes in the bench of a design whose own amplitude is 0. Silence
	// has its own section, so the tones are given a modest level instead.
	silentDesignPeak = 0.25
	// overloadAmplitude is the amplitude of each tone in the overload, in units of full scale. The input clips at ±1,
	// so a single tone becomes nearly a square wave.
	overloadAmplitude = 4
	// jumpPeak is the peak of the uniform random input, in units of full scale. Half of its samples clip to a rail.
	jumpPeak = 2
)

// benchVectors returns the inputs of a test bench, with the outputs that the integer model gives for them. The sections
// follow each other with no reset, so the last one tests the recovery from the overloads before it.
func benchVectors(d *study.Design, s *structure.Structure) []code.Vectors {
	amplitude := cmp.Or(d.Spec.Amplitude, silentDesignPeak/float64(len(d.TonesHz)))
	unitTones := signal.NewTones(d.TonesHz, d.Spec.SampleRateHz)
	tones := signal.Samples(unitTones.WithAmplitude(complex(amplitude, 0)), toneSamples)
	loudTones := signal.Samples(unitTones.WithAmplitude(overloadAmplitude), toneSamples)

	random := rand.New(rand.NewPCG(1, 1)) // a fixed seed, so that the same design always gives the same bench
	jumps := make([]float64, jumpSamples)
	for i := range jumps {
		jumps[i] = 2*jumpPeak*random.Float64() - jumpPeak
	}

	loop := s.NewModel()
	section := func(title string, input []float64) code.Vectors {
		vectors := code.Vectors{Title: title}
		for _, u := range input {
			x := structure.Code(u, s.InputBits())
			vectors.X = append(vectors.X, x)
			vectors.Y = append(vectors.Y, loop.Step(x))
		}
		return vectors
	}
	return []code.Vectors{
		section("silence", make([]float64, silenceSamples)),
		section("the design's tones", tones),
		section("positive full scale", slices.Repeat([]float64{1}, fullScaleSamples)),
		section("negative full scale", slices.Repeat([]float64{-1}, fullScaleSamples)),
		section("overload: the tones, clipped hard", loudTones),
		section("overload: random jumps between the rails", jumps),
		section("recovery: the tones again", tones),
	}
}
