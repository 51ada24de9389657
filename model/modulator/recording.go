package modulator

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/poly"
)

// Recording is the first stretch of a run after start-up.
type Recording struct {
	test  Test
	start int
	noise []float64 // v − u
}

func (r *Recording) size() int { return 1 << (bits.Len(uint(len(r.noise))) - 1) }

// Spectrum returns the power density of the output v, in bins evenly spaced
// from 0 to fs/2. White noise of power σ² reads σ², so the linear model reads (Δ²/12)·|NTF|².
func (r *Recording) Spectrum() []float64 {
	t := poly.NewTransform(r.size())
	defer t.Release()
	r.test.tones(t.In, r.start, nil)
	floats.Add(t.In, r.noise[:r.size()])
	floats.Mul(t.In, window(r.size()))
	density := make([]float64, r.size()/2+1)
	for k, bin := range t.Forward() {
		density[k] = poly.Power(bin)
	}
	return density
}

// Waveforms returns the input and the output after the filter, with the
// filter's phase left out, since a measured one may have none on file.
func (r *Recording) Waveforms() (input, output []float64) {
	size := r.size()
	t := poly.NewTransform(size)
	defer t.Release()
	// The outer quarters fade, so that the ends do not wrap round; the middle half is returned.
	for i, x := range r.noise[:size] {
		fade := math.Sin(math.Pi / 2 * min(1, 4*float64(min(i, size-i))/float64(size)))
		t.In[i] = x * fade * fade
	}
	bins := t.Forward()
	for k, mass := range r.test.Weight.Bins(size) {
		if k == 0 || k == size/2 {
			mass *= 2 // these two bins are half as wide
		}
		bins[k] *= complex(math.Sqrt(mass*float64(size/2))/float64(size), 0)
	}
	t.Backward(bins)
	input = make([]float64, size/2)
	r.test.tones(input, r.start+size/4, func(hz float64) float64 { return math.Sqrt(r.test.Weight.Filter().Gain(hz)) })
	return input, floats.AddTo(make([]float64, size/2), input, t.In[size/4:][:size/2])
}

// Summary reads runs of rising amplitude. It returns the peak SNR and the
// maximum amplitude: the highest up to which every run is stable and none, past
// the peak, is more than 6 dB under it. They exist only if the first run is stable.
func Summary(runs []Run) (peakSNRDB, maxAmplitude float64, ok bool) {
	var snrs []float64
	for _, r := range runs {
		snr, stable := r.SNRDB()
		if !stable {
			break
		}
		snrs = append(snrs, snr)
	}
	if len(snrs) == 0 {
		return 0, 0, false
	}
	last := floats.MaxIdx(snrs)
	peakSNRDB = snrs[last]
	for last+1 < len(snrs) && snrs[last+1] >= peakSNRDB-6 {
		last++
	}
	return peakSNRDB, runs[last].Amplitude, true
}
