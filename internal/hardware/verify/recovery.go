package verify

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"ntflab/internal/hardware/structure"
	"ntflab/internal/simulation/signal"
)

// The counts and lengths of the recovery test are judgements. More of them would find rarer slow recoveries, but the
// search for a compact structure runs this test on many candidates.
const (
	// overloadCount is the number of overloads. It is 24 of each of the five kinds.
	overloadCount = 120
	// maxOverloadSamples limits the random length of an overload.
	maxOverloadSamples = 1000
	// settledSamples is how long the loop must run without overloading to count as recovered.
	settledSamples = 1500
	// maxWatchedSamples is how long the loop is watched at most. It is well past [MaxRecoverySamples], so that a loop
	// that never recovers is seen to exceed that limit.
	maxWatchedSamples = 3 * MaxRecoverySamples
)

// These are the sizes of the overloading inputs, in units of full scale. The input's word clips them.
const (
	// squareAmplitude is so large that the clipped tones are a square wave.
	squareAmplitude = 1000
	// clippedAmplitude clips only the peaks of a tone.
	clippedAmplitude = 1.2
	// noisePeak puts half of the samples of a uniform noise at the rails.
	noisePeak = 2
)

// withRandomPhases returns the tones, each with the given amplitude and a random phase.
func withRandomPhases(tones *signal.Tones, amplitude float64, random *rand.Rand) *signal.Tones {
	return tones.WithAmplitudes(func(int) complex128 { return cmplx.Rect(amplitude, 2*math.Pi*random.Float64()) })
}

// overloadInput returns the overload with a given number, at a random length. The kinds take turns: the upper rail,
// the lower rail, a square wave, white noise, and clipped tones.
func overloadInput(number int, tones *signal.Tones, random *rand.Rand) []float64 {
	fillNoise := func(u []float64, _ int) {
		for n := range u {
			u[n] = 2*noisePeak*random.Float64() - noisePeak
		}
	}
	kinds := []func(u []float64, from int){
		signal.Constant(1).Fill,
		signal.Constant(-1).Fill,
		withRandomPhases(tones, squareAmplitude, random).Fill,
		fillNoise,
		withRandomPhases(tones, clippedAmplitude, random).Fill,
	}
	u := make([]float64, 1+random.IntN(maxOverloadSamples))
	kinds[number%len(kinds)](u, 0)
	return u
}

// Recovery overloads an integer loop many times, and returns its longest recovery: the number of samples from the end
// of an overload to the last sample in which the loop wrapped around or reset its states. It stops at the first
// recovery that is over MaxRecoverySamples.
//
// Half of the overloads are followed by the test's tones, and the others by a constant. That is 0, or plus or minus the
// tones' amplitude if the band includes DC and the floating-point loop holds such a step. If the loop's states can wrap
// around, they are also set to random values after about half of the overloads.
func (r *Reference) Recovery(l Loop) (maxSamples int) {
	random := rand.New(rand.NewPCG(3, 4)) // Any fixed seed serves to make the result repeat.
	tones := signal.NewTones(r.Test.TonesHz, r.SampleRateHz())
	amplitude := r.Amplitude()
	constants := []float64{0}
	const noRamp = 0
	holdsStep := func(size float64) bool { return r.peakQuantizerInput(size, noRamp) < maxHeldQuantizerInput }
	if r.PassesDC() && holdsStep(amplitude) && holdsStep(-amplitude) {
		constants = append(constants, amplitude, -amplitude)
	}
	for number := 0; number < overloadCount && maxSamples <= MaxRecoverySamples; number++ {
		model := l.NewModel()
		for _, u := range overloadInput(number, tones, random) {
			model.Step(structure.Code(u, r.Bits.Input))
		}
		if l.Wraps && random.IntN(2) == 0 {
			model.Scramble(random)
		}
		var after signal.Source = withRandomPhases(tones, amplitude, random)
		if number%2 == 0 {
			after = signal.Constant(constants[random.IntN(len(constants))])
		}
		maxSamples = max(maxSamples, samplesToRecover(model, after, r.Bits.Input))
	}
	return maxSamples
}

// samplesToRecover runs a model on an input until it has settled, and returns the number of samples up to and
// including its last overload.
func samplesToRecover(model *structure.Model, input signal.Source, inputBits int) (samples int) {
	chunk := make([]float64, signal.ChunkSamples)
	for n := 0; n < min(samples+settledSamples, maxWatchedSamples); n++ {
		at := n % signal.ChunkSamples
		if at == 0 {
			input.Fill(chunk, n)
		}
		overloadsBefore := model.Overloads
		model.Step(structure.Code(chunk[at], inputBits))
		if model.Overloads > overloadsBefore {
			samples = n + 1
		}
	}
	return samples
}
