package modulator

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/poly"
	"ntflab/model"
)

// meter measures the power of a stream after the output filter.
type meter interface {
	// feed takes the next samples, which it may overwrite. Those not counted only settle it.
	feed(x []float64, counted bool)
	power() float64
}

// newMeter returns a meter for a run of the given length, and how many samples it needs to settle.
func newMeter(w *model.Weight, samples int) (meter, int) {
	// The filter's slowest pole, or its length, sets both its settling time and the resolution it needs.
	degree, _, poles := w.Filter().Features()
	memory := float64(degree)
	for _, p := range poles {
		memory = max(memory, 1/imag(p))
	}
	banks := w.Filter().Sections()
	if banks == nil {
		size := 1 << 16
		for float64(size) < 16*memory && size < 1<<20 && 4*size <= samples {
			size *= 2
		}
		for 2*size > samples && size > 64 {
			size /= 2
		}
		return newSpectralMeter(w, size), 0
	}
	m := &sectionMeter{floor: w.Floor()}
	for _, bank := range banks {
		chains := make([][]section, len(bank))
		for i, chain := range bank {
			for _, c := range chain {
				chains[i] = append(chains[i], section{b0: c[0], b1: c[1], b2: c[2], a1: c[4], a2: c[5]})
			}
		}
		m.banks = append(m.banks, chains)
	}
	return m, int(min(20*memory, 1<<22))
}

// sectionMeter runs the filter in time.
type sectionMeter struct {
	banks      [][][]section
	floor, sum float64
	count      int
	input      [chunk]float64
}

func (m *sectionMeter) feed(x []float64, counted bool) {
	floor := m.floor * floats.Dot(x, x)
	for _, bank := range m.banks {
		input := m.input[:copy(m.input[:], x)]
		clear(x)
		for _, chain := range bank {
			for i, y := range input {
				for k := range chain {
					y = chain[k].step(y)
				}
				x[i] += y
			}
		}
	}
	if counted {
		m.sum += floats.Dot(x, x) + floor
		m.count += len(x)
	}
}

func (m *sectionMeter) power() float64 { return m.sum / float64(m.count) }

// spectralMeter weights the stream's spectrum by W, in segments that overlap by two thirds.
type spectralMeter struct {
	bins, window, segment []float64
	sum                   float64
	count                 int
}

func newSpectralMeter(w *model.Weight, size int) *spectralMeter {
	return &spectralMeter{bins: w.Bins(size), window: window(size), segment: make([]float64, 0, size)}
}

// window returns sin⁴ with unit energy. Its leakage falls 30 dB an octave, so
// 100 bins away it is 190 dB down: deeper than any design goes.
func window(size int) []float64 {
	w := make([]float64, size)
	for i := range size/2 + 1 {
		s := math.Sin(math.Pi * float64(i) / float64(size))
		w[i], w[(size-i)%size] = s*s*s*s, s*s*s*s
	}
	floats.Scale(1/floats.Norm(w, 2), w)
	return w
}

func (m *spectralMeter) feed(x []float64, counted bool) {
	size := len(m.window)
	for counted && len(x) > 0 {
		n := min(len(x), size-len(m.segment))
		if m.segment, x = append(m.segment, x[:n]...), x[n:]; len(m.segment) < size {
			return
		}
		t := poly.NewTransform(size)
		floats.MulTo(t.In, m.segment, m.window)
		for k, bin := range t.Forward() {
			m.sum += m.bins[k] * poly.Power(bin)
		}
		t.Release()
		m.count++
		m.segment = m.segment[:copy(m.segment, m.segment[size/3:])]
	}
}

func (m *spectralMeter) power() float64 { return m.sum / float64(m.count) }
