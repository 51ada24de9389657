package verify

import (
	"math"
	"math/rand/v2"

	"ntflab/internal/hardware/structure"
)

const (
	// Each trial overloads the loop for up to longestOverload samples. It then watches it until it has been well for
	// settled samples, or for watched in all.
	trials          = 120
	longestOverload = 1000
	settled         = 1500
	watched         = 3 * MaxRecoverySamples
)

// signal is an input, by its sample number.
type signal func(n int) float64

// tones returns the design's, each at an amplitude and from a phase of its own.
func (r *Reference) tones(amplitude float64, random *rand.Rand) signal {
	var omegas, phases []float64
	for _, hz := range r.Test.TonesHz {
		omegas = append(omegas, 2*math.Pi*hz/r.SampleRateHz())
		phases = append(phases, 2*math.Pi*random.Float64())
	}
	return func(n int) (u float64) {
		for i, omega := range omegas {
			u += amplitude * math.Sin(omega*float64(n)+phases[i])
		}
		return u
	}
}

// overloads returns inputs that no loop holds: both rails, a square wave, noise, and tones past full scale.
func (r *Reference) overloads(random *rand.Rand) []signal {
	return []signal{
		func(int) float64 { return 1 },
		func(int) float64 { return -1 },
		r.tones(1000, random),
		func(int) float64 { return 4*random.Float64() - 2 },
		r.tones(1.2, random),
	}
}

// Recovery returns the most samples after an overload's end at which the loop still wrapped or emptied a state.
// What follows each overload is the design's tones, silence, or for a low-pass a constant of the tones' amplitude.
// A loop whose states can wrap also starts from random ones. The search ends at the first that is too slow.
func (r *Reference) Recovery(l Loop) (latest int) {
	random := rand.New(rand.NewPCG(3, 4))
	amplitude := r.Amplitude()
	constants := []float64{0}
	if r.PassesDC() && r.peakInput(amplitude, 0) < calm && r.peakInput(-amplitude, 0) < calm {
		constants = append(constants, amplitude, -amplitude)
	}
	for trial := 0; trial < trials && latest <= MaxRecoverySamples; trial++ {
		model := l.NewModel()
		overloads := r.overloads(random)
		overload := overloads[trial%len(overloads)]
		for n := range 1 + random.IntN(longestOverload) {
			model.Step(structure.Code(overload(n), r.Bits.Input))
		}
		if l.Wraps && random.IntN(2) == 0 {
			model.Scramble(random)
		}
		after := r.tones(amplitude, random)
		if trial%2 == 0 {
			constant := constants[random.IntN(len(constants))]
			after = func(int) float64 { return constant }
		}
		latest = max(latest, lastOverload(model, after, r.Bits.Input))
	}
	return latest
}

func lastOverload(model *structure.Model, input signal, bits int) (last int) {
	for n := 0; n < min(last+settled, watched); n++ {
		before := model.Overloads
		model.Step(structure.Code(input(n), bits))
		if model.Overloads > before {
			last = n + 1
		}
	}
	return last
}
