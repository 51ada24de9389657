package simulation

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/numeric/poly"
	"ntflab/internal/simulation/lanes"
	"ntflab/internal/simulation/signal"
	"ntflab/model"
)

// maxRecordedSamples is the longest recording. Its spectrum has 512 bins in the band at an oversampling ratio of 64,
// and its transforms are quick enough to follow a held key.
const maxRecordedSamples = 1 << 16

// Recording is the first stretch of a run after the loop has settled, kept to be drawn.
type Recording struct {
	weight *model.Weight
	run    Run
	// start is the number of its first sample in the run.
	start int
	// difference is the output less the input, v − u. Its length is a power of two.
	difference []float64
}

// RecordedSamples returns the length of the recording of a run that measures that number of samples.
func RecordedSamples(samples int) int { return min(maxRecordedSamples, 1<<(bits.Len(uint(samples))-1)) }

// behindStage returns the recording of the same samples at the real output. The difference is that output less the
// input times the gain of the pulses, and the offset is taken out of it.
func (r *Recording) behindStage(difference []float64, gain, offset float64) *Recording {
	floats.AddConst(-offset, difference)
	staged := &Recording{weight: r.weight, run: r.run, start: r.start, difference: difference}
	staged.run.Amplitude *= gain
	staged.run.DC *= gain
	return staged
}

// input returns count samples of the run's input, from the sample number from on. Each tone, and the constant, is
// multiplied by the gain at its frequency.
func (r *Recording) input(from, count int, gain func(hz float64) float64) []float64 {
	tones := signal.NewTones(r.run.TonesHz, r.weight.Filter().SampleRateHz()).WithAmplitudes(func(i int) complex128 {
		return complex(r.run.Amplitude*gain(r.run.TonesHz[i]), 0)
	})
	u := make([]float64, count)
	tones.Fill(u, from)
	floats.AddConst(r.run.DC*gain(0), u)
	return u
}

// Spectrum returns the periodogram of the output v, in bins that are evenly spaced from 0 to fs/2. White noise of power
// σ² reads σ², so with the quantizer's step Δ the linear model reads (Δ²/12)·|NTF|².
//
// It is the transform of v − u, with the input's transform added back only in the main lobes of the input's tones,
// since their leakage further out would pass for noise. But a tone that the loop lost is in v − u at full size, with
// its leakage. All of the input's transform is added back then, to cancel that.
func (r *Recording) Spectrum() []float64 {
	size := len(r.difference)
	t := poly.NewTransform(size)
	defer t.Release()
	window := lanes.Window(size)
	floats.MulTo(t.In, r.input(r.start, size, func(float64) float64 { return 1 }), window)
	input := slices.Clone(t.Forward())
	floats.MulTo(t.In, r.difference, window)
	density := make([]float64, size/2+1)
	for k, bin := range t.Forward() {
		if r.run.LostHz > 0 || r.inMainLobe(k) {
			bin += input[k]
		}
		density[k] = poly.Power(bin)
	}
	return density
}

// inMainLobe reports whether a bin lies in the window's main lobe around one of the input's tones, or its constant.
func (r *Recording) inMainLobe(bin int) bool {
	binsPerHz := float64(len(r.difference)) / r.weight.Filter().SampleRateHz()
	near := func(hz float64) bool { return math.Abs(hz*binsPerHz-float64(bin)) < lanes.WindowLobe }
	return r.run.DC != 0 && near(0) || slices.ContainsFunc(r.run.TonesHz, near)
}

// Waveforms returns the input and the output after the filter, for the middle half of the recording. The filter is
// applied with zero phase, since a measured response may have no phase on file.
func (r *Recording) Waveforms() (input, output []float64) {
	size := len(r.difference)
	t := poly.NewTransform(size)
	defer t.Release()
	// A Tukey window fades the outer quarters, so that the circular convolution does not join the two ends.
	for i, x := range r.difference {
		fade := math.Sin(math.Pi / 2 * min(1, 4*float64(min(i, size-i))/float64(size)))
		t.In[i] = x * fade * fade
	}
	bins := t.Forward()
	for k, weight := range r.weight.Bins(size) {
		if k == 0 || k == size/2 {
			weight *= 2 // The bins at DC and at fs/2 are half as wide.
		}
		// A bin's weight is the filter's power gain there over size/2, so the square root below is the amplitude gain.
		// The division by size scales the inverse transform.
		bins[k] *= complex(math.Sqrt(weight*float64(size/2))/float64(size), 0)
	}
	t.Backward(bins)
	input = r.input(r.start+size/4, size/2, func(hz float64) float64 { return math.Sqrt(r.weight.Filter().Gain(hz)) })
	return input, floats.AddTo(make([]float64, size/2), input, t.In[size/4:][:size/2])
}
