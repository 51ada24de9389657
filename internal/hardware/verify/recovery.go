package verify

import (
	"math"
	"math/rand/v2"

	"ntflab/internal/hardware/structure"
)

const (
	// Each trial overloads the loop for up to longestOverload samples, and then watches it for Watched.
	trials          = 40
	longestOverload = 1500
	Watched         = 3 * MostRecovery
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
// What follows each overload is the design's tones, or for a low-pass a constant of their amplitude.
// A result near [Watched] means that it may never have stopped.
func (r *Reference) Recovery(l Loop) (latest int) {
	random := rand.New(rand.NewPCG(3, 4))
	amplitude := r.Amplitude()
	constants := r.PassesDC() && r.peakInput(amplitude, 0) < calm && r.peakInput(-amplitude, 0) < calm
	for trial := range trials {
		model := l.NewModel()
		overloads := r.overloads(random)
		overload := overloads[trial%len(overloads)]
		for n := range 1 + random.IntN(longestOverload) {
			model.Step(structure.Code(overload(n), r.Bits.Input))
		}
		after := r.tones(amplitude, random)
		if constants && trial%4 == 0 {
			after = func(int) float64 { return math.Copysign(amplitude, float64(trial%8-1)) }
		}
		for n := range Watched {
			before := model.Overloads
			model.Step(structure.Code(after(n), r.Bits.Input))
			if model.Overloads > before {
				latest = max(latest, n+1)
			}
		}
	}
	return latest
}
