package measure

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/numeric/poly"
	"ntflab/internal/simulation/lanes"
	"ntflab/model"
)

// Recording is the first stretch of a run after start-up.
type Recording struct {
	weight *model.Weight
	run    Run
	start  int
	// noise is v − u. Its length is a power of two.
	noise []float64
}

// RecordedSamples returns how many a run of that length records.
func RecordedSamples(samples int) int { return min(1<<16, 1<<(bits.Len(uint(samples))-1)) }

// input returns the run's input from a sample number on, with each part scaled by a gain at its frequency.
func (r *Recording) input(from, count int, gain func(hz float64) float64) []float64 {
	u := make([]float64, count)
	floats.AddConst(r.run.DC*gain(0), u)
	for _, hz := range r.run.TonesHz {
		tone := newSine(hz / r.weight.Filter().SampleRateHz())
		size := complex(r.run.Amplitude*gain(hz), 0)
		for at := 0; at < count; at += chunk {
			tone.add(u[at:min(at+chunk, count)], from+at, size)
		}
	}
	return u
}

// Spectrum returns the power density of the output v, in bins evenly spaced
// from 0 to fs/2. White noise of power σ² reads σ², so the linear model reads (Δ²/12)·|NTF|².
// The input counts only in the window's main lobes, since its leakage would pass for noise.
// A lost tone is in v − u with its leakage, though, which all of the input must cancel.
func (r *Recording) Spectrum() []float64 {
	size := len(r.noise)
	t := poly.NewTransform(size)
	defer t.Release()
	window := lanes.Window(size)
	floats.MulTo(t.In, r.input(r.start, size, func(float64) float64 { return 1 }), window)
	input := slices.Clone(t.Forward())
	floats.MulTo(t.In, r.noise, window)
	density := make([]float64, size/2+1)
	for k, bin := range t.Forward() {
		if r.run.LostHz > 0 || r.inMainLobe(k) {
			bin += input[k]
		}
		density[k] = poly.Power(bin)
	}
	return density
}

func (r *Recording) inMainLobe(bin int) bool {
	toBins := float64(len(r.noise)) / r.weight.Filter().SampleRateHz()
	near := func(hz float64) bool { return math.Abs(hz*toBins-float64(bin)) < lanes.WindowLobe }
	return r.run.DC != 0 && near(0) || slices.ContainsFunc(r.run.TonesHz, near)
}

// Waveforms returns the input and the output after the filter, with the
// filter's phase left out, since a measured one may have none on file.
func (r *Recording) Waveforms() (input, output []float64) {
	size := len(r.noise)
	t := poly.NewTransform(size)
	defer t.Release()
	// The outer quarters fade, so that the ends do not wrap round; the middle half is returned.
	for i, x := range r.noise {
		fade := math.Sin(math.Pi / 2 * min(1, 4*float64(min(i, size-i))/float64(size)))
		t.In[i] = x * fade * fade
	}
	bins := t.Forward()
	for k, mass := range r.weight.Bins(size) {
		if k == 0 || k == size/2 {
			mass *= 2 // these two bins are half as wide
		}
		bins[k] *= complex(math.Sqrt(mass*float64(size/2))/float64(size), 0)
	}
	t.Backward(bins)
	input = r.input(r.start+size/4, size/2, func(hz float64) float64 { return math.Sqrt(r.weight.Filter().Gain(hz)) })
	return input, floats.AddTo(make([]float64, size/2), input, t.In[size/4:][:size/2])
}
