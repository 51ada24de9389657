package filter

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"ntflab/internal/base/invalid"
)

// maxDegree bounds the cascade's FIR part, which takes five quadrature nodes a degree.
const maxDegree = 1 << 18

// Filter is a cascade of stages at one clock rate. It is safe for concurrent use.
type Filter struct {
	fs              float64
	digital, analog []part
	hold            *staircase // nil unless images count

	// The features are found once: a measurement has a corner at every point, and each plot and run asks for them.
	found   sync.Once
	degree  int
	corners []float64
	poles   []complex128
}

// New checks the stages and builds their cascade. With hold set, analog stages see a staircase.
// It keeps nothing of the stages, which may change afterwards.
func New(stages []Stage, sampleRateHz float64, hold bool) (*Filter, error) {
	if err := invalid.Range("fs", sampleRateHz, 1e-3, 1e13); err != nil {
		return nil, err
	}
	if len(stages) < 1 || len(stages) > maxStages {
		return nil, invalid.Key("filter", "there are %d stages; give 1 to %d, each as a [[filter]] table",
			len(stages), maxStages)
	}
	f := &Filter{fs: sampleRateHz}
	degree := 0
	for i, s := range stages {
		key := fmt.Sprint("filter.", i+1)
		at := slices.IndexFunc(types, func(t Type) bool { return t.Name == s.Type })
		if at < 0 {
			return nil, invalid.Key(key+".type", "%q is not a filter type; butterworth is one", s.Type)
		}
		p, err := types[at].buildAtRate(s.clone(), sampleRateHz)
		if err != nil {
			return nil, invalid.Under(key, err)
		}
		degree += p.degree
		if degree > maxDegree {
			return nil, invalid.Key(key, "with this stage the cascade is %d taps long; it may be %d at most",
				degree, maxDegree)
		}
		if types[at].Analog {
			f.analog = append(f.analog, p)
		} else {
			f.digital = append(f.digital, p)
		}
	}
	if hold && len(f.analog) > 0 {
		f.hold = newStaircase(f.analog, f.fs)
	}
	return f, nil
}

func product(parts []part, hz float64) float64 {
	power := 1.0
	for i := range parts {
		power *= parts[i].power(hz)
	}
	return power
}

// SampleRateHz returns the clock rate.
func (f *Filter) SampleRateHz() float64 { return f.fs }

// Gain returns the power gain of a tone between 0 and fs/2, the staircase's droop included.
func (f *Filter) Gain(hz float64) float64 {
	gain := product(f.digital, hz) * product(f.analog, hz)
	if f.hold != nil {
		gain *= sincSquared(hz / f.fs)
	}
	return gain
}

// Weight returns W(ω), the power gain of noise at omega together with all its images.
func (f *Filter) Weight(omega float64) float64 {
	x := omega / (2 * math.Pi)
	if f.hold == nil {
		return f.Gain(x * f.fs)
	}
	return product(f.digital, x*f.fs) * f.hold.weight(x)
}

// Features returns what an integration of W has to resolve: the degree of its
// FIR part, its corners, and its poles as an angle and a distance from the unit circle.
// The caller must not change them.
func (f *Filter) Features() (degree int, corners []float64, poles []complex128) {
	f.found.Do(func() { f.degree, f.corners, f.poles = f.findFeatures() })
	return f.degree, slices.Clip(f.corners), slices.Clip(f.poles)
}

func (f *Filter) findFeatures() (degree int, corners []float64, poles []complex128) {
	top := f.fs / 2
	fold := func(hz float64) float64 { return 2 * math.Pi * hz / f.fs }
	if f.hold != nil {
		top = (float64(f.hold.near) + 0.5) * f.fs
		fold = func(hz float64) float64 { return 2 * math.Pi * math.Abs(math.Remainder(hz/f.fs, 1)) }
	}
	for _, p := range slices.Concat(f.digital, f.analog) {
		degree += p.degree
		for _, hz := range p.corners {
			if hz < top {
				corners = append(corners, fold(hz))
			}
		}
		for _, pole := range p.poles {
			poles = append(poles, complex(fold(real(pole)), 2*math.Pi*imag(pole)/f.fs))
		}
	}
	return degree, corners, poles
}

// Sections returns the filter as it runs in time, or nil if it has no such
// short form. It is a cascade of banks; a bank is a sum of chains; and a chain
// is a cascade of second-order sections, each b0 b1 b2 1 a1 a2.
func (f *Filter) Sections() [][][][6]float64 {
	if len(f.analog) > 0 || slices.ContainsFunc(f.digital, func(p part) bool { return p.bank == nil }) {
		return nil
	}
	var banks [][][][6]float64
	for _, p := range f.digital {
		banks = append(banks, p.bank)
	}
	return banks
}

// Measured returns the filter with a gain of 0 outside the frequencies that its
// tables cover, or nil if it has no table.
func (f *Filter) Measured() *Filter {
	var inside *Filter
	for i, p := range f.analog {
		if p.table == nil {
			continue
		}
		if inside == nil {
			inside = &Filter{fs: f.fs, digital: f.digital, analog: slices.Clone(f.analog)}
		}
		covered := p.table.FrequencyHz
		inside.analog[i].power = func(hz float64) float64 {
			if hz < covered[0] || hz > covered[len(covered)-1] {
				return 0
			}
			return p.power(hz)
		}
	}
	if inside != nil && f.hold != nil {
		inside.hold = newStaircase(inside.analog, f.fs)
	}
	return inside
}
